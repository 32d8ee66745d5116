"""Drawing a new graph for each run, inside the compiled call that makes the runs.

On a sparse graph a run makes fewer flips than there are links, so most of its time goes into
drawing the graph and listing its cycles. That work is a short series of *tasks*, each of which
writes to the arrays of a `fast.graph.arrays.Graph`::

    a named ensemble     a generator, then any dilution, then `fast.graph.triangles`
    a diluted graph      dilution, which also selects the cycles that survive

A run's graph depends only on the seed, the model and the run's number. The reference engine and
``Result.graph`` get it from these same tasks. The tests in tests/fast/drawing compare the tasks
with their definitions in `refimpl`.

============  ===========================================================================
`tasks`       what a task is, and the function that takes a graph through its tasks
`generators`  the mirrors of `refimpl.ensembles`
`dilution`    the mirror of `refimpl.graphs.dilute`
============  ===========================================================================
"""
