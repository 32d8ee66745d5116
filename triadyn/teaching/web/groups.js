// Finds the groups that a run's state falls into: clusters of negative links, and two factions.

/**
 * Find the largest cluster of negative links, by union-find with path halving. Links are joined by
 * the nodes that they have in common. Return its number of links, and a test for its members.
 */
function largestCluster({ graph, isNegative }) {
  const parent = new Int32Array(graph.nodes).map((_, node) => node);
  function root(node) {
    while (parent[node] !== node) {
      parent[node] = parent[parent[node]];
      node = parent[node];
    }
    return node;
  }
  graph.ends.forEach(([u, v], link) => {
    if (isNegative[link]) parent[root(u)] = root(v);
  });
  const sizes = new Int32Array(graph.nodes);
  graph.ends.forEach(([u], link) => {
    sizes[root(u)] += isNegative[link];
  });
  const size = sizes.reduce((a, b) => Math.max(a, b), 0);
  const largest = sizes.indexOf(size);
  return { size, has: (link) => isNegative[link] === 1 && root(graph.ends[link][0]) === largest };
}

/**
 * Split the nodes into two factions, with positive links inside and negative links between them.
 *
 * By Harary's structure theorem this is possible unless some loop has an odd number of negative
 * links. A breadth-first search finds one or the other. Return either `factionOf`, a 0 or 1 for
 * each node, with the number of connected `components`, or the set of links of such an `oddLoop`.
 */
function findFactions({ graph, isNegative }) {
  const linksAt = range(graph.nodes).map(() => []);
  graph.ends.forEach((ends, link) => ends.forEach((node) => linksAt[node].push(link)));
  const otherEnd = (link, node) => graph.ends[link][0] + graph.ends[link][1] - node;
  const factionOf = new Int8Array(graph.nodes).fill(-1); // -1 until the search arrives
  const reachedBy = new Int32Array(graph.nodes).fill(-1); // the link by which it arrived

  /** Join a link to the paths from its ends back to the search's root. Their overlap cancels. */
  function loopThrough(link) {
    const loop = new Set([link]);
    for (let node of graph.ends[link]) {
      while (reachedBy[node] >= 0) {
        const step = reachedBy[node];
        if (loop.has(step)) loop.delete(step);
        else loop.add(step);
        node = otherEnd(step, node);
      }
    }
    return loop;
  }

  let components = 0;
  const middleNode = graph.nodes >> 1; // on a lattice, it lies halfway up the picture
  for (const first of [middleNode, ...range(graph.nodes)]) {
    if (factionOf[first] >= 0) continue;
    factionOf[first] = 0;
    components++;
    const queue = [first];
    for (const node of queue) {
      for (const link of linksAt[node]) {
        const neighbour = otherEnd(link, node);
        const faction = factionOf[node] ^ isNegative[link];
        if (factionOf[neighbour] < 0) {
          factionOf[neighbour] = faction;
          reachedBy[neighbour] = link;
          queue.push(neighbour);
        } else if (factionOf[neighbour] !== faction) return { oddLoop: loopThrough(link) };
      }
    }
  }
  return { factionOf, components };
}
