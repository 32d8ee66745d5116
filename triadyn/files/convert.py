"""Any networkx or igraph graph, as a simple undirected one with signs +1 and -1."""

import warnings
from collections import Counter
from collections.abc import Hashable
from decimal import Decimal, InvalidOperation
from typing import TYPE_CHECKING, Any, TypeAlias, Union

import networkx as nx

from triadyn.common.checks import TriadynWarning

if TYPE_CHECKING:  # igraph loads matplotlib, so it is imported only where it is used
    import igraph as ig

AnyGraph: TypeAlias = Union[nx.Graph, "ig.Graph"]

SIGN_NAMES = ("sign", "weight", "rating")
_DASHES = str.maketrans(dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014\uff0d", "-"))


def parse_weight(value: Any) -> Decimal | None:
    """A sign or weight as a number, or None. Decimal, so that 0.1 + 0.2 - 0.3 is zero.

    >>> [parse_weight(value) for value in ("-", "\u22122.5", 1, "foe")]
    [Decimal('-1'), Decimal('-2.5'), Decimal('1'), None]
    """
    text = str(value).strip().translate(_DASHES)
    try:
        weight = Decimal(text + "1" if text in ("+", "-") else text)
    except InvalidOperation:
        return None
    return (
        weight if weight.is_finite() and "_" not in text and abs(weight.adjusted()) < 999 else None
    )


def simple_graph(graph: AnyGraph, sign: str | None = None) -> nx.Graph:
    """The graph with one undirected link a pair; the graph itself if it is already so.

    Signs come from the link attribute `sign`, or else from the first of ``sign``, ``weight`` and
    ``rating`` that is present. Weights of directed or repeated links add up; zero sums and loops
    are dropped, with a warning. The caller's graph is not changed.
    """
    if not isinstance(graph, nx.Graph):
        graph = _from_igraph(graph)
    source = _sign_attribute(graph, sign)
    if not (graph.is_directed() or graph.is_multigraph() or nx.number_of_selfloops(graph)) and (
        source is None or (source == "sign" and has_signs(graph))
    ):
        return graph
    return _merged(graph, source)


def has_signs(graph: nx.Graph) -> bool:
    """Whether every link has a ``sign`` of +1 or -1."""
    return all(type(sign) is int and abs(sign) == 1 for *_, sign in graph.edges(data="sign"))


def signed_graph(graph: AnyGraph, sign: str | None = None) -> nx.Graph:
    """Like `simple_graph`, for work that needs signs."""
    graph = simple_graph(graph, sign)
    if not has_signs(graph):
        raise ValueError(
            "the links have no signs: give them a column or attribute called sign, weight or "
            "rating, or name another with the option sign"
        )
    return graph


def _from_igraph(graph: "ig.Graph") -> nx.Graph:
    import igraph as ig

    if not isinstance(graph, ig.Graph):
        raise TypeError(f"expected a networkx or igraph graph, not {type(graph).__name__}")
    names = graph.vs["name"] if "name" in graph.vs.attributes() else range(graph.vcount())
    if len(set(names)) < len(names):
        raise ValueError(f"two vertices are called {Counter(names).most_common(1)[0][0]!r}")
    converted = nx.MultiGraph() if graph.has_multiple() or graph.is_directed() else nx.Graph()
    converted.graph.update({name: graph[name] for name in graph.attributes()})
    converted.add_nodes_from((names[vertex.index], vertex.attributes()) for vertex in graph.vs)
    converted.add_edges_from((names[e.source], names[e.target], e.attributes()) for e in graph.es)
    return converted


def _sign_attribute(graph: nx.Graph, sign: str | None) -> str | None:
    present = {name for *_, data in graph.edges(data=True) for name in data}
    if sign in present:
        return sign
    for wanted in SIGN_NAMES if sign is None else (sign,):
        for name in sorted(present, key=lambda name: (name != wanted, str(name))):
            if str(name).lower() == wanted.lower():
                return name
    if sign is not None:
        found = ", ".join(sorted(map(str, present))) or "none"
        raise ValueError(f"the links have no attribute {sign!r}; they have: {found}")
    return None


def _merged(graph: nx.Graph, source: str | None) -> nx.Graph:
    merged = nx.Graph()
    merged.graph.update(graph.graph)
    merged.add_nodes_from(graph.nodes(data=True))
    totals: dict[tuple[Hashable, Hashable], Decimal] = {}
    loops = repeats = 0
    for u, v, data in graph.edges(data=True):
        if u == v:
            loops += 1
            continue
        weight = Decimal(1) if source is None else parse_weight(data.get(source))
        if weight is None:
            raise ValueError(
                f"the link {u!r} - {v!r} has no usable {source}: {data.get(source)!r} "
                "is not a number, + or -"
            )
        link = (v, u) if (v, u) in totals else (u, v)
        repeats += link in totals
        totals[link] = totals.get(link, 0) + weight
    for link, total in totals.items():
        if total:
            merged.add_edge(*link, **({} if source is None else {"sign": 1 if total > 0 else -1}))
    changes = {
        "repeated or opposite links merged": repeats,
        "loops dropped": loops,
        "links of zero total weight dropped": len(totals) - len(merged.edges),
    }
    if any(changes.values()):
        said = "; ".join(f"{what}: {count}" for what, count in changes.items() if count)
        warnings.warn(said, TriadynWarning, stacklevel=4)
    return merged
