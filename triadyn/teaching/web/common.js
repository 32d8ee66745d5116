// What all the scripts use: the data from Python, random numbers, and small helpers for building
// the page and writing numbers. The docstring of triadyn/teaching says how the parts fit together.

/** The model, the graphs and the texts, as page.py wrote them into the page. */
const lesson = JSON.parse(document.getElementById("data").textContent);

/**
 * Return a function that draws uniform random numbers in [0, 1), from the sfc32 generator.
 * The name is the seed, and streams of different names are unrelated.
 */
function randomStream(name) {
  const state = Int32Array.of(1, 2, 3, 4);
  const next = () => {
    const sum = (state[0] + state[1] + state[3]++) | 0;
    state[0] = state[1] ^ (state[1] >>> 9);
    state[1] = state[2] + (state[2] << 3);
    state[2] = ((state[2] << 21) | (state[2] >>> 11)) + sum;
    return (sum >>> 0) / 2 ** 32;
  };
  // The spaces at the end let the last letters, too, mix into the whole state.
  for (const letter of name + " ".repeat(12)) {
    state[0] ^= letter.charCodeAt(0);
    next();
    next();
  }
  return next;
}

/** Undo `pack_bits` of sizes.py, and return the first `count` bits as zeros and ones. */
function unpackBits(base64, count) {
  const bytes = atob(base64);
  return new Uint8Array(count).map((_, i) => (bytes.charCodeAt(i >> 3) >> (i & 7)) & 1);
}

const range = (count) => Array.from({ length: count }, (_, i) => i);
const sumOf = (numbers) => numbers.reduce((a, b) => a + b, 0);
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const byId = (id) => document.getElementById(id);

/** Append a new HTML or SVG element, and return it. Its text is never read as markup. */
function add(parent, tag, attributes = {}, text = "") {
  const inSvg = tag === "svg" || parent instanceof SVGElement;
  const element = inSvg
    ? document.createElementNS("http://www.w3.org/2000/svg", tag)
    : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

/** What the texts call a k-cycle, such as "triangle". */
const CYCLE = lesson.text.cycle;

const withCommas = (count) => count.toLocaleString("en");
const counted = (count, noun) => `${withCommas(count)} ${noun}${count === 1 ? "" : "s"}`;
const percent = (fraction) => `${Number((100 * fraction).toFixed(fraction < 0.1 ? 1 : 0))}%`;
