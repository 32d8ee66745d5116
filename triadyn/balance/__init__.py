"""The command `inspect`, which measures how balanced one signed network is.

`inspection` has the function and `result` what it returns. Three analyses are quick. The *census*
counts the cycles with each number of negative links. `factions` tests for two factions, which have
only positive links within them and only negative ones between them, and `camps` for any number of
such groups. The two slow analyses are done only on request, by `timed_search`: the search for the
frustration index (`frustration`), and the comparison with shuffled signs (`shuffling`).
"""
