"""The kernel for any rule that picks a link, such as the heat bath, on listed cycles."""

from fast.attempts import Block, count_time, new_block, size_block
from fast.graph.acceptance import (
    Acceptance,
    acceptance_threshold,
    count_changes,
    flip_and_update,
    new_acceptance,
)
from fast.graph.cycle_index import ListedKernel, ListedWorkspace, load_graph
from fast.kernel import Run, trace_link
from fast.support.compiling import STEPS_PER_CALL, helper
from fast.support.random_streams import (
    as_uniform,
    integer_below,
    load_state,
    next_bits,
    store_state,
)
from fast.support.structs import prefetch


class LinkWorkspace(ListedWorkspace):
    """The change that each link's flip would make, and a block of picked links."""

    acceptance: Acceptance
    block: Block

    def begin(self, run: Run) -> None:
        """Load the run's graph, and count the changes."""
        load_graph(self.graph, run)
        count_changes(self.graph, self.acceptance, run)

    def advance(self, run: Run, until: int) -> bool:
        """Make every attempt. Such a run never freezes."""
        block = self.block
        while run.attempts < until and run.steps < STEPS_PER_CALL:
            size_block(block, run, until)
            _pick_links(self, run)
            trace_link(run, block.links[0])  # if it does not flip, the next attempt overwrites it
            for i in range(block.size):
                link = block.links[i]
                accepted = block.uniforms[i] < acceptance_threshold(self.acceptance, link)
                block.outcomes[i] = -accepted
                if accepted:
                    flip_and_update(self.graph, self.acceptance, link, run)
            count_time(block, run)
        return run.attempts == until


class LinkKernel(ListedKernel):
    """Any rule that picks a link, on a graph with listed cycles."""

    def workspace(self, sampled: bool) -> LinkWorkspace:
        """Allocate one thread's workspace."""
        return LinkWorkspace(
            graph=self.new_index(), acceptance=new_acceptance(self), block=new_block(1)
        )


@helper
def _pick_links(workspace: LinkWorkspace, run: Run) -> None:
    """Pick a link for each attempt of the block, and start loading what its flip would touch."""
    block, starts = workspace.block, workspace.graph.starts
    other_links, per_cycle = workspace.acceptance.other_links, run.k - 1
    state, links = load_state(run.stream), run.links
    for i in range(block.size):
        bits, state = next_bits(state)
        link, bits = integer_below(bits, links)
        block.links[i], block.uniforms[i] = link, as_uniform(bits)
        prefetch(other_links, per_cycle * starts[link])
    store_state(run.stream, state)
