"""Social-balance dynamics on signed graphs. The public names are listed in ``__init__.pyi``.

>>> import triadyn
>>> result = triadyn.simulate("triangular", size=9, p=0.4625, runs=10, rng=1)
>>> result.frozen
10
"""

from typing import Any

import lazy_loader

from triadyn.common.shadowing import check_neighbours

# Each name is imported at first use, so that a command loads only what it needs.
_load, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)


def __getattr__(name: str) -> Any:
    if name in __all__:
        check_neighbours()
    return _load(name)
