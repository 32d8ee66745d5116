// Small things that the other files share.

const lesson = JSON.parse(document.getElementById("data").textContent);

/** Uniform numbers in [0, 1) from the sfc32 generator. Streams of different names are unrelated. */
function stream(name) {
  const state = Int32Array.of(1, 2, 3, 4);
  const next = () => {
    const sum = (state[0] + state[1] + state[3]++) | 0;
    state[0] = state[1] ^ (state[1] >>> 9);
    state[1] = state[2] + (state[2] << 3);
    state[2] = ((state[2] << 21) | (state[2] >>> 11)) + sum;
    return (sum >>> 0) / 2 ** 32;
  };
  for (const letter of name + " ".repeat(12)) {
    state[0] ^= letter.charCodeAt(0);
    next();
    next();
  }
  return next;
}

function unpack(bits, count) {
  const bytes = atob(bits);
  return new Uint8Array(count).map((_, i) => (bytes.charCodeAt(i >> 3) >> (i & 7)) & 1);
}

const range = (count) => Array.from({ length: count }, (_, i) => i);
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const byId = (id) => document.getElementById(id);

/** A new child. Its text is never read as markup. */
function add(parent, tag, attributes = {}, text = "") {
  const inSvg = tag === "svg" || parent instanceof SVGElement;
  const element = inSvg
    ? document.createElementNS("http://www.w3.org/2000/svg", tag)
    : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

const withCommas = (count) => count.toLocaleString("en");
const counted = (count, noun) => `${withCommas(count)} ${noun}${count === 1 ? "" : "s"}`;
const rounded = (value) =>
  value < 1000 ? `${+value.toPrecision(3)}` : withCommas(Math.round(value));
const percent = (share) => `${+(100 * share).toFixed(share < 0.1 ? 1 : 0)}%`;

/** A simple fraction if its decimals would not end. */
function asChance(value) {
  const isWhole = (number, error = 1e-8) => Math.abs(number - Math.round(number)) < error;
  const below = isWhole(value * 1000, 1e-5)
    ? null
    : [3, 6, 7, 9, 12].find((n) => isWhole(value * n));
  return below ? `${Math.round(value * below)}/${below}` : `${+value.toFixed(4)}`;
}
