"""Transitions whose answer is known, with the small sweeps that a user might make of each."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

_TWO_DIMENSIONS = {"inverse_nu": 3 / 4, "beta_over_nu": 5 / 48, "gamma_over_nu": 43 / 24}
_THREE_DIMENSIONS = {"inverse_nu": 1.1410, "beta_over_nu": 0.47705, "gamma_over_nu": 2.0459}
_MEAN_FIELD = {"inverse_nu": 1 / 3, "beta_over_nu": 1 / 3, "gamma_over_nu": 1 / 3}  # in N

# Without a triangle the start is final, so the negative links are the bonds of bond percolation.
_NO_TRIANGLE = {"k": 3, "p": 0.5}
# An even cycle of negative links is balanced, so the links that dilution keeps are the bonds.
_ALL_NEGATIVE = {"k": 4, "p": 0.5, "positive": 0}


@dataclass(frozen=True)
class Transition:
    """A known transition. Each trial takes one of the `sizes`, `steps` and `runs` at random."""

    name: str
    topology: str
    over: str
    threshold: float  # the range of a trial is placed at random around this
    model: dict[str, Any]
    sizes: tuple[tuple[int, ...], ...]
    steps: tuple[float, ...]
    runs: tuple[int, ...] = (100, 200, 400, 1000)
    kind: str = "continuous"
    exponents: dict[str, float] = field(default_factory=dict)
    universality: str | None = None
    analysis: dict[str, Any] = field(default_factory=dict)  # keywords for `analyse`
    has_limit: bool = True  # False if the threshold grows with the size, so that none is checked
    values: tuple[float, ...] = ()  # the same grid for every trial, in place of a random one
    held_back: bool = True  # False if the method was designed or tuned on this transition

    def model_at(self, size: int, value: float) -> dict[str, Any]:
        """Return the options of the model at one size and one value of the option that varies."""
        return self.model | {"size": size, self.over: value}

    def design(self, rng: np.random.Generator) -> tuple[tuple[int, ...], list[float], int]:
        """Draw the sizes, the values of the option and the number of runs of one trial."""
        sizes = self.sizes[rng.integers(len(self.sizes))]
        runs = int(rng.choice(self.runs))
        if self.values:
            return sizes, list(self.values), runs
        step = rng.choice(self.steps)
        # The centre is a multiple of half a step, so only some grids hit a round threshold.
        centre = (round(2 * self.threshold / step) + rng.integers(-4, 5)) * step / 2
        reach = rng.integers(4, 7)
        values = (centre + step * np.arange(-reach, reach + 1)).round(6)
        is_probability = self.over not in ("degree", "temperature")
        return sizes, [float(v) for v in values if v > 0 and not (is_probability and v > 1)], runs


_SQUARE = Transition(
    "square bonds",
    "square",
    "positive",
    1 / 2,
    _NO_TRIANGLE,
    sizes=((6, 12, 24), (8, 16, 32), (6, 8, 12), (8, 16)),
    steps=(0.01, 0.02, 0.04),
    exponents=_TWO_DIMENSIONS,
    universality="two dimensions",
)
_DILUTED = replace(
    _SQUARE,
    name="local rule, triangular, keep 0.9",
    topology="triangular",
    over="p",
    threshold=0.5487,  # this is measured, to 0.0003
    model={"keep": 0.9},
    sizes=((9, 17, 33), (7, 11, 17), (9, 17)),
    runs=(100, 200, 400),
)
_RANDOM = Transition(
    "Erdos-Renyi, over degree",
    "erdos-renyi",
    "degree",
    2,  # half of the links are negative, and the few triangles change nothing at large N
    {"p": 0.5},
    sizes=((50, 100, 200), (100, 200, 400), (100, 300, 900)),
    steps=(0.1, 0.2),
    runs=(100, 200, 400),
    exponents=_MEAN_FIELD,
    universality="mean field",
)
_CUBIC_JUMP = Transition(
    "local rule, cubic",
    "cubic",
    "p",
    1 / 2,  # by the symmetry between the two signs at even k
    {},
    sizes=((4, 5, 6), (4, 6)),
    steps=(0.005, 0.01, 0.02),
    runs=(30, 50, 100),
    kind="jump",
)
_HEAT_BATH = Transition(
    "heat bath, complete",
    "complete",
    "temperature",
    14,
    {"rule": "heat-bath", "positive": 1, "average": (50, 100)},
    sizes=((20, 24, 28), (24, 28), (28,)),
    steps=(0.5, 1),
    runs=(20, 40),
    kind="jump",
    analysis={"of": "energy"},
    has_limit=False,
)

_USED_IN_DESIGN = (
    replace(
        _SQUARE,
        name="square bonds, L = 6, 12, 24, 1000 runs",
        sizes=((6, 12, 24),),
        values=tuple(np.linspace(0.42, 0.58, 9).round(2)),
        runs=(1000,),
    ),
    replace(
        _DILUTED,
        name="keep 0.9, L = 9, 17, 33, 200 runs",
        sizes=((9, 17, 33),),
        values=tuple(np.linspace(0.3, 0.7, 11).round(2)),
        runs=(200,),
    ),
    _SQUARE,
    replace(_SQUARE, name="square bonds, without wraps", analysis={"wrapping": False}),
    _DILUTED,
    _RANDOM,
    _CUBIC_JUMP,
    _HEAT_BATH,
)
_HELD_BACK = (
    replace(
        _SQUARE,
        name="triangular bonds",
        topology="triangular",
        over="keep",
        threshold=0.347296,
        model=_ALL_NEGATIVE,
        sizes=((7, 13, 25), (5, 9, 17), (9, 17)),
    ),
    replace(_SQUARE, name="honeycomb bonds", topology="honeycomb", threshold=1 - 0.652704),
    replace(_SQUARE, name="square bonds, open", model=_NO_TRIANGLE | {"boundary": "open"}),
    replace(
        _SQUARE,
        name="cubic bonds",
        topology="cubic",
        threshold=1 - 0.2488126,
        sizes=((4, 6, 8), (4, 8, 12), (6, 12)),
        steps=(0.005, 0.01, 0.02),
        exponents=_THREE_DIMENSIONS,
        universality="three dimensions",
    ),
    replace(
        _RANDOM,
        name="Erdos-Renyi, degree 4, over positive",
        over="positive",
        threshold=3 / 4,
        model={"p": 0.5, "degree": 4},
        steps=(0.01, 0.02),
    ),
    replace(
        _CUBIC_JUMP,
        name="local rule, complete, k = 4",
        topology="complete",
        model={"k": 4},
        sizes=((6, 8, 10), (8, 12)),
    ),
    replace(
        _HEAT_BATH,
        name="Metropolis, complete",
        model=_HEAT_BATH.model | {"rule": "metropolis"},
    ),
    Transition(
        "local rule, complete, stationary negative fraction",
        "complete",
        "p",
        1 / 2,  # the negative fraction vanishes there as a square root
        {"average": (50, 100)},
        sizes=((16, 24, 32), (12, 24)),
        steps=(0.01, 0.02, 0.04),
        runs=(20, 40),
        analysis={"of": "stationary_negative_fraction"},
    ),
)
TRANSITIONS = (*(replace(each, held_back=False) for each in _USED_IN_DESIGN), *_HELD_BACK)
