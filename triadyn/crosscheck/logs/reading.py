"""Read a user's log of flips, and translate its nodes into our numbers for links and cycles."""

from dataclasses import dataclass

import numpy as np

from refimpl.arrays import Array
from refimpl.lattices import Lattice
from triadyn.crosscheck.causes.candidates import MAX_K
from triadyn.crosscheck.columns import Source
from triadyn.io.tables.logs import Flips, Nodes, read_flips
from triadyn.io.tables.table import Renaming, TableLike
from triadyn.io.text.names import SOURCE, TARGET, column_name
from triadyn.model.description import Model
from triadyn.model.topology import Topology

ORDERS = ("random", "sequential")  # the orders of update in which a log can be followed

_COLUMNS = ("u", "v", "w", "cycle", "attempt", "run")
_MAX_UNMATCHED = 0.2  # if more of the rows match nothing in the graph, we have misread the file
_TAG_RANGE = 2**57  # the sum of a cycle's tags must fit into 63 bits
_TINY_TORI = (  # these have k-cycles that wrap around, beside their faces
    ("triangular", 4, "staggered"),
    ("triangular", 3, "periodic"),
    ("square", 4, "periodic"),
    ("honeycomb", 2, "periodic"),
    ("honeycomb", 3, "periodic"),
    ("cubic", 4, "periodic"),
)


@dataclass(frozen=True)
class Log:
    """A log of flips, with the link and the cycle of each."""

    source: Source
    flips: Flips
    links: Array  # -1 where the two nodes have no link
    picked: Array  # -1 where the log does not say, and past the last cycle where it names none
    notes: list[str]

    def __len__(self) -> int:
        """Return the number of flips."""
        return len(self.links)


def check_model(model: Model) -> None:
    """Refuse a model under which no log can be followed."""
    if model.update not in ORDERS:
        raise ValueError(
            f"a log is checked in the random or the sequential order, not the {model.update} one: "
            "give a table of runs as `against`, or a `curve`, instead"
        )
    if model.draws_graphs or model.positive is not None:
        raise ValueError(
            "a log is followed from its own first signs: give as the topology a file with that "
            "run's links and signs at its start, and leave out `keep`, `start` and `positive`"
        )
    if model.k > MAX_K:
        raise ValueError(f"a log can be followed for `k` up to {MAX_K}, not {model.k}")
    if model.rule.picks_cycles and not model.topology.count_cycles(model.k, model.budget):
        raise ValueError(f"the graph has no {model.k}-cycle: give the cycles' length as `k`")


def read_log(file: TableLike, renamed: Renaming, model: Model) -> Log:
    """Read a log whose nodes are those of the model's graph."""
    graph, notes = model.topology, _notes_on_tiny_torus(model)
    nodes = Nodes(graph.labels)
    source = Source.open(file, _COLUMNS, renamed, model.encoding, nodes.are_in)
    _find_end_columns(source)
    if model.k != 3 or "cycle" in source.found:
        source.ignore("w")
    if not model.rule.picks_cycles:
        source.ignore("w", "cycle")
    flips = read_flips(source.table, source.found, nodes, model.k)
    if model.update == "sequential" and flips.attempts is None:
        raise ValueError(
            "a log in the sequential order needs a column attempt, which tells what each attempt "
            "visited: count the idle attempts too"
        )

    links = _find_links(graph, flips.ends)
    is_unlinked = links < 0
    if is_unlinked.mean() > _MAX_UNMATCHED:
        place = source.table.place(flips.rows[is_unlinked.argmax()])
        raise ValueError(
            f"{place}: u and v are not linked, here and in {is_unlinked.mean():.0%} of the rows: "
            "are the nodes named as in the graph?"
        )

    picked = np.full(len(links), -1)
    if flips.cycles is not None:
        cycles = graph.cycles(model.k, model.budget)
        named = _find_cycles(graph, cycles, flips.cycles)
        if (named < 0).mean() > _MAX_UNMATCHED:
            title = source.used.get("cycle") or source.used["w"]
            notes.append(f"{title} is ignored: it does not give the nodes of the graph's cycles")
            source.ignore("cycle", "w")
        else:
            picked = np.where(named < 0, len(cycles), named)
    return Log(source, flips, links, picked, notes)


def _notes_on_tiny_torus(model: Model) -> list[str]:
    """Warn if the graph is a torus with more k-cycles than faces.

    A file does not say that it is a lattice, so all its k-cycles count, whereas the user's program
    probably picks faces only.
    """
    graph, notes = model.topology, []
    if graph.lattice:
        return []
    for lattice in (Lattice.named(*each) for each in _TINY_TORI):
        if (lattice.sites, lattice.k) != (graph.nodes, model.k):
            continue
        import networkx as nx

        lattice_ends = lattice.tile(lattice.link_shapes)
        if nx.is_isomorphic(nx.Graph(graph.ends.tolist()), nx.Graph(lattice_ends.tolist())):
            notes.append(
                f"this graph is a {lattice.kind} torus so small that {model.k}-cycles wrap around "
                f"it, and they count here: if yours picks only the {lattice.faces} faces, log a "
                "larger one"
            )
    return notes


def _find_end_columns(source: Source) -> None:
    """Find u and v under other usual names, or as the only two columns of a bare file."""
    table = source.table
    if not table.has_header and len(table.header) == 2 and not source.found:
        source.found = {"u": 0, "v": 1}
    elif not source.has_any("u", "v"):
        titles = [column_name(cell) for cell in table.header]
        u = [i for i, title in enumerate(titles) if SOURCE.fullmatch(title)]
        v = [i for i, title in enumerate(titles) if TARGET.fullmatch(title)]
        if len(u) == len(v) == 1 and not {*u, *v} & {*source.found.values()}:
            source.found = {"u": u[0], "v": v[0]} | source.found
    if "u" not in source.found or "v" not in source.found:
        what = "the columns u and v, with the nodes of each link flipped"
        missing = source.missing_columns(what, "u", "v")
        raise ValueError(f"{missing}; a table of runs goes by `against`, and a curve by `curve`")


def _lookup(keys: Array, wanted: Array) -> Array:
    """Return the index in `keys` of each wanted key, or -1 unless it occurs exactly once."""
    order = np.argsort(keys)
    first = np.searchsorted(keys[order], wanted, "left")
    stop = np.searchsorted(keys[order], wanted, "right")
    return np.where(stop - first == 1, order[first.clip(max=len(keys) - 1)], -1)


def _find_links(graph: Topology, ends: Array) -> Array:
    """Return the link between each pair of nodes, or -1."""

    def keys(pairs: Array) -> Array:
        return np.sort(pairs, axis=-1) @ (graph.nodes, 1)

    return _lookup(keys(graph.ends), keys(ends))


def _find_cycles(graph: Topology, cycles: Array, nodes: Array) -> Array:
    """Return the cycle with each row of nodes, or -1.

    The nodes must be in order around the cycle, unless no other cycle has the same ones. To look up
    a set, we give each member a random tag and hash the set as the sum of its tags.
    """
    tags = np.random.default_rng(0).integers(_TAG_RANGE, size=max(graph.links, graph.nodes) + 1)
    links = _find_links(graph, np.stack([nodes, np.roll(nodes, -1, axis=1)], axis=-1))
    by_links = _lookup(tags[cycles].sum(axis=1), tags[links].sum(axis=1))
    # The ends of a cycle's links hold each of its nodes twice.
    node_hashes = tags[graph.ends].sum(axis=1)[cycles].sum(axis=1)
    by_nodes = _lookup(node_hashes, 2 * tags[nodes].sum(axis=1))
    return np.where(by_links >= 0, by_links, by_nodes)
