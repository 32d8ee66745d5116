"""The statistical tests for tables, for curves and for our own engines.

`compare` tests a sample or a mean against a distribution. `distributions` makes those
distributions, from our runs or from the exact Markov chain.
"""
