"""The measurements that all the kernels for listed cycles share."""

from fast.graph.arrays import Graph
from fast.kernel import Run
from fast.lattice.torus import Loops, loops_of, sector_of
from fast.observables import add_census, count_negative_links, count_negatives
from fast.support.compiling import helper
from fast.support.structs import Int32s, Struct
from fast.support.union_find import has_two_factions, join, reset_forest
from fast.wrapping import Seams, close_seams, cut_seams, new_seams
from refimpl.lattices import Torus

_LINKS_AT_ONCE = 1024


class Measuring(Struct):
    """The struct holds a graph, and one thread's working memory for measuring final states."""

    graph: Graph
    loops: Loops  # empty unless the graph is a whole torus
    seams: Seams
    negative_links: Int32s  # a buffer for `find_clusters`
    doubled: Int32s  # a buffer for `has_two_factions`


def new_measuring(graph: Graph, torus: Torus | None = None) -> Measuring:
    """Allocate the memory. Give the `torus` if the cycles are all its faces, to get the sector."""
    nodes = graph.read("nodes")
    return Measuring(
        graph=graph,
        loops=loops_of(torus) if torus else Loops(),
        seams=new_seams(graph.seam_rows, nodes),
        negative_links=_LINKS_AT_ONCE,
        doubled=2 * nodes,
    )


@helper
def sample_graph(graph: Graph, run: Run) -> None:
    """Count the negative links, and the cycles by their negative links."""
    add_census(graph.cycle_links, run.cycles, run.is_negative, run.census)
    run.negative = count_negative_links(run.is_negative, run.links)
    run.steps += 1 + run.links + run.cycles * run.k


@helper
def measure_final_state(measuring: Measuring, run: Run) -> None:
    """Find the clusters, how they wrap, the factions, and on a whole torus the sector."""
    graph, is_negative = measuring.graph, run.is_negative
    cut_seams(measuring.seams, graph.seam_links, run)
    find_clusters(measuring, run)
    close_seams(measuring.seams, run)
    run.two_factions = has_two_factions(graph.ends, is_negative, run.links, measuring.doubled)
    if run.frozen and len(measuring.loops.links):
        # A user's rule may freeze while some faces are frustrated, and then there is no sector.
        for cycle in range(run.cycles):
            if count_negatives(graph.cycle_links, cycle * run.k, run.k, is_negative) & 1:
                return
        run.sector = sector_of(is_negative, measuring.loops)


@helper
def find_clusters(measuring: Measuring, run: Run) -> None:
    """Join the ends of each negative link in the union-find forest `run.parent`.

    Each negative link is also counted at one of its ends, in `run.links_at`.
    """
    ends, negative_links = measuring.graph.ends, measuring.negative_links
    reset_forest(run.parent)
    for node in range(len(run.links_at)):
        run.links_at[node] = 0
    for first in range(0, run.links, _LINKS_AT_ONCE):
        found = 0
        for link in range(first, min(first + _LINKS_AT_ONCE, run.links)):
            negative_links[found] = link  # a positive link is overwritten by the next
            found += run.is_negative[link]
        for i in range(found):
            u, v = ends[2 * negative_links[i]], ends[2 * negative_links[i] + 1]
            join(run.parent, u, v)
            run.links_at[u] += 1
