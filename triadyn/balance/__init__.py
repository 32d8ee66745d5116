"""The command `inspect`, which measures how balanced one signed network is.

`inspection` has the function and `result` what it returns. The census of cycles and the test for
two factions are quick. The two slow analyses are done only on request, by `timed_search`: the
search for the frustration index (`frustration`), and the comparison with shuffled signs
(`shuffling`).
"""
