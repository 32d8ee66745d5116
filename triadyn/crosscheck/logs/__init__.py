"""The check of a log of flips.

`reading` turns the file into the numbers of links and cycles, and `replay` follows it under a rule,
which gives the probability of every flip. If one has the probability 0, `impossible` describes it.
Otherwise `frequencies` tests whether each kind of flip is as frequent as the rule says. `verdict`
leads through these steps, and repeats them under the usual mistakes and under the value of p or of
the temperature that `maximum_likelihood` finds. In the sequential order, `sweeps` takes the place
of `replay`. If a log passes, `rivals` finds whether a very different rule would explain it too.
"""
