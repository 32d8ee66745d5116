"""Digests, which are short hashes, by which a folder recognises a user's graphs."""

import hashlib

import numpy as np

from triadyn.model.seeds import stream
from triadyn.model.topology import Topology

_DRAWS = 3


def of_graph(topology: Topology, signed: bool, update: str = "random") -> str:
    """Return a digest of the links, and of their signs if `signed`.

    Labels count only where they set the order of the updates.
    A source of random graphs is represented by three graphs, drawn from fixed random streams.
    """
    if topology.is_drawn:
        drawn = (topology.draw(stream(f"digest/{draw}")) for draw in range(_DRAWS))
        return of_bytes(" ".join(of_graph(graph, signed, update) for graph in drawn).encode())
    ends, given = topology.ends, topology.given
    if topology.kind == "graph":  # format 1 had the links in the order in which networkx lists them
        ends = np.sort(topology.network.ends if topology.network else ends, axis=1)
        order = np.argsort(ends[:, 0], kind="stable")
        ends = ends[order]
        given = None if given is None else given[order]
    signs = given.tobytes() if signed and given is not None else b""
    ranks = topology.node_ranks if update == "sequential" else None
    order_of_nodes = b"" if ranks is None else ranks.astype("<i4").tobytes()
    content = ends.astype("<i4").tobytes() + str(topology.nodes).encode() + signs + order_of_nodes
    return of_bytes(content)


def of_bytes(content: bytes) -> str:
    """Return a digest of 16 hexadecimal digits."""
    return hashlib.sha256(content).hexdigest()[:16]
