"""Any rule that picks links, such as the heat bath, on any graph whose cycles are listed."""

from numba import uint64

from fast.attempts import Block, count_flips, new_block, size_block
from fast.graph.acceptance import Scales, chance_to_accept, count_changes, flip_weighed, new_scales
from fast.graph.cycle_index import ListedKernel, ListedProcess, prepare
from fast.kernel import Run
from fast.rule_tables import note_link
from fast.support.compiling import STEPS_A_CALL, helper
from fast.support.random_streams import draw, load, scale, store
from fast.support.structs import prefetch


class BathProcess(ListedProcess):
    scales: Scales
    block: Block  # of "cycles" of one link

    def begin(self, run: Run) -> None:
        prepare(self.graph, run)
        count_changes(self.graph, self.scales, run)

    def advance(self, run: Run, until: int) -> bool:
        block = self.block
        while run.attempts < until and run.steps < STEPS_A_CALL:
            size_block(block, run, until)
            _pick(self, run)
            note_link(run, block.links[0])  # the next overwrites it, unless it flips
            for i in range(block.size):
                link = block.links[i]
                made = block.tickets[i] < chance_to_accept(self.scales, link)
                block.flipped[i] = -made
                if made:
                    flip_weighed(self.graph, self.scales, link, run)
            count_flips(block, run)
        return run.attempts == until


class BathKernel(ListedKernel):
    def process(self, sampled: bool) -> BathProcess:
        return BathProcess(graph=self.listed(), scales=new_scales(self), block=new_block(1))


@helper
def _pick(process: BathProcess, run: Run) -> None:
    block, starts, others = process.block, process.graph.starts, process.scales.others
    state, links, beside = load(run.stream), run.links, run.k - 1
    for i in range(block.size):
        bits, state = draw(state)
        link, bits = scale(bits, links)
        block.links[i], block.tickets[i] = link, bits >> uint64(1)
        prefetch(others, beside * starts[link])
    store(run.stream, state)
