"""A simulator of the three rules on triads, as a user might write it, with switches for faults.

It shares no code with triadyn. Links and triads are numbered, and a graph is held in two arrays:
`sides` has the three links of each triad, and `through` has the triads through each link, padded
with -1. A state is an array that gives each link its sign, +1 or -1.
"""

import math
from collections.abc import Iterable
from enum import IntEnum, auto
from itertools import combinations

import numba
import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Link = tuple[int, int]  # two nodes, the lower one first
Triad = tuple[int, int, int]  # three nodes

_NO_LINK = -1
_ONE_DIRECTION_BIAS = 0.7  # the probability of the replacement in `Fault.ONE_DIRECTION`


class Rule(IntEnum):
    """The rules that the simulator knows."""

    LOCAL = auto()
    CONSTRAINED = auto()
    HEAT_BATH = auto()


class Fault(IntEnum):
    """The mistakes that can be switched on in the dynamics."""

    NONE = auto()

    # Mistakes in the local rule:
    BRANCH_WEIGHT = auto()  # the negative link has the weight p, and EACH positive link 1 - p
    IF_ELSE_IF = auto()  # "if random() < p ... else if random() < 1 - p", so neither may happen
    IF_IF = auto()  # "if random() < p ... if random() < 1 - p", so both may happen
    FIRST_POSITIVE = auto()  # of the two positive links, always the first is flipped
    LINK_FIRST = auto()  # a link is picked first, and then flipped with probability p or 1 - p
    ALL_NEGATIVE_WITH_P = auto()  # an all-negative triad is repaired only with probability p

    # Mistakes in the other rules:
    BEST_LINK = auto()  # the constrained rule proposes the triad's best link, not a random one
    TIES_FLIP = auto()  # it always makes a flip that leaves the frustration unchanged
    METROPOLIS = auto()  # the Metropolis acceptance stands in for the heat bath
    SYNCHRONOUS = auto()  # the heat bath redraws all links at once, at the times 1, 2, 3 and so on

    # Mistakes in picking triads, counting attempts and stopping:
    SEQUENTIAL = auto()  # the triads, or the links under the heat bath, are visited in turn
    SHUFFLED = auto()  # they are visited in a new random order in each sweep
    ONE_DIRECTION = auto()  # a triangle that points one way is often replaced by its neighbour
    REPEATS_TRIAD = auto()  # with probability 1/2, the previous triad is picked again
    IDLE_NOT_COUNTED = auto()  # picking a balanced triad does not count as an attempt
    STOPS_EARLY = auto()  # a run stops when two frustrated triads are left
    NEVER_FLIPS = auto()  # a run ends as it started


def lattice_triads(size: int, boundary: str) -> list[Triad]:
    """List the triangles of a triangular lattice. Those that point up and down alternate.

    A staggered lattice has size - 1 rows, and each odd row is shifted by half a step.
    """
    rows = size - 1 if boundary == "staggered" else size
    cell_rows, cell_columns = (rows - 1, size - 1) if boundary == "open" else (rows, size)
    triads = []
    for y in range(cell_rows):
        for x in range(cell_columns):
            # A cell has the corners a and b in its own row, and c and d in the next.
            a, b = (y * size + (x + i) % size for i in (0, 1))
            c, d = ((y + 1) % rows * size + (x + i) % size for i in (0, 1))
            is_shifted = boundary == "staggered" and y % 2 == 1
            triads += [(a, b, d), (a, d, c)] if is_shifted else [(a, b, c), (b, d, c)]
    return triads


def complete_triads(size: int) -> list[Triad]:
    """List the triangles of a complete graph."""
    return list(combinations(range(size), 3))


def random_links(size: int, degree: float, is_fixed: bool, rng: np.random.Generator) -> list[Link]:
    """Draw the links of G(N, w) with this mean degree, or of G(N, M) if their number `is_fixed`."""
    pairs = list(combinations(range(size), 2))
    if is_fixed:
        chosen = rng.choice(len(pairs), round(size * degree / 2), replace=False)
    else:
        chosen = np.flatnonzero(rng.random(len(pairs)) < degree / (size - 1))
    return [pairs[i] for i in chosen]


def triads_among(size: int, links: Iterable[Link]) -> list[Triad]:
    """List the triangles that these links form."""
    present = set(links)
    return [(a, b, c) for a, b, c in complete_triads(size) if {(a, b), (b, c), (a, c)} <= present]


def number_links(triads: list[Triad], links: Iterable[Link] = ()) -> tuple[Ints, Ints, Ints]:
    """Give the links numbers, and return the two nodes of each, `sides` and `through`.

    `links` is needed only if some links lie in no triad.
    """
    numbers: dict[Link, int] = {}
    sides = np.zeros((len(triads), 3), np.int64)
    for triad, (a, b, c) in enumerate(triads):
        for side, pair in enumerate(((a, b), (b, c), (c, a))):
            sides[triad, side] = numbers.setdefault((min(pair), max(pair)), len(numbers))
    for pair in links:
        numbers.setdefault(pair, len(numbers))
    most_triads = np.bincount(sides.ravel(), minlength=1).max()
    through = np.full((len(numbers), most_triads + 1), -1)
    for link in range(len(numbers)):
        its_triads = np.flatnonzero((sides == link).any(axis=1))
        through[link, : len(its_triads)] = its_triads
    return np.array(list(numbers)), sides, through


@numba.njit(cache=True)
def run(
    sides: Ints,
    through: Ints,
    states: Ints,
    rule: Rule,
    parameter: float,
    fault: Fault,
    order: Ints,
    sample_at: Ints,
    log: Ints,
    seed: int,
) -> tuple[Ints, Ints, Ints]:
    """Make one run from each row of `states`, and leave the final signs there.

    `parameter` is p, or the temperature. `order` lists the triads, or the links under the heat
    bath, as a sequential sweep visits them. A run is sampled after each number of attempts in
    `sample_at`, and ends at the last of them unless it freezes before. The rows of `log` are filled
    with the attempt and the link of a run's first flips.

    The results are the attempts of each run, its flips, and for each of its samples the numbers of
    negative links and of frustrated triads.
    """
    np.random.seed(seed)  # noqa: NPY002
    runs, links = states.shape
    attempts_by_run = np.zeros(runs, np.int64)
    flips_by_run = np.zeros(runs, np.int64)
    samples = np.zeros((runs, len(sample_at), 2), np.int64)
    stops_at = 2 if fault == Fault.STOPS_EARLY else 0  # frustrated triads
    is_sweeping = fault in (Fault.SEQUENTIAL, Fault.SHUFFLED)
    to_flip = np.zeros(links, np.int64)  # its first `chosen` entries flip in the present attempt
    for i in range(runs):
        signs = states[i]
        frustrated = _count_frustrated(signs, sides)
        attempts = flips = sampled = 0
        triad = -1
        while True:
            has_stopped = rule != Rule.HEAT_BATH and frustrated <= stops_at
            has_stopped = has_stopped or fault == Fault.NEVER_FLIPS
            while sampled < len(sample_at) and (sample_at[sampled] <= attempts or has_stopped):
                samples[i, sampled, 0] = (links - signs.sum()) // 2
                samples[i, sampled, 1] = frustrated
                sampled += 1
            if sampled == len(sample_at):
                break

            visited = _visit(order, attempts, fault) if is_sweeping else -1
            if is_sweeping and rule != Rule.HEAT_BATH:
                triad = visited
            else:
                triad = _pick_triad(triad, len(sides), fault)  # the heat bath ignores it
            a, b, c = sides[triad, 0], sides[triad, 1], sides[triad, 2]
            if rule != Rule.HEAT_BATH and signs[a] * signs[b] * signs[c] > 0:
                if fault != Fault.IDLE_NOT_COUNTED:
                    attempts += 1
                continue
            attempts += 1

            chosen = 1
            if rule == Rule.LOCAL:
                to_flip[0], to_flip[1] = _local_rule(a, b, c, signs, parameter, fault)
                chosen = 2
            elif rule == Rule.CONSTRAINED:
                to_flip[0] = _constrained_rule(a, b, c, signs, sides, through, fault)
            elif fault == Fault.SYNCHRONOUS:
                chosen = links if attempts % links == 0 else 0
                for link in range(chosen):
                    to_flip[link] = _heat_bath(link, signs, sides, through, parameter, fault)
            else:
                link = visited if is_sweeping else int(_uniform() * links)
                to_flip[0] = _heat_bath(link, signs, sides, through, parameter, fault)
            for link in to_flip[:chosen]:
                if link == _NO_LINK:
                    continue
                frustrated += _frustration_change(link, signs, sides, through)
                signs[link] *= -1
                if flips < len(log):
                    log[flips, 0] = attempts
                    log[flips, 1] = link
                flips += 1
        attempts_by_run[i] = attempts
        flips_by_run[i] = flips
    return attempts_by_run, flips_by_run, samples


@numba.njit(cache=True)
def _uniform() -> float:
    return np.random.random()  # noqa: NPY002


@numba.njit(cache=True)
def _count_frustrated(signs: Ints, sides: Ints) -> int:
    count = 0
    for triad in range(len(sides)):
        if signs[sides[triad, 0]] * signs[sides[triad, 1]] * signs[sides[triad, 2]] < 0:
            count += 1
    return count


@numba.njit(cache=True)
def _frustration_change(link: int, signs: Ints, sides: Ints, through: Ints) -> int:
    """Return how much the number of frustrated triads would grow if this link flipped."""
    change = 0
    for i in range(through.shape[1]):
        triad = through[link, i]
        if triad >= 0:
            change += signs[sides[triad, 0]] * signs[sides[triad, 1]] * signs[sides[triad, 2]]
    return change


@numba.njit(cache=True)
def _visit(order: Ints, attempts: int, fault: Fault) -> int:
    """Return the triad or link that a sweep visits after this many attempts."""
    position = attempts % len(order)
    if fault == Fault.SHUFFLED and position == 0:
        np.random.shuffle(order)  # noqa: NPY002
    return int(order[position])


@numba.njit(cache=True)
def _pick_triad(previous: int, triads: int, fault: Fault) -> int:
    """Pick the triad of the next attempt. Before the first attempt, `previous` is -1."""
    if fault == Fault.REPEATS_TRIAD and previous >= 0 and _uniform() < 0.5:
        return previous
    triad = int(_uniform() * triads)
    if fault == Fault.ONE_DIRECTION and _uniform() < _ONE_DIRECTION_BIAS:
        return triad - triad % 2  # the triangles with even numbers all point the same way
    return triad


@numba.njit(cache=True)
def _local_rule(a: int, b: int, c: int, signs: Ints, p: float, fault: Fault) -> tuple[int, int]:
    """Choose which of a frustrated triad's links a, b and c to flip.

    The result is a pair, padded with `_NO_LINK`, because `Fault.IF_IF` can flip two.
    """
    any_link = (a, b, c)[int(_uniform() * 3)]
    if signs[a] + signs[b] + signs[c] == -3:
        if fault == Fault.ALL_NEGATIVE_WITH_P and _uniform() >= p:
            return _NO_LINK, _NO_LINK
        return any_link, _NO_LINK
    if fault == Fault.LINK_FIRST:
        acceptance = p if signs[any_link] < 0 else 1 - p
        return (any_link if _uniform() < acceptance else _NO_LINK), _NO_LINK

    if signs[a] < 0:
        negative, first_positive, second_positive = a, b, c
    elif signs[b] < 0:
        negative, first_positive, second_positive = b, a, c
    else:
        negative, first_positive, second_positive = c, a, b
    takes_first = fault == Fault.FIRST_POSITIVE or _uniform() < 0.5
    positive = first_positive if takes_first else second_positive

    if fault == Fault.IF_IF:
        first_flip = negative if _uniform() < p else _NO_LINK
        second_flip = positive if _uniform() < 1 - p else _NO_LINK
        return first_flip, second_flip
    p_negative = p / (p + 2 * (1 - p)) if fault == Fault.BRANCH_WEIGHT else p
    if _uniform() < p_negative:
        return negative, _NO_LINK
    if fault == Fault.IF_ELSE_IF and _uniform() >= 1 - p:
        return _NO_LINK, _NO_LINK
    return positive, _NO_LINK


@numba.njit(cache=True)
def _constrained_rule(
    a: int, b: int, c: int, signs: Ints, sides: Ints, through: Ints, fault: Fault
) -> int:
    """Propose one of a frustrated triad's links. Return it if it is to flip, or else `_NO_LINK`."""
    link = (a, b, c)[int(_uniform() * 3)]
    change = _frustration_change(link, signs, sides, through)
    if fault == Fault.BEST_LINK:
        link = a
        change = _frustration_change(a, signs, sides, through)
        for other in (b, c):
            other_change = _frustration_change(other, signs, sides, through)
            if other_change < change:
                link, change = other, other_change
    if change == 0:
        return link if fault == Fault.TIES_FLIP or _uniform() < 0.5 else _NO_LINK
    return link if change < 0 else _NO_LINK


@numba.njit(cache=True)
def _heat_bath(
    link: int, signs: Ints, sides: Ints, through: Ints, temperature: float, fault: Fault
) -> int:
    """Redraw the sign of a link. Return the link if it is to flip, or else `_NO_LINK`."""
    # The energy is the frustrated triads minus the balanced ones, so a flip adds 2 * change to it.
    change = _frustration_change(link, signs, sides, through)
    if fault == Fault.METROPOLIS:
        return link if _uniform() < math.exp(-2 * change / temperature) else _NO_LINK
    local_field = change * signs[link]
    new_sign = 1 if _uniform() < 1 / (1 + math.exp(-2 * local_field / temperature)) else -1
    return link if new_sign != signs[link] else _NO_LINK


@numba.njit(cache=True)
def largest_clusters(joints: Ints, states: Ints) -> Ints:
    """Return the number of links in the largest negative cluster of each state.

    `joints` gives each link its two nodes, or its two triads. Negative links that have one of them
    in common are in one cluster. The lowest label is spread along the links until nothing changes.
    """
    largest = np.zeros(len(states), np.int64)
    for i in range(len(states)):
        negative_links = np.flatnonzero(states[i] < 0)
        labels = np.arange(joints.max() + 1)
        has_changed = True
        while has_changed:
            has_changed = False
            for link in negative_links:
                u, v = joints[link, 0], joints[link, 1]
                if labels[u] != labels[v]:
                    labels[u] = labels[v] = min(labels[u], labels[v])
                    has_changed = True
        sizes = np.zeros(len(labels), np.int64)
        for link in negative_links:
            sizes[labels[joints[link, 0]]] += 1
        largest[i] = sizes.max()
    return largest
