// The rule as a picture, read from the tables that drive the run.

const MOST_STATES = 5; // of a longer cycle, only those around the last flip are drawn

/** For each number of hostile links: the chances to lose one and to gain one, over its arrangements. */
function branches({ k, byPattern, isFrustrated }, { proposal }) {
  const states = range(k + 1).map(() => ({ down: [], up: [] }));
  isFrustrated.forEach((frustrated, row) => {
    const signs = range(k).map((side) => (byPattern ? (row >> side) & 1 : +(side < row)));
    const chance = (side) => proposal[byPattern ? k * row + side : 2 * row + signs[side]];
    const total = (sign) =>
      signs.reduce((sum, own, side) => sum + (own === sign ? chance(side) : 0), 0);
    const state = states[signs.reduce((a, b) => a + b)];
    state.frustrated = frustrated;
    state.down.push(total(1));
    state.up.push(total(0));
  });
  return states;
}

function drawCycle(svg, x, k, negatives, frustrated) {
  const corner = (i) => [
    x + 24 * Math.sin(((2 * i - 1) * Math.PI) / k),
    42 + 24 * Math.cos(((2 * i - 1) * Math.PI) / k),
  ];
  add(svg, "polygon", {
    points: range(k).map(corner).join(" "),
    class: frustrated ? "face" : "clear",
  });
  for (const side of range(k).reverse()) {
    const [[x1, y1], [x2, y2]] = [corner(side), corner(side + 1)];
    add(svg, "line", { x1, y1, x2, y2, class: side < negatives ? "hostile" : "friendly" });
  }
  add(svg, "text", { x, y: 84, class: "quiet" }, frustrated ? "frustrated" : "balanced");
}

function drawArrow(svg, x, y, direction, chances, isTaken) {
  const arrow = add(svg, "g", { class: `arrow${isTaken ? " taken" : ""}` });
  const [tail, head] = [x - 22 * direction, x + 22 * direction];
  add(arrow, "rect", { x: x - 29, y: y - 21, width: 58, height: 29, rx: 7 });
  add(arrow, "path", {
    d: `M${tail} ${y}H${head}m${-7 * direction} -4L${head} ${y}l${-7 * direction} 4`,
  });
  const ends = new Set([Math.min(...chances), Math.max(...chances)].map(asChance));
  add(arrow, "text", { x, y: y - 7 }, [...ends].join("–"));
}

function drawProposal(figure, setting, taken) {
  const { k } = lesson.rule;
  const states = branches(lesson.rule, setting);
  const count = Math.min(k + 1, MOST_STATES);
  const first = clamp((taken?.from ?? 0) - 2, 0, k + 1 - count);
  const svg = add(figure, "svg", {
    viewBox: `0 0 ${108 * count - 38} 90`,
    role: "img",
    "aria-label": "The chances of each flip",
  });
  for (const i of range(count)) {
    const [negatives, x] = [first + i, 35 + 108 * i];
    drawCycle(svg, x, k, negatives, states[negatives].frustrated);
    if (i === count - 1) break;
    const arrows = [
      [1, negatives, states[negatives].up],
      [-1, negatives + 1, states[negatives + 1].down],
    ].filter(
      ([, from, chances]) =>
        chances.some(Boolean) || (states[from].frustrated && lesson.rule.symbol),
    );
    arrows.forEach(([direction, from, chances], place) => {
      const isTaken = taken?.from === from && taken.direction === direction;
      drawArrow(svg, x + 54, arrows.length > 1 ? 30 + 30 * place : 44, direction, chances, isTaken);
    });
  }
}

function roughly(chance) {
  if (chance > 0 && chance < 0.01) return "<0.01";
  return chance > 0.99 && (chance < 1 || !lesson.rule.picksCycles)
    ? ">0.99"
    : `${+chance.toFixed(2)}`;
}

/** A bar for each change in frustration that a flip can make on this graph. */
function drawAcceptance(figure, { acceptance }, graph, taken) {
  const reach = acceptance.length >> 1;
  graph.crowds ??= new Set(
    range(graph.links).map((link) => graph.starts[link + 1] - graph.starts[link]),
  );
  const possible = [...graph.crowds].flatMap((cycles) =>
    range(cycles + 1).map((n) => cycles - 2 * n),
  );
  const changes = [...new Set(possible.map((change) => clamp(change, -reach, reach)))].sort(
    (a, b) => a - b,
  );
  const svg = add(figure, "svg", {
    viewBox: "0 0 394 90",
    role: "img",
    "aria-label": "The chance that a flip is made",
  });
  const width = Math.min(380 / changes.length, 90);
  changes.forEach((change, i) => {
    const [x, chance] = [197 + width * (i + 0.5 - changes.length / 2), acceptance[reach + change]];
    const isTaken = taken && clamp(taken.change, -reach, reach) === change;
    const bar = add(svg, "g", { class: `bar${isTaken ? " taken" : ""}` });
    add(bar, "rect", {
      x: x - 0.3 * width,
      y: 55 - 38 * chance,
      width: 0.6 * width,
      height: 38 * chance + 1,
    });
    if (i % Math.ceil(changes.length / 9)) return;
    const name =
      reach === 1 ? ["fewer", "as many", "more"][change + 1] : `${change > 0 ? "+" : ""}${change}`;
    add(bar, "text", { x, y: 51 - 38 * chance }, roughly(chance));
    add(bar, "text", { x, y: 70 }, name);
  });
  add(
    svg,
    "text",
    { x: 197, y: 86, class: "quiet" },
    `chance to flip, by the change in frustrated ${CYCLE}s`,
  );
}

/** The branch that the run's last flip took. */
function branchTaken(run) {
  const { link, cycle } = run.history.last ?? { cycle: BY_HAND };
  if (cycle === BY_HAND) return null;
  const { k } = lesson.rule;
  const direction = run.hostile[link] ? 1 : -1;
  const sides = cycle === NO_CYCLE ? [] : [...run.graph.sides.subarray(k * cycle, k * cycle + k)];
  return {
    direction,
    from: sides.filter((side) => run.hostile[side]).length - direction,
    change: -run.change(link),
  };
}

function drawRule(figure, setting, run, isMarked) {
  const taken = isMarked ? branchTaken(run) : null;
  figure.replaceChildren();
  if (lesson.rule.picksCycles) drawProposal(figure, setting, taken);
  if (setting.acceptance.length > 1) drawAcceptance(figure, setting, run.graph, taken);
}
