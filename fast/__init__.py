"""numba kernels that mirror `refimpl` over plain arrays.

A state is ``is_negative``, a flag for each link; ``ends`` holds the two nodes of each link. `driver`
makes batches of runs of any `process.Kernel`; `rule` turns a rule of `refimpl` into their tables.

=========  ==========================================================
lattice    a triangular or square torus, under the local rule
graph      listed cycles, under any rule that picks a cycle
bath       listed cycles, under any rule that picks a link
triads     a complete graph at k = 3, where every proposal is accepted
fields     the same, where flips are weighed
unlisted   a complete graph at a larger k, under the local rule
=========  ==========================================================
"""
