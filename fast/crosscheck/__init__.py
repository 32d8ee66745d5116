"""Compiled code for ``triadyn check``, which compares another program's output with the model.

============  ==================================================================================
`tables`      a graph and a rule as flat arrays, which both of the following read
`variants`    simulates the model as other programs may have written it, mistakes included
`logs`        follows a log of flips, and adds up what a rule expects of each
============  ==================================================================================

Nothing here mirrors the reference. `triadyn.crosscheck` explains how the results are used.
"""
