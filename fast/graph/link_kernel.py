"""Any rule that picks links, such as the heat bath, on any graph whose cycles are listed."""

from numba import uint64

from fast.attempts import Block, count_time, new_block, size_block
from fast.graph.acceptance import (
    Acceptance,
    acceptance_threshold,
    count_changes,
    flip_and_update,
    new_acceptance,
)
from fast.graph.cycle_index import ListedKernel, ListedWorkspace, prepare
from fast.kernel import Run, trace_link
from fast.support.compiling import STEPS_PER_CALL, helper
from fast.support.random_streams import integer_below, load_state, next_bits, store_state
from fast.support.structs import prefetch


class LinkWorkspace(ListedWorkspace):
    acceptance: Acceptance
    block: Block  # of "cycles" of one link

    def begin(self, run: Run) -> None:
        prepare(self.graph, run)
        count_changes(self.graph, self.acceptance, run)

    def advance(self, run: Run, until: int) -> bool:
        block = self.block
        while run.attempts < until and run.steps < STEPS_PER_CALL:
            size_block(block, run, until)
            _pick(self, run)
            trace_link(run, block.links[0])  # the next overwrites it, unless it flips
            for i in range(block.size):
                link = block.links[i]
                made = block.uniforms[i] < acceptance_threshold(self.acceptance, link)
                block.outcomes[i] = -made
                if made:
                    flip_and_update(self.graph, self.acceptance, link, run)
            count_time(block, run)
        return run.attempts == until


class LinkKernel(ListedKernel):
    def workspace(self, sampled: bool) -> LinkWorkspace:
        return LinkWorkspace(
            graph=self.listed(), acceptance=new_acceptance(self), block=new_block(1)
        )


@helper
def _pick(workspace: LinkWorkspace, run: Run) -> None:
    block, starts, others = workspace.block, workspace.graph.starts, workspace.acceptance.others
    state, links, beside = load_state(run.stream), run.links, run.k - 1
    for i in range(block.size):
        bits, state = next_bits(state)
        link, bits = integer_below(bits, links)
        block.links[i], block.uniforms[i] = link, bits >> uint64(1)
        prefetch(others, beside * starts[link])
    store_state(run.stream, state)
