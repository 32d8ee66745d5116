"""The command `exact`, which solves the dynamics on a small graph as an absorbing Markov chain.

`chain` sets up the chain of a model, `run` solves it, and `solution` holds the result. The
mathematics is in `refimpl.chain` and `refimpl.exact`.
"""
