"""The reference implementation of social-balance (Heider) dynamics, written to be read.

Start with `algorithms`, which has the paper's whole algorithm in one short file. The other modules
generalise it to more rules, and add the graphs, the measurements and the exact solutions.

==============  ========================================================================
`rules`         what a rule is, and the local, constrained and thermal rules
`orders`        the orders in which cycles or links are updated
`dynamics`      the loop of `algorithms.literal`, for any rule, one attempt at a time
`clock`         how attempts are counted as time
`lattices`      the geometry of the lattices
`graphs`        lattices as networkx graphs, dilution, and random signs
`ensembles`     random graphs
`cycles`        the k-cycles of a graph
`balance`       frustrated cycles, factions, and the frustration index
`clusters`      the clusters of negative links, whose percolation the paper studies
`wrapping`      whether such a cluster wraps around a torus
`chain`         the dynamics as a Markov chain on all states of a small graph
`exact`         the solution of that chain
`sweep_chain`   the same for the orders that go in sweeps
`theory`        closed forms for large graphs
`replay`        a check that another program's flips obey a rule
==============  ========================================================================

A state is a simple networkx graph whose links have the attribute ``sign``, which is +1 or -1.
Arguments are taken on trust here. The package `triadyn` checks and converts them for its users.
"""
