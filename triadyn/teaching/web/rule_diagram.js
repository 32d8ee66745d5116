// Draws the rule, from the same tables that drive the run. The proposal is a row of cycles with 0,
// 1, 2, ... negative links, joined by arrows that carry probabilities. The acceptance is a bar
// chart. Both can mark what the last flip did. Lengths are in the units of an SVG viewBox.

const DIAGRAM_HEIGHT = 90;

const MAX_CYCLES_DRAWN = 5; // for a larger k, only the states around the last flip are drawn
const CYCLE_RADIUS = 24;
const CYCLE_DISTANCE = 108; // from one centre to the next
const CYCLE_MARGIN = 35; // from the outermost centres to the edges

const BAR_CHART_WIDTH = 394;
const BAR_BASELINE = 55;
const FULL_BAR_HEIGHT = 38;
const MAX_BAR_LABELS = 9;

/** Draw the rule into the element `figure`, and mark the run's last flip if `marksLastFlip`. */
function drawRule(figure, setting, run, marksLastFlip) {
  const lastFlip = marksLastFlip ? lastTransition(run) : null;
  figure.replaceChildren();
  if (lesson.rule.picksCycles) drawProposal(figure, setting, lastFlip);
  if (setting.acceptance.length > 1) drawAcceptance(figure, setting, run.graph, lastFlip);
}

/**
 * Describe the last flip, unless the reader made it. The picked cycle went `from` some number of
 * negative links in the `direction` +1 or -1, and `change` cycles more became frustrated.
 */
function lastTransition(run) {
  const { last } = run.history;
  if (!last || last.cycle === BY_HAND) return null;
  const direction = run.isNegative[last.link] ? 1 : -1;
  const sides = last.cycle === NO_CYCLE ? [] : range(lesson.rule.k);
  const negatives = sumOf(sides.map((side) => run.isNegative[run.linkOf(last.cycle, side)]));
  return { direction, from: negatives - direction, change: -run.changeInFrustration(last.link) };
}

/**
 * For each number of negative links, return whether the cycle is frustrated, and the probabilities
 * that it `loses` and `gains` one. These are lists, with an entry for each row of the table,
 * because a user's own rule may depend on how the signs are arranged.
 */
function transitionsByCount({ k, byPattern, isFrustrated }, { proposal }) {
  const states = range(k + 1).map(() => ({ loses: [], gains: [] }));
  isFrustrated.forEach((frustrated, row) => {
    const isNegative = range(k).map((side) => (byPattern ? (row >> side) & 1 : Number(side < row)));
    const probability = (side) => proposal[byPattern ? k * row + side : 2 * row + isNegative[side]];
    const negativeSides = range(k).filter((side) => isNegative[side]);
    const positiveSides = range(k).filter((side) => !isNegative[side]);
    const state = states[negativeSides.length];
    state.isFrustrated = frustrated;
    state.loses.push(sumOf(negativeSides.map(probability)));
    state.gains.push(sumOf(positiveSides.map(probability)));
  });
  return states;
}

function drawProposal(figure, setting, lastFlip) {
  const { k, symbol } = lesson.rule;
  const states = transitionsByCount(lesson.rule, setting);
  const count = Math.min(k + 1, MAX_CYCLES_DRAWN);
  const first = clamp((lastFlip?.from ?? 0) - Math.floor(MAX_CYCLES_DRAWN / 2), 0, k + 1 - count);
  const svg = add(figure, "svg", {
    viewBox: `0 0 ${CYCLE_DISTANCE * (count - 1) + 2 * CYCLE_MARGIN} ${DIAGRAM_HEIGHT}`,
    role: "img",
    "aria-label": "The probability of each flip",
  });
  // An arrow with probability 0 stays if the slider could raise that.
  const isDrawn = ({ from, probabilities }) =>
    probabilities.some((probability) => probability > 0) || (states[from].isFrustrated && symbol);
  for (const i of range(count)) {
    const negatives = first + i;
    const x = CYCLE_MARGIN + CYCLE_DISTANCE * i;
    drawCycle(svg, x, negatives, states[negatives].isFrustrated);
    if (i === count - 1) break;
    const arrows = [
      { from: negatives, direction: 1, probabilities: states[negatives].gains },
      { from: negatives + 1, direction: -1, probabilities: states[negatives + 1].loses },
    ].filter(isDrawn);
    const heights = arrows.length > 1 ? [30, 60] : [44];
    arrows.forEach((arrow, place) => {
      const isTaken = lastFlip?.from === arrow.from && lastFlip.direction === arrow.direction;
      drawArrow(svg, x + CYCLE_DISTANCE / 2, heights[place], arrow, isTaken);
    });
  }
}

/** Draw a regular k-gon whose first sides, from the bottom on, are negative. */
function drawCycle(svg, x, negatives, isFrustrated) {
  const { k } = lesson.rule;
  const [centreY, captionY] = [42, 84];
  function corner(i) {
    const angle = ((2 * i - 1) * Math.PI) / k;
    return [x + CYCLE_RADIUS * Math.sin(angle), centreY + CYCLE_RADIUS * Math.cos(angle)];
  }
  const points = range(k).map(corner).join(" ");
  add(svg, "polygon", { points, class: isFrustrated ? "frustrated" : "balanced" });
  // In reverse, so that the negative sides lie on top.
  for (const side of range(k).reverse()) {
    const [x1, y1] = corner(side);
    const [x2, y2] = corner(side + 1);
    add(svg, "line", { x1, y1, x2, y2, class: side < negatives ? "negative" : "positive" });
  }
  add(svg, "text", { x, y: captionY, class: "quiet" }, isFrustrated ? "frustrated" : "balanced");
}

/** Draw an arrow centred on (x, y). Its label is a range if the probabilities differ. */
function drawArrow(svg, x, y, { direction, probabilities }, isTaken) {
  const arrow = add(svg, "g", { class: isTaken ? "arrow taken" : "arrow" });
  const [tail, head] = [x - 22 * direction, x + 22 * direction];
  const barb = -7 * direction;
  add(arrow, "rect", { x: x - 29, y: y - 21, width: 58, height: 29, rx: 7 }); // shows if taken
  add(arrow, "path", { d: `M${tail} ${y}H${head}m${barb} -4L${head} ${y}l${barb} 4` });
  const extremes = [Math.min(...probabilities), Math.max(...probabilities)].map(arrowLabel);
  add(arrow, "text", { x, y: y - 7 }, [...new Set(extremes)].join("–"));
}

/** Write a probability in decimals, or as a simple fraction if its decimals would never end. */
function arrowLabel(probability) {
  const isInteger = (number, tolerance) => Math.abs(number - Math.round(number)) < tolerance;
  if (!isInteger(probability * 1000, 1e-5)) {
    const denominator = [3, 6, 7, 9, 12].find((n) => isInteger(probability * n, 1e-8));
    if (denominator) return `${Math.round(probability * denominator)}/${denominator}`;
  }
  return String(Number(probability.toFixed(4)));
}

/** Return in order the changes in frustration that a flip can make on this graph, up to a limit. */
function possibleChanges(graph, maxChange) {
  graph.cachedCycleCounts ??= new Set(
    range(graph.links).map((link) => graph.countCyclesThrough(link)),
  );
  const changes = new Set();
  for (const cycles of graph.cachedCycleCounts) {
    for (const frustrated of range(cycles + 1))
      changes.add(clamp(cycles - 2 * frustrated, -maxChange, maxChange));
  }
  return [...changes].sort((a, b) => a - b);
}

/** Draw a bar for each possible change in frustration, as high as its acceptance probability. */
function drawAcceptance(figure, { acceptance, isNeverCertain }, graph, lastFlip) {
  const maxChange = acceptance.length >> 1;
  const changes = possibleChanges(graph, maxChange);
  const svg = add(figure, "svg", {
    viewBox: `0 0 ${BAR_CHART_WIDTH} ${DIAGRAM_HEIGHT}`,
    role: "img",
    "aria-label": "The probability that a flip is made",
  });
  const middle = BAR_CHART_WIDTH / 2;
  const distance = Math.min(380 / changes.length, 90); // from one bar to the next
  const barsPerLabel = Math.ceil(changes.length / MAX_BAR_LABELS);
  changes.forEach((change, i) => {
    const probability = acceptance[maxChange + change];
    const x = middle + distance * (i + 0.5 - changes.length / 2);
    const height = FULL_BAR_HEIGHT * probability;
    const top = BAR_BASELINE - height;
    const isTaken = lastFlip && clamp(lastFlip.change, -maxChange, maxChange) === change;
    const bar = add(svg, "g", { class: isTaken ? "bar taken" : "bar" });
    add(bar, "rect", { x: x - 0.3 * distance, y: top, width: 0.6 * distance, height: height + 1 });
    if (i % barsPerLabel !== 0) return;
    add(bar, "text", { x, y: top - 4 }, barLabel(probability, isNeverCertain));
    add(bar, "text", { x, y: BAR_BASELINE + 15 }, changeLabel(change, maxChange));
  });
  const caption = `probability of a flip, by the change in frustrated ${CYCLE}s`;
  add(svg, "text", { x: middle, y: DIAGRAM_HEIGHT - 4, class: "quiet" }, caption);
}

/** Write a probability to two decimals, without making a flip seem impossible or certain. */
function barLabel(probability, isNeverCertain) {
  const isCertain = probability >= 1 && !isNeverCertain;
  if (probability > 0 && probability < 0.01) return "<0.01";
  if (probability > 0.99 && !isCertain) return ">0.99";
  return String(Number(probability.toFixed(2)));
}

function changeLabel(change, maxChange) {
  if (maxChange === 1) return ["fewer", "as many", "more"][change + 1];
  return change > 0 ? `+${change}` : String(change);
}
