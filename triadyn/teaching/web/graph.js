// The graph of a run: its layout, and the arrays that lead from each cycle to its links and from
// each link to its cycles. Nodes, links and cycles all go by their numbers.

/** Return one integer for an unordered pair of integers below `count`, as a key for a Map. */
const pairKey = (a, b, count) => Math.min(a, b) * count + Math.max(a, b);

class Graph {
  /** `layout` comes from sizes.py or from lattice.js. Its fields become fields of the graph. */
  constructor(layout, k) {
    Object.assign(this, layout);
    const { nodeAt, segments, polygons } = layout;
    this.ends = []; // the two nodes of each link
    for (const [link, a, b] of segments) this.ends[link] = [nodeAt[a], nodeAt[b]];
    this.nodes = layout.labels.length;
    this.links = this.ends.length;
    this.cycles = polygons.length;
    if (typeof layout.givenNegative === "string")
      this.givenNegative = unpackBits(layout.givenNegative, this.links);

    // The link on side s of cycle c is cycleLinks[k * c + s].
    const linkNumbers = new Map(this.ends.map(([u, v], link) => [pairKey(u, v, this.nodes), link]));
    this.cycleLinks = new Int32Array(k * this.cycles);
    polygons.forEach((corners, cycle) =>
      corners.forEach((a, side) => {
        const key = pairKey(nodeAt[a], nodeAt[corners[(side + 1) % k]], this.nodes);
        this.cycleLinks[k * cycle + side] = linkNumbers.get(key);
      }),
    );

    // The reverse, in compressed sparse rows. For i from starts[link] up to starts[link + 1], the
    // link is side linkSides[i] of the cycle linkCycles[i]. A counting sort fills the rows:
    // `starts` first holds the end of each row, and moves back as the row fills.
    this.starts = new Int32Array(this.links + 1);
    for (const link of this.cycleLinks) this.starts[link]++;
    for (let link = 1; link <= this.links; link++) this.starts[link] += this.starts[link - 1];
    this.linkCycles = new Int32Array(this.cycleLinks.length);
    this.linkSides = new Int32Array(this.cycleLinks.length);
    this.cycleLinks.forEach((link, i) => {
      const place = --this.starts[link];
      this.linkCycles[place] = Math.floor(i / k);
      this.linkSides[place] = i % k;
    });
  }

  countCyclesThrough(link) {
    return this.starts[link + 1] - this.starts[link];
  }

  /** Whether the cycles overlap in the picture, and so are drawn small. */
  get cyclesOverlap() {
    return this.polygonScale < 1;
  }
}

/**
 * Return the graph of the run with this number, for an entry of `lesson.sizes`.
 * A diluted lattice keeps the links whose bits are set in `packedKept`, or else random ones.
 */
function graphOfRun(sizeChoice, runNumber, random, packedKept) {
  const { lattice, graphs } = sizeChoice;
  const { k } = lesson.rule;
  if (!lattice) return new Graph(graphs[runNumber % graphs.length], k);
  const build = (isKept) => new Graph(latticeLayout(lattice, isKept), k);
  if (lattice.keep === 1) {
    sizeChoice.cachedGraph ??= build(() => true);
    return sizeChoice.cachedGraph;
  }
  if (!packedKept) return build(() => random() < lattice.keep);
  const isKept = unpackBits(packedKept, 6 * packedKept.length); // base64 has 6 bits per letter
  return build((link) => isKept[link]);
}

/** Return for each link whether it starts negative, as given by the user or at random. */
function initialSigns(graph, random) {
  if (lesson.positiveProbability === null) return graph.givenNegative;
  return new Uint8Array(graph.links).map(() => random() >= lesson.positiveProbability);
}
