// What a state falls into: clusters of hostile links, and two factions.

/** Hostile links join through the nodes they share, and a cluster's size is its links. */
function largestCluster({ graph, hostile }) {
  const parent = new Int32Array(graph.nodes).map((_, node) => node);
  const root = (node) => {
    while (parent[node] !== node) node = parent[node] = parent[parent[node]];
    return node;
  };
  graph.ends.forEach(([u, v], link) => hostile[link] && (parent[root(u)] = root(v)));
  const sizes = new Int32Array(graph.nodes);
  graph.ends.forEach(([u], link) => (sizes[root(u)] += hostile[link]));
  const size = sizes.reduce((a, b) => Math.max(a, b), 0);
  const largest = sizes.indexOf(size);
  return { size, has: (link) => hostile[link] === 1 && root(graph.ends[link][0]) === largest };
}

/** Each node's `side`; or, if there are no two factions, a `loop` with an odd number of hostile links. */
function factions({ graph, hostile }) {
  const linksAt = range(graph.nodes).map(() => []);
  graph.ends.forEach((ends, link) => ends.forEach((node) => linksAt[node].push(link)));
  const across = (link, node) => graph.ends[link][0] + graph.ends[link][1] - node;
  const side = new Int8Array(graph.nodes).fill(-1);
  const reachedBy = new Int32Array(graph.nodes).fill(-1);
  const loopThrough = (link) => {
    const loop = new Set([link]);
    for (let node of graph.ends[link]) {
      for (; reachedBy[node] >= 0; node = across(reachedBy[node], node)) {
        if (!loop.delete(reachedBy[node])) loop.add(reachedBy[node]); // the shared way home cancels
      }
    }
    return loop;
  };
  let parts = 0;
  for (const first of [graph.nodes >> 1, ...range(graph.nodes)]) {
    if (side[first] >= 0) continue;
    side[first] = 0;
    parts++;
    const queue = [first];
    for (const node of queue) {
      for (const link of linksAt[node]) {
        const other = across(link, node);
        if (side[other] < 0) {
          side[other] = side[node] ^ hostile[link];
          reachedBy[other] = link;
          queue.push(other);
        } else if (side[other] !== (side[node] ^ hostile[link])) return { loop: loopThrough(link) };
      }
    }
  }
  return { side, parts };
}
