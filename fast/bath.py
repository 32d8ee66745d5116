"""Any rule that picks links, such as the heat bath, on any graph whose cycles are listed."""

from numba import uint64

from fast.compiled import STEPS_A_CALL
from fast.listed import Listed, ListedKernel, finish_listed, is_frustrated, prepare, sample_listed
from fast.process import Process, Run
from fast.rule import acceptances, chance_to_accept, note_link
from fast.streams import draw, load, scale, store
from fast.structs import Bytes, Words


class BathProcess(Process):
    graph: Listed
    acceptance: Words
    frustrated: Bytes  # for each cycle

    def begin(self, run: Run) -> None:
        prepare(self.graph, run)
        for cycle in range(run.cycles):
            self.frustrated[cycle] = is_frustrated(self.graph, cycle, run)

    def advance(self, run: Run, until: int) -> bool:
        starts, through, frustrated = self.graph.starts, self.graph.through, self.frustrated
        cost, state = 2 + int(self.graph.cycles_a_flip), load(run.stream)
        size = min(until - run.attempts, 1 + STEPS_A_CALL // cost)
        for _ in range(size):
            bits, state = draw(state)
            link, bits = scale(bits, run.links)
            change = 0
            for i in range(starts[link], starts[link + 1]):
                change += 1 - 2 * frustrated[through[i]]
            if bits >> uint64(1) < chance_to_accept(self.acceptance, change):
                run.hostile[link] ^= 1
                for i in range(starts[link], starts[link + 1]):
                    frustrated[through[i]] ^= 1
                note_link(run, link)
                run.flips += 1
        store(run.stream, state)
        run.attempts, run.steps = run.attempts + size, run.steps + size * cost
        return run.attempts == until

    def sample(self, run: Run) -> bool:
        return sample_listed(self.graph, run)

    def finish(self, run: Run) -> None:
        finish_listed(self.graph, run)


class BathKernel(ListedKernel):
    def process(self, sampled: bool) -> BathProcess:
        return BathProcess(
            graph=self.listed(),
            acceptance=acceptances(self.rule, self.most_cycles_a_link()),
            frustrated=self.cycles,
        )
