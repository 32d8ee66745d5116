// The sequential and the shuffled order of refimpl/orders.py, in which a sweep visits each cycle,
// or each link, once. What an attempt visits depends only on its number, so a run that the reader
// takes back in time finds its sweep as it was.

class Sweeps {
  constructor(graph, rule, random) {
    const count = rule.picksCycles ? graph.cycles : graph.links;
    // A lattice has no `sequence`, because its links and faces are numbered site by site.
    this.order = Int32Array.from(graph.sequence ?? range(count));
    this.shuffleName = rule.update === "shuffled" ? `${random()}/${random()}` : null;
    this.shuffledSweep = null; // the number of the sweep that `order` is for
  }

  /** Return the cycle or link that an attempt visits. Attempts are counted from 1. */
  visitedAt(attempt) {
    const { length } = this.order;
    const sweep = Math.floor((attempt - 1) / length);
    if (this.shuffleName && sweep !== this.shuffledSweep) this.shuffle(sweep);
    return this.order[attempt - 1 - sweep * length];
  }

  /** Draw the order of one sweep, by the "inside-out" form of the Fisher-Yates shuffle. */
  shuffle(sweep) {
    const { order } = this;
    const random = randomStream(`${this.shuffleName}/${sweep}`);
    for (let i = 0; i < order.length; i++) {
      const place = Math.floor(random() * (i + 1));
      order[i] = order[place];
      order[place] = i;
    }
    this.shuffledSweep = sweep;
  }
}
