"""How each estimate of an analysis is made, and the scaling relations between them.

`ESTIMATES` and `RELATIONS` map each name to a function of an `Estimator`. The estimates depend on
each other: beta needs nu, and every exponent needs p_c. So the `Estimator` computes each when it is
first asked for, and remembers the result, or the reason why there is none.
"""

from collections.abc import Callable, Sequence
from functools import cached_property, partial

import numpy as np

from refimpl.arrays import Array
from triadyn.common.wording import spell_options
from triadyn.scaling import crossings, exponents, geometry
from triadyn.scaling.bootstrap import SizeData, Undefined, estimate_of
from triadyn.scaling.fits import Fit, slopes
from triadyn.scaling.selection import Selection

_PAPER_DIMENSION = 2  # One size cannot show the dimension, so we then assume this one.


class Estimator:
    """The measurements of one analysis, and the fits that have been made from them so far.

    Parameters
    ----------
    selection : Selection
        The runs, with their description and their tables of clusters and masses.
    by_size : sequence of SizeData
        The measurements of each size, in rising order.
    at : float or None
        The threshold, if the user fixes it.
    window : tuple of float or None
        The range of p in which a quintic is fitted to U, as the paper does to find 1/nu. If it is
        None, the points nearest to p_c are used.
    rng : numpy.random.Generator
        The generator that resamples the clusters and the masses.
    """

    def __init__(
        self,
        selection: Selection,
        by_size: Sequence[SizeData],
        at: float | None,
        window: tuple[float, float] | None,
        rng: np.random.Generator,
    ) -> None:
        self.selection = selection
        self.by_size = by_size
        self.at = at
        self.pair_crossings = crossings.pairwise(by_size)
        self._window = window
        self._rng = rng
        self._fits: dict[str, Fit | Undefined] = {}
        self._profiles: dict[str, geometry.Profile] = {}

    def fit(self, name: str) -> Fit:
        """Return the named estimate or relation, or raise `Undefined` with the reason."""
        if name not in self._fits:
            try:
                fit = (ESTIMATES | RELATIONS)[name](self)
                estimate_of(fit.replicates)  # raises if too many of the resamples failed
                self._fits[name] = fit
            except Undefined as reason:
                self._fits[name] = reason
        result = self._fits[name]
        if isinstance(result, Undefined):
            raise result
        return result

    def combine(self, formula: Callable[..., Array], *names: str) -> Fit:
        """Apply a formula to the named estimates, replicate by replicate.

        The drift of the result is its change when every estimate moves by its own drift.
        """
        fits = [self.fit(name) for name in names]
        values = formula(*(fit.replicates for fit in fits))
        drifted = formula(*(fit.replicates[0] + fit.drift for fit in fits))
        return Fit(values, drift=float(drifted - values[0]))

    @cached_property
    def p_c(self) -> Array:
        """The replicates of the threshold, all of them finite.

        Each replicate of an exponent is taken at its own p_c, so the error of the exponent includes
        that of p_c. The few resamples in which no crossing was found borrow that of another.
        """
        try:
            replicates = self.fit("p_c").replicates
        except Undefined as reason:
            message = spell_options(f"the threshold is unknown ({reason}); give `at`")
            raise Undefined(message) from None
        is_finite = np.isfinite(replicates)
        # Repeat the finite replicates, in reverse order, until there is one for every position.
        borrowed = np.resize(replicates[is_finite][::-1], len(replicates))
        return np.where(is_finite, replicates, borrowed)

    @cached_property
    def dimension(self) -> int:
        """The dimension d, from the growth of the number of links as L^d."""
        sizes_and_links = [(data.size, data.links_at(self.p_c[0])) for data in self.by_size]
        if len(sizes_and_links) == 1:
            return _PAPER_DIMENSION
        log_sizes, log_links = np.log(sizes_and_links).T
        return round(float(slopes(log_sizes, log_links)))

    def at_critical(self, name: str) -> exponents.AtCritical:
        """Return a measured quantity, or a slope of the Binder cumulant, at p_c for each size."""
        if name in ("time", "time_spread") and not self.selection.description.frozen:
            raise Undefined("these states have no freezing time")
        if name == "binder_slope":
            measure = partial(exponents.log_binder_slope, p_c=self.p_c)
        elif name == "polynomial_slope":
            measure = partial(exponents.log_quintic_slope, p_c=self.p_c, window=self._window)
        else:
            measure = partial(exponents.log_quantity, p_c=self.p_c, name=name)
        return exponents.at_critical(self.by_size, measure)

    def profile(self, kind: str) -> geometry.Profile:
        """Return a profile of the largest size that covers p_c. See `geometry` for the kinds."""
        table = self.selection.clusters if kind == "clusters" else self.selection.masses
        if table is None:
            raise Undefined(
                "it needs the cluster sizes and masses that a sweep stores of frozen runs"
            )
        if kind not in self._profiles:
            largest = self.at_critical("p_inf").sizes[-1]
            data = next(data for data in self.by_size if data.size == largest)
            if kind == "clusters":
                self._profiles[kind] = geometry.cluster_profile(data, table, self.p_c, self._rng)
            else:
                self._profiles[kind] = geometry.mass_profile(data, table, kind, self.p_c, self._rng)
        return self._profiles[kind]


def _threshold(estimator: Estimator) -> Fit:
    """Return the value that the user has fixed, or else the crossing of the Binder cumulants."""
    if estimator.at is None:
        return estimator.fit("p_c_crossing")
    replicate_count = len(estimator.by_size[0].log_gap)
    return Fit(np.full(replicate_count, estimator.at), drift=0.0, window="fixed")


def _time_spread(estimator: Estimator) -> Fit:
    """Return the standard deviation of the freezing time over its mean, at the largest size."""
    spread = estimator.at_critical("time_spread")
    return Fit(np.exp(spread.log_values[:, -1]), window=f"size {spread.sizes[-1]:g}")


def _tau_from_scaling(beta: Array, gamma: Array) -> Array:
    """Evaluate equation (10) of the paper. A common factor, such as 1/nu, cancels in it."""
    return (5 - (gamma - beta) / (gamma + beta)) / 2


# In both tables, e is the Estimator.
ESTIMATES: dict[str, Callable[[Estimator], Fit]] = {
    "p_c": _threshold,
    "p_c_crossing": lambda e: crossings.overall(e.by_size, e.pair_crossings),
    "inverse_nu": lambda e: e.at_critical("binder_slope").power_law(),
    "inverse_nu_polynomial": lambda e: e.at_critical("polynomial_slope").power_law(),
    "inverse_nu_collapse": lambda e: exponents.binder_collapse(e.by_size, e.p_c),
    "beta_over_nu": lambda e: e.at_critical("p_inf").power_law().negated(),
    "gamma_over_nu": lambda e: e.at_critical("susceptibility").power_law(),
    "gamma_over_nu_m2": lambda e: e.at_critical("m2").power_law(),
    "gamma_over_nu_m2_finite": lambda e: e.at_critical("m2_finite").power_law(),
    "nu": lambda e: e.combine(np.reciprocal, "inverse_nu"),
    "beta": lambda e: e.combine(np.divide, "beta_over_nu", "inverse_nu"),
    "gamma": lambda e: e.combine(np.divide, "gamma_over_nu", "inverse_nu"),
    "tau": lambda e: e.profile("clusters").power_law().negated(),
    "sigma": lambda e: geometry.cluster_collapse(e.profile("clusters")),
    "d_f": lambda e: e.profile("disc").power_law(),
    "d_f_boxes": lambda e: e.profile("box").power_law(),
    "z": lambda e: e.at_critical("time").power_law(),
    "time_spread": _time_spread,
    # The paper's table of exponents gets these three from its equations (10) to (12).
    "tau_from_scaling": lambda e: e.combine(_tau_from_scaling, "beta_over_nu", "gamma_over_nu"),
    "sigma_from_scaling": lambda e: e.combine(
        lambda beta, gamma: 1 / (beta + gamma), "beta", "gamma"
    ),
    "d_f_from_scaling": lambda e: e.combine(
        lambda beta_over_nu: e.dimension - beta_over_nu, "beta_over_nu"
    ),
}

# Each relation gives its residual, which is its left side minus its right side.
RELATIONS: dict[str, Callable[[Estimator], Fit]] = {
    "2 beta/nu + gamma/nu = d": lambda e: e.combine(
        lambda beta_over_nu, gamma_over_nu: 2 * beta_over_nu + gamma_over_nu - e.dimension,
        "beta_over_nu",
        "gamma_over_nu",
    ),
    "d_f = d - beta/nu": lambda e: e.combine(np.subtract, "d_f", "d_f_from_scaling"),
    "d_f from boxes = d - beta/nu": lambda e: e.combine(
        np.subtract, "d_f_boxes", "d_f_from_scaling"
    ),
    "tau = 2 + beta/(beta + gamma)": lambda e: e.combine(np.subtract, "tau", "tau_from_scaling"),
    "tau = 1 + d/d_f": lambda e: e.combine(
        lambda tau, d_f: tau - 1 - e.dimension / d_f, "tau", "d_f"
    ),
    "sigma = 1/(beta + gamma)": lambda e: e.combine(np.subtract, "sigma", "sigma_from_scaling"),
    "sigma = 1/(nu d_f)": lambda e: e.combine(
        lambda sigma, nu, d_f: sigma - 1 / (nu * d_f), "sigma", "nu", "d_f"
    ),
    "gamma/nu from M2 = gamma/nu from chi": lambda e: e.combine(
        np.subtract, "gamma_over_nu_m2", "gamma_over_nu"
    ),
}
