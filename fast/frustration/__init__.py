"""The inner loops of the search for the frustration index, which `triadyn.balance` runs.

Read the docstring of `triadyn.balance.frustration` first: it states the problem, defines *split*,
*violated* and *cost*, and says how these methods work together.

`annealing` finds good splits, which are upper bounds. `packing` gives lower bounds from the
frustrated cycles that `short_cycles` finds. `russian_doll` solves a small graph exactly.

A sparse graph is given in compressed sparse row form. Each link appears as two *arcs*, one from
each end. The arcs from node u have the numbers ``starts[u]`` to ``starts[u + 1] - 1``, and
``heads[arc]`` is the node that an arc leads to.
"""
