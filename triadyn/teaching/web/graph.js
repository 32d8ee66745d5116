// A drawing, with the arrays that a run needs: the links of each cycle, and the cycles of each link.

const pairName = (a, b, count) => Math.min(a, b) * count + Math.max(a, b);

class Graph {
  constructor(scene, k) {
    Object.assign(this, scene);
    const { nodeAt, segments, polygons } = scene;
    this.nodes = scene.labels.length;
    this.ends = [];
    for (const [link, a, b] of segments) this.ends[link] = [nodeAt[a], nodeAt[b]];
    this.links = this.ends.length;
    this.cycles = polygons.length;
    if (typeof scene.given === "string") this.given = unpack(scene.given, this.links);

    const number = new Map(this.ends.map(([u, v], link) => [pairName(u, v, this.nodes), link]));
    this.sides = new Int32Array(k * this.cycles); // side s of cycle c is at k c + s
    polygons.forEach((corners, cycle) =>
      corners.forEach((a, side) => {
        const name = pairName(nodeAt[a], nodeAt[corners[(side + 1) % k]], this.nodes);
        this.sides[k * cycle + side] = number.get(name);
      }),
    );

    // From starts[link] to starts[link + 1]: the cycles through it, and which side of each it is.
    this.starts = new Int32Array(this.links + 1);
    for (const link of this.sides) this.starts[link]++;
    for (let link = 1; link <= this.links; link++) this.starts[link] += this.starts[link - 1];
    this.through = new Int32Array(this.sides.length);
    this.sideIn = new Int32Array(this.sides.length);
    this.sides.forEach((link, i) => {
      const place = --this.starts[link];
      this.through[place] = Math.floor(i / k);
      this.sideIn[place] = i % k;
    });
  }
}

/** The graph of a board's run. `kept` fixes the links of a diluted lattice; else they are drawn. */
function graphOf(board, number, random, kept) {
  const { lattice, graphs } = board;
  if (!lattice) return new Graph(graphs[number % graphs.length], lesson.rule.k);
  if (lattice.keep === 1)
    return (board.whole ??= new Graph(
      tile(lattice, () => true),
      lesson.rule.k,
    ));
  const mask = kept && unpack(kept, 6 * kept.length);
  return new Graph(
    tile(lattice, (link) => (mask ? mask[link] : random() < lattice.keep)),
    lesson.rule.k,
  );
}

function startOn(graph, random) {
  if (lesson.positive === null) return graph.given;
  return new Uint8Array(graph.links).map(() => random() >= lesson.positive);
}
