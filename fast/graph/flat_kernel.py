"""The kernel for the local rule on a *flat* graph, in which no link lies in more than two cycles.

Open, diluted and honeycomb lattices are flat, and so is a planar mesh whose only k-cycles are its
faces. We therefore call the cycles faces, although the graph need not be planar. The frustrated
ones are annihilating random walkers, and `fast.lattice` moves and times them as it does on a torus.
Two things differ from the torus:

- A face's neighbours follow no pattern, so they are looked up in a table.
- A link at an edge or a hole lies in just one face. A walker that crosses it disappears.

The state of a face is a 16-bit number. Bit 0 says whether it is frustrated, and bit i + 1 whether
its side i is negative. Face number c + 1 is the cycle c. Face 0 stands for the outside: a walker
that enters it toggles nothing there, so it is never frustrated.

Read `fast.lattice.walkers` first, which explains how a walker's *move* is packed into one word.
"""

import numpy as np

from fast.graph.arrays import Graph
from fast.graph.measuring import Measuring, measure_final_state, new_measuring, sample_graph
from fast.kernel import Kernel, Run
from fast.lattice.stages import WalkerWorkspace, current_walk, start_walks, walker_fields
from fast.lattice.walkers import (
    FRUSTRATED,
    NEIGHBOUR_SHIFT,
    OWN_SHIFT,
    Walk,
    side_table,
    walk_fields,
)
from fast.support.compiling import helper, inlined
from fast.support.structs import Bytes, Int64s, UInt16s
from refimpl.arrays import Array
from refimpl.rules import Rule

_OUTSIDE = 0


class FlatWalk(Walk):
    """The walk takes place on the faces of a flat graph."""

    faces: UInt16s
    k: int
    sides: Bytes  # the side that the rule flips, from `side_table`
    # Entry k * face + side is the move across that side, except in one field. Where a move has the
    # new state of the face that is left, this has the bits that change in it. An exclusive or with
    # the present state therefore completes the move.
    crossings: Int64s

    def move_from(self, face: int, state: int, row: int) -> int:
        """Look up the side that the walker crosses, and then what lies beyond it."""
        side = self.sides[row + (state >> 1)]
        return self.crossings[self.k * face + side] ^ state << OWN_SHIFT


class FlatWorkspace(WalkerWorkspace):
    """The workspace holds the graph, and the two copies of its faces that `stages` needs."""

    leader: FlatWalk
    follower: FlatWalk
    graph: Graph
    measuring: Measuring
    entries: Int64s  # a buffer for `_find_neighbours`

    def begin(self, run: Run) -> None:
        """Write the state of each face from the signs, and start the walk."""
        graph, k, faces = self.graph, run.k, self.leader.faces
        run.cycles = graph.cycles
        run.steps += k * run.cycles
        if graph.is_drawn or run.index == 0:  # a fixed graph needs its table only once
            _find_neighbours(graph, self.entries, self.leader.crossings)
        for face in range(run.cycles + 1):
            faces[face] = 0
        for side in range(k):  # here and below, it is faster to put the long loop inside
            for cycle in range(run.cycles):
                is_negative = run.is_negative[graph.cycle_links[k * cycle + side]]
                faces[cycle + 1] ^= is_negative * _side_bits(side)
        start_walks(self, run.cycles + 1, run)

    def sample(self, run: Run) -> bool:
        """Count the negative links, and the faces by their negative links."""
        _write_signs(self, run)
        sample_graph(self.graph, run)
        return True

    def finish(self, run: Run) -> None:
        """Measure the final state."""
        _write_signs(self, run)
        measure_final_state(self.measuring, run)


@inlined
def _side_bits(side: int) -> int:
    """Return the bits of a face's state that are toggled when one of its sides flips."""
    return 2 << side | FRUSTRATED


@inlined
def _entry(cycle: int, side: int) -> int:
    """Return the fields of a move that describe entering a cycle's face through one side."""
    return _side_bits(side) << NEIGHBOUR_SHIFT | cycle + 1


@helper
def _find_neighbours(graph: Graph, entries: Array, crossings: Array) -> None:
    """Fill the table `FlatWalk.crossings`.

    If a link lies in two faces, let a and b be the values of `_entry` for them. The first pass
    stores a ^ b for the link. The second finds what lies beyond the first face as (a ^ b) ^ a = b.
    For a link in only one face this gives 0, which is a move to the outside.
    """
    cycle_links, cycles, k = graph.cycle_links, graph.cycles, graph.k
    for link in range(graph.links):
        entries[link] = 0
    for side in range(k):
        for cycle in range(cycles):
            entries[cycle_links[k * cycle + side]] ^= _entry(cycle, side)
    for side in range(k):
        for cycle in range(cycles):
            beyond = entries[cycle_links[k * cycle + side]] ^ _entry(cycle, side)
            crossings[k * (cycle + 1) + side] = beyond | _side_bits(side) << OWN_SHIFT


@helper
def _write_signs(workspace: FlatWorkspace, run: Run) -> None:
    """Bring `run.is_negative` up to date. A link that lies in no face keeps its initial sign."""
    faces, cycle_links, k = current_walk(workspace, run).faces, workspace.graph.cycle_links, run.k
    for side in range(k):
        for cycle in range(run.cycles):
            run.is_negative[cycle_links[k * cycle + side]] = faces[cycle + 1] >> (side + 1) & 1


class FlatKernel(Kernel):
    """The kernel runs the local rule in random order on a flat graph, for k <= `MAX_PATTERN_K`."""

    def __init__(self, rule: Rule, graph: Graph) -> None:
        self.rule, self.k, self._graph = rule, graph.read("k"), graph
        self.nodes, self.links, self._cycles, *_ = graph.capacity()
        self._intervals, self._sides = side_table(rule, self.k, row_length=2**self.k)

    def workspace(self) -> FlatWorkspace:
        """Allocate one thread's workspace."""
        faces = self._cycles + 1
        crossings = np.empty(self.k * faces, np.int64)
        leader, follower = (
            FlatWalk(
                **walk_fields(self._intervals, faces),
                outside=_OUTSIDE,
                k=self.k,
                sides=self._sides,
                crossings=crossings,
            )
            for _ in range(2)
        )
        return FlatWorkspace(
            **walker_fields(leader, follower),
            graph=self._graph,
            measuring=new_measuring(self._graph),
            entries=self.links,
        )

    def as_links(self, trace: Array) -> Array:
        """Rewrite the trace in terms of links. The walk records a face and its changed bits."""
        cycles = self._graph.cycle_links.reshape(-1, self.k)[trace[:, 0] - 1]
        sides = np.log2(trace[:, 1] >> 1).astype(int)
        return np.column_stack([cycles, cycles[np.arange(len(trace)), sides], trace[:, -1]])
