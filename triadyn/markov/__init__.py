"""The function `exact`, which solves the dynamics on a small graph as a Markov chain.

The frozen states are absorbing, and the chain gives the probability of ending in each of them. The
heat-bath rule never freezes, so for it the result is the Boltzmann distribution.

`chain` sets up the chain of a model, `run` solves it, and `solution` holds the result. The
mathematics is in `refimpl.chain` and `refimpl.exact`.
"""
