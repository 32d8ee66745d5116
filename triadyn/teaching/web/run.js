// The Monte Carlo dynamics of one run. It holds no rule: every probability comes from the proposal
// and acceptance tables of a setting, which rule_tables.py makes from refimpl/ and explains.
//
// A cycle is *active* if the rule may propose one of its links. An attempt that picks any other
// cycle is idle, so we pick among the active cycles only, and draw how many attempts that took.
// This is the rejection-free method of refimpl/algorithms.py, and time keeps its distribution.
// That holds for the random order. In the orders of sweeps.js, every attempt is made.

const NO_LINK = -1;
const MAX_REJECTIONS = 512; // in a row, after which `advance` returns so that the page can respond

class Run {
  /** `startsNegative` has a 0 or 1 for each link. The run first replays any `recordedFlips`. */
  constructor(graph, rule, setting, startsNegative, random, recordedFlips = []) {
    this.graph = graph;
    this.rule = rule;
    this.random = random;
    this.sweeps = rule.update === "random" ? null : new Sweeps(graph, rule, random);
    this.history = new FlipHistory(recordedFlips);
    this.rowIsFrustrated = Uint8Array.from(rule.isFrustrated);
    this.columns = rule.byPattern ? rule.k : 2; // of the proposal table

    this.isNegative = new Uint8Array(graph.links);
    this.rowOf = new Int32Array(graph.cycles); // each cycle's row in the proposal table
    this.active = new Int32Array(graph.cycles); // the first `activeCount` entries are in use
    this.placeInActive = new Int32Array(graph.cycles);
    this.negativeCount = 0;
    this.frustratedCount = 0;
    this.attempts = 0;
    this.flips = 0;
    this.frustratedSum = 0; // `frustratedCount` summed over attempts, for averages over time

    // So far every link is positive.
    this.useSetting(setting);
    startsNegative.forEach((isNegative, link) => {
      if (isNegative) this.changeSign(link);
    });
  }

  /** Take the tables of another position of the slider, and list the active cycles anew. */
  useSetting(setting) {
    this.proposal = Float64Array.from(setting.proposal);
    this.acceptance = Float64Array.from(setting.acceptance);
    this.rowIsActive = this.rowIsFrustrated.map((_, row) =>
      this.proposal
        .subarray(row * this.columns, (row + 1) * this.columns)
        .some((probability) => probability > 0),
    );
    this.activeCount = 0;
    this.rowOf.forEach((row, cycle) => {
      if (this.rowIsActive[row]) this.activate(cycle);
    });
  }

  activate(cycle) {
    this.placeInActive[cycle] = this.activeCount;
    this.active[this.activeCount++] = cycle;
  }

  /** Take a cycle off the active list, and move the last one into its place. */
  deactivate(cycle) {
    const moved = this.active[--this.activeCount];
    this.active[this.placeInActive[cycle]] = moved;
    this.placeInActive[moved] = this.placeInActive[cycle];
  }

  /** Reverse a link's sign and update the cycles through it, without moving the clock. */
  changeSign(link) {
    const { starts, linkCycles, linkSides } = this.graph;
    this.isNegative[link] ^= 1;
    const step = this.isNegative[link] ? 1 : -1;
    this.negativeCount += step;
    for (let i = starts[link]; i < starts[link + 1]; i++) {
      const cycle = linkCycles[i];
      const before = this.rowOf[cycle];
      // A row's number is either a pattern with a bit for each side, or a count of negative links.
      const after = before + (this.rule.byPattern ? step << linkSides[i] : step);
      this.rowOf[cycle] = after;
      this.frustratedCount += this.rowIsFrustrated[after] - this.rowIsFrustrated[before];
      if (this.rowIsActive[after] > this.rowIsActive[before]) this.activate(cycle);
      else if (this.rowIsActive[after] < this.rowIsActive[before]) this.deactivate(cycle);
    }
  }

  isFrustrated(cycle) {
    return this.rowIsFrustrated[this.rowOf[cycle]];
  }

  /** Return how many frustrated cycles a flip would add: each cycle through the link changes. */
  changeInFrustration(link) {
    const { starts, linkCycles } = this.graph;
    let change = 0;
    for (let i = starts[link]; i < starts[link + 1]; i++)
      change += 1 - 2 * this.isFrustrated(linkCycles[i]);
    return change;
  }

  linkOf(cycle, side) {
    return this.graph.cycleLinks[this.rule.k * cycle + side];
  }

  proposalProbability(cycle, side) {
    const column = this.rule.byPattern ? side : this.isNegative[this.linkOf(cycle, side)];
    return this.proposal[this.rowOf[cycle] * this.columns + column];
  }

  acceptanceProbability(link) {
    const maxChange = this.acceptance.length >> 1;
    if (maxChange === 0) return this.acceptance[0];
    const change = clamp(this.changeInFrustration(link), -maxChange, maxChange);
    return this.acceptance[maxChange + change];
  }

  /** Draw the number of attempts up to the next that picks an active cycle, which is geometric. */
  drawWait() {
    const activeFraction = this.activeCount / this.graph.cycles;
    return 1 + Math.floor(Math.log(1 - this.random()) / Math.log1p(-activeFraction));
  }

  /** Draw the link that the rule proposes in a cycle, which may be NO_LINK. */
  drawProposal(cycle) {
    let remaining = this.random();
    for (let side = 0; side < this.rule.k; side++) {
      remaining -= this.proposalProbability(cycle, side);
      if (remaining < 0) return this.linkOf(cycle, side);
    }
    return NO_LINK;
  }

  /**
   * Go on to the next flip, but not past `lastAttempt`, and return whether there was one.
   * False need not mean that the run has ended: many proposals in a row may have been rejected.
   */
  advance(lastAttempt = Infinity) {
    const { graph, history, random, sweeps } = this;
    if (history.hasFlipsAhead) return this.replay(lastAttempt);
    let attempt = this.attempts;
    for (let rejections = 0; rejections < MAX_REJECTIONS; rejections++) {
      let cycle = NO_CYCLE;
      let link;
      if (this.rule.picksCycles) {
        if (this.activeCount === 0) return false;
        attempt += sweeps ? 1 : this.drawWait();
        cycle = sweeps?.visitedAt(attempt) ?? this.active[Math.floor(random() * this.activeCount)];
        link = this.rowIsActive[this.rowOf[cycle]] ? this.drawProposal(cycle) : NO_LINK;
      } else {
        if (graph.links === 0) return false;
        attempt++;
        link = sweeps?.visitedAt(attempt) ?? Math.floor(random() * graph.links);
      }
      if (attempt > lastAttempt) break;
      const probability = link === NO_LINK ? 0 : this.acceptanceProbability(link);
      if (probability >= 1 || random() < probability) {
        history.push(link, cycle, attempt);
        this.flip(link, cycle, attempt);
        return true;
      }
    }
    // The time of a jammed run is that of its last flip, so its clock stands still.
    if (!this.ending) this.waitUntil(Math.min(attempt, lastAttempt));
    return false;
  }

  /** Do as `advance` does, with the next flip of the history. */
  replay(lastAttempt) {
    const { link, cycle, attempt } = this.history.at(this.history.position);
    if (attempt > lastAttempt) {
      this.waitUntil(lastAttempt);
      return false;
    }
    this.history.position++;
    this.flip(link, cycle, attempt);
    return true;
  }

  flip(link, cycle, attempt) {
    this.waitUntil(attempt);
    this.changeSign(link);
    if (cycle !== BY_HAND) this.flips++;
  }

  waitUntil(attempt) {
    this.frustratedSum += this.frustratedCount * (attempt - this.attempts);
    this.attempts = attempt;
  }

  /** Flip a link that the reader tapped. This takes no time. */
  flipByHand(link) {
    this.history.push(link, BY_HAND, this.attempts);
    this.flip(link, BY_HAND, this.attempts);
  }

  /** Undo the last flip, and return whether the history still had one. */
  undo() {
    const { history } = this;
    if (history.position <= history.oldest) return false;
    const { link, cycle } = history.last;
    history.position--;
    this.changeSign(link);
    if (cycle !== BY_HAND) this.flips--;
    this.attempts = history.last?.attempt ?? 0;
    return true;
  }

  /** "frozen" if the rule has nothing to propose, "jammed" if it rejects it all, or else null. */
  get ending() {
    const { k, picksCycles } = this.rule;
    if (!picksCycles) return this.graph.links ? null : "frozen";
    for (const cycle of this.active.subarray(0, this.activeCount)) {
      for (let side = 0; side < k; side++) {
        const mayBeProposed = this.proposalProbability(cycle, side) > 0;
        if (mayBeProposed && this.acceptanceProbability(this.linkOf(cycle, side)) > 0) return null;
      }
    }
    return this.activeCount ? "jammed" : "frozen";
  }

  /** Whether no flip of any link would be accepted, as can happen at T = 0. */
  get rejectsEveryLink() {
    return this.isNegative.every((_, link) => this.acceptanceProbability(link) === 0);
  }

  /** The time, in attempts per link. */
  get time() {
    return this.attempts / Math.max(this.graph.links, 1);
  }

  /** Return a number of links as a fraction of all. Dilution may have left none. */
  fractionOfLinks(count) {
    return count / Math.max(this.graph.links, 1);
  }
}
