"""The check of a table of runs, a table of means, time averages, or a curve against time.

`final_states` reads the first two, `averages` the third, and `curves` the last. `state_columns`
defines the columns of averages and curves, and `curve_detection` keeps a curve from being taken for
runs. Every file becomes the `Measurements` of the module `measurements`, which `verdict` tests
against our own runs.

`trials` tests the same data against variants of the model. After an agreement, `rivals` uses it to
find out what else would have agreed. After a disagreement, `diagnosis` uses it to try the usual
causes, and `fitting` looks for a value of p or of another option that would explain the data.
"""
