"""The plan of the study of wrapping probabilities: what is run, and how it is judged.

The plan was fixed before the runs, after a pilot of two minutes whose runs are not used. The pilot
showed P(wraps = 2) falling with L at the Ising point, and P(wraps >= 1) nearly constant there.

As L grows, a wrapping probability tends to 1 below the threshold and to a constant at it. Above the
threshold P(wraps = 2) tends to 0. P(wraps >= 1) cannot fall below the fraction of twisted states,
because those always have a wall around the torus. So the two hypotheses predict this:

==========================  ===================================  ===============================
threshold                   at p = 0.4625                        at the Ising point
==========================  ===================================  ===============================
0.4625(5), the paper's      both probabilities settle            P(wraps = 2) falls to 0, faster
                                                                 and faster
0.4641016, the Ising point  both rise to 1, faster and faster    both settle
==========================  ===================================  ===============================

A difference is significant at 3 standard errors. Errors come from redrawing the counts of runs.

1. Does a probability settle? At the paper's value, at two of its errors above that, and at the
   Ising point, take the change of each probability between the two `COMPARED_SIZES`, from the runs
   at that p alone. A significant rise contradicts a threshold at or below that p. A fall leaves it
   undecided, because the correction to scaling gives one as well as a lower threshold does.
2. Where do the curves of successive sizes cross? Fit the logit of each probability by a parabola
   in p, size by size, and take the crossing within the p that both sizes have. The crossings tend
   to the threshold. Extrapolate those of P(wraps = 2) as limit - a L^-w, with w free within
   `DRIFT_EXPONENTS`. The limit contradicts a hypothesis if it differs from it significantly. It
   supports one if it does not, and has an error below `USEFUL_ERROR`.
"""

from refimpl.theory.ising import P_C

SEED = 513
ROUNDS = 20  # each round adds runs to every point, so an interrupted sweep covers them all evenly

PUBLISHED, PUBLISHED_ERROR = 0.4625, 0.0005
TESTED_PS = (PUBLISHED, 0.4635, P_C)

# Each part has its values of p, and for each size the runs that one round adds. Small lattices are
# cheap and their curves are flat, so they get a wider range. The numbers of runs are chosen to give
# all the crossings about the same error.
PARTS = (
    ((0.4615, *TESTED_PS, 0.4647, 0.4657), {33: 2000, 65: 1200, 129: 500}),
    ((*TESTED_PS, 0.4647), {257: 250, 513: 100}),
)

SIGNIFICANT = 3  # standard errors
COMPARED_SIZES = (129, 513)
DRIFT_EXPONENTS = (0.3, 3.0)
USEFUL_ERROR = 0.0004  # a quarter of the distance between the two hypotheses
