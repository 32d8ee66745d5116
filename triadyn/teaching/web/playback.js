// Drives all the panels together: starts their runs, steps and plays them, and redraws the page.
//
// A page has only one thread. So the runs advance in short ticks of a timer, and between the ticks
// the browser can paint and respond.

const MAX_WORK_PER_TICK_MS = 14;
const PLAY_TICK_MS = 15; // the pause between ticks, except at full speed
const MAX_CATCH_UP_MS = 250; // Play makes up for no longer delay, such as that of a hidden tab
const MAX_STEP_MS = 150; // how long Step waits for a flip
const MIN_FULL_SPEED_FRAME_MS = 40;
const SHAPES_DRAWN_PER_MS = 300; // links and cycles
const MAX_READABLE_SPEED = 10; // flips per second

const panels = lesson.rule.initialSettings.map((_, index) => new Panel(index, byId("panels")));
const results = []; // the dots of the lower chart
const resultNames = new Set();
const playback = {
  start: null, // the graph and the signs from which the present runs began
  startsMade: 0,
  currentPanel: panels[0], // the one last touched, whose rule is drawn
  isPlaying: false,
  isSlow: true, // whether the reader has time to follow each flip
};
const ticker = { timer: null, tickedAt: 0, drawnAt: 0, flipsDue: 0 };

const isAtFullSpeed = () => panels.some((panel) => panel.goal);
const isRunning = () => playback.isPlaying || isAtFullSpeed();
const haveAllEnded = () => panels.every((panel) => panel.ending);
const flipsPerSecond = () => Number(byId("speed").value);

/** Add a result to the chart, unless it is null or has been added before. */
function addResult(result) {
  if (!result || resultNames.has(result.name)) return;
  resultNames.add(result.name);
  results.push(result);
}

function drawPage() {
  const { start, currentPanel, isSlow } = playback;
  const view = document.querySelector("[name=view]:checked").value;
  for (const panel of panels) {
    addResult(panel.finalResult);
    panel.draw(view, isSlow);
    panel.section.classList.toggle("current", panel === currentPanel && panels.length > 1);
  }
  document.body.dataset.view = view;
  byId("play").textContent = isRunning() ? "Pause" : "Play";

  const { name, setting, run, ending } = currentPanel;
  byId("rule-title").textContent = lesson.rule.symbol ? `The rule at ${name}` : "The rule";
  drawRule(byId("rule"), setting, run, isSlow && !ending);
  drawCurves(byId("curves"), panels);
  const quantity = byId("quantity").value;
  const sizeChoice = lesson.sizes[start.sizeIndex];
  drawResults(byId("results"), byId("results-legend"), results, quantity, sizeChoice, setting);
  ticker.drawnAt = performance.now();
}

/** Advance the runs a little, redraw if that is due, and ask for the next tick. */
function tick() {
  const now = performance.now();
  if (playback.isPlaying)
    ticker.flipsDue += (Math.min(now - ticker.tickedAt, MAX_CATCH_UP_MS) * flipsPerSecond()) / 1000;
  ticker.tickedAt = now;
  const flips = Math.floor(ticker.flipsDue);
  ticker.flipsDue -= flips;

  const atFullSpeed = isAtFullSpeed();
  for (const panel of panels) {
    const deadline = performance.now() + MAX_WORK_PER_TICK_MS / panels.length;
    if (panel.goal) addResult(panel.advanceToGoal(deadline));
    else if (flips > 0) panel.advance(flips, deadline);
  }
  if (haveAllEnded()) playback.isPlaying = false;

  // A large picture is drawn less often, or drawing would take all the time.
  const { links, cycles } = playback.start.graph;
  let frameMs = (panels.length * (links + cycles)) / SHAPES_DRAWN_PER_MS;
  if (atFullSpeed) frameMs += MIN_FULL_SPEED_FRAME_MS;
  const hasMoved = flips > 0 || atFullSpeed;
  if (!isRunning() || (hasMoved && now - ticker.drawnAt > frameMs)) drawPage();
  ticker.timer = isRunning() ? setTimeout(tick, atFullSpeed ? 0 : PLAY_TICK_MS) : null;
}

function startTicking() {
  ticker.tickedAt = performance.now();
  ticker.timer ??= setTimeout(tick);
  byId("play").textContent = "Pause";
}

function pause() {
  clearTimeout(ticker.timer);
  ticker.timer = null;
  playback.isPlaying = false;
  for (const panel of panels) {
    panel.goal = null;
    panel.restartsOnSlide = false;
  }
}

/** Take every panel back to the present start. */
function restart() {
  pause();
  playback.isSlow = true;
  for (const panel of panels) panel.begin(playback.start);
  drawPage();
}

/** Make a new start at the chosen size, and take every panel there. The first is Python's. */
function newRun() {
  const { firstRun } = lesson;
  const number = playback.startsMade++;
  const isFirst = number === 0;
  const sizeIndex = Number(byId("size").value);
  const name = `${lesson.seed}/${number}`;
  const random = randomStream(name);
  const graph = graphOfRun(
    lesson.sizes[sizeIndex],
    number,
    random,
    isFirst ? firstRun.isKept : null,
  );
  const isNegative = isFirst
    ? unpackBits(firstRun.isNegative, graph.links)
    : initialSigns(graph, random);
  playback.start = { name, sizeIndex, graph, isNegative, isFirst };
  byId("facts").textContent = describeStart(playback.start, number);
  byId("shrunk").hidden = !graph.cyclesOverlap;
  restart();
}

/** Return the line at the foot of the page, for the start with this number. */
function describeStart({ sizeIndex, graph, isFirst }, number) {
  const { geometry, graphs, lattice } = lesson.sizes[sizeIndex];
  const frames = lesson.firstRun.shownFlips.length;
  const facts = [geometry];
  if (lattice && lattice.keep < 1)
    facts.push(`each link kept with probability ${lattice.keep}, anew in each run`);
  if (graphs.length > 1)
    facts.push(`graph ${(number % graphs.length) + 1} of the ${graphs.length} in this page`);
  facts.push(`${counted(graph.links, "link")}, ${counted(graph.cycles, CYCLE)}`);
  if (isFirst && frames > 0) facts.push(`Step is thinned to ${frames} frames`);
  facts.push(`seed ${lesson.seed}`);
  return facts.join(" · ");
}

/** Go one flip on (+1) or back (-1). If the first run is thinned, go to its next frame instead. */
function step(direction) {
  pause();
  playback.isSlow = true;
  const position = Math.max(...panels.map((panel) => panel.run.history.position));
  const frames = playback.start.isFirst ? [0, ...lesson.firstRun.shownFlips] : [0];
  let frame;
  if (direction > 0) frame = frames.find((flips) => flips > position);
  else if (position <= frames.at(-1)) frame = frames.findLast((flips) => flips < position);
  const flips = frame === undefined ? 1 : Math.abs(frame - position);
  for (const panel of panels) {
    if (direction > 0) panel.advance(flips, performance.now() + MAX_STEP_MS);
    else panel.undo(flips);
  }
  drawPage();
}

function playOrPause() {
  const wasRunning = isRunning();
  pause();
  if (wasRunning) {
    drawPage();
    return;
  }
  if (haveAllEnded()) newRun();
  playback.isPlaying = true;
  playback.isSlow = flipsPerSecond() <= MAX_READABLE_SPEED;
  ticker.flipsDue = 1; // the first flip comes at once
  startTicking();
}

/** Act on the button Run until frozen, which for a rule that never freezes is called Measure. */
function runAtFullSpeed() {
  pause();
  if (haveAllEnded()) newRun();
  playback.isSlow = false;
  for (const panel of panels) panel.setGoal();
  startTicking();
}
