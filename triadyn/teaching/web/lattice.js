// Builds the layout of a lattice by repeating its unit cell, so that even the largest lattice adds
// almost nothing to the file. The result has the fields of `Layout` in layout.py, which explains
// points, segments, polygons and seams. Links and faces are numbered as in refimpl/lattices.py.

// A cubic lattice is seen obliquely, so its faces overlap and its sites lie close together.
const CUBIC_SPACING = 0.3;
const CUBIC_POLYGON_SCALE = 0.25;

/** Return the layout. `isKept` is asked once about each link of the undiluted lattice, in order. */
function latticeLayout(lattice, isKept) {
  const { width, height, depth, twist, axes, boundary, dimensions } = lattice;
  const extent = [width, height, depth].slice(0, dimensions); // in cells
  const cells = extent.reduce((a, b) => a * b);
  const sites = width * height * depth;

  // These three mirror the methods of `Lattice` that have the same names.
  function site(x, y, z) {
    const row = (z % depth) * height + (y % height);
    return row * width + ((x + Math.floor(y / height) * twist) % width);
  }
  function coordinates(i) {
    return [i % width, Math.floor(i / width) % height, Math.floor(i / width / height)];
  }
  function position([x, y, z = 0]) {
    return [x + y * axes[0][0] + z * axes[1][0], y * axes[0][1] + z * axes[1][1]];
  }

  const nodeAt = range(sites);
  const points = nodeAt.map((i) => position(coordinates(i)));
  if (boundary === "staggered") for (const point of points) point[0] %= width;

  /** Return the point at an offset from a cell. Across a seam, that is a copy of the node. */
  const copies = new Map();
  function pointAt(cell, offset) {
    const [x, y, z] = coordinates(cell);
    const node = site(x + offset[0], y + offset[1], z + (offset[2] ?? 0));
    const [dx, dy] = position(offset);
    const place = [points[cell][0] + dx, points[cell][1] + dy];
    const distance = Math.abs(place[0] - points[node][0]) + Math.abs(place[1] - points[node][1]);
    if (distance < 1e-6) return node;
    const key = `${node} ${place.map((value) => Math.round(100 * value))}`;
    if (!copies.has(key)) {
      copies.set(key, points.length);
      points.push(place);
      nodeAt.push(node);
    }
    return copies.get(key);
  }

  function crossesOpenEdge(cell, shape) {
    if (boundary !== "open") return false;
    const at = coordinates(cell);
    return shape.some((offset) => extent.some((end, axis) => at[axis] + offset[axis] >= end));
  }

  /** Repeat the shapes of links or faces in every cell, and return the points of each copy. */
  function tile(shapes) {
    return range(cells).flatMap((cell) =>
      shapes
        .filter((shape) => !crossesOpenEdge(cell, shape))
        .map((shape) => shape.map((offset) => pointAt(cell, offset))),
    );
  }

  const allLinks = tile(lattice.links);
  const allFaces = tile(lattice.faces);
  const keptLinks = range(allLinks.length).filter(isKept);
  const segments = keptLinks.map((undiluted, link) => [link, ...allLinks[undiluted]]);

  // A face is a cycle only if all its links were kept. A link on a seam also bounds a face on the
  // far side of the picture, and gets a second segment there.
  const linkKey = (a, b) => pairKey(nodeAt[a], nodeAt[b], sites);
  const segmentKey = (a, b) => pairKey(a, b, points.length);
  const linkNumbers = new Map(segments.map(([link, a, b]) => [linkKey(a, b), link]));
  const drawn = new Set(segments.map(([, a, b]) => segmentKey(a, b)));
  const polygons = [];
  for (const corners of allFaces) {
    let isWhole = true;
    corners.forEach((a, side) => {
      const b = corners[(side + 1) % corners.length];
      const link = linkNumbers.get(linkKey(a, b));
      if (link === undefined) isWhole = false;
      else if (!drawn.has(segmentKey(a, b))) {
        segments.push([link, a, b]);
        drawn.add(segmentKey(a, b));
      }
    });
    if (isWhole) polygons.push(corners);
  }

  let givenNegative = null;
  if (lattice.givenNegative) {
    const isNegative = unpackBits(lattice.givenNegative, allLinks.length);
    givenNegative = Uint8Array.from(keptLinks, (undiluted) => isNegative[undiluted]);
  }
  const linkLength = Math.hypot(...position(lattice.links[0][1]));
  return {
    points,
    nodeAt,
    segments,
    polygons,
    labels: lattice.labels ?? range(sites).map(String),
    spacing: dimensions === 3 ? CUBIC_SPACING : linkLength,
    polygonScale: dimensions === 3 ? CUBIC_POLYGON_SCALE : 1,
    givenNegative,
  };
}
