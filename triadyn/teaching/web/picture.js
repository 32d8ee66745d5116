// Draws a run's graph on a canvas, and finds the link under a tap. The labels of the nodes are HTML
// text that lies over the canvas. Lengths are in CSS pixels.

const INK = "#1f2430";
const NODE_OUTLINE = "#4a5060";
const COPY_OUTLINE = "#c3c7d1"; // of a node that is drawn a second time, across a seam
const NODE_FILL = "#ffffff"; // unless the factions are shown
const FACTION_COLOURS = ["#ffeeb8", "#7cc4b0"];
const HIGHLIGHT_WIDTH = 4.5; // of the band under a chosen link or loop, relative to a negative link
const CURSOR_STYLE = { colour: "#9ad0ff", width: HIGHLIGHT_WIDTH };

// As the nodes come closer together, details are left out, for they would only blur the rest.
const MIN_SPACING_FOR_LABELS = 27;
const MIN_SPACING_FOR_NODES = 17.6;
const MIN_SPACING_FOR_POSITIVE_LINKS = 11;

const MAX_SHORT_LABEL = 2; // in letters; a longer label goes above its node instead of inside it
const LETTER_WIDTH = 7;

// The margins are those of two opposite sides together.
const MARGIN_WITHOUT_LABELS = 12;
const MARGIN_FOR_SHORT_LABELS = 32;
const MARGIN_FOR_LONG_LABELS = 64;
const MAX_MARGIN_FRACTION = 1 / 4; // of the picture's width

// These sizes and opacities are proportional to the spacing of the nodes, within limits.
const LABELLED_NODE_RADIUS = { perSpacing: 1 / 6.5, min: 8, max: 12 };
const PLAIN_NODE_RADIUS = { perSpacing: 1 / 9, min: 1.5, max: 5 };
const LABEL_FONT_SIZE = { perSpacing: 1 / 6.5, min: 9, max: 12 };
const POSITIVE_LINK_OPACITY = { perSpacing: 1 / 45, min: 0.3, max: 1 };
const TERRITORY_RADIUS_PER_SPACING = 0.58; // about 1/√3, so the discs cover a triangular lattice

// The width of a negative link grows with the spacing too. Its lower limit is smaller where cycles
// overlap, as on a complete graph, because links cross there.
const LINK_WIDTH = { base: 0.5, perSpacing: 1 / 7, min: 1.1, minIfCrossing: 0.3, max: 4.2 };
const MAX_COVERED_FRACTION = 0.5; // of the picture, by all the links together
const MIN_HIGHLIGHT_WIDTH = 5;
const MIN_LINE_WIDTH = 0.2;
const MAX_OPAQUE_CROSSING_LINKS = 100; // among more, the positive ones fade
const MIN_CROSSING_LINK_OPACITY = 0.4;

// The marks on cycles.
const PALE_SHADING = 0.3; // these two are opacities
const DARK_SHADING = 0.8;
const MAX_DARK_FRACTION = 0.1; // if more of a lattice's faces are frustrated, they are pale
const MAX_RINGED_CYCLES = 60;
const RING = { radius: 9, width: 2.5 };
const PICKED_OUTLINE = { scale: 0.68, scaleIfOverlapping: 0.88, width: 1.8, dashes: [5, 3] };
const MAX_CYCLES_SHADED_SINGLY = 500;

const MAX_TAP_DISTANCE = 22; // about half the width of a fingertip
const SHAPES_PER_PATH = 64; // a browser draws many short paths faster than one long one

class Picture {
  /** `frame` is the element that the picture fills. */
  constructor(frame) {
    this.frame = frame;
    this.canvas = add(frame, "canvas", { role: "img" });
    this.labels = add(frame, "div", { class: "labels" });
  }

  /** Fit the graph into the frame, unless neither has changed since the last time. */
  fit(graph) {
    const { clientWidth: width, clientHeight: height } = this.frame;
    if (graph === this.graph && width === this.width && height === this.height) return;
    this.graph = graph;
    this.width = width;
    this.height = height;

    const hasFewNodes = graph.nodes <= lesson.style.maxLabelledNodes;
    const longestLabel = hasFewNodes ? Math.max(...graph.labels.map((label) => label.length)) : 0;
    const hasLongLabels = longestLabel > MAX_SHORT_LABEL;
    let marginY = MARGIN_WITHOUT_LABELS;
    if (hasFewNodes) marginY = hasLongLabels ? MARGIN_FOR_LONG_LABELS : MARGIN_FOR_SHORT_LABELS;
    const marginX = clamp(LETTER_WIDTH * longestLabel, marginY, MAX_MARGIN_FRACTION * width);
    this.placePoints(marginX, marginY);

    const showsLabels = hasFewNodes && this.spacing > MIN_SPACING_FOR_LABELS;
    this.nodeRadius = this.bySpacing(showsLabels ? LABELLED_NODE_RADIUS : PLAIN_NODE_RADIUS);
    // A copy of a node is drawn only if a link leads to it.
    const linkedPoints = graph.segments.flatMap(([, a, b]) => [a, b]);
    this.drawnPoints = [...new Set([...range(graph.nodes), ...linkedPoints])];

    this.canvas.width = width * devicePixelRatio;
    this.canvas.height = height * devicePixelRatio;
    this.context = this.canvas.getContext("2d");
    this.context.scale(devicePixelRatio, devicePixelRatio);
    this.context.lineJoin = "round";
    this.labels.replaceChildren();
    if (showsLabels) this.addLabels(hasLongLabels);
  }

  /** Return a quantity that is proportional to the spacing of the nodes, within limits. */
  bySpacing({ perSpacing, min, max }) {
    return clamp(perSpacing * this.spacing, min, max);
  }

  /** Scale and centre the layout within the margins, and choose how wide a negative link is. */
  placePoints(marginX, marginY) {
    const { graph, width, height } = this;
    const [x, y] = [0, 1].map((axis) => {
      const low = graph.points.reduce((least, point) => Math.min(least, point[axis]), Infinity);
      const high = graph.points.reduce((most, point) => Math.max(most, point[axis]), -Infinity);
      return { extent: Math.max(high - low, graph.spacing), middle: (low + high) / 2 };
    });
    const scale = Math.min((width - marginX) / x.extent, (height - marginY) / y.extent);
    this.spacing = scale * graph.spacing;
    this.pixels = graph.points.map((point) => [
      width / 2 + scale * (point[0] - x.middle),
      height / 2 - scale * (point[1] - y.middle),
    ]);

    // Links grow with the spacing of the nodes, but together they must not fill the picture.
    const length = ([, a, b]) =>
      Math.hypot(this.pixels[a][0] - this.pixels[b][0], this.pixels[a][1] - this.pixels[b][1]);
    const totalLength = graph.segments.reduce((sum, segment) => sum + length(segment), 1);
    const area = scale * scale * x.extent * y.extent;
    const { base, perSpacing, min, minIfCrossing, max } = LINK_WIDTH;
    const widest = (MAX_COVERED_FRACTION * area) / totalLength;
    const wanted = Math.min(base + perSpacing * this.spacing, widest);
    this.linkWidth = clamp(wanted, graph.cyclesOverlap ? minIfCrossing : min, max);
  }

  addLabels(areLong) {
    const { graph } = this;
    this.labels.style.fontSize = `${this.bySpacing(LABEL_FONT_SIZE)}px`;
    for (const point of this.drawnPoints) {
      const label = add(this.labels, "span", { class: "label" }, graph.labels[graph.nodeAt[point]]);
      label.classList.toggle("copy", point >= graph.nodes);
      label.classList.toggle("long", areLong);
      label.style.left = `${this.pixels[point][0]}px`;
      label.style.top = `${this.pixels[point][1]}px`;
    }
  }

  /** Whether the nodes are so close that only negative links and frustration can be made out. */
  get isCrowded() {
    return this.spacing < MIN_SPACING_FOR_POSITIVE_LINKS;
  }

  /**
   * Draw the run's present state, from the bottom layer to the top. All the `marks` are optional:
   *
   * - `shadesFrustrated`: whether to shade the frustrated cycles;
   * - `cluster`, `factionOf` and `oddLoop`: what the functions of groups.js return;
   * - `flippedLink` and `pickedCycle`: those of the last flip;
   * - `cursor`: the link that is chosen with the keyboard.
   */
  draw(run, marks) {
    const { graph } = run;
    const { style } = lesson;
    this.fit(graph);
    this.context.clearRect(0, 0, this.width, this.height);
    const hasLabels = this.labels.children.length > 0;
    if (marks.factionOf && !graph.cyclesOverlap && !hasLabels)
      this.drawTerritories(marks.factionOf);

    const frustrated = marks.shadesFrustrated
      ? range(graph.cycles).filter((cycle) => run.isFrustrated(cycle))
      : [];
    // Small cycles go on top, or links would hide them. But many of them would hide the links.
    const areFew = frustrated.length <= MAX_DARK_FRACTION * graph.cycles;
    const shadesOnTop = graph.cyclesOverlap || (this.isCrowded && areFew);
    if (!shadesOnTop) this.shadeCycles(frustrated, PALE_SHADING);

    if (marks.flippedLink !== undefined)
      this.drawLinks((link) => link === marks.flippedLink, style.flipped);
    if (marks.oddLoop)
      this.drawLinks((link) => marks.oddLoop.has(link), {
        ...style.flipped,
        width: HIGHLIGHT_WIDTH,
      });
    if (marks.cursor !== undefined) this.drawLinks((link) => link === marks.cursor, CURSOR_STYLE);
    this.drawSigns(run.isNegative, marks.cluster);

    if (shadesOnTop) this.shadeCycles(frustrated, DARK_SHADING);
    if (this.isCrowded && frustrated.length <= MAX_RINGED_CYCLES) this.ringCycles(frustrated);
    if (marks.pickedCycle >= 0) this.outlineCycle(marks.pickedCycle);
    if (this.spacing >= MIN_SPACING_FOR_NODES || graph.cyclesOverlap)
      this.drawNodes(marks.factionOf);
  }

  /** Draw the positive links, and then the negative ones. Those outside a `cluster` are grey. */
  drawSigns(isNegative, cluster) {
    const { context, graph } = this;
    const { style } = lesson;
    if (!this.isCrowded || graph.cyclesOverlap) {
      // Positive links fade as they become more numerous or shorter.
      context.globalAlpha = graph.cyclesOverlap
        ? clamp(MAX_OPAQUE_CROSSING_LINKS / graph.links, MIN_CROSSING_LINK_OPACITY, 1)
        : this.bySpacing(POSITIVE_LINK_OPACITY);
      this.drawLinks((link) => !isNegative[link], style.positive);
      context.globalAlpha = 1;
    }
    if (cluster) {
      this.drawLinks((link) => isNegative[link] && !cluster.has(link), style.outside);
      this.drawLinks(cluster.has, style.negative);
    } else this.drawLinks((link) => isNegative[link], style.negative);
  }

  /** Call `trace` to add each item to a path, and paint it with the method "stroke" or "fill". */
  paint(method, items, trace, itemsPerPath = SHAPES_PER_PATH) {
    for (let first = 0; first < items.length; first += itemsPerPath) {
      this.context.beginPath();
      items.slice(first, first + itemsPerPath).forEach(trace);
      this.context[method]();
    }
  }

  /** Draw the links that pass the test `isChosen`. The width is relative to a negative link's. */
  drawLinks(isChosen, { colour, width }) {
    const { context, pixels } = this;
    const isHighlight = width > 1; // which must be seen even on the largest lattice
    context.strokeStyle = colour;
    const thinnest = isHighlight ? MIN_HIGHLIGHT_WIDTH : MIN_LINE_WIDTH;
    context.lineWidth = Math.max(width * this.linkWidth, thinnest);
    context.lineCap = this.isCrowded && !isHighlight ? "butt" : "round";
    const segments = this.graph.segments.filter(([link]) => isChosen(link));
    this.paint("stroke", segments, ([, a, b]) => {
      context.moveTo(pixels[a][0], pixels[a][1]);
      context.lineTo(pixels[b][0], pixels[b][1]);
    });
  }

  centreOf(cycle) {
    const corners = this.graph.polygons[cycle];
    return [0, 1].map(
      (axis) => corners.reduce((sum, point) => sum + this.pixels[point][axis], 0) / corners.length,
    );
  }

  /** Add a cycle's polygon to the path, scaled about its centre. */
  tracePolygon(cycle, scale) {
    const [centreX, centreY] = this.centreOf(cycle);
    const corners = this.graph.polygons[cycle];
    [...corners, corners[0]].forEach((point, i) => {
      const x = centreX + scale * (this.pixels[point][0] - centreX);
      const y = centreY + scale * (this.pixels[point][1] - centreY);
      if (i === 0) this.context.moveTo(x, y);
      else this.context.lineTo(x, y);
    });
  }

  traceCircle([x, y], radius) {
    this.context.moveTo(x + radius, y);
    this.context.arc(x, y, radius, 0, 2 * Math.PI);
  }

  shadeCycles(cycles, opacity) {
    const { context, graph } = this;
    context.fillStyle = lesson.style.frustrated;
    context.globalAlpha = opacity;
    // Overlapping polygons in one path can cancel. That matters only while each can be made out.
    const perPath = cycles.length > MAX_CYCLES_SHADED_SINGLY ? SHAPES_PER_PATH : 1;
    this.paint("fill", cycles, (cycle) => this.tracePolygon(cycle, graph.polygonScale), perPath);
    context.globalAlpha = 1;
  }

  /** Draw a ring around each cycle, or the last few on a large lattice would be hard to find. */
  ringCycles(cycles) {
    this.context.strokeStyle = lesson.style.frustrated;
    this.context.lineWidth = RING.width;
    this.paint("stroke", cycles, (cycle) => this.traceCircle(this.centreOf(cycle), RING.radius));
  }

  /** Mark the cycle that was picked, with a dashed line just inside its links. */
  outlineCycle(cycle) {
    const { context } = this;
    const { scale, scaleIfOverlapping, width, dashes } = PICKED_OUTLINE;
    const chosenScale = this.graph.cyclesOverlap ? scaleIfOverlapping : scale;
    context.strokeStyle = INK;
    context.lineWidth = width;
    context.lineCap = "butt";
    context.setLineDash(dashes);
    this.paint("stroke", [cycle], () => this.tracePolygon(cycle, chosenScale));
    context.setLineDash([]);
  }

  /** Colour the background around each node by its faction. */
  drawTerritories(factionOf) {
    const radius = TERRITORY_RADIUS_PER_SPACING * this.spacing;
    FACTION_COLOURS.forEach((colour, faction) => {
      const members = this.drawnPoints.filter(
        (point) => factionOf[this.graph.nodeAt[point]] === faction,
      );
      this.context.fillStyle = colour;
      this.paint("fill", members, (point) => this.traceCircle(this.pixels[point], radius));
    });
  }

  drawNodes(factionOf) {
    const { context, graph } = this;
    context.lineWidth = 1;
    for (const point of this.drawnPoints) {
      context.fillStyle = factionOf ? FACTION_COLOURS[factionOf[graph.nodeAt[point]]] : NODE_FILL;
      context.strokeStyle = point < graph.nodes ? NODE_OUTLINE : COPY_OUTLINE;
      context.beginPath();
      this.traceCircle(this.pixels[point], this.nodeRadius);
      context.fill();
      context.stroke();
    }
  }

  /** Return the link that is nearest to a click or tap, or undefined if none is near. */
  linkAt({ clientX, clientY }) {
    const box = this.canvas.getBoundingClientRect();
    const [x, y] = [clientX - box.left, clientY - box.top];
    let nearest;
    let leastDistance = MAX_TAP_DISTANCE;
    for (const [link, a, b] of this.graph.segments) {
      const [x1, y1] = this.pixels[a];
      const [x2, y2] = this.pixels[b];
      const [dx, dy] = [x2 - x1, y2 - y1];
      // The segment's nearest point lies this fraction of the way along it.
      const along = clamp(((x - x1) * dx + (y - y1) * dy) / (dx * dx + dy * dy), 0, 1);
      const distance = Math.hypot(x1 + along * dx - x, y1 + along * dy - y);
      if (distance < leastDistance) {
        nearest = link;
        leastDistance = distance;
      }
    }
    return nearest;
  }
}
