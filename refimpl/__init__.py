"""The model, written to be read beside the paper (arXiv cond-mat/0610868).

Read in this order: `rule`, `dynamics`, `balance`, `clusters`; then `lattices`, `graphs` and
`cycles` for where it runs, and `chain` and `exact` for its solution on small graphs.
A state is a networkx graph whose links have the attribute ``sign``, +1 or -1.
"""
