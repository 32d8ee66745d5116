"""The check of a table of runs, a table of means, or a curve against time.

`final_states` reads the first two and `curves` the third; `curve_detection` keeps a curve from
being taken for runs. All three become the `Measurements` of the module `measurements`, which
`verdict` tests against our own runs. After a disagreement, `diagnosis` tries the usual causes, and
`fitting` looks for a value of p or of another option that would explain the data. `trials` tests
the data against each such variant of the model. After an agreement, `rivals` uses it to find out
what else would have agreed.
"""
