// The latest flips of a run, kept so that the reader can step back and forth through them.

// A flip is stored with the cycle that was picked, or with one of these in its place.
const NO_CYCLE = -1; // the rule picks links
const BY_HAND = -2; // the reader tapped the link

const HISTORY_LENGTH = 2 ** 16;

class FlipHistory {
  /** `recordedFlips` are yet to be played. Each is a link, a cycle and a number of attempts. */
  constructor(recordedFlips) {
    // These are ring buffers: once they are full, each new flip overwrites the oldest.
    this.links = [];
    this.cycles = [];
    this.attempts = [];
    this.position = 0; // how many flips have led to the present state
    this.oldest = 0; // the lowest position that the run can go back to
    this.end = 0; // the highest position that it can replay to
    let attempt = 0;
    for (const [link, cycle, wait] of recordedFlips) {
      attempt += wait;
      this.push(link, cycle, attempt);
    }
    this.position = 0;
  }

  /** Store a flip at the present position, in place of any flips that lay ahead. */
  push(link, cycle, attempt) {
    const place = this.position % HISTORY_LENGTH;
    this.links[place] = link;
    this.cycles[place] = cycle;
    this.attempts[place] = attempt;
    this.position++;
    this.end = this.position;
    // The caption of a state needs the two flips before it.
    this.oldest = Math.max(this.oldest, this.end - HISTORY_LENGTH + 2);
  }

  /** Return the flip that leads on from a position, or null before the start. */
  at(position) {
    if (position < 0) return null;
    const place = position % HISTORY_LENGTH;
    return { link: this.links[place], cycle: this.cycles[place], attempt: this.attempts[place] };
  }

  /** The flip that led to the present state, or null at the start. */
  get last() {
    return this.at(this.position - 1);
  }

  get hasFlipsAhead() {
    return this.position < this.end;
  }

  forgetFlipsAhead() {
    this.end = this.position;
  }
}
