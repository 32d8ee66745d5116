"""Follow a log under the sequential order, in which an attempt's number says what it visits.

Each flip must lie on the cycle, or be the link, that its attempt visits. The visits between two
flips were idle, which is impossible where the rule must flip, as the local rule must in a
frustrated cycle. Every visit is a trial whose probabilities are known, so we add up over the visits
what `fast.crosscheck.logs` adds up over the flips.

Here a link that a rule picks is treated as a cycle with one side, which is always proposed.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from fast.crosscheck import logs as kernel
from fast.crosscheck.tables import BY_TABLE, cycles_by_link
from refimpl.arrays import Array
from triadyn.crosscheck.causes.variants import Variant, by_nodes
from triadyn.crosscheck.logs.reading import Log
from triadyn.crosscheck.logs.replay import Count, Replay
from triadyn.model.description import Model

_MAX_ENTRIES = 5 * 10**6  # visits times their sides. A longer log is followed only this far.
_CERTAIN = 1 - 1e-12  # a cycle's probabilities may add up to 1 only within rounding
_MIN_PAIRS, _MAX_PAIRS = 30, 300  # of flips, from which a fixed order is recognised
_OTHER_LENGTH = 0.618  # a fraction of a sweep whose small multiples are far from whole sweeps


class _Visits(NamedTuple):
    """The visits up to the last of a log's first `flips`. They do not depend on the rule.

    A row stands for the visits to one cycle between two flips, and the visit that flips has a row
    of its own. The last three arrays have a column for each side.
    """

    flips: int
    obstacle: str | None  # why no rule can make the next flip; empty if the order is not the reason
    flip: Array  # the flip that these visits lead up to
    attempt: Array  # the number in the log of the first of them
    times: Array  # how many they are
    side: Array  # the side that flips, or -1
    links: Array
    is_negative: Array
    changes: Array


@dataclass(frozen=True, kw_only=True)
class SweepReplay(Replay):
    """A replay whose waits are not geometric, since each visit has a probability of its own."""

    log_waits: Array  # the log-probability that each flip comes at its attempt, and no sooner
    count_kinds: Callable[[], dict[int | str, Count]]

    def counts(self) -> dict[int | str, Count]:
        """Count the kinds of flip. Few replays need this, so it is done only on demand."""
        return self.count_kinds()

    def log_likelihoods(self) -> Array:
        """Return the log-likelihood of each flip, together with the wait for it."""
        return np.log(self.probabilities) + self.log_waits


class Sweeps:
    """A log with a column attempt, read as sweeps from the initial signs `start`."""

    def __init__(self, log: Log, model: Model, start: Array) -> None:
        assert log.flips.attempts is not None
        self._log, self._model, self._start = log, model, start
        self._attempts = log.flips.attempts.astype(np.int64)
        graph = model.topology
        self._cycles = graph.cycles(model.k, model.budget)
        if model.rule.picks_cycles:
            self._order = graph.cycles_in_order(model.k, model.budget)
        else:
            self._order = graph.links_in_order()[:, None]
        self._by_first_attempt = [self._walk(first) for first in (1, 0)]

    def replay(self, variant: Variant, count: int) -> Replay:
        """Follow the first `count` flips, with attempts counted from 1 or 0, as fits better."""
        replays = [self._weigh(visits, variant, count) for visits in self._by_first_attempt]
        return max(replays, key=lambda each: (each.made, each.log_likelihoods().sum()))

    def _first_obstacle(self, positions: Array) -> tuple[int, str | None]:
        """Return the first flip that does not fit the visit of its attempt, and the reason."""
        log, visited = self._log, self._order[positions % len(self._order)]
        is_repeated = np.diff(positions, prepend=-1) == 0
        is_repeated[log.flips.starts[:-1]] = False
        is_elsewhere = (visited != log.links[:, None]).all(axis=1) | (positions < 0)
        if self._model.rule.picks_cycles:
            named = self._cycles[log.picked.clip(0, len(self._cycles) - 1)]
            is_other = (named != visited).any(axis=1) | (log.picked == len(self._cycles))
            is_elsewhere |= (log.picked >= 0) & is_other
        if not (is_repeated | is_elsewhere).any():
            return len(log), None
        flip = int((is_repeated | is_elsewhere).argmax())
        if is_repeated[flip] or log.links[flip] < 0:
            return flip, ""
        return flip, f"attempt {self._attempts[flip]} visits {self._in_words(visited[flip])}"

    def _walk(self, first_attempt: int) -> _Visits:
        """Make the flips one by one, and write down the state of all that is visited on the way."""
        log, order, cycles = self._log, self._order, self._cycles
        positions = self._attempts - first_attempt
        flips, obstacle = self._first_obstacle(positions)
        starts, through = _cycles_through(self._model)
        run_starts = set(log.flips.starts.tolist())
        # These rules, and the usual mistakes in them, never alter a balanced cycle.
        skips_balanced = self._model.rule_name in ("local", "constrained")

        # A cycle's product of signs is -1 if it is frustrated, and a link's change is their sum.
        first_products = np.where(self._start[cycles], -1, 1).prod(axis=1)
        first_changes = np.zeros(len(self._start), np.int32)
        np.add.at(first_changes, cycles, first_products[:, None])

        nothing = order[:0]
        rows = [(np.zeros(0, int), nothing, self._start[nothing], first_changes[nothing])]
        entries = 0
        for flip, (link, position) in enumerate(zip(log.links[:flips], positions, strict=False)):
            if entries > _MAX_ENTRIES:
                flips, obstacle = flip, None
                break
            if flip in run_starts:
                is_negative, products = self._start.copy(), first_products.copy()
                changes, begin = first_changes.copy(), 0
            # Nothing changes while we wait, so one sweep shows all that the idle visits meet.
            idle_end = min(position, begin + len(order))
            visited = np.arange(begin, idle_end + 1)
            visited[-1] = position
            links = order[visited % len(order)]
            if skips_balanced:
                matters = np.logical_xor.reduce(is_negative[links], axis=1)
                matters[-1] = True
                visited, links = visited[matters], links[matters]
            rows.append((visited, links, is_negative[links], changes[links]))
            entries += links.size

            affected = through[starts[link] : starts[link + 1]]
            is_negative[link] ^= True
            products[affected] *= -1
            np.add.at(changes, cycles[affected], 2 * products[affected, None])
            begin = position + 1

        visited, links, signs, changes = map(np.concatenate, zip(*rows, strict=True))
        flip_of = np.repeat(np.arange(flips), [len(row[0]) for row in rows[1:]])
        before_flip = positions[flip_of] - visited
        times = np.maximum(-(-before_flip // len(order)), 1)
        sides = np.where(before_flip, -1, (links == log.links[flip_of, None]).argmax(axis=1))
        attempts = visited + first_attempt
        return _Visits(flips, obstacle, flip_of, attempts, times, sides, links, signs, changes)

    def _weigh(self, visits: _Visits, variant: Variant, count: int) -> SweepReplay:
        """Give the visits their probabilities under a rule, and stop at an impossible one."""
        log, model, count = self._log, self._model, min(count, len(self._log))
        tables = variant.tables(variant.model(model), model.topology)
        rows = slice(np.searchsorted(visits.flip, count))
        by_side = tables.acceptance[len(tables.acceptance) // 2 + visits.changes[rows]]
        if model.rule.picks_cycles:
            patterns = visits.is_negative[rows] @ (1 << np.arange(model.k))
            by_side = by_side * tables.proposal.reshape(-1, model.k)[patterns]
        rates, sides = by_side.sum(axis=1), visits.side[rows]
        of_side = by_side[np.arange(len(sides)), sides]

        made = min(visits.flips, count)
        obstacle = visits.obstacle if made < count else None
        is_impossible = np.where(sides < 0, rates > _CERTAIN, of_side == 0)
        if is_impossible.any():
            row = is_impossible.argmax()
            made, obstacle = int(visits.flip[row]), ""
            if sides[row] < 0:
                obstacle = (
                    f"before it, attempt {visits.attempt[row]} visits "
                    f"{self._in_words(visits.links[row])}, and must make a flip there"
                )

        rows = slice(np.searchsorted(visits.flip, made))
        by_side, rates, is_flip = by_side[rows], rates[rows], sides[rows] >= 0
        of_idle = special.xlog1py(np.where(is_flip, 0, visits.times[rows]), -rates.clip(max=1))
        log_waits = np.bincount(visits.flip[rows], of_idle, made) + np.log(rates[is_flip])
        # The random order leaves out the wait for a run's first flip, and its likelihood must be
        # comparable with ours. Attempts count from 0 or from 1, each with the probability 1/2.
        log_waits[log.flips.starts[log.flips.starts < made]] = 0
        log_waits[:1] = np.log(1 / 2)

        state = kernel.new_state(tables, BY_TABLE)
        run_start = log.flips.starts[log.flips.starts <= min(made, len(log) - 1)][-1]
        flipped = np.bincount(log.links[run_start:made], minlength=len(self._start)) % 2 == 1
        kernel.set_signs(tables, state, self._start ^ flipped)
        expected = by_side * visits.times[rows, None]
        np.add.at(state.expected_by_link, visits.links[rows], expected)
        return SweepReplay(
            log=log,
            state=state,
            made=made,
            is_possible=obstacle is None,
            probabilities=of_side[rows][is_flip] / rates[is_flip],
            rates=rates[is_flip],
            idle=np.full(made, -1),
            obstacle=obstacle or "",
            count_kinds=lambda: self._count_kinds(visits, by_side),
            log_waits=log_waits,
        )

    def _count_kinds(self, visits: _Visits, by_side: Array) -> dict[int | str, Count]:
        """Count the flips of each kind among the visits for which `by_side` has probabilities."""
        rows = slice(len(by_side))
        is_negative, changes = visits.is_negative[rows], visits.changes[rows]
        has_flipped = visits.side[rows, None] == np.arange(by_side.shape[1])

        def count(is_of_kind: Array) -> Count:
            q, times = (by_side * is_of_kind).sum(axis=1).clip(max=1), visits.times[rows]
            return Count((has_flipped & is_of_kind).sum(), times @ q, times @ (q * (1 - q)))

        counts: dict[int | str, Count] = {}
        if self._model.rule.picks_cycles:
            branches = kernel.BRANCH + 2 * is_negative.sum(axis=1, keepdims=True) + is_negative
            counts |= {int(branch): count(branches == branch) for branch in np.unique(branches)}
            # A program that prefers some link of a cycle usually goes by the order of the nodes.
            links = visits.links[rows]
            lowest = by_nodes()(self._model.topology, links)[:, :1]
            counts["the link between the lowest nodes flips"] = count(links == lowest)
        return counts | {
            "a visit makes a flip": count(np.ones_like(is_negative)),
            kernel.NEGATIVE: count(is_negative),
            kernel.LOWERS: count(changes < 0),
            kernel.KEEPS: count(changes == 0),
            kernel.RAISES: count(changes > 0),
        }

    def _in_words(self, links: Array) -> str:
        graph = self._model.topology
        nodes = [str(graph.labels[node]) for node in np.unique(graph.ends[links])]
        if len(links) == 1:
            return f"the link {' - '.join(nodes)}"
        return f"the cycle with the nodes {', '.join(nodes)}"


def has_fixed_order(log: Log, model: Model) -> bool:
    """Return whether a log looks like sweeps in some fixed order, which need not be ours.

    Two flips that are a whole number of sweeps apart then always lie on one cycle, or are of one
    link. On a small graph that may happen anyway, so it must be rare for a sweep of another length.
    """
    attempts, picks_cycles = log.flips.attempts, model.rule.picks_cycles
    if attempts is None or log.links.min() < 0:
        return False
    starts, through = _cycles_through(model)

    def visits_to(link: int) -> set[int]:
        return set(through[starts[link] : starts[link + 1]].tolist()) if picks_cycles else {link}

    def matches(length: int) -> list[bool]:
        places = attempts % length
        order = np.argsort(places, kind="stable")
        pairs = np.column_stack([order[:-1], order[1:]])[np.diff(places[order]) == 0]
        pairs = pairs[np.diff(attempts[pairs])[:, 0] != 0][:_MAX_PAIRS]
        return [bool(visits_to(a) & visits_to(b)) for a, b in log.links[pairs].tolist()]

    length = len(through) // model.k if picks_cycles else model.topology.links
    found, control = matches(length), matches(math.ceil(_OTHER_LENGTH * length))
    return len(found) >= _MIN_PAIRS and all(found) and 2 * sum(control) < len(control)


def _cycles_through(model: Model) -> tuple[Array, Array]:
    """Return the fields `starts` and `through` of `Tables`, which list each link's cycles."""
    graph = model.topology
    cycles = graph.cycles(model.k, model.budget)
    return graph.shared(("cycles by link", model.k), lambda: cycles_by_link(cycles, graph.links))[
        :2
    ]
