"""Simulate social-balance (Heider) dynamics on signed graphs.

Each link of a graph is positive (friendly) or negative (hostile). A cycle with an odd number of
negative links is frustrated, and the dynamics flips links until no frustrated cycle is left.

- `simulate` makes Monte Carlo runs of one model, and `sweep` stores runs over a grid of options.
- `exact` solves the Markov chain of a small graph, and `theory` gives the known closed forms.
- `analyse` finds a percolation threshold and its exponents by finite-size scaling.
- `check` tests the output of your own simulator.
- `inspect` measures how far a signed network is from balance.
- `show` animates the dynamics.

All the public names are listed in ``__init__.pyi``.

Examples
--------
>>> import triadyn
>>> result = triadyn.simulate("triangular", size=9, p=0.4641, runs=10, rng=1)
>>> result.frozen
10
"""

from typing import Any

import lazy_loader

from triadyn.common.shadowing import check_not_shadowed

# Each name is imported at first use, so that a command loads only what it needs.
_load, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)


def __getattr__(name: str) -> Any:
    """Import a public name when it is first used. Editors read the names from the stub file."""
    if name in __all__:
        check_not_shadowed()
    return _load(name)
