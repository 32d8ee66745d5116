"""A user's log, in the numbers of a graph's links and cycles."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from refimpl.arrays import Array
from refimpl.lattices import Lattice
from triadyn.crosscheck.causes.candidates import MAX_K
from triadyn.crosscheck.columns import LOG, Source
from triadyn.io.tables.logs import Flips, Nodes, read_flips
from triadyn.io.tables.table import Renaming, TableLike
from triadyn.io.text.names import SOURCE, TARGET, column_name
from triadyn.model.description import Model
from triadyn.model.topology import Topology

_MISREAD = 0.2  # with more than this share of rows that fit nothing, the fault is not a program's
_WRAPPED = (  # the tori with other k-cycles than their faces
    ("triangular", 4, "staggered"),
    ("triangular", 3, "periodic"),
    ("square", 4, "periodic"),
    ("honeycomb", 2, "periodic"),
    ("honeycomb", 3, "periodic"),
    ("cubic", 4, "periodic"),
)


@dataclass(frozen=True)
class Log:
    source: Source
    flips: Flips
    links: Array  # -1 where two nodes have no link
    picked: Array  # -1 where the log does not say, and past the last cycle where it names none
    notes: list[str]

    def __len__(self) -> int:
        return len(self.links)


def check_model(model: Model) -> None:
    if model.draws_graphs or model.positive is not None:
        raise ValueError(
            "a log is followed from its own first signs: give as the topology a file with that "
            "run's links and signs at its start, and leave out `keep`, `start` and `positive`"
        )
    if model.k > MAX_K:
        raise ValueError(f"a log can be followed for `k` up to {MAX_K}, not {model.k}")
    if model.rule.picks_cycles and not model.topology.count_cycles(model.k, model.budget):
        raise ValueError(f"the graph has no {model.k}-cycle: give the cycles' length as `k`")


def _tiny_torus(model: Model) -> Iterator[str]:
    """A file does not say that it is a lattice, whose cycles would be its faces alone."""
    graph = model.topology
    if graph.lattice:
        return
    for lattice in (Lattice.named(*each) for each in _WRAPPED):
        if (lattice.sites, lattice.k) != (graph.nodes, model.k):
            continue
        import networkx as nx

        links = graph.ends, lattice.tile(lattice.link_shapes)
        if nx.is_isomorphic(*(nx.Graph(each.tolist()) for each in links)):
            yield (
                f"this graph is a {lattice.kind} torus so small that {model.k}-cycles wrap around "
                f"it, and they count here: if yours picks only the {lattice.faces} faces, log a "
                "larger one"
            )


def read_log(file: TableLike, renamed: Renaming, model: Model) -> Log:
    graph, notes = model.topology, list(_tiny_torus(model))
    nodes = Nodes(graph.labels)
    source = Source.open(file, LOG, renamed, model.encoding, nodes.are_in)
    _find_ends(source)
    source.ignore(*["w"] * (model.k != 3 or "cycle" in source.found))
    source.ignore(*["w", "cycle"] * (not model.rule.picks_cycles))
    flips = read_flips(source.table, source.found, nodes, model.k)
    links = _links(graph, flips.ends)
    if (links < 0).mean() > _MISREAD:
        raise ValueError(
            f"{source.table.place(flips.rows[(links < 0).argmax()])}: u and v are not linked, here "
            f"and in {(links < 0).mean():.0%} of the rows: are the nodes named as in the graph?"
        )
    picked = np.full(len(links), -1)
    if flips.cycles is not None:
        cycles = graph.cycles(model.k, model.budget)
        named = _cycles(graph, cycles, flips.cycles)
        if (named < 0).mean() > _MISREAD:
            title = source.used.get("cycle") or source.used["w"]
            notes.append(f"{title} is ignored: it does not give the nodes of the graph's cycles")
            source.ignore("cycle", "w")
        else:
            picked = np.where(named < 0, len(cycles), named)
    return Log(source, flips, links, picked, notes)


def _find_ends(source: Source) -> None:
    table = source.table
    if not table.has_header and len(table.header) == 2 and not source.found:
        source.found = {"u": 0, "v": 1}
    elif not source.found.keys() & {"u", "v"}:
        names = [column_name(cell) for cell in table.header]
        u, v = ([i for i, n in enumerate(names) if end.fullmatch(n)] for end in (SOURCE, TARGET))
        if len(u) == len(v) == 1 and not {*u, *v} & {*source.found.values()}:
            source.found = {"u": u[0], "v": v[0]} | source.found
    if not source.found.keys() >= {"u", "v"}:
        lack = source.lacks("the columns u and v, with the nodes of each link flipped", "u", "v")
        raise ValueError(f"{lack}; a table of runs goes by `against`, and a curve by `curve`")


def _lookup(keys: Array, wanted: Array) -> Array:
    """The place of each wanted key, if just one place has it; else -1."""
    order = np.argsort(keys)
    first, stop = (np.searchsorted(keys[order], wanted, side) for side in ("left", "right"))
    return np.where(stop - first == 1, order[first.clip(max=len(keys) - 1)], -1)


def _links(graph: Topology, ends: Array) -> Array:
    own, wanted = (np.sort(pairs, axis=-1) @ (graph.nodes, 1) for pairs in (graph.ends, ends))
    return _lookup(own, wanted)


def _cycles(graph: Topology, cycles: Array, corners: Array) -> Array:
    """By the nodes in order, or in any order if no other cycle has them. A set goes by the sum of
    its members' random tags."""
    tags = np.random.default_rng(0).integers(2**57, size=max(graph.links, graph.nodes) + 1)
    sides = _links(graph, np.stack([corners, np.roll(corners, -1, axis=1)], axis=-1))
    in_order = _lookup(tags[cycles].sum(axis=1), tags[sides].sum(axis=1))
    by_nodes = _lookup(tags[graph.ends].sum(axis=1)[cycles].sum(axis=1), 2 * tags[corners].sum(1))
    return np.where(in_order >= 0, in_order, by_nodes)
