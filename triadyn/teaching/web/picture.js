// The graph on a canvas. Node labels are text that lies over it.

const INK = "#1f2430";
const CAMPS = [
  { node: "#ffffff", land: "#fff4cf", text: INK },
  { node: "#17594a", land: "#8ccbb9", text: "#ffffff" },
];
const ROOMY = 11; // pixels a link, below which nodes and friendly links would only blur the rest

class Picture {
  constructor(frame) {
    this.frame = frame;
    this.canvas = add(frame, "canvas", { role: "img" });
    this.labels = add(frame, "div", { class: "labels" });
  }

  /** Lays the graph out for the frame's present size. */
  fit(graph) {
    const { clientWidth: width, clientHeight: height } = this.frame;
    if (graph === this.graph && width === this.width && height === this.height) return;
    Object.assign(this, { graph, width, height });
    const bounds = [0, 1].map((axis) =>
      graph.points.reduce(
        ([low, high], at) => [Math.min(low, at[axis]), Math.max(high, at[axis])],
        [1e9, -1e9],
      ),
    );
    const [wide, tall] = bounds.map(([low, high]) => Math.max(high - low, graph.unit));
    const [midX, midY] = bounds.map(([low, high]) => (low + high) / 2);
    const isFew = graph.nodes <= lesson.style.labelledNodes;
    const longest = isFew ? Math.max(...graph.labels.map((label) => label.length)) : 0;
    const margin = isFew ? (longest > 2 ? 64 : 32) : 12;
    const scale = Math.min(
      (width - clamp(7 * longest, margin, width / 4)) / wide,
      (height - margin) / tall,
    );
    this.unit = scale * graph.unit;
    this.at = graph.points.map(([x, y]) => [
      width / 2 + scale * (x - midX),
      height / 2 - scale * (y - midY),
    ]);
    const length = ([, a, b]) =>
      Math.hypot(this.at[a][0] - this.at[b][0], this.at[a][1] - this.at[b][1]);
    const filling =
      (scale * scale * wide * tall) / graph.segments.reduce((sum, each) => sum + length(each), 1);
    this.thick = clamp(
      Math.min(this.unit / 7 + 0.5, 0.5 * filling),
      graph.shrink < 1 ? 0.3 : 1.1,
      4.2,
    );
    const labelled = isFew && this.unit > 27;
    this.radius = labelled ? clamp(this.unit / 6.5, 8, 12) : clamp(this.unit / 9, 1.5, 5);
    this.dots = [
      ...new Set([...range(graph.nodes), ...graph.segments.flatMap(([, a, b]) => [a, b])]),
    ];

    this.canvas.width = width * devicePixelRatio;
    this.canvas.height = height * devicePixelRatio;
    this.pen = this.canvas.getContext("2d");
    this.pen.scale(devicePixelRatio, devicePixelRatio);
    this.pen.lineJoin = "round";
    this.labels.replaceChildren();
    this.labels.style.fontSize = `${clamp(this.radius, 9, 12)}px`;
    for (const point of labelled ? this.dots : []) {
      const kind = `label${point < graph.nodes ? "" : " copy"}${longest > 2 ? " long" : ""}`;
      const label = add(this.labels, "span", { class: kind }, graph.labels[graph.nodeAt[point]]);
      [label.style.left, label.style.top] = this.at[point].map((value) => `${value}px`);
    }
  }

  /** `marks` may hold: faces, cluster, side, loop, and the link and cycle of the last flip. */
  draw(run, marks) {
    this.fit(run.graph);
    const { style } = lesson;
    const isHostile = (link) => run.hostile[link];
    this.pen.clearRect(0, 0, this.width, this.height);
    if (marks.side && run.graph.shrink === 1 && this.labels.children.length === 0)
      this.lands(marks.side);
    const frustrated = marks.faces
      ? range(run.graph.cycles).filter((c) => run.isFrustrated[run.rowOf[c]])
      : [];
    const onTop = run.graph.shrink < 1 || this.unit < ROOMY;
    if (!onTop) this.faces(frustrated, 0.3);
    if (marks.link !== undefined) this.lines((link) => link === marks.link, style.flipped);
    if (marks.loop) this.lines((link) => marks.loop.has(link), { ...style.flipped, width: 4.5 });
    if (marks.cursor !== undefined)
      this.lines((link) => link === marks.cursor, { colour: "#9ad0ff", width: 4.5 });
    this.pen.globalAlpha =
      run.graph.shrink < 1 ? clamp(100 / run.graph.links, 0.4, 1) : clamp(this.unit / 45, 0.3, 1);
    if (this.unit >= ROOMY || run.graph.shrink < 1)
      this.lines((link) => !isHostile(link), style.friendly);
    this.pen.globalAlpha = 1;
    if (marks.cluster)
      this.lines((link) => isHostile(link) && !marks.cluster.has(link), style.outside);
    this.lines(marks.cluster?.has ?? isHostile, style.hostile);
    if (onTop) this.faces(frustrated, 0.8);
    if (this.unit < ROOMY && frustrated.length <= 60) this.rings(frustrated);
    if (marks.cycle >= 0) this.outline(marks.cycle);
    if (this.unit >= 1.6 * ROOMY || run.graph.shrink < 1) this.nodes(marks.side);
  }

  /** Many short paths are drawn faster than one long one. */
  inBatches(items, trace, paint, size = 64) {
    for (let first = 0; first < items.length; first += size) {
      this.pen.beginPath();
      items.slice(first, first + size).forEach(trace);
      this.pen[paint]();
    }
  }

  lines(isChosen, { colour, width }) {
    const { pen, at } = this;
    const lineCap = this.unit < ROOMY && width <= 1 ? "butt" : "round";
    Object.assign(pen, {
      strokeStyle: colour,
      lineWidth: Math.max(width * this.thick, width > 1 ? 5 : 0.2),
      lineCap,
    });
    const trace = ([, a, b]) => {
      pen.moveTo(at[a][0], at[a][1]);
      pen.lineTo(at[b][0], at[b][1]);
    };
    this.inBatches(
      this.graph.segments.filter(([link]) => isChosen(link)),
      trace,
      "stroke",
    );
  }

  centre(cycle) {
    const corners = this.graph.polygons[cycle];
    return [0, 1].map(
      (axis) => corners.reduce((sum, i) => sum + this.at[i][axis], 0) / corners.length,
    );
  }

  trace(cycle, shrink) {
    const [x, y] = this.centre(cycle);
    const corners = this.graph.polygons[cycle];
    [...corners, corners[0]].forEach((point, i) => {
      const [u, v] = this.at[point];
      this.pen[i ? "lineTo" : "moveTo"](x + shrink * (u - x), y + shrink * (v - y));
    });
  }

  faces(cycles, opacity) {
    Object.assign(this.pen, { fillStyle: lesson.style.frustrated, globalAlpha: opacity });
    // Overlapping faces in one path could cancel, which matters only while each can be made out.
    this.inBatches(
      cycles,
      (cycle) => this.trace(cycle, this.graph.shrink),
      "fill",
      cycles.length > 500 ? 64 : 1,
    );
    this.pen.globalAlpha = 1;
  }

  disc([x, y], radius) {
    this.pen.moveTo(x + radius, y);
    this.pen.arc(x, y, radius, 0, 2 * Math.PI);
  }

  /** The last few frustrated faces of a large lattice would be lost without them. */
  rings(cycles) {
    Object.assign(this.pen, { strokeStyle: lesson.style.frustrated, lineWidth: 2.5 });
    this.inBatches(cycles, (cycle) => this.disc(this.centre(cycle), 9), "stroke");
  }

  outline(cycle) {
    Object.assign(this.pen, { strokeStyle: INK, lineWidth: 1.8, lineCap: "butt" });
    this.pen.setLineDash([5, 3]);
    this.inBatches([cycle], () => this.trace(cycle, this.graph.shrink < 1 ? 0.88 : 0.68), "stroke");
    this.pen.setLineDash([]);
  }

  lands(side) {
    CAMPS.forEach(({ land }, camp) => {
      this.pen.fillStyle = land;
      const members = this.dots.filter((point) => side[this.graph.nodeAt[point]] === camp);
      this.inBatches(members, (point) => this.disc(this.at[point], 0.58 * this.unit), "fill");
    });
  }

  nodes(side) {
    const { pen, graph } = this;
    this.dots.forEach((point, i) => {
      const camp = CAMPS[side?.[graph.nodeAt[point]] ?? 0];
      Object.assign(pen, {
        fillStyle: camp.node,
        strokeStyle: point < graph.nodes ? "#4a5060" : "#c3c7d1",
        lineWidth: 1,
      });
      this.inBatches([point], () => this.disc(this.at[point], this.radius), "fill");
      pen.stroke();
      this.labels.children[i]?.style.setProperty("--text", camp.text);
    });
  }

  /** The link nearest to a pointer, if one is within a finger's reach. */
  linkAt({ clientX, clientY }) {
    const box = this.canvas.getBoundingClientRect();
    const [x, y] = [clientX - box.left, clientY - box.top];
    let [nearest, least] = [undefined, 22];
    for (const [link, a, b] of this.graph.segments) {
      const [[x1, y1], [x2, y2]] = [this.at[a], this.at[b]];
      const [dx, dy] = [x2 - x1, y2 - y1];
      const along = clamp(((x - x1) * dx + (y - y1) * dy) / (dx * dx + dy * dy), 0, 1);
      const distance = Math.hypot(x1 + along * dx - x, y1 + along * dy - y);
      if (distance < least) [nearest, least] = [link, distance];
    }
    return nearest;
  }
}
