"""The search for the frustration index, which is also called the line index of balance.

The problem
-----------
A *split* puts each node on one of two *sides*. It *violates* the positive links between the sides
and the negative links within a side, and *satisfies* the others. Its *cost* is the total weight of
the violated links, where every link of the user's network has the weight 1. The frustration index
is the smallest cost of any split. By Harary's structure theorem, it is also the smallest number of
links whose signs must be flipped to balance every cycle.

With the sides as spins, this is the ground state of an Ising spin glass, and finding it is NP-hard.
So we keep two bounds. The upper one is the cost of the best split found, and the lower one is
proved for all splits. Where they meet, the index is known.

The *coupling* of a link is its weight times its sign. The *strength* of a node is the total weight
of its links.

The methods
-----------
`reduction` first contracts links that some best split is sure to satisfy. That is where weights
other than 1 come from. The connected components that remain are solved separately, and their
bounds add up. On each of them, several methods take turns:

=======================================  ================  =======================================
method                                   module            gives
=======================================  ================  =======================================
simulated annealing                      `annealing`       upper bounds
fractional packing of frustrated cycles  `linear_program`  lower bounds
branch and cut, on top of that packing   `branch_and_cut`  both, until they meet
Russian doll search                      `dense`           the exact answer for a small component
the eigenvalue bound                     `dense`           a lower bound for a dense component
=======================================  ================  =======================================

Each method is a generator. It takes a short step, improves the bounds of its `Component` if it can,
and yields an estimate of the work done. So `search` can divide the time among the methods and stop
at any moment. The estimates are roughly in nanoseconds, but they are computed from counts and not
read from a clock, so the same seed always gives the same sequence of steps. The constants whose
names end in ``_WORK`` are their coefficients. They affect the speed, never the truth of a bound.

The inner loops are compiled, and are explained in `fast.frustration`.
"""
