"""Every quantity of the analysis by name, each computed once, with what it depends on."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np
import pandas as pd

from refimpl.arrays import Array
from triadyn.common.wording import spell_options
from triadyn.scaling import crossings, exponents, geometry
from triadyn.scaling.bootstrap import Size, Undefined, estimate_of
from triadyn.scaling.fits import Fit, slopes
from triadyn.scaling.subject import Subject

_NO_BLOCKS = "it needs the cluster sizes and masses that a sweep stores of frozen runs"


class Quantities:
    def __init__(
        self,
        subject: Subject,
        sizes: Sequence[Size],
        blocks: tuple[pd.DataFrame | None, pd.DataFrame | None],
        at: float | None,
        window: tuple[float, float] | None,
        rng: np.random.Generator,
    ) -> None:
        self.sizes, self.at, self._window, self._rng = sizes, at, window, rng
        self.subject, (self._clusters, self._masses) = subject, blocks
        self.pairs = crossings.pairwise(sizes)
        self._fits: dict[str, Fit | Undefined] = {}
        self._profiles: dict[str, geometry.Profile] = {}

    def fit(self, name: str) -> Fit:
        """Raises Undefined, with the reason, where the data cannot give it."""
        if name not in self._fits:
            try:
                self._fits[name] = fit = (ESTIMATES | RELATIONS)[name](self)
                estimate_of(fit.replicas)
            except Undefined as reason:
                self._fits[name] = reason
        if isinstance(found := self._fits[name], Undefined):
            raise found
        return found

    def combine(self, formula: Callable[..., Array], *names: str) -> Fit:
        """A function of other estimates, resample by resample."""
        fits = [self.fit(name) for name in names]
        values = formula(*(fit.replicas for fit in fits))
        drifted = formula(*(fit.replicas[0] + fit.drift for fit in fits))
        return Fit(values, drift=float(drifted - values[0]))

    @cached_property
    def p_c(self) -> Array:
        """Every exponent is taken at each resample's own p_c, which carries its error along."""
        try:
            replicas = self.fit("p_c").replicas
        except Undefined as reason:
            raise Undefined(
                spell_options(f"the threshold is unknown ({reason}); give `at`")
            ) from None
        found = replicas[np.isfinite(replicas)]
        return np.where(np.isfinite(replicas), replicas, np.resize(found[::-1], len(replicas)))

    @cached_property
    def dimension(self) -> int:
        lengths, links = np.log([(size.size, size.links_at(self.p_c[0])) for size in self.sizes]).T
        return round(float(slopes(lengths, links))) if len(lengths) > 1 else 2

    def at_critical(self, name: str) -> exponents.AtCritical:
        if name.startswith("time") and not self.subject.frozen:
            raise Undefined("these states have no freezing time")
        if name == "binder_slope":
            measure = exponents.binder_slope(self.p_c)
        elif name == "polynomial_slope":
            measure = exponents.polynomial_slope(self.p_c, self._window)
        else:
            measure = exponents.quantity(name, self.p_c)
        return exponents.at_critical(self.sizes, measure)

    def profile(self, kind: str) -> geometry.Profile:
        """`kind` is "clusters", "box" or "disc"."""
        table = self._clusters if kind == "clusters" else self._masses
        if table is None:
            raise Undefined(_NO_BLOCKS)
        if kind not in self._profiles:
            p_c, covered = self.p_c, self.at_critical("p_inf").sizes[-1]
            size = next(size for size in self.sizes if size.size == covered)
            if kind == "clusters":
                self._profiles[kind] = geometry.cluster_profile(size, table, p_c, self._rng)
            else:
                self._profiles[kind] = geometry.mass_profile(size, table, kind, p_c, self._rng)
        return self._profiles[kind]

    def window(self, kind: str) -> tuple[float, float]:
        size = self.profile(kind).size
        if kind == "clusters":
            return geometry.cluster_window(size, self.p_c)
        discs = geometry.SMALLEST_DISC, size.size / geometry.SIZE_OVER_LARGEST_DISC
        return geometry.BOX_SIDES if kind == "box" else discs

    def profile_exponent(self, kind: str) -> Fit:
        return self.profile(kind).power_law(*self.window(kind), "s" if kind == "clusters" else "r")


def _p_c(q: Quantities) -> Fit:
    if q.at is None:
        return q.fit("p_c_crossing")
    return Fit(np.full(len(q.sizes[0].gap), q.at), drift=0.0, window="fixed")


def _time_spread(q: Quantities) -> Fit:
    found = q.at_critical("time_spread")
    return Fit(np.exp(found.log_values[:, -1]), window=f"size {found.sizes[-1]:g}")


Recipes = dict[str, Callable[[Quantities], Fit]]

ESTIMATES: Recipes = {
    "p_c": _p_c,
    "p_c_crossing": lambda q: crossings.overall(q.sizes, q.pairs),
    "inverse_nu": lambda q: q.at_critical("binder_slope").power_law(),
    "inverse_nu_polynomial": lambda q: q.at_critical("polynomial_slope").power_law(),
    "inverse_nu_collapse": lambda q: exponents.binder_collapse(q.sizes, q.p_c),
    "beta_over_nu": lambda q: q.at_critical("p_inf").power_law().mapped(np.negative),
    "gamma_over_nu": lambda q: q.at_critical("susceptibility").power_law(),
    "gamma_over_nu_m2": lambda q: q.at_critical("m2").power_law(),
    "gamma_over_nu_m2_finite": lambda q: q.at_critical("m2_finite").power_law(),
    "nu": lambda q: q.combine(np.reciprocal, "inverse_nu"),
    "beta": lambda q: q.combine(np.divide, "beta_over_nu", "inverse_nu"),
    "gamma": lambda q: q.combine(np.divide, "gamma_over_nu", "inverse_nu"),
    "tau": lambda q: q.profile_exponent("clusters").mapped(np.negative),
    "sigma": lambda q: geometry.sigma(q.profile("clusters"), q.p_c),
    "d_f": lambda q: q.profile_exponent("disc"),
    "d_f_boxes": lambda q: q.profile_exponent("box"),
    "z": lambda q: q.at_critical("time").power_law(),
    "time_spread": _time_spread,
    # Equations (10) to (12) of the paper, which is how its table gets these three.
    "tau_from_scaling": lambda q: q.combine(
        lambda b, g: (5 - (g - b) / (g + b)) / 2, "beta_over_nu", "gamma_over_nu"
    ),
    "sigma_from_scaling": lambda q: q.combine(lambda b, g: 1 / (b + g), "beta", "gamma"),
    "d_f_from_scaling": lambda q: q.combine(lambda b: q.dimension - b, "beta_over_nu"),
}

# Each gives its left side less its right.
RELATIONS: Recipes = {
    "2 beta/nu + gamma/nu = d": lambda q: q.combine(
        lambda b, g: 2 * b + g - q.dimension, "beta_over_nu", "gamma_over_nu"
    ),
    "d_f = d - beta/nu": lambda q: q.combine(np.subtract, "d_f", "d_f_from_scaling"),
    "d_f from boxes = d - beta/nu": lambda q: q.combine(
        np.subtract, "d_f_boxes", "d_f_from_scaling"
    ),
    "tau = 2 + beta/(beta + gamma)": lambda q: q.combine(np.subtract, "tau", "tau_from_scaling"),
    "tau = 1 + d/d_f": lambda q: q.combine(lambda t, d_f: t - 1 - q.dimension / d_f, "tau", "d_f"),
    "sigma = 1/(beta + gamma)": lambda q: q.combine(np.subtract, "sigma", "sigma_from_scaling"),
    "sigma = 1/(nu d_f)": lambda q: q.combine(
        lambda s, n, d: s - 1 / (n * d), "sigma", "nu", "d_f"
    ),
    "gamma/nu from M2 = gamma/nu from chi": lambda q: q.combine(
        np.subtract, "gamma_over_nu_m2", "gamma_over_nu"
    ),
}
