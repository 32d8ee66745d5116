// A run as one panel plays it: how far it may go, its curve, and the dot that it leaves.

const SAMPLE_GROWTH = lesson.rule.picksCycles ? 1.01 : 1.004; // from one sample's attempt to the next

class Player {
  constructor(index) {
    this.index = index;
    this.stop = lesson.rule.chosen[index]; // of the slider
  }

  get setting() {
    return lesson.rule.settings[this.stop];
  }

  /** `round` is what all panels share: a name, a board, a graph and a start. */
  begin(round) {
    const isAsAsked = this.stop === lesson.rule.chosen[this.index];
    const tape = round.isFirst && isAsAsked ? lesson.first.tapes[this.index] : [];
    const random = stream(`${round.name}/${this.index}/${this.stop}`);
    this.run = new Run(round.graph, lesson.rule, this.setting, round.start, random, tape);
    this.limit =
      lesson.maxTime === null || !lesson.rule.picksCycles
        ? Infinity
        : this.attemptsIn(lesson.maxTime);
    Object.assign(this, {
      round,
      samples: [],
      nextSample: 0,
      goal: null,
      gaveUp: false,
      isChanged: false,
    });
    this.record();
  }

  attemptsIn(time) {
    return Math.floor(time * this.run.graph.links * (1 + 1e-14));
  }

  /** "frozen", "jammed", "stopped", or null while it can go on. */
  get ending() {
    const { history, attempts } = this.run;
    if (history.position < history.end) return null;
    return this.run.ending ?? (attempts >= this.limit ? "stopped" : null);
  }

  sample() {
    const { time, negatives, frustrated, graph, history } = this.run;
    return {
      time,
      frustrated,
      hostile: negatives / Math.max(graph.links, 1),
      position: history.position,
    };
  }

  record() {
    if (this.run.attempts < this.nextSample) return;
    this.samples.push(this.sample());
    this.nextSample = Math.max(
      this.run.attempts * SAMPLE_GROWTH,
      this.run.attempts + this.run.graph.links / 500,
    );
  }

  /** Up to so many flips, and not past the attempt `until` or the clock's `deadline`. */
  advance(flips, deadline, until = this.limit) {
    const { run } = this;
    this.gaveUp = false;
    for (let tries = 1; flips > 0; tries++) {
      if (run.advance(until)) {
        flips--;
        this.record();
      } else if (run.attempts >= until || run.ending) return;
      if (tries % 64 === 0 && performance.now() > deadline) return;
    }
  }

  back(flips) {
    while (flips-- > 0 && this.run.back());
    this.samples = this.samples.filter(({ position }) => position <= this.run.history.position);
    this.nextSample = this.run.attempts + 1;
    this.gaveUp = false;
  }

  /** Sets a goal for `rush`. A rule that never freezes is measured over the second half of the way. */
  aim() {
    const { patience } = lesson.boards[this.round.board];
    const [from, way] = [
      this.run.attempts,
      patience === null ? Infinity : this.attemptsIn(patience),
    ];
    const halfway = lesson.rule.picksCycles ? null : from + Math.floor(way / 2);
    this.goal = this.ending
      ? null
      : { end: Math.min(from + way, this.limit), halfway, exposure: null };
  }

  /** Full speed toward the goal. Returns a dot if it gets there with the run still going. */
  rush(deadline) {
    const { run, goal } = this;
    const isSettling = goal.halfway !== null && goal.exposure === null;
    this.advance(Infinity, deadline, isSettling ? goal.halfway : goal.end);
    if (isSettling && run.attempts >= goal.halfway) goal.exposure = run.exposure;
    if (!this.ending && run.attempts < goal.end) return null;
    this.goal = null;
    if (this.ending) return null;
    this.gaveUp = lesson.rule.picksCycles;
    if (this.gaveUp) return this.dot("unfrozen");
    const mean = (run.exposure - goal.exposure) / Math.max(goal.end - goal.halfway, 1);
    return { ...this.dot("whole"), frustrated: mean / Math.max(run.graph.cycles, 1) };
  }

  dot(kind) {
    const { run, round } = this;
    return {
      ...this.sample(),
      kind,
      name: `${round.name}/${this.index}/${this.stop}/${run.attempts}`, // a replay leaves no second dot
      board: round.board,
      value: this.setting.value,
      frustrated: run.frustrated / Math.max(run.graph.cycles, 1),
      cluster: largestCluster(run).size / Math.max(run.graph.links, 1),
    };
  }

  /** The dot of a run that has ended. */
  get result() {
    const { ending } = this;
    return (
      ending && this.dot(ending !== "frozen" ? "unfrozen" : this.isChanged ? "changed" : "whole")
    );
  }

  slideTo(stop) {
    const { history } = this.run;
    this.stop = stop;
    this.run.use(this.setting);
    history.end = history.position;
    this.isChanged = history.position > 0;
    if (this.goal) this.aim();
  }

  flipByHand(link) {
    this.run.flipByHand(link);
    this.samples.push(this.sample());
    Object.assign(this, { isChanged: true, gaveUp: false });
  }
}
