"""The usual causes of a disagreement, and the choice of those to name in a hint.

A *variant* is the model with one difference, such as a bug in the rule or another unit of time.
`variants` says how one is described, and `candidates` lists those that we try. `wrong_rules` holds
their rules, and `other_draws` their random graphs and starts. `tables.diagnosis` and `logs.verdict`
test a user's file against each variant, and `findings` decides which of them to report.
"""
