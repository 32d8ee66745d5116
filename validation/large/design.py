"""The plan of the study at the Ising point: what is run, and how it is judged.

The plan was fixed before the runs, so that no criterion could be chosen to suit the data. At that
time we knew the scan of p up to L = 1025, and short trials at p_c, both frozen and in equilibrium.
One number was set later: the frozen runs at p_c from L = 513 were raised fourfold, once, after a
look at the first quarter.

A difference is significant at 3 standard errors. Exponents are slopes of weighted log-log fits. U
is the Binder cumulant, and a state is *twisted* if a loop around the torus has an odd number of
negative links.

1. Are the frozen states at p_c critical Ising states? They are not if they differ from the
   equilibrium control in the negative fraction, the twisted fraction or P_inf at `COMPARED_SIZE`,
   or in the largest cluster's dimension d_f over `COMMON_SIZES`.
2. Is the clusters' percolation threshold the Ising point?
   - In equilibrium, find the p at which U falls to each of the two `BINDER_LEVELS`. Extrapolate
     them linearly, over `SCAN_FIT_SIZES`, to where they meet. The answer is supported if that is
     p_c, and contradicted otherwise.
   - For the dynamics, take U at p_c at L = 2049 minus that at L = 513. The answer is supported if U
     has settled, with an error below `SETTLED_ERROR`, and contradicted if U rises. A fall leaves it
     undecided, because a lower threshold would give one, and so would an unfinished quench.
3. Is a frozen state at p_c an unfinished quench, which resembles equilibrium at a smaller p? At
   each size, match it to the equilibrium state that has the same negative fraction.
   - This is supported if their P_inf agree to within `MATCH_TOLERANCE` at each of
     `SCAN_FIT_SIZES`, and contradicted if they differ by significantly more at any.
   - The distance of the matched p from p_c falls as L^-a. Over `LARGEST_SIZES`, test a against 2/3,
     and d_f against 7/4 - 3a/8.
4. With which exponents do domain walls percolate in equilibrium? Test 1/nu against 6/11, from the
   distance to p_c at which U = 1/2, over `SCAN_FIT_SIZES`. Test beta against 5/6, from P_inf at the
   two smallest of `BETA_DISTANCES`.

An exponent supports a conjecture if it agrees with it, and has an error under a tenth of its value.
It contradicts the conjecture if it differs, and has come no nearer than it was one step before:
that is, at half the sizes, or at twice the distances. Otherwise the test is undecided.
"""

from refimpl.theory.ising import P_C

SEED = 2049
ROUNDS = 12  # each round adds runs to every point, so an interrupted sweep covers them all evenly

# The frozen states. Each part has its values of p, and for each size the runs that one round adds.
APPROACH = ((0.15, 0.4, 0.45, 0.48, 0.55), {65: 100, 257: 10, 1025: 1})
FROZEN = (
    ((P_C,), {33: 1000, 65: 1000, 129: 500, 257: 250, 513: 400, 1025: 120, 2049: 40}),
    APPROACH,
    ((0.05, 0.1, 0.2, 0.25, 0.3, 0.35, 0.425, 0.44, 0.46, 0.47, 0.5, 0.525, 0.6), {65: 20, 257: 2}),
)

# The control is sampled at p_c, in a scan of p below it, and on one large lattice for beta. The
# counts are Swendsen-Wang updates per round, by size.
UPDATES_AT_P_C = {33: 1000, 65: 1000, 129: 600, 257: 400, 513: 250, 1025: 150}
SCAN_UPDATES = {33: 1000, 65: 1000, 129: 500, 257: 300, 513: 150}
SCAN_DISTANCES = (0.5, 0.75, 1, 1.4, 2, 3)  # p_c - p, in units of `scan_unit`
BETA_SIZE = 1025
BETA_UPDATES = 25
BETA_DISTANCES = (0.001, 0.002, 0.004, 0.008)  # p_c - p
WARM_UP_UPDATES = 200  # these are discarded at the start of each chain

# The criteria, as described above.
SIGNIFICANT = 3  # standard errors
COMPARED_SIZE = 1025
COMMON_SIZES = (257, 513, 1025)
LARGEST_SIZES = (513, 1025, 2049)
SCAN_FIT_SIZES = (65, 129, 257, 513)
BINDER_LEVELS = (0.6, 0.5)
SETTLED_ERROR = 0.02
MATCH_TOLERANCE = 0.1


def scan_unit(size: int) -> float:
    """Return the unit of `SCAN_DISTANCES`, which shrinks with the range of p in which U falls."""
    # The two numbers only place the points of the scan.
    return 0.0033 * (size / 65) ** -0.8
