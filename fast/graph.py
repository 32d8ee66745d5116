"""Any rule that picks cycles, on any graph whose cycles are listed.

While many cycles are active it makes every attempt and keeps no books. While few are, it lists
them and skips the idle attempts. Both have the law of the model, so it is free to change between
them. A rule that weighs its flips needs the books, and always keeps them.
"""

from numba import uint64

from fast.active import Active, can_move, is_active, list_active, skip_idle
from fast.attempts import Block, attempt_block, block_size, new_block
from fast.compiled import STEPS_A_CALL, helper, specialised
from fast.listed import Listed, ListedKernel, finish_listed, prepare, sample_listed
from fast.process import Process, Run, end
from fast.rule import acceptances, proposals, weighs
from fast.streams import draw, load, scale, store
from refimpl.record import Array


class GraphProcess(Process):
    graph: Listed
    active: Active
    block: Block
    busy: float
    few: int  # with more active cycles than this, it is busy
    busy_until: int  # an attempt

    def begin(self, run: Run) -> None:
        prepare(self.graph, run)
        share = 1 / (5 + self.graph.cycles_a_flip) if self.busy < 0 else self.busy
        self.few, self.busy_until = int(share * run.cycles), 0
        _review(self, run)

    def advance(self, run: Run, until: int) -> bool:
        active = self.active
        if run.attempts < self.busy_until:
            _attempt_each(self, run, min(until, self.busy_until))
            if run.attempts == self.busy_until:
                _review(self, run)
            elif run.attempts == until and not _any_active(self, run):
                end(run, True)
        else:
            skip_idle(self.graph, active, run, until, 2 * self.few)
            if active.count == 0:
                end(run, True)
            elif active.count > 2 * self.few:
                _review(self, run)
            elif active.refused > run.cycles or run.attempts == until:
                active.refused = 0
                if not can_move(self.graph, active, run):
                    end(run, False)
        return run.frozen or run.jammed or run.attempts == until

    def sample(self, run: Run) -> bool:
        return sample_listed(self.graph, run)

    def finish(self, run: Run) -> None:
        finish_listed(self.graph, run)


class GraphKernel(ListedKernel):
    busy = -1.0  # the active share above which every attempt is made; if negative, the cheaper

    def process(self, sampled: bool) -> GraphProcess:
        weighing = weighs(self.rule)
        active = Active(
            rule=proposals(self.rule, self.k),
            acceptance=acceptances(self.rule, self.most_cycles_a_link()) if weighing else 0,
            listed=self.cycles + 1,
            slots=self.cycles,
        )
        busy = 1.0 if weighing else self.busy
        return GraphProcess(graph=self.listed(), active=active, block=new_block(self.k), busy=busy)


@helper
def _review(process: GraphProcess, run: Run) -> None:
    """Count the active cycles, and choose how to go on."""
    list_active(process.graph, process.active, run)
    if process.active.count == 0:
        end(run, True)
    elif process.active.count > process.few:  # for long enough to pay for the next review
        spell = min(max(run.attempts >> 1, 2 * run.cycles + 16), 32 * run.cycles + 2**20)
        process.busy_until = run.attempts + spell


@helper
def _any_active(process: GraphProcess, run: Run) -> bool:
    cycle = 0
    while cycle < run.cycles and not is_active(process.graph, process.active, cycle, run):
        cycle += 1
    return cycle < run.cycles


@helper
def _attempt_each(process: GraphProcess, run: Run, until: int) -> None:
    block, links, k = process.block, process.graph.cycles, run.k
    while run.attempts < until and run.steps < STEPS_A_CALL:
        size = block_size(run, until)
        if k == 3:
            _pick(links, run.cycles, 3, block, size, run.stream)
        elif k == 4:
            _pick(links, run.cycles, 4, block, size, run.stream)
        else:
            _pick(links, run.cycles, k, block, size, run.stream)
        attempt_block(block, size, process.active.rule.chances, run)


@specialised
def _pick(links: Array, cycles: int, k: int, block: Block, size: int, stream: Array) -> None:
    state = load(stream)
    for i in range(size):
        bits, state = draw(state)
        cycle, bits = scale(bits, cycles)
        block.tickets[i] = bits >> uint64(1)
        for side in range(k):
            block.links[i * k + side] = links[cycle * k + side]
    store(stream, state)
