"""A simulator as a user would write it, with switches for faults. It shares no code with ours."""

import math
from itertools import combinations

import numba
import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]


def lattice(size: int, boundary: str) -> list[tuple[int, int, int]]:
    """The triangles. Staggered: size - 1 rows, each odd one shifted by half a step."""
    rows, triads = size - (boundary == "staggered"), []
    for y in range(rows - (boundary == "open")):
        for x in range(size - (boundary == "open")):
            a, b = (y * size + (x + i) % size for i in (0, 1))
            c, d = ((y + 1) % rows * size + (x + i) % size for i in (0, 1))
            is_shifted = boundary == "staggered" and y % 2
            triads += [(a, b, d), (a, d, c)] if is_shifted else [(a, b, c), (b, d, c)]
    return triads


def complete(size: int) -> list[tuple[int, int, int]]:
    return list(combinations(range(size), 3))


def numbered(triads: list[tuple[int, int, int]]) -> tuple[Ints, Ints, Ints]:
    """The links, each triad's links, and each link's triads followed by -1."""
    number: dict[tuple[int, int], int] = {}
    sides = np.array(
        [
            [
                number.setdefault((min(pair), max(pair)), len(number))
                for pair in ((a, b), (b, c), (c, a))
            ]
            for a, b, c in triads
        ]
    )
    through = np.full((len(number), np.bincount(sides.ravel()).max() + 1), -1)
    for link in range(len(number)):
        own = np.flatnonzero((sides == link).any(axis=1))
        through[link, : len(own)] = own
    return np.array(list(number)), sides, through


FAULTS = (
    "", "weights", "else if", "if if", "first", "link first", "all negative", "no idle", "in turn",
    "best", "ties", "Metropolis", "one way", "early", "sticky",
)  # fmt: skip
(_, WEIGHTS, ELSE_IF, IF_IF, FIRST, LINK_FIRST, ALL_NEGATIVE, NO_IDLE, IN_TURN,
 BEST, TIES, METROPOLIS, ONE_WAY, EARLY, STICKY) = range(len(FAULTS))  # fmt: skip
RULES = ("local", "constrained", "heat-bath")


@numba.njit(cache=True)
def run(
    sides: Ints,
    through: Ints,
    signs: Ints,
    rule: int,
    x: float,
    fault: int,
    marks: Ints,
    log: Ints,
    seed: int,
) -> tuple[Ints, Ints]:
    """From each row of `signs`, until it freezes or to the last of `marks`; x is p or T.

    Returns by run its attempts and flips, and by run and mark its negative links and frustrated
    triads. `log` gets the attempt and the link of the first flips.
    """
    np.random.seed(seed)  # noqa: NPY002
    ends, seen = (
        np.zeros((len(signs), 2), np.int64),
        np.zeros((len(signs), len(marks), 2), np.int64),
    )
    count, links = len(sides), signs.shape[1]
    for r in range(len(signs)):
        s, frustrated, attempt, flips, mark, t = signs[r], 0, 0, 0, 0, -1
        for i in range(count):
            frustrated += s[sides[i, 0]] * s[sides[i, 1]] * s[sides[i, 2]] < 0
        while True:
            is_over = rule != 2 and frustrated <= 2 * (fault == EARLY)
            while mark < len(marks) and (marks[mark] <= attempt or is_over):
                seen[r, mark, 0], seen[r, mark, 1] = (links - s.sum()) // 2, frustrated
                mark += 1
            if mark == len(marks):
                break
            attempt += 1
            if fault == IN_TURN:
                t = (t + 1) % count
            elif not (fault == STICKY and t >= 0 and _draw() < 0.5):
                t = int(_draw() * count)
                t -= t % 2 * (fault == ONE_WAY and _draw() < 0.7)
            a, b, c = sides[t, 0], sides[t, 1], sides[t, 2]
            if rule != 2 and s[a] * s[b] * s[c] > 0:
                attempt -= fault == NO_IDLE
                continue
            if rule == 0:
                first, second = _local(a, b, c, s, x, fault)
            else:
                first, second = _weighed(a, b, c, s, sides, through, rule, x, fault), -1
            for link in (first, second):
                if link >= 0:
                    frustrated += _change(link, s, sides, through)
                    s[link] *= -1
                    if flips < len(log):
                        log[flips, 0], log[flips, 1] = attempt, link
                    flips += 1
        ends[r, 0], ends[r, 1] = attempt, flips
    return ends, seen


@numba.njit(cache=True)
def _draw() -> float:
    return np.random.random()  # noqa: NPY002


@numba.njit(cache=True)
def _change(link: int, s: Ints, sides: Ints, through: Ints) -> int:
    change = 0
    for i in range(through.shape[1]):
        t = through[link, i]
        if t >= 0:
            change += s[sides[t, 0]] * s[sides[t, 1]] * s[sides[t, 2]]
    return change


@numba.njit(cache=True)
def _local(a: int, b: int, c: int, s: Ints, p: float, fault: int) -> tuple[int, int]:
    anyone = (a, b, c)[int(_draw() * 3)]
    if s[a] + s[b] + s[c] == -3:
        return -1 if fault == ALL_NEGATIVE and _draw() >= p else anyone, -1
    if fault == LINK_FIRST:
        return anyone if _draw() < (p if s[anyone] < 0 else 1 - p) else -1, -1
    negative, one, other = (a, b, c) if s[a] < 0 else (b, a, c) if s[b] < 0 else (c, a, b)
    positive = one if fault == FIRST or _draw() < 0.5 else other
    if fault == IF_IF:
        return negative if _draw() < p else -1, positive if _draw() < 1 - p else -1
    if _draw() < (p / (p + 2 * (1 - p)) if fault == WEIGHTS else p):
        return negative, -1
    return -1 if fault == ELSE_IF and _draw() >= 1 - p else positive, -1


@numba.njit(cache=True)
def _weighed(
    a: int, b: int, c: int, s: Ints, sides: Ints, through: Ints, rule: int, heat: float, fault: int
) -> int:
    link = (a, b, c)[int(_draw() * 3)] if rule == 1 else int(_draw() * len(s))
    change = _change(link, s, sides, through)
    if rule == 2 and fault == METROPOLIS:
        return link if _draw() < math.exp(-2 * change / heat) else -1
    if rule == 2:
        new = 1 if _draw() < 1 / (1 + math.exp(-2 * change * s[link] / heat)) else -1
        return link if new != s[link] else -1
    if fault == BEST:
        link, change = a, _change(a, s, sides, through)
        for other in (b, c):
            its = _change(other, s, sides, through)
            if its < change:
                link, change = other, its
    return link if change < 0 or (change == 0 and (fault == TIES or _draw() < 0.5)) else -1


@numba.njit(cache=True)
def largest(groups: Ints, signs: Ints) -> Ints:
    """By run. Negative links are joined if they share a group: a node, or a triad."""
    found = np.zeros(len(signs), np.int64)
    for r in range(len(signs)):
        label, negative, moved = np.arange(groups.max() + 1), np.flatnonzero(signs[r] < 0), True
        while moved:
            moved = False
            for link in negative:
                u, v = groups[link, 0], groups[link, 1]
                if label[u] != label[v]:
                    label[u] = label[v] = min(label[u], label[v])
                    moved = True
        sizes = np.zeros(len(label), np.int64)
        for link in negative:
            sizes[label[groups[link, 0]]] += 1
        found[r] = sizes.max()
    return found
