"""The model, written to be read beside the paper (arXiv cond-mat/0610868).

Read in this order: `rules`, `dynamics`, `balance`, `clusters`; then `lattices`, `graphs` and
`cycles` for where it runs, and `chain`, `exact` and `theory` for what can be solved.
A state is a simple networkx graph whose links have the attribute ``sign``, +1 or -1. Arguments are
taken on trust: the package `triadyn` checks and converts them.
"""
