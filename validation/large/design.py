"""What the study at the Ising point runs, and how it is judged. Fixed before the runs.

Known by then: the scan of p up to L = 1025, and short trials at p_c, frozen and in equilibrium.
One number was set later: the frozen runs at p_c from L = 513 were raised fourfold, once, after a
look at the first quarter.

A difference is real at 3 standard errors. Exponents are slopes of weighted log-log fits.

1. Are the frozen states at p_c critical Ising states? No, if they differ from the equilibrium
   control in the negative share, the share of twisted sectors or P_inf at L = `COMPARED`, or in
   d_f over `COMMON`.
2. Is the clusters' threshold the Ising point?
   - In equilibrium, the p at which U falls to each of `LEVELS` is extrapolated linearly, over
     `LADDER_WINDOW`, to where the two meet. Supported if that is p_c, else contradicted.
   - For the dynamics, U at p_c: L = 2049 less L = 513. Supported if it has settled, to within an
     error of 0.02. Contradicted if it rises. A fall is undecided: a lower threshold gives one,
     and so does an unfinished quench.
3. An unfinished quench. Match each size to the equilibrium state of the same negative share.
   - P_inf: supported if the two agree to `LIKENESS` at each size of `LADDER_WINDOW`; contradicted
     if they differ by really more at any.
   - p_c less the matched p falls as L^-a, over `LARGEST`: a against 2/3, and d_f against
     7/4 - 3a/8.
4. Equilibrium walls: 1/nu against 6/11, from p_c less the p at which U = 1/2, over
   `LADDER_WINDOW`; and beta against 5/6, from P_inf at the two nearest of `BETA_DISTANCES`.

An exponent supports a conjecture if it agrees with it, with an error under a tenth of its value.
It contradicts it if it differs, and has not come nearer than it was one step before: at half the
sizes, or at twice the distances. Else it is undecided.
"""

from refimpl.theory.ising import P_C

SEED = 2049
ROUNDS = 12  # each round adds to every point, so an interrupted sweep is still balanced

# Values of p, and runs a round by size.
APPROACH = ((0.15, 0.4, 0.45, 0.48, 0.55), {65: 100, 257: 10, 1025: 1})
FROZEN = (
    ((P_C,), {33: 1000, 65: 1000, 129: 500, 257: 250, 513: 400, 1025: 120, 2049: 40}),
    APPROACH,
    ((0.05, 0.1, 0.2, 0.25, 0.3, 0.35, 0.425, 0.44, 0.46, 0.47, 0.5, 0.525, 0.6), {65: 20, 257: 2}),
)

# The control: Swendsen-Wang updates a round, by size.
AT_P_C = {33: 1000, 65: 1000, 129: 600, 257: 400, 513: 250, 1025: 150}
LADDER = {33: 1000, 65: 1000, 129: 500, 257: 300, 513: 150}
RUNGS = (0.5, 0.75, 1, 1.4, 2, 3)  # p_c - p, in units of 0.0033 (L / 65)^-0.8
BETA_SIZE, BETA_UPDATES, BETA_DISTANCES = 1025, 25, (0.001, 0.002, 0.004, 0.008)
WARM_UP = 200

COMPARED = 1025
COMMON = (257, 513, 1025)
LARGEST = (513, 1025, 2049)
LADDER_WINDOW = (65, 129, 257, 513)
LEVELS = (0.6, 0.5)
LIKENESS = 0.1
