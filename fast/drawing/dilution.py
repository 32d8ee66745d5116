"""Dilution, which keeps each link with some probability. This mirrors `refimpl.graphs.dilute`.

The cycles of a diluted graph are those that have lost no link, so they need no search. Links and
cycles keep their order. To avoid branches, the loops below write every item to the next free place,
and advance that place only if the item is kept. Otherwise the next item overwrites it.
"""

from fast.drawing.tasks import Task
from fast.graph.arrays import Graph
from fast.kernel import Run
from fast.support.compiling import compiled_without_allocation
from fast.support.random_streams import load_state, next_bits, store_state, unit_interval
from fast.support.structs import Int32s
from fast.wrapping import SEAM_ROW


class Dilution(Task):
    """The task copies the part of the graph `whole` that survives into `graph`.

    `graph` must have room for all the links of `whole`. The two may be the same object if a
    generator has just written its links, and its cycles are not listed yet.
    """

    whole: Graph
    keep: float  # the probability that a link is kept
    numbers: Int32s  # the new number of each link of the whole graph, or -1 if it is removed

    @classmethod
    def of(cls, graph: Graph, whole: Graph, keep: float) -> "Dilution":
        """Create the task, and allocate its memory."""
        return cls(graph=graph, whole=whole, keep=keep, numbers=whole.read("max_links"))

    @compiled_without_allocation
    def work(self, run: Run) -> bool:
        """Choose the links that are kept, and copy them with their cycles, seams and signs."""
        whole, graph, numbers, keep = self.whole, self.graph, self.numbers, self.keep
        all_links, k = whole.links, whole.k
        run.steps += all_links + k * whole.cycles

        links, state = 0, load_state(run.stream)
        for link in range(all_links):
            bits, state = next_bits(state)
            is_kept = unit_interval(bits) < keep
            u, v = whole.ends[2 * link], whole.ends[2 * link + 1]
            graph.ends[2 * links], graph.ends[2 * links + 1] = u, v
            numbers[link] = is_kept * (links + 1) - 1  # `links` if it is kept, and otherwise -1
            links += is_kept
        store_state(run.stream, state)
        graph.links = links
        if whole.is_drawn:  # it comes from a generator, which writes nothing but links
            return True

        # Cycles that do not fit are still counted, and all go to the spare place at the end.
        cycles, spare = 0, graph.max_cycles
        for cycle in range(whole.cycles):
            first, lowest = k * min(cycles, spare), 0
            for side in range(k):
                number = numbers[whole.cycle_links[k * cycle + side]]
                graph.cycle_links[first + side] = number
                lowest = min(lowest, number)
            cycles += lowest == 0  # it is -1 if any link of the cycle was removed
        graph.cycles = cycles

        # Keep the surviving links across the seams of a torus, for `fast.wrapping`.
        rows = 0
        for row in range(whole.seam_links):  # a row begins with the number of its link
            for i in range(SEAM_ROW):
                graph.seam_rows[SEAM_ROW * rows + i] = whole.seam_rows[SEAM_ROW * row + i]
            number = graph.seam_rows[SEAM_ROW * rows] = numbers[whole.seam_rows[SEAM_ROW * row]]
            rows += number >= 0
        graph.seam_links = rows

        # These last two arrays are empty unless the order is sequential, or the signs are given.
        place = 0
        for i in range(len(whole.link_order)):
            number = graph.link_order[place] = numbers[whole.link_order[i]]
            place += number >= 0

        for link in range(len(whole.given)):
            if numbers[link] >= 0:
                graph.given[numbers[link]] = whole.given[link]
        return True
