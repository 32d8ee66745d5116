// The controls.

const STEP_MS = 150; // the longest that Step waits for a flip

/** One flip on or back; on a thinned first run, one frame. */
function step(direction) {
  pause();
  state.isSlow = true;
  const stops = state.round.isFirst ? [0, ...lesson.first.stops] : [];
  const at = Math.max(...panels.map((panel) => panel.run.history.position));
  const stop =
    direction > 0
      ? stops.find((n) => n > at)
      : at <= stops.at(-1)
        ? stops.findLast((n) => n < at)
        : undefined;
  const target = stop ?? at + direction;
  for (const panel of panels) {
    if (direction > 0) panel.advance(target - at, performance.now() + STEP_MS);
    else panel.back(at - target);
  }
  draw();
}

/** A run that has ended cannot feel the slider, so it starts again. */
function slide(panel) {
  const stop = panel.slider.valueAsNumber;
  state.current = panel;
  if (lesson.rule.picksCycles && (panel.ending || panel.gaveUp || panel.isSliding)) {
    keep(panel.result);
    panel.stop = stop;
    panel.begin(state.round);
    panel.isSliding = true;
    state.isSlow = false;
    panel.aim();
    wake();
  } else panel.slideTo(stop);
  if (isBusy() && !state.isSlow) panel.drawTitle();
  else draw();
}

function flip(panel, link) {
  state.current = panel;
  if (link !== undefined) {
    panel.flipByHand(link);
    panel.isSliding = false;
    state.isSlow ||= !isBusy();
  }
  draw();
}

function connect(panel) {
  const { canvas } = panel.picture;
  if (panel.slider) panel.slider.oninput = () => slide(panel);
  canvas.onclick = (event) => flip(panel, panel.picture.linkAt(event));
  canvas.onblur = () => panel.cursor !== undefined && ((panel.cursor = undefined), draw());
  canvas.onkeydown = (event) => {
    const [move, { links }] = [{ ArrowDown: 1, ArrowUp: -1 }[event.key], panel.run.graph];
    if (!links || (!move && event.key !== "Enter")) return;
    event.preventDefault();
    if (move) panel.cursor = ((panel.cursor ?? -1) + move + links) % links;
    flip(panel, move ? undefined : panel.cursor);
  };
}

function suggest() {
  const { experiments } = lesson.text;
  const number = state.suggestions++ % experiments.length;
  byId("try-title").textContent = `Try this (${number + 1}/${experiments.length}).`;
  byId("experiment").textContent = experiments[number];
}

const actions = {
  next: suggest,
  back: () => step(-1),
  step: () => step(1),
  play: playOrPause,
  rush,
  fresh: newRound,
};
const keys = {
  " ": playOrPause,
  ArrowLeft: actions.back,
  ArrowRight: actions.step,
  Home: restart,
  End: rush,
  n: newRound,
};

function setUp() {
  const { text, style, rule, boards } = lesson;
  document.title = byId("heading").textContent = text.heading;
  byId("intro").textContent = text.intro;
  byId("rule-text").textContent = text.rule;
  suggest();
  for (const name of ["hostile", "friendly", "outside", "flipped"])
    document.body.style.setProperty(`--${name}`, style[name].colour);
  document.body.style.setProperty("--frustrated", style.frustrated);
  document.body.style.setProperty("--panels", panels.length > 4 ? 3 : panels.length);
  document.body.classList.add(panels.length > 1 ? "several" : "single");
  boards.forEach(
    ({ size }, i) =>
      (add(byId("size"), "option", { value: i }, size).selected = size === lesson.first.size),
  );
  byId("size").parentNode.hidden = boards.length < 2;
  if (!rule.picksCycles) {
    byId("rush").textContent = "Measure";
    byId("results-title").textContent = "Measured";
    byId("quantity").replaceChildren(new Option("mean frustrated share", "frustrated"));
    byId("picked").hidden = true;
  }

  for (const [id, action] of Object.entries(actions)) byId(id).onclick = action;
  panels.forEach(connect);
  byId("size").onchange = () => (newRound(), chooseSpeed());
  byId("speed").onchange = () =>
    state.isPlaying && (state.isSlow = byId("speed").value <= READABLE);
  byId("views").onchange = byId("quantity").onchange = draw;
  byId("clear").onclick = () => (dots.splice(0), draw());
  document.addEventListener("keydown", (event) => {
    const isOwnKey =
      event.target.matches("select") || (event.target.matches("input") && event.key.length > 1);
    if (!keys[event.key] || isOwnKey || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    keys[event.key]();
  });
  // Some browsers click the focused button when the space bar comes up.
  document.addEventListener("keyup", (event) => event.key === " " && event.preventDefault());
  newRound();
  chooseSpeed();
  addEventListener("resize", draw);
}

setUp();
