// Fills in the page's texts, connects its buttons, menus, sliders and keys to playback.js, and
// opens the first run. This script comes last.

const stepOn = () => step(1);
const stepBack = () => step(-1);

const BUTTON_ACTIONS = {
  next: showNextExperiment,
  back: stepBack,
  step: stepOn,
  play: playOrPause,
  "full-speed": runAtFullSpeed,
  "new-run": newRun,
};
const KEY_ACTIONS = {
  " ": playOrPause,
  ArrowLeft: stepBack,
  ArrowRight: stepOn,
  Home: restart,
  End: runAtFullSpeed,
  n: newRun,
  N: newRun,
};

// The speed of Play is links ** SPEED_EXPONENT / SPEED_DIVISOR flips per second, rounded down to an
// entry of the menu. On a triangular lattice that is 2 at L = 6, 1000 at L = 33 and 100,000 at
// L = 129, so that Play reaches a frozen state within a few minutes.
const SPEED_EXPONENT = 1.6;
const SPEED_DIVISOR = 300;

let experimentsShown = 0;

function showNextExperiment() {
  const { experiments } = lesson.text;
  const index = experimentsShown++ % experiments.length;
  byId("try-title").textContent = `Try this (${index + 1}/${experiments.length}).`;
  byId("experiment").textContent = experiments[index];
}

/**
 * A run that is under way goes on with the slider's new value. One that has ended would not change,
 * so it starts again at full speed, and does so at each further move until the reader steps in.
 */
function onSlide(panel) {
  const settingIndex = panel.slider.valueAsNumber;
  playback.currentPanel = panel;
  if (lesson.rule.picksCycles && (panel.ending || panel.gaveUp || panel.restartsOnSlide)) {
    addResult(panel.finalResult);
    panel.settingIndex = settingIndex;
    panel.begin(playback.start);
    panel.restartsOnSlide = true;
    playback.isSlow = false;
    panel.setGoal();
    startTicking();
  } else panel.changeSetting(settingIndex);
  if (isRunning() && !playback.isSlow)
    panel.drawTitle(); // the next tick draws the rest
  else drawPage();
}

/** Make the panel the current one, and flip the link, unless that is undefined. */
function onTouch(panel, link) {
  playback.currentPanel = panel;
  if (link !== undefined) {
    panel.flipByHand(link);
    panel.restartsOnSlide = false;
    if (!isRunning()) playback.isSlow = true;
  }
  drawPage();
}

/** On a picture, the up and down arrows move the cursor from link to link, and Enter flips. */
function onPictureKey(panel, event) {
  const move = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  const { links } = panel.run.graph;
  if (links === 0 || (!move && event.key !== "Enter")) return;
  event.preventDefault();
  if (move) panel.cursor = ((panel.cursor ?? -1) + move + links) % links;
  onTouch(panel, move ? undefined : panel.cursor);
}

function onPageKey(event) {
  // A control that has the focus keeps the arrows, and a menu also the space bar that opens it.
  const { target, key } = event;
  const isForControl =
    (key.startsWith("Arrow") && target.matches("input, select")) ||
    (key === " " && target.matches("select"));
  if (!KEY_ACTIONS[key] || isForControl || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  KEY_ACTIONS[key]();
}

/** Choose a speed for Play that grows with the graph, because a larger one needs more flips. */
function chooseSpeed() {
  const speeds = [...byId("speed").options].map((option) => Number(option.value));
  const wanted = playback.start.graph.links ** SPEED_EXPONENT / SPEED_DIVISOR;
  byId("speed").value = speeds.findLast((speed) => speed <= wanted) ?? speeds[0];
}

function beginAtChosenSize() {
  newRun();
  chooseSpeed();
}

function fillInPage() {
  const { text, style, rule, sizes, firstRun } = lesson;
  document.title = text.heading;
  byId("heading").textContent = text.heading;
  byId("intro").textContent = text.intro;
  byId("rule-text").textContent = text.rule;
  showNextExperiment();

  const { body } = document;
  for (const name of ["negative", "positive", "outside", "flipped"])
    body.style.setProperty(`--${name}`, style[name].colour);
  body.style.setProperty("--frustrated", style.frustrated);
  body.style.setProperty("--panels-per-row", panels.length > 4 ? 3 : panels.length);
  body.classList.add(panels.length > 1 ? "several" : "single");
  body.classList.toggle("comparison", lesson.comparesFrozenStates);
  FACTION_COLOURS.forEach((colour, faction) =>
    body.style.setProperty(`--faction-${faction}`, colour),
  );

  sizes.forEach(({ size }, index) => {
    const option = add(byId("size"), "option", { value: index }, size);
    option.selected = size === firstRun.size;
  });
  byId("size").parentNode.hidden = sizes.length < 2;

  if (!rule.picksCycles) {
    byId("full-speed").textContent = "Measure";
    byId("results-title").textContent = "Measured";
    byId("quantity").replaceChildren(new Option("mean frustrated fraction", "frustratedFraction"));
    byId("picked").hidden = true;
  }
}

function connectPanel(panel) {
  const { canvas } = panel.picture;
  if (panel.slider) panel.slider.oninput = () => onSlide(panel);
  canvas.onclick = (event) => onTouch(panel, panel.picture.linkAt(event));
  canvas.onkeydown = (event) => onPictureKey(panel, event);
  canvas.onblur = () => {
    if (panel.cursor === undefined) return;
    panel.cursor = undefined;
    drawPage();
  };
}

function connectControls() {
  for (const [id, action] of Object.entries(BUTTON_ACTIONS)) byId(id).onclick = action;
  panels.forEach(connectPanel);
  byId("size").onchange = beginAtChosenSize;
  byId("speed").onchange = () => {
    if (playback.isPlaying) playback.isSlow = flipsPerSecond() <= MAX_READABLE_SPEED;
  };
  byId("views").onchange = drawPage;
  byId("quantity").onchange = drawPage;
  byId("clear").onclick = () => {
    results.length = 0;
    drawPage();
  };
  document.addEventListener("keydown", onPageKey);
  // Some browsers would also click the focused button when the space bar comes up.
  document.addEventListener("keyup", (event) => {
    if (event.key === " ") event.preventDefault();
  });
  addEventListener("resize", drawPage);
}

fillInPage();
connectControls();
beginAtChosenSize();
if (lesson.comparesFrozenStates) {
  document.querySelector("[name=view][value=cluster]").checked = true;
  runAtFullSpeed();
}
