"""The engines make the runs of a model, and return them as a table with one row for each run.

There are two engines, which give the same distribution of results: `reference` drives the plain
Python of `refimpl`, and `compiled` drives the kernels of `fast`. `choice` builds the one that a
model asks for, and `engine` holds what the two have in common. If each run has its own graph,
the kernels get it from one of the `sources`.

Runs are numbered from 0, and are made in *batches* of consecutive runs (`batch`). Each run has its
own random stream, which depends only on the seed, the model's options and the run's number. So the
results do not depend on how the runs are split into batches, or on which worker makes them.

`dispatch` hands batches to a pool of workers (`pools`, and `remote` for other processes). `table`
turns a batch into rows, with the time averages of `averages` and the user's own `observables`.
`estimates` computes means and their errors from the rows, and `cautions` says when to doubt them.
`plateau` tells whether runs that were cut off would gain from more time.
"""
