// The rounds of runs, and the clock that drives the panels.

const SLICE_MS = 14; // of work, after which the browser gets its turn
const READABLE = 10; // flips a second

const panels = lesson.rule.chosen.map((_, index) => new Panel(index, byId("panels")));
const [dots, dotNames] = [[], new Set()];
const state = {
  rounds: 0,
  suggestions: 0,
  round: null,
  current: panels[0],
  isPlaying: false,
  isSlow: true,
};
const clock = { timer: null, tickedAt: 0, drawnAt: 0, owed: 0 };
const isBusy = () => state.isPlaying || panels.some((panel) => panel.goal);

function keep(dot) {
  if (!dot || dotNames.has(dot.name)) return;
  dotNames.add(dot.name);
  dots.push(dot);
}

function draw() {
  const { round, current } = state;
  const view = document.querySelector("[name=view]:checked").value;
  for (const panel of panels) {
    keep(panel.result);
    panel.draw(view, state.isSlow);
    panel.section.classList.toggle("current", panel === current && panels.length > 1);
  }
  document.body.dataset.view = view;
  byId("play").textContent = isBusy() ? "Pause" : "Play";
  byId("rule-title").textContent = lesson.rule.symbol ? `The rule at ${current.name}` : "The rule";
  drawRule(byId("rule"), current.setting, current.run, state.isSlow && !current.ending);
  drawCurves(byId("curves"), panels);
  const board = lesson.boards[round.board];
  drawResults(
    byId("results"),
    byId("results-key"),
    dots,
    byId("quantity").value,
    board,
    current.setting,
  );
  clock.drawnAt = performance.now();
}

function tick() {
  const now = performance.now();
  clock.owed += state.isPlaying
    ? (Math.min(now - clock.tickedAt, 250) * byId("speed").value) / 1000
    : 0;
  clock.tickedAt = now;
  const flips = Math.floor(clock.owed);
  const isRushing = panels.some((panel) => panel.goal);
  clock.owed -= flips;
  for (const panel of panels) {
    const deadline = performance.now() + SLICE_MS / panels.length;
    if (panel.goal) keep(panel.rush(deadline));
    else if (flips) panel.advance(flips, deadline);
  }
  if (panels.every((panel) => panel.ending)) state.isPlaying = false;
  // A large picture is drawn less often, or drawing would take all the time.
  const { links, cycles } = state.round.graph;
  const rest = (isRushing ? 40 : 0) + (panels.length * (links + cycles)) / 300;
  if (!isBusy() || ((flips || isRushing) && now - clock.drawnAt > rest)) draw();
  clock.timer = isBusy() ? setTimeout(tick, isRushing ? 0 : 15) : null;
}

function wake() {
  clock.tickedAt = performance.now();
  clock.timer ??= setTimeout(tick);
  byId("play").textContent = "Pause";
}

function pause() {
  clearTimeout(clock.timer);
  clock.timer = null;
  state.isPlaying = false;
  for (const panel of panels) Object.assign(panel, { goal: null, isSliding: false });
}

function restart() {
  pause();
  state.isSlow = true;
  for (const panel of panels) panel.begin(state.round);
  draw();
}

function newRound() {
  const [board, isFirst] = [+byId("size").value, state.rounds === 0];
  const { geometry, graphs, lattice } = lesson.boards[board];
  const name = `${lesson.seed}/${state.rounds}`;
  const random = stream(name);
  const graph = graphOf(lesson.boards[board], state.rounds, random, isFirst && lesson.first.kept);
  const start = isFirst ? unpack(lesson.first.hostile, graph.links) : startOn(graph, random);
  state.round = { name, board, graph, start, isFirst };
  const facts = [
    geometry,
    lattice?.keep < 1 && `each link kept with the chance ${lattice.keep}, anew in each run`,
    graphs.length > 1 &&
      `graph ${(state.rounds % graphs.length) + 1} of the ${graphs.length} in this page`,
    `${counted(graph.links, "link")}, ${counted(graph.cycles, CYCLE)}`,
    isFirst &&
      lesson.first.stops.length &&
      `Step is thinned to ${lesson.first.stops.length} frames`,
    `seed ${lesson.seed}`,
  ];
  byId("facts").textContent = facts.filter(Boolean).join(" · ");
  byId("shrunk").hidden = graph.shrink === 1;
  state.rounds++;
  restart();
}

function chooseSpeed() {
  const speeds = [...byId("speed").options].map((option) => +option.value);
  const wanted = state.round.graph.links ** 1.6 / 2000;
  byId("speed").value = speeds.findLast((speed) => speed <= wanted) ?? speeds[0];
}

function playOrPause() {
  const wasBusy = isBusy();
  pause();
  if (wasBusy) return draw();
  if (panels.every((panel) => panel.ending)) newRound();
  Object.assign(state, { isPlaying: true, isSlow: byId("speed").value <= READABLE });
  clock.owed = 1;
  wake();
}

function rush() {
  pause();
  if (panels.every((panel) => panel.ending)) newRound();
  state.isSlow = false;
  for (const panel of panels) panel.aim();
  wake();
}
