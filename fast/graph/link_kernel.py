"""The kernel for any rule that picks a link, such as the heat bath, on listed cycles."""

from fast.attempts import Block, count_time, new_block
from fast.graph.acceptance import (
    Acceptance,
    count_changes,
    flip_and_update,
    new_acceptance,
    threshold_for_change,
)
from fast.graph.cycle_index import ListedKernel, ListedWorkspace, load_graph
from fast.kernel import Run, trace_link
from fast.orders import (
    SYNCHRONOUS,
    begin_block,
    begin_order,
    begins_synchronous_step,
    new_order,
    pick_block,
)
from fast.support.compiling import STEPS_PER_CALL, helper
from fast.support.structs import Int32s, copy, prefetch


class LinkWorkspace(ListedWorkspace):
    """The change that each link's flip would make, and a block of picked links."""

    acceptance: Acceptance
    block: Block
    changes_before_step: Int32s  # the snapshot from which a synchronous step is decided

    def begin(self, run: Run) -> None:
        """Load the run's graph, and count the changes."""
        load_graph(self.graph, run)
        begin_order(self.order, run.links)
        count_changes(self.graph, self.acceptance, run)

    def advance(self, run: Run, until: int) -> bool:
        """Make every attempt. Such a run never freezes."""
        block, acceptance = self.block, self.acceptance
        is_synchronous = self.order.update == SYNCHRONOUS
        changes = self.changes_before_step if is_synchronous else acceptance.changes
        while run.attempts < until and run.steps < STEPS_PER_CALL:
            if begins_synchronous_step(self.order):
                copy(acceptance.changes, 0, self.changes_before_step, 0, run.links)
            begin_block(self.order, block, run, until)
            _pick_links(self, run)
            trace_link(run, block.links[0])  # if it does not flip, the next attempt overwrites it
            for i in range(block.size):
                link = block.links[i]
                accepted = block.uniforms[i] < threshold_for_change(acceptance, changes[link])
                block.outcomes[i] = -accepted
                if accepted:
                    flip_and_update(self.graph, acceptance, link, run)
            count_time(block, run)
        return run.attempts == until


class LinkKernel(ListedKernel):
    """Any rule that picks a link, on a graph with listed cycles."""

    def workspace(self) -> LinkWorkspace:
        """Allocate one thread's workspace."""
        return LinkWorkspace(
            **self.shared_fields(),
            order=new_order(self.update, self.links),
            acceptance=new_acceptance(self),
            block=new_block(1),
            changes_before_step=self.links if self.update == "synchronous" else 0,
        )


@helper
def _pick_links(workspace: LinkWorkspace, run: Run) -> None:
    """Pick a link for each attempt of the block, and start loading what its flip would touch."""
    graph, order, block = workspace.graph, workspace.order, workspace.block
    other_links, per_cycle = workspace.acceptance.other_links, run.k - 1
    pick_block(order, block, run)
    for i in range(block.size):
        link = order.picks[i]
        if len(graph.arrays.link_order):
            link = graph.arrays.link_order[link]
        block.links[i] = link
        prefetch(other_links, per_cycle * graph.starts[link])
