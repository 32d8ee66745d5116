// One run. Every probability comes from the tables of `setting`, which Python made from refimpl/.

const REFUSALS = 512; // in a row, after which `advance` hands back control

class Run {
  constructor(graph, rule, setting, start, random, tape = []) {
    Object.assign(this, { graph, rule, random, history: new FlipHistory(tape) });
    this.isFrustrated = Uint8Array.from(rule.isFrustrated);
    this.columns = rule.byPattern ? rule.k : 2;
    this.hostile = new Uint8Array(graph.links);
    this.rowOf = new Int32Array(graph.cycles); // each cycle's row in the tables
    this.active = new Int32Array(graph.cycles); // the cycles with something to propose come first
    this.placeOf = new Int32Array(graph.cycles);
    this.negatives = this.frustrated = this.attempts = this.flips = 0;
    this.exposure = 0; // frustrated cycles, summed over attempts
    this.use(setting);
    start.forEach((isHostile, link) => isHostile && this.toggle(link));
  }

  use(setting) {
    this.proposal = Float64Array.from(setting.proposal);
    this.acceptance = Float64Array.from(setting.acceptance);
    const row = (i) => this.proposal.subarray(i * this.columns, (i + 1) * this.columns);
    this.proposes = this.isFrustrated.map((_, i) => row(i).some((chance) => chance > 0));
    this.actives = 0;
    this.rowOf.forEach((row, cycle) => this.proposes[row] && this.activate(cycle));
  }

  activate(cycle) {
    this.placeOf[cycle] = this.actives;
    this.active[this.actives++] = cycle;
  }

  deactivate(cycle) {
    const moved = this.active[--this.actives];
    this.active[this.placeOf[cycle]] = moved;
    this.placeOf[moved] = this.placeOf[cycle];
  }

  toggle(link) {
    const { starts, through, sideIn } = this.graph;
    const step = (this.hostile[link] ^= 1) ? 1 : -1;
    this.negatives += step;
    for (let i = starts[link]; i < starts[link + 1]; i++) {
      const cycle = through[i];
      const before = this.rowOf[cycle];
      const after = (this.rowOf[cycle] += this.rule.byPattern ? step << sideIn[i] : step);
      this.frustrated += this.isFrustrated[after] - this.isFrustrated[before];
      if (this.proposes[after] > this.proposes[before]) this.activate(cycle);
      else if (this.proposes[after] < this.proposes[before]) this.deactivate(cycle);
    }
  }

  /** How many frustrated cycles a flip of the link would add. */
  change(link) {
    const { starts, through } = this.graph;
    let change = 0;
    for (let i = starts[link]; i < starts[link + 1]; i++) {
      change += 1 - 2 * this.isFrustrated[this.rowOf[through[i]]];
    }
    return change;
  }

  chanceToPropose(cycle, side) {
    const column = this.rule.byPattern
      ? side
      : this.hostile[this.graph.sides[this.rule.k * cycle + side]];
    return this.proposal[this.rowOf[cycle] * this.columns + column];
  }

  chanceToAccept(link) {
    const reach = this.acceptance.length >> 1;
    return this.acceptance[reach && reach + clamp(this.change(link), -reach, reach)];
  }

  /** One flip, at the attempt `until` at the latest. False if none came, which may be for now. */
  advance(until = Infinity) {
    const { graph, history, random } = this;
    if (history.position < history.end) return this.replay(until);
    let attempt = this.attempts;
    for (let refused = 0; refused < REFUSALS; refused++) {
      let cycle = NO_CYCLE;
      let link = -1;
      if (this.rule.picksCycles) {
        if (!this.actives) return false;
        // The attempts that pick other cycles are idle, and their number is geometric.
        attempt +=
          1 + Math.floor(Math.log(1 - random()) / Math.log1p(-this.actives / graph.cycles));
        cycle = this.active[Math.floor(random() * this.actives)];
        let draw = random();
        for (let side = 0; side < this.rule.k && link < 0; side++) {
          if ((draw -= this.chanceToPropose(cycle, side)) < 0)
            link = graph.sides[this.rule.k * cycle + side];
        }
      } else {
        if (!graph.links) return false;
        attempt++;
        link = Math.floor(random() * graph.links);
      }
      if (attempt > until) break;
      const chance = link < 0 ? 0 : this.chanceToAccept(link);
      if (chance >= 1 || random() < chance) {
        history.push(link, cycle, attempt);
        return this.flip(link, cycle, attempt);
      }
    }
    if (!this.ending) this.waitUntil(Math.min(attempt, until)); // a jam is timed by its last flip
    return false;
  }

  replay(until) {
    const { link, cycle, attempt } = this.history.at(this.history.position);
    if (attempt > until) {
      this.waitUntil(until);
      return false;
    }
    this.history.position++;
    return this.flip(link, cycle, attempt);
  }

  flip(link, cycle, attempt) {
    this.waitUntil(attempt);
    this.toggle(link);
    if (cycle !== BY_HAND) this.flips++;
    return true;
  }

  waitUntil(attempt) {
    this.exposure += this.frustrated * (attempt - this.attempts);
    this.attempts = attempt;
  }

  flipByHand(link) {
    this.history.push(link, BY_HAND, this.attempts);
    this.flip(link, BY_HAND, this.attempts);
  }

  back() {
    const { history } = this;
    if (history.position <= history.oldest) return false;
    const { link, cycle } = history.at(--history.position);
    this.toggle(link);
    if (cycle !== BY_HAND) this.flips--;
    this.attempts = history.last?.attempt ?? 0;
    return true;
  }

  /** "frozen" if the rule has nothing to propose, "jammed" if it refuses it all, else null. */
  get ending() {
    const { k, picksCycles } = this.rule;
    if (!picksCycles) return this.graph.links ? null : "frozen";
    for (const cycle of this.active.subarray(0, this.actives)) {
      for (let side = 0; side < k; side++) {
        if (
          this.chanceToPropose(cycle, side) &&
          this.chanceToAccept(this.graph.sides[k * cycle + side])
        )
          return null;
      }
    }
    return this.actives ? "jammed" : "frozen";
  }

  get time() {
    return this.attempts / Math.max(this.graph.links, 1);
  }
}
