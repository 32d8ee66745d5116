"""How each estimate of an analysis is made, and the scaling relations between them.

`ESTIMATES` and `RELATIONS` map each name to a function of an `Estimator`. The estimates depend on
each other: beta needs nu, and every exponent needs p_c. So the `Estimator` computes each when it is
first asked for, and remembers the result, or the reason why there is none.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial

import numpy as np
import pandas as pd

from refimpl.arrays import Array
from triadyn.common.wording import spell_options
from triadyn.scaling import crossings, exponents, geometry, jumps, thresholds
from triadyn.scaling.bootstrap import Undefined, estimate_of
from triadyn.scaling.fits import Fit
from triadyn.scaling.measurements import RATIOS, SizeData
from triadyn.scaling.selection import Selection

# The thresholds that are extrapolated from a crossing, each with the ratio that crosses.
CROSSINGS = {
    "p_c_wrapping": "wrapping_fraction",
    "p_c_moments": "moment_ratio",
    "p_c_binder": "binder",
}
# The threshold of a continuous transition is the first of these that the runs give.
THRESHOLDS = ("p_c_matching", *CROSSINGS)
NO_EXPONENTS = "a jump has no critical exponents"

# The typical amplitude of a correction to scaling, in the logarithm of a quantity at p_c.
_TYPICAL = {"p_inf": 0.5, "order_parameter": 1, "susceptibility": 4}
_TYPICAL_OTHERWISE = 1.5


class Estimator:
    """The measurements of one analysis, and the fits that have been made from them so far.

    Parameters
    ----------
    selection : Selection
        The runs, with their description and their tables of clusters and masses.
    by_size : sequence of SizeData
        The measurements of each size, in rising order.
    at : float, "crossing" or None
        The threshold, if the user fixes it at a value or at the crossing of the Binder cumulants.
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
        at: float | str | None,
        window: tuple[float, float] | None,
        rng: np.random.Generator,
    ) -> None:
        self.selection = selection
        self.description = selection.description
        self.by_size = by_size
        self.at = at
        self.jump = jumps.find_jump(by_size)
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

    def is_defined(self, name: str) -> bool:
        """Return whether the runs give the named estimate."""
        try:
            self.fit(name)
        except Undefined:
            return False
        return True

    def combine(self, formula: Callable[..., Array], *names: str) -> Fit:
        """Apply a formula to the named estimates, replicate by replicate.

        The drift of the result is its change when every estimate moves by its own drift. The
        systematic errors of the estimates are propagated as if they were independent.
        """
        fits = [self.fit(name) for name in names]
        values = formula(*(fit.replicates for fit in fits))
        actual = np.array([fit.replicates[0] for fit in fits])
        drifted = formula(*(actual + np.array([fit.drift for fit in fits])))
        step = 1e-6
        gradient = np.array(
            [(formula(*moved) - values[0]) / step for moved in actual + step * np.eye(len(fits))]
        )
        return Fit(
            values,
            drift=float(drifted - values[0]),
            finite_size_error=float(np.linalg.norm(gradient * [f.finite_size_error for f in fits])),
            grid_error=float(np.linalg.norm(gradient * [f.grid_error for f in fits])),
        )

    @cached_property
    def threshold_method(self) -> str:
        """How p_c is found: "fixed", "jump", "p_c_crossing", or one of `THRESHOLDS`."""
        if self.at is not None:
            return "p_c_crossing" if self.at == "crossing" else "fixed"
        if self.jump:
            return "jump"
        return self.best_threshold or "p_c_binder"  # if there is none, this one gives the reason

    @cached_property
    def best_threshold(self) -> str | None:
        """The first of the `THRESHOLDS` that the runs give, whatever the user has fixed."""
        return next((name for name in THRESHOLDS if self.is_defined(name)), None)

    @cached_property
    def is_moving(self) -> bool:
        """Whether the order parameter grows with the size where the Binder cumulants cross.

        At a critical point it falls. So these sizes do not obey finite-size scaling yet, and their
        crossings are still on the way to the threshold.
        """
        if self.is_defined("p_c_matching") or not self.is_defined("p_c_crossing"):
            return False
        crossing = _all_finite(self.fit("p_c_crossing").replicates)
        measure = partial(exponents.log_quantity, name=self.description.order_parameter)
        try:
            power_law = exponents.at_critical(self.by_size, measure, crossing).power_law()
            growth = estimate_of(power_law.replicates)
        except Undefined:
            return False
        return growth.value > 2 * (growth.error or 0)

    @cached_property
    def best_ratio(self) -> str:
        """The first ratio whose curves give a threshold, or else U. Its slope gives 1/nu."""
        if self.is_defined("p_c_matching"):
            return "wrapping_fraction"
        return next((CROSSINGS[name] for name in CROSSINGS if self.is_defined(name)), "binder")

    def using(self, ratio: str) -> list[SizeData]:
        """Return the measurements of each size, with this ratio as their dimensionless quantity."""
        if ratio not in self.by_size[0].quantities:
            raise Undefined(f"it needs {RATIOS[ratio].needs}")
        return [replace(data, ratio=ratio) for data in self.by_size]

    @cached_property
    def pair_crossings(self) -> dict[str, pd.DataFrame]:
        """For each ratio that is measured, the table of the crossings of all pairs of sizes."""
        measured = [ratio for ratio in RATIOS if ratio in self.by_size[0].quantities]
        return {ratio: crossings.pairwise(self.using(ratio)) for ratio in measured}

    @cached_property
    def p_c(self) -> Array:
        """The replicates of the threshold, all of them finite.

        Each replicate of an exponent is taken at its own p_c, so the error of the exponent includes
        that of p_c.
        """
        if self.threshold_method == "jump":
            raise Undefined(NO_EXPONENTS)
        try:
            replicates = self.fit("p_c").replicates
        except Undefined as reason:
            message = spell_options(f"the threshold is unknown ({reason}); give `at`")
            raise Undefined(message) from None
        return _all_finite(replicates)

    def at_critical(self, name: str, shift: float = 0) -> exponents.AtCritical:
        """Return a measured quantity, or a slope, at p_c + `shift` for each size."""
        if name in ("time", "time_spread") and not self.description.frozen:
            raise Undefined("these states have no freezing time")
        if name in ("m2", "m2_finite"):
            self._require_percolation()
        by_size = self.by_size
        measure: Callable[[SizeData, Array], Array]
        if name.removesuffix("_slope") in RATIOS:
            by_size, measure = self.using(name.removesuffix("_slope")), exponents.log_slope
        elif name == "polynomial_slope":
            measure = partial(exponents.log_quintic_slope, window=self._window)
        else:
            measure = partial(exponents.log_quantity, name=name)
        return exponents.at_critical(by_size, measure, self.p_c + shift)

    def exponent(self, name: str) -> Fit:
        """Fit the power of the size with which a quantity at p_c grows, with its whole error."""
        quantity = self.at_critical(name)
        fit = quantity.power_law()
        typical = _TYPICAL.get(name, _TYPICAL_OTHERWISE)
        finite_size, grid = quantity.systematic_errors(self.description, typical)

        # The replicates carry the statistical error of p_c. Its systematic error is added by
        # repeating the fit at that distance on either side.
        changes = []
        distance = np.nan_to_num(self.fit("p_c").systematic_error)
        for shift in (-distance, distance):
            with suppress(Undefined):
                shifted = self.at_critical(name, shift) if shift else quantity
                changes.append(abs(shifted.power_law().replicates[0] - fit.replicates[0]))
        if not changes:
            raise Undefined("the threshold is too uncertain")
        finite_size = float(np.hypot(finite_size, np.mean(changes)))
        return replace(fit, finite_size_error=finite_size, grid_error=grid)

    def _require_percolation(self) -> None:
        if not self.description.is_percolation:
            raise Undefined("it describes the clusters, and another column is analysed")

    def profile(self, kind: str) -> geometry.Profile:
        """Return a profile of the largest size that covers p_c. See `geometry` for the kinds."""
        self._require_percolation()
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


def _all_finite(replicates: Array) -> Array:
    """Let the few resamples in which no threshold was found borrow that of another."""
    is_finite = np.isfinite(replicates)
    # Repeat the finite replicates, in reverse order, until there is one for every position.
    borrowed = np.resize(replicates[is_finite][::-1], len(replicates))
    return np.where(is_finite, replicates, borrowed)


def _threshold(estimator: Estimator) -> Fit:
    """Return the value that the user has fixed, or else the best estimate for infinite size."""
    if isinstance(estimator.at, float):
        replicates = np.full(len(estimator.by_size[0].order_parameter), estimator.at)
        return Fit(replicates, drift=0.0, window="fixed")
    if estimator.jump and estimator.at is None:
        return jumps.threshold(estimator.by_size, estimator.jump)
    return estimator.fit(estimator.threshold_method)


def _crossing(estimator: Estimator, ratio: str) -> Fit:
    """Return the crossing of a ratio at the simulated sizes."""
    return crossings.overall(estimator.using(ratio), estimator.pair_crossings[ratio])


def _extrapolated_crossing(estimator: Estimator, ratio: str) -> Fit:
    if estimator.description.temperature_grows:
        raise Undefined("on a complete graph every temperature grows with N, so there is no limit")
    crossing = _crossing(estimator, ratio).replicates[0]
    fit = thresholds.from_crossing(estimator.using(ratio), crossing)
    if not estimator.is_moving:
        return fit
    # The form of the correction cannot be trusted, so the threshold may move as far again.
    positions = [*estimator.pair_crossings["binder"]["p_c"].dropna(), fit.replicates[0]]
    return replace(fit, finite_size_error=float(np.hypot(fit.finite_size_error, np.ptp(positions))))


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
    "p_c_crossing": partial(_crossing, ratio="binder"),
    "p_c_matching": lambda e: thresholds.from_matching(e.using("wrapping_fraction")),
    **{name: partial(_extrapolated_crossing, ratio=ratio) for name, ratio in CROSSINGS.items()},
    "inverse_nu": lambda e: e.exponent(f"{e.best_ratio}_slope"),
    "inverse_nu_polynomial": lambda e: e.exponent("polynomial_slope"),
    "inverse_nu_collapse": lambda e: exponents.binder_collapse(e.by_size, e.p_c),
    "beta_over_nu": lambda e: e.exponent(e.description.order_parameter).negated(),
    "gamma_over_nu": lambda e: e.exponent("susceptibility"),
    "gamma_over_nu_m2": lambda e: e.exponent("m2"),
    "gamma_over_nu_m2_finite": lambda e: e.exponent("m2_finite"),
    "nu": lambda e: e.combine(np.reciprocal, "inverse_nu"),
    "beta": lambda e: e.combine(np.divide, "beta_over_nu", "inverse_nu"),
    "gamma": lambda e: e.combine(np.divide, "gamma_over_nu", "inverse_nu"),
    "tau": lambda e: e.profile("clusters").power_law().negated(),
    "sigma": lambda e: geometry.cluster_collapse(e.profile("clusters")),
    "d_f": lambda e: e.profile("disc").power_law(),
    "d_f_boxes": lambda e: e.profile("box").power_law(),
    "z": lambda e: e.exponent("time"),
    "time_spread": _time_spread,
    # The paper's table of exponents gets these three from its equations (10) to (12).
    "tau_from_scaling": lambda e: e.combine(_tau_from_scaling, "beta_over_nu", "gamma_over_nu"),
    "sigma_from_scaling": lambda e: e.combine(
        lambda beta, gamma: 1 / (beta + gamma), "beta", "gamma"
    ),
    "d_f_from_scaling": lambda e: e.combine(
        lambda beta_over_nu: e.description.dimension - beta_over_nu, "beta_over_nu"
    ),
}

# Each relation gives its residual, which is its left side minus its right side.
RELATIONS: dict[str, Callable[[Estimator], Fit]] = {
    "2 beta/nu + gamma/nu = d": lambda e: e.combine(
        lambda beta_over_nu, gamma_over_nu: (
            2 * beta_over_nu + gamma_over_nu - e.description.dimension
        ),
        "beta_over_nu",
        "gamma_over_nu",
    ),
    "d_f = d - beta/nu": lambda e: e.combine(np.subtract, "d_f", "d_f_from_scaling"),
    "d_f from boxes = d - beta/nu": lambda e: e.combine(
        np.subtract, "d_f_boxes", "d_f_from_scaling"
    ),
    "tau = 2 + beta/(beta + gamma)": lambda e: e.combine(np.subtract, "tau", "tau_from_scaling"),
    "tau = 1 + d/d_f": lambda e: e.combine(
        lambda tau, d_f: tau - 1 - e.description.dimension / d_f, "tau", "d_f"
    ),
    "sigma = 1/(beta + gamma)": lambda e: e.combine(np.subtract, "sigma", "sigma_from_scaling"),
    "sigma = 1/(nu d_f)": lambda e: e.combine(
        lambda sigma, nu, d_f: sigma - 1 / (nu * d_f), "sigma", "nu", "d_f"
    ),
    "gamma/nu from M2 = gamma/nu from chi": lambda e: e.combine(
        np.subtract, "gamma_over_nu_m2", "gamma_over_nu"
    ),
}
