// A lattice's drawing, tiled from its cell. Links and faces are numbered as in refimpl/lattices.py.

/** `isKept` says of each link of the whole lattice whether it is there. */
function tile(lattice, isKept) {
  const { width, height, depth, twist, axes, boundary } = lattice;
  const extent = [width, height, depth].slice(0, lattice.dimensions);
  const sites = width * height * depth;
  const site = (x, y, z) =>
    ((z % depth) * height + (y % height)) * width + ((x + Math.floor(y / height) * twist) % width);
  const coordinates = (i) => [
    i % width,
    Math.floor(i / width) % height,
    Math.floor(i / width / height),
  ];
  const position = ([x, y, z = 0]) => [
    x + y * axes[0][0] + z * axes[1][0],
    y * axes[0][1] + z * axes[1][1],
  ];

  const nodeAt = range(sites);
  const points = nodeAt.map((i) => position(coordinates(i)));
  if (boundary === "staggered") for (const point of points) point[0] %= width;
  const copies = new Map();
  function pointAt(cell, corner) {
    const [[x, y, z], [dx, dy]] = [coordinates(cell), position(corner)];
    const node = site(x + corner[0], y + corner[1], z + (corner[2] ?? 0));
    const at = [points[cell][0] + dx, points[cell][1] + dy];
    if (Math.abs(at[0] - points[node][0]) + Math.abs(at[1] - points[node][1]) < 1e-6) return node;
    const name = `${node} ${at.map((value) => Math.round(100 * value))}`;
    if (!copies.has(name)) {
      copies.set(name, points.push(at) - 1);
      nodeAt.push(node);
    }
    return copies.get(name);
  }
  function placed(shapes) {
    const fits = (at, corner) => extent.every((cells, axis) => at[axis] + corner[axis] < cells);
    return range(extent.reduce((a, b) => a * b)).flatMap((cell) =>
      shapes
        .filter(
          (shape) =>
            boundary !== "open" || shape.every((corner) => fits(coordinates(cell), corner)),
        )
        .map((shape) => shape.map((corner) => pointAt(cell, corner))),
    );
  }

  const whole = placed(lattice.links);
  const kept = range(whole.length).filter(isKept);
  const segments = kept.map((old, link) => [link, ...whole[old]]);
  const number = new Map(
    segments.map(([link, a, b]) => [pairName(nodeAt[a], nodeAt[b], sites), link]),
  );
  // A link on a seam also bounds a face on the far side of the picture.
  const drawn = new Set(segments.map(([, a, b]) => pairName(a, b, 4 * sites + 99)));
  const polygons = placed(lattice.faces).filter((corners) => {
    let isWhole = true;
    corners.forEach((a, side) => {
      const b = corners[(side + 1) % corners.length];
      const link = number.get(pairName(nodeAt[a], nodeAt[b], sites));
      const name = pairName(a, b, 4 * sites + 99);
      if (link === undefined) isWhole = false;
      else if (!drawn.has(name)) segments.push([link, a, b]);
      drawn.add(name);
    });
    return isWhole;
  });
  const given = lattice.given && unpack(lattice.given, whole.length);
  return {
    points,
    nodeAt,
    segments,
    polygons,
    labels: lattice.labels ?? range(sites).map(String),
    unit: lattice.dimensions === 3 ? 0.3 : Math.hypot(...position(lattice.links[0][1])),
    shrink: lattice.dimensions === 3 ? 0.25 : 1,
    given: given && Uint8Array.from(kept, (old) => given[old]),
  };
}
