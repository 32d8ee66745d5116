"""Finite-size scaling: from a table of runs to a percolation threshold and its exponents.

In this package, "the paper" is that of Radicchi, Vilone and Meyer-Ortmanns, which
`analysis.analyse` cites.

The order parameter P_inf is the fraction of all M links that lie in the largest cluster of negative
links. With <.> the mean over the runs, and with the equation numbers of the paper, we measure::

    U   = 1 - <P_inf^4> / (3 <P_inf^2>^2)    (2)  the Binder cumulant
    chi = M (<P_inf^2> - <P_inf>^2)          (5)  the susceptibility
    n_s                                           the fraction of clusters that have s links
    M2  = sum over s of s^2 n_s              (8)  its second moment
    T                                             the mean freezing time

Near a continuous transition at p_c, they depend on p and on the size L only in these ways, where
each f is some smooth function and x = (p - p_c) L^(1/nu)::

    U     = f(x)                             (3)
    P_inf = L^(-beta/nu) f(x)                (4)
    chi   = L^(gamma/nu) f(x)                (6)
    n_s   = s^(-tau) f((p - p_c) s^sigma)    (7)

Two more ratios obey the same form as U. On a torus, W is the mean fraction of the directions in
which a cluster wraps. On a random graph, R = <largest^2> / <sum of s^2 over all clusters>.

So the curves of all sizes cross at p_c, and their slopes there grow as L^(1/nu). At p_c, P_inf
and chi are powers of L, and so are M2 ~ L^(gamma/nu) and T ~ L^z. The number of a cluster's links
within a distance r grows as r^d_f, equation (9). In d dimensions the exponents should obey::

    tau   = (5 - (gamma - beta) / (gamma + beta)) / 2    (10)
    sigma = 1 / (gamma + beta)                           (11)
    d_f   = d - beta/nu                                  (12)

`analysis.analyse` takes these steps:

1. `selection` checks the table of runs, and picks the runs of one model. `order_parameters` gives
   each run its P_inf, or the value of another column that takes its place.
2. `measurements` measures the quantities at each *point*, which is one size at one value of p. It
   does so for the runs themselves and for `bootstrap` resamples of them. Every later step is
   repeated on each resample, and the spread of the results is the statistical error.
3. `jumps` tests whether the transition is a jump. If it is, there are no exponents.
4. `crossings` finds where the sizes cross, and `thresholds` extrapolates that to infinite size.
   `interpolation` gives each quantity at the threshold.
5. `exponents` and `geometry` fit the forms above, by the power laws and data collapses of `fits`.
   `corrections` estimates what the finite sizes add to the errors, and `estimator` lists how each
   estimate is made. `times` tests T ~ L^z against T ~ log L.
6. `classification` decides the kind of transition, and `advice` plans the next sweep.
7. `tables` collects all the results as data frames, which `findings` holds.
8. From those alone, `conclusion` and `summary` write the text, `figures` and `drawing` make the
   figures, and `report` puts both on a web page.

An analysis may be over another option than p, such as `keep`. In steps 2 to 6, p stands for
whichever option varies, and `over` is its name. A step that the data do not allow raises
`bootstrap.Undefined`, whose message is reported in place of the estimate.
"""
