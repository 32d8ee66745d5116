// Draws the two charts, in SVG: the present runs against time, and a dot for each finished run.
//
// An *axis* starts at 0. It has `ticks`, a function `label` that writes one, and a function
// `fraction` that says how far along the axis a value lies.

// One colour for each panel's curves, or for each size's dots. Curves differ in their dashes too.
const SERIES_COLOURS = ["#1f2430", "#0072b2", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];
const SERIES_DASHES = ["none", "7 3", "2 3", "9 3 2 3", "4 4", "12 4"];

// In pixels.
const MARGIN = { left: 42, right: 12, top: 22, bottom: 32 };
const MIN_LABEL_DISTANCE = 15; // between the middles of two labels on a vertical axis
const MIN_LABEL_GAP = 6; // between the ends of two labels on a horizontal axis
const TITLE_HEIGHT = 24; // above each plot against time
const DOT_RADIUS = 3.2;

const MAX_TICK_STEPS = 5;

function shortNumber(value) {
  if (value >= 1e6) return `${value / 1e6}M`;
  if (value >= 1e3) return `${value / 1e3}k`;
  return String(Number(value.toFixed(6)));
}

/** Return an axis up to `end`, with ticks in steps of 1, 2 or 5 times a power of ten. */
function linearAxis(end, label = shortNumber) {
  const tolerance = 1e-9; // for rounding errors
  const decade = 10 ** Math.floor(Math.log10(end / MAX_TICK_STEPS));
  const step = decade * [1, 2, 5, 10].find((n) => n * decade * MAX_TICK_STEPS >= end - tolerance);
  return {
    fraction: (value) => value / end,
    ticks: range(Math.floor(end / step + tolerance) + 1).map((i) => i * step),
    label,
  };
}

/** Return an axis up to `end` that is linear up to about 1, and logarithmic from there. */
function logarithmicAxis(end) {
  const powers = range(Math.floor(Math.log10(end)) + 1).map((power) => 10 ** power);
  return {
    fraction: (value) => Math.asinh(2 * value) / Math.asinh(2 * end),
    ticks: [0, ...powers],
    label: shortNumber,
  };
}

/** Draw axes between two heights, and return the function that converts data to pixels on them. */
function drawAxes(svg, top, bottom, xAxis, yAxis, hasXTicks = true) {
  const left = MARGIN.left;
  const right = svg.clientWidth - MARGIN.right;
  const toPixels = (x, y) => [
    left + (right - left) * xAxis.fraction(x),
    bottom - (bottom - top) * yAxis.fraction(y),
  ];
  let previousY = Infinity;
  for (const tick of yAxis.ticks) {
    const [, y] = toPixels(0, tick);
    if (previousY - y < MIN_LABEL_DISTANCE) continue;
    previousY = y;
    add(svg, "path", { class: tick === 0 ? "axis" : "grid", d: `M${left} ${y}H${right}` });
    add(svg, "text", { class: "tick end", x: left - 6, y: y + 4 }, yAxis.label(tick));
  }
  let previousEnd = -Infinity;
  for (const tick of hasXTicks ? xAxis.ticks : []) {
    const [x] = toPixels(tick, 0);
    add(svg, "path", { class: "axis", d: `M${x} ${bottom}v4` });
    const { label, start, end } = addCentredLabel(svg, x, bottom + 15, xAxis.label(tick));
    if (start < previousEnd + MIN_LABEL_GAP) label.remove();
    else previousEnd = end;
  }
  return toPixels;
}

/** Write a label around `x`, or as near as the chart's edges allow. Return it, with its ends. */
function addCentredLabel(svg, x, y, text) {
  const label = add(svg, "text", { class: "tick", y }, text);
  const halfWidth = label.getComputedTextLength() / 2;
  const middle = clamp(x, halfWidth, svg.clientWidth - halfWidth);
  label.setAttribute("x", middle);
  return { label, start: middle - halfWidth, end: middle + halfWidth };
}

function drawXTitle(svg, title) {
  const x = (MARGIN.left + svg.clientWidth) / 2;
  add(svg, "text", { class: "name", x, y: svg.clientHeight - 3 }, title);
}

/** Return the SVG attributes of the curves of the panel with this index. */
function curveStyle(index) {
  return {
    class: "curve",
    stroke: SERIES_COLOURS[index],
    "stroke-dasharray": SERIES_DASHES[index],
  };
}

/** Draw the negative fraction, and below it the frustrated cycles, against time for each panel. */
function drawCurves(svg, panels) {
  svg.replaceChildren();
  const series = panels.map((panel) => [...panel.samples, panel.sample()]);
  const highest = (quantity) =>
    Math.max(...series.map((samples) => Math.max(...samples.map((sample) => sample[quantity]))));
  const makeAxis = lesson.rule.picksCycles ? logarithmicAxis : linearAxis;
  const timeAxis = makeAxis(Math.max(highest("time"), 2));
  const plots = [
    {
      quantity: "negativeFraction",
      title: "hostile links",
      axis: { ...linearAxis(1, percent), ticks: [0, 0.5, 1] },
    },
    {
      quantity: "frustratedCount",
      title: `frustrated ${CYCLE}s`,
      axis: makeAxis(Math.max(highest("frustratedCount"), 5)),
    },
  ];
  const rowHeight = (svg.clientHeight - MARGIN.bottom) / plots.length;
  plots.forEach(({ quantity, title, axis }, row) => {
    const top = rowHeight * row + TITLE_HEIGHT;
    const isLowest = row === plots.length - 1;
    const toPixels = drawAxes(svg, top, rowHeight * (row + 1), timeAxis, axis, isLowest);
    add(svg, "text", { class: "name start", x: MARGIN.left + 6, y: top - 6 }, title);
    series.forEach((samples, index) => {
      const points = samples.map((sample) =>
        toPixels(sample.time, sample[quantity]).map((value) => value.toFixed(1)),
      );
      const staircase = points.map(([x, y]) => `H${x}V${y}`).join("");
      add(svg, "path", { ...curveStyle(index), d: `M${points[0]}${staircase}` });
      const [cx, cy] = points.at(-1);
      add(svg, "circle", { cx, cy, r: 3, fill: SERIES_COLOURS[index] });
    });
  });
  drawXTitle(svg, "time, in attempts per link");
}

/** Draw a result as a disc, as a ring if the run was "changed", or as a cross if "unfrozen". */
function drawDot(svg, [x, y], { kind, sizeIndex }) {
  const colour = SERIES_COLOURS[(lesson.sizes.length - 1 - sizeIndex) % SERIES_COLOURS.length];
  const style = { class: "dot", stroke: colour, fill: kind === "undisturbed" ? colour : "none" };
  const r = DOT_RADIUS;
  if (kind === "unfrozen") {
    const cross = `M${x - r} ${y - r}l${2 * r} ${2 * r}m0 ${-2 * r}l${-2 * r} ${2 * r}`;
    add(svg, "path", { ...style, d: cross });
  } else add(svg, "circle", { ...style, cx: x, cy: y, r });
}

/**
 * Plot one quantity of the results against the slider's value, or against the run's number if there
 * is no slider. Add what theory says about `sizeChoice`, and mark the slider's present `setting`.
 */
function drawResults(svg, legend, results, quantity, sizeChoice, setting) {
  svg.replaceChildren();
  legend.replaceChildren();
  const { symbol, settings, picksCycles } = lesson.rule;
  const { threshold, theory } = sizeChoice;
  const highest = Math.max(0, ...results.map((result) => result[quantity]));
  const xAxis = linearAxis(symbol ? settings.at(-1).value : Math.max(results.length + 1, 10));
  const yAxis =
    quantity === "time"
      ? logarithmicAxis(Math.max(1.5 * highest, 10))
      : linearAxis(highest > 0.8 ? 1 : 0.8, percent);
  const top = MARGIN.top;
  const bottom = svg.clientHeight - MARGIN.bottom;
  const toPixels = drawAxes(svg, top, bottom, xAxis, yAxis);
  drawXTitle(svg, symbol ?? "run");

  if (symbol) add(svg, "path", { class: "now", d: `M${toPixels(setting.value, 0)}V${top}` });
  if (threshold) {
    const [x] = toPixels(threshold.value, 0);
    add(svg, "path", { class: "threshold", d: `M${x} ${bottom}V${top}` });
    addCentredLabel(svg, x, top - 8, threshold.label);
  }
  if (theory && quantity === (picksCycles ? "negativeFraction" : "frustratedFraction")) {
    add(svg, "path", { class: "theory", d: theoryPath(theory.fractions, toPixels) });
    add(addLegendEntry(legend, theory.label), "path", { class: "theory", d: "M0 7H14" });
  }

  results.forEach((result, i) =>
    drawDot(svg, toPixels(result.parameter ?? i + 1, result[quantity]), result),
  );
  if (results.length === 0)
    add(legend, "span", {}, picksCycles ? "Each finished run adds a dot." : "Measure adds a dot.");
  explainDots(legend, results);
}

/** Return the SVG path through a fraction for each setting. It has a gap where one is null. */
function theoryPath(fractions, toPixels) {
  let path = "";
  fractions.forEach((fraction, i) => {
    if (fraction === null) return;
    const startsPiece = i === 0 || fractions[i - 1] === null;
    path += `${startsPiece ? "M" : "L"}${toPixels(lesson.rule.settings[i].value, fraction)}`;
  });
  return path;
}

/** Add a text to a legend, and return the empty SVG element for its symbol. */
function addLegendEntry(legend, text) {
  const entry = add(legend, "span");
  const symbol = add(entry, "svg");
  entry.append(text);
  return symbol;
}

/** Add to the legend each colour and shape of dot that the chart has. */
function explainDots(legend, results) {
  const { sizes } = lesson;
  const explain = (text, dot) => drawDot(addLegendEntry(legend, text), [7, 7], dot);
  sizes.forEach(({ size }, sizeIndex) => {
    if (sizes.length > 1 && results.some((result) => result.sizeIndex === sizeIndex))
      explain(`size ${size}`, { kind: "undisturbed", sizeIndex });
  });
  const meanings = { changed: "changed on the way", unfrozen: "jammed or stopped" };
  for (const [kind, meaning] of Object.entries(meanings)) {
    if (results.some((result) => result.kind === kind))
      explain(meaning, { kind, sizeIndex: sizes.length - 1 });
  }
}
