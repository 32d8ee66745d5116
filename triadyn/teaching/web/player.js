// Plays the run of one panel: moves it forth and back within its time limit, samples it for the
// curves, and sums it up as a result. Nothing here draws; panel.js adds that.

// The next sample is taken once the attempts have grown by this factor, so that a long run needs
// few of them. A thermal rule's time axis is linear, and needs them closer together.
const SAMPLE_GROWTH = lesson.rule.picksCycles ? 1.01 : 1.004;
const MAX_SAMPLES_PER_UNIT_TIME = 500;
const STEPS_PER_CLOCK_READING = 64; // because reading the clock takes time too

class Player {
  /** `index` is the number of the panel. */
  constructor(index) {
    this.index = index;
    this.settingIndex = lesson.rule.initialSettings[index]; // the position of the slider
  }

  get setting() {
    return lesson.rule.settings[this.settingIndex];
  }

  /** Begin a run from the `start` that all panels have in common: see `newRun` in playback.js. */
  begin(start) {
    const { rule, firstRun, maxTime } = lesson;
    // Python recorded its flips for the first start only, and with the slider where it began.
    const wasRecorded = start.isFirst && this.settingIndex === rule.initialSettings[this.index];
    const recordedFlips = wasRecorded ? firstRun.recordedFlips[this.index] : [];
    this.start = start;
    const random = randomStream(this.runName);
    this.run = new Run(start.graph, rule, this.setting, start.isNegative, random, recordedFlips);
    // For a rule that never freezes, `maxTime` is the length of a measurement and no limit.
    this.maxAttempts = maxTime !== null && rule.picksCycles ? this.attemptsIn(maxTime) : Infinity;
    this.samples = [];
    this.nextSampleAt = 0; // in attempts
    this.goal = null; // set while the run goes at full speed
    this.gaveUp = false; // whether it reached that goal without freezing
    this.isChanged = false; // whether the reader has tapped a link or moved the slider on the way
    this.sampleIfDue();
  }

  get runName() {
    return `${this.start.name}/${this.index}/${this.settingIndex}`;
  }

  /** Convert a time to attempts, with the allowance for rounding that refimpl/clock.py makes. */
  attemptsIn(time) {
    return Math.floor(time * this.run.graph.links * (1 + 1e-14));
  }

  /** "frozen", "jammed", "stopped" by the time limit, or null while the run can go on. */
  get ending() {
    const { run } = this;
    if (run.history.hasFlipsAhead) return null;
    return run.ending ?? (run.attempts >= this.maxAttempts ? "stopped" : null);
  }

  /** Return the present state as a point of the curves. */
  sample() {
    const { run } = this;
    return {
      time: run.time,
      frustratedCount: run.frustratedCount,
      negativeFraction: run.fractionOfLinks(run.negativeCount),
      position: run.history.position,
    };
  }

  sampleIfDue() {
    const { attempts, graph } = this.run;
    if (attempts < this.nextSampleAt) return;
    this.samples.push(this.sample());
    const leastWait = graph.links / MAX_SAMPLES_PER_UNIT_TIME;
    this.nextSampleAt = Math.max(attempts * SAMPLE_GROWTH, attempts + leastWait);
  }

  /** Make so many flips, but stop at `lastAttempt`, or once the real time passes `deadline`. */
  advance(flips, deadline, lastAttempt = this.maxAttempts) {
    const { run } = this;
    this.gaveUp = false;
    for (let steps = 1; flips > 0; steps++) {
      if (run.advance(lastAttempt)) {
        flips--;
        this.sampleIfDue();
      } else if (run.attempts >= lastAttempt || run.ending) return;
      if (steps % STEPS_PER_CLOCK_READING === 0 && performance.now() > deadline) return;
    }
  }

  /** Undo so many flips, or as many as the history has. */
  undo(flips) {
    const { run } = this;
    while (flips > 0 && run.undo()) flips--;
    this.samples = this.samples.filter(({ position }) => position <= run.history.position);
    this.nextSampleAt = run.attempts + 1;
    this.gaveUp = false;
  }

  /**
   * Decide how far the run is to go at full speed. A rule that never freezes uses the first half of
   * the way to reach equilibrium, and its frustration is averaged over the second half.
   */
  setGoal() {
    if (this.ending) {
      this.goal = null;
      return;
    }
    const { fullSpeedTime } = lesson.sizes[this.start.sizeIndex];
    const duration = fullSpeedTime === null ? Infinity : this.attemptsIn(fullSpeedTime);
    const now = this.run.attempts;
    this.goal = {
      end: Math.min(now + duration, this.maxAttempts),
      halfway: lesson.rule.picksCycles ? null : now + Math.floor(duration / 2),
      sumAtHalfway: null,
    };
  }

  /** Go toward the goal until the `deadline`. Return a result if the run gets there unended. */
  advanceToGoal(deadline) {
    const { run, goal } = this;
    const isEquilibrating = goal.halfway !== null && goal.sumAtHalfway === null;
    this.advance(Infinity, deadline, isEquilibrating ? goal.halfway : goal.end);
    if (isEquilibrating && run.attempts >= goal.halfway) goal.sumAtHalfway = run.frustratedSum;
    if (!this.ending && run.attempts < goal.end) return null;

    this.goal = null;
    if (this.ending) return null; // `finalResult` has it
    if (lesson.rule.picksCycles) {
      this.gaveUp = true;
      return this.result("unfrozen");
    }
    const mean = (run.frustratedSum - goal.sumAtHalfway) / Math.max(goal.end - goal.halfway, 1);
    return this.result("undisturbed", mean);
  }

  /** Sum up the run for the chart of results. `kind` is "undisturbed", "changed" or "unfrozen". */
  result(kind, frustratedCount = this.run.frustratedCount) {
    const { run } = this;
    return {
      kind,
      name: `${this.runName}/${run.attempts}`, // the same for a replay, which adds no second dot
      sizeIndex: this.start.sizeIndex,
      parameter: this.setting.value,
      time: run.time,
      negativeFraction: run.fractionOfLinks(run.negativeCount),
      clusterFraction: run.fractionOfLinks(largestCluster(run).size),
      frustratedFraction: frustratedCount / Math.max(run.graph.cycles, 1),
    };
  }

  /** The result of a run that has ended, or null. */
  get finalResult() {
    const { ending } = this;
    if (!ending) return null;
    if (ending !== "frozen") return this.result("unfrozen");
    return this.result(this.isChanged ? "changed" : "undisturbed");
  }

  /** Let the run go on with another position of the slider. */
  changeSetting(settingIndex) {
    const { history } = this.run;
    this.settingIndex = settingIndex;
    this.run.useSetting(this.setting);
    history.forgetFlipsAhead();
    this.isChanged = history.position > 0;
    if (this.goal) this.setGoal();
  }

  flipByHand(link) {
    this.run.flipByHand(link);
    this.samples.push(this.sample());
    this.isChanged = true;
    this.gaveUp = false;
  }
}
