"""numba kernels that mirror `refimpl` over plain arrays.

A state is ``hostile``, a boolean for each link; ``ends`` holds the two nodes of each link. Each
of `lattice`, `graph` and `complete` has a `driver.Process`, which `driver.simulate` runs.
"""
