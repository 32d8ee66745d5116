"""Social-balance dynamics on signed graphs. The public names are listed in ``__init__.pyi``.

>>> import triadyn
>>> result = triadyn.simulate("triangular", size=9, p=0.4625, runs=10, rng=1)
>>> result.frozen
10
"""

import lazy_loader

# Each name is imported at first use, so that a command loads only what it needs.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
