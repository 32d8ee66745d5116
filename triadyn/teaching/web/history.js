// The latest flips of a run, for stepping back and forth.

const NO_CYCLE = -1;
const BY_HAND = -2;
const REMEMBERED = 2 ** 16;

class FlipHistory {
  /** `tape` holds flips that are yet to be played: a link, a cycle, and the attempts it took. */
  constructor(tape) {
    Object.assign(this, { links: [], cycles: [], attempts: [] }); // rings, once they are full
    this.position = this.end = this.oldest = 0;
    let attempts = 0;
    for (const [link, cycle, wait] of tape) this.push(link, cycle, (attempts += wait));
    this.position = 0;
  }

  /** Replaces whatever lay ahead. */
  push(link, cycle, attempt) {
    const place = this.position % REMEMBERED;
    this.links[place] = link;
    this.cycles[place] = cycle;
    this.attempts[place] = attempt;
    this.end = ++this.position;
    this.oldest = Math.max(this.oldest, this.end - REMEMBERED + 2);
  }

  at(position) {
    if (position < 0) return null;
    const place = position % REMEMBERED;
    return { link: this.links[place], cycle: this.cycles[place], attempt: this.attempts[place] };
  }

  get last() {
    return this.at(this.position - 1);
  }
}
