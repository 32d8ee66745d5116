// The curves against time, and the dots of finished runs.

const SERIES = ["#1f2430", "#0072b2", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];
const DASHES = ["none", "7 3", "2 3", "9 3 2 3", "4 4", "12 4"];
const [LEFT, RIGHT] = [42, 12];

const brief = (value) =>
  value >= 1e6 ? `${value / 1e6}M` : value >= 1e3 ? `${value / 1e3}k` : `${+value.toFixed(6)}`;

/** An axis from 0: `share` places a value along it. */
function linear(top, text = brief) {
  const decade = 10 ** Math.floor(Math.log10(top / 5));
  const step = decade * [1, 2, 5, 10].find((n) => n * decade * 5 >= top - 1e-9);
  return {
    share: (value) => value / top,
    ticks: range(Math.floor(top / step + 1e-9) + 1).map((i) => i * step),
    text,
  };
}

/** Linear up to 1, and logarithmic from there. */
function logarithmic(top) {
  const powers = range(Math.floor(Math.log10(top)) + 1).map((power) => 10 ** power);
  return {
    share: (value) => Math.asinh(2 * value) / Math.asinh(2 * top),
    ticks: [0, ...powers],
    text: brief,
  };
}

/** Draws a grid between two heights, and returns the function that places a point on it. */
function drawAxes(svg, top, bottom, x, y, hasNumbers = true) {
  const right = svg.clientWidth - RIGHT;
  const place = (u, v) => [
    LEFT + (right - LEFT) * x.share(u),
    bottom - (bottom - top) * y.share(v),
  ];
  let lastNumber = Infinity;
  for (const tick of y.ticks) {
    const [, height] = place(0, tick);
    if (lastNumber - height < 14) continue;
    lastNumber = height;
    add(svg, "path", { class: tick ? "grid" : "axis", d: `M${LEFT} ${height}H${right}` });
    add(svg, "text", { class: "tick end", x: LEFT - 6, y: height + 4 }, y.text(tick));
  }
  for (const tick of x.ticks) {
    const [across] = place(tick, 0);
    add(svg, "path", { class: "axis", d: `M${across} ${bottom}v4` });
    if (hasNumbers) add(svg, "text", { class: "tick", x: across, y: bottom + 15 }, x.text(tick));
  }
  return place;
}

function drawCurves(svg, panels) {
  svg.replaceChildren();
  const traces = panels.map((panel) => [...panel.samples, panel.sample()]);
  const most = (name) =>
    Math.max(1, ...traces.map((trace) => Math.max(...trace.map((each) => each[name]))));
  const scale = lesson.rule.picksCycles ? logarithmic : linear;
  const time = scale(Math.max(most("time"), 2));
  const half = (svg.clientHeight - 30) / 2;
  const plots = [
    ["hostile", "hostile links", linear(1, percent)],
    ["frustrated", `frustrated ${CYCLE}s`, scale(Math.max(most("frustrated"), 5))],
  ];
  plots.forEach(([name, title, y], row) => {
    if (name === "hostile") y.ticks = [0, 0.5, 1];
    const place = drawAxes(svg, half * row + 20, half * (row + 1), time, y, row === 1);
    add(svg, "text", { class: "name start", x: LEFT, y: half * row + 15 }, title);
    traces.forEach((trace, i) => {
      const points = trace.map((each) =>
        place(each.time, each[name]).map((value) => value.toFixed(1)),
      );
      const d = `M${points[0]}${points.map(([x, y]) => `H${x}V${y}`).join("")}`;
      add(svg, "path", { class: "curve", d, stroke: SERIES[i], "stroke-dasharray": DASHES[i] });
      add(svg, "circle", { cx: points.at(-1)[0], cy: points.at(-1)[1], r: 3, fill: SERIES[i] });
    });
  });
  add(
    svg,
    "text",
    { class: "name", x: (LEFT + svg.clientWidth) / 2, y: svg.clientHeight - 2 },
    "time, in attempts per link",
  );
}

/** A disc for a whole run, a ring for one that was changed on the way, a cross if it did not freeze. */
function drawDot(svg, [x, y], { kind, board }) {
  const [colour, r] = [SERIES[(lesson.boards.length - 1 - board) % SERIES.length], 3.2];
  const look = { class: "dot", stroke: colour, fill: kind === "whole" ? colour : "none" };
  if (kind === "unfrozen")
    add(svg, "path", {
      ...look,
      d: `M${x - r} ${y - r}l${2 * r} ${2 * r}m0 ${-2 * r}l${-2 * r} ${2 * r}`,
    });
  else add(svg, "circle", { ...look, cx: x, cy: y, r });
}

function drawResults(svg, key, dots, quantity, board, current) {
  svg.replaceChildren();
  key.replaceChildren();
  const { symbol, settings, picksCycles } = lesson.rule;
  const x = linear(symbol ? settings.at(-1).value : Math.max(dots.length + 1, 10));
  const highest = Math.max(0, ...dots.map((dot) => dot[quantity]));
  const y =
    quantity === "time"
      ? logarithmic(Math.max(1.5 * highest, 10))
      : linear(highest > 0.8 ? 1 : 0.8, percent);
  const [top, bottom] = [16, svg.clientHeight - 30];
  const place = drawAxes(svg, top, bottom, x, y);
  add(
    svg,
    "text",
    { class: "name", x: (LEFT + svg.clientWidth) / 2, y: svg.clientHeight - 2 },
    symbol ?? "run",
  );
  const entry = (text) => {
    const item = add(key, "span");
    const icon = add(item, "svg");
    item.append(text);
    return icon;
  };
  if (symbol) add(svg, "path", { class: "now", d: `M${place(current.value, 0)}V${top}` });
  if (board.threshold) {
    const [across] = place(board.threshold.value, 0);
    add(svg, "path", { class: "threshold", d: `M${across} ${bottom}V${top}` });
    add(svg, "text", { class: "tick", x: Math.max(across, 80), y: top - 5 }, board.threshold.label);
  }
  if (board.theory && quantity === (picksCycles ? "hostile" : "frustrated")) {
    const { shares, label } = board.theory;
    const step = (share, i) =>
      share === null
        ? ""
        : `${(shares[i - 1] ?? null) === null ? "M" : "L"}${place(settings[i].value, share)}`;
    add(svg, "path", { class: "theory", d: shares.map(step).join("") });
    add(entry(label), "path", { class: "theory", d: "M0 7H14" });
  }
  dots.forEach((dot, i) => drawDot(svg, place(dot.value ?? i + 1, dot[quantity]), dot));
  const hint = picksCycles ? "each run adds a dot" : "Measure adds a dot";
  if (!dots.length)
    add(svg, "text", { class: "quiet end", x: svg.clientWidth - RIGHT, y: top + 34 }, hint);
  lesson.boards.forEach(({ size }, i) => {
    const isSeen = lesson.boards.length > 1 && dots.some((dot) => dot.board === i);
    if (isSeen) drawDot(entry(`size ${size}`), [7, 7], { kind: "whole", board: i });
  });
  for (const [kind, text] of [
    ["changed", "changed on the way"],
    ["unfrozen", "jammed or stopped"],
  ]) {
    if (dots.some((dot) => dot.kind === kind))
      drawDot(entry(text), [7, 7], { kind, board: lesson.boards.length - 1 });
  }
}
