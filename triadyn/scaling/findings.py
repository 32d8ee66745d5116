"""The results of an analysis, as plain data.

The text, the figures and the report are made from a `Findings` alone. The public class `Analysis`
adds the methods that call them, which is why it lives in another module.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from triadyn.engines.estimates import Estimate, estimate


@dataclass(frozen=True)
class DataDescription:
    """What is known about the runs that are analysed.

    Attributes
    ----------
    over : str
        The option that varies.
    model : mapping
        The other options of the model, as far as they are known.
    source : str or None
        The folder or file that the runs came from.
    seed : int or None
        The seed of the runs, if they came from a sweep.
    frozen : bool
        True if only frozen states count, and False if every run counts as it was when it stopped.
    of : str
        The column that serves as the order parameter.
    dimension : int
        The power of the size with which the number of links grows.
    counts_nodes : bool
        True if the size is a number of nodes, and False if it is the length of a lattice.
    directions : int
        The number of directions in which a cluster can wrap, or 0 if `wraps` is not used.
    observables : tuple of str
        The names of a sweep's own observables.
    """

    over: str
    model: Mapping[str, Any]
    source: str | None
    seed: int | None
    frozen: bool
    of: str = "p_inf"
    dimension: int = 2
    counts_nodes: bool = False
    directions: int = 0
    observables: tuple[str, ...] = ()

    @property
    def is_percolation(self) -> bool:
        """Whether the order parameter is P_inf."""
        return self.of == "p_inf"

    @property
    def temperature_grows(self) -> bool:
        """Whether the temperature varies on a complete graph, where its scale grows with N."""
        return self.over == "temperature" and self.counts_nodes and self.dimension == 2

    @property
    def order_parameter(self) -> str:
        """The name of the order parameter among the measured quantities."""
        return "p_inf" if self.is_percolation else "order_parameter"

    @property
    def order_parameter_symbol(self) -> str:
        """The name of the order parameter in a sentence."""
        return "P_inf" if self.is_percolation else self.of

    @property
    def is_sweep(self) -> bool:
        """Whether the runs came from a sweep, which unlike a table records its whole model."""
        return self.seed is not None

    @property
    def size_symbol(self) -> str:
        """The symbol of the size: N where it counts nodes, and L where it is a length."""
        return "N" if self.counts_nodes else "L"

    @property
    def model_for_theory(self) -> dict[str, Any] | None:
        """The model at infinite size, as the closed forms take it, or None if they cannot apply.

        They need the whole model, and they describe only the dependence on p.
        """
        if self.over != "p" or not self.is_sweep:
            return None
        return {"positive": None, **self.model, "size": None}


@dataclass(frozen=True)
class Jump:
    """The evidence that the order parameter jumps.

    Attributes
    ----------
    size : int
        The size that shows it.
    before, after : float
        The order parameter on the side of smaller p, and on the side of larger p.
    coexistence : float or None
        A value of p at which the runs end in both phases, if one was found.
    moves : bool
        Whether the position of the jump goes as a power of the size, so that it has no limit.
    """

    size: int
    before: float
    after: float
    coexistence: float | None
    moves: bool = False


@dataclass(frozen=True)
class NextSweep:
    """The runs that would improve an analysis most.

    Attributes
    ----------
    purpose : str
        What they are for, in words.
    sizes : list of int
        The sizes to simulate.
    values : list of float
        The values of the option that varies, which are evenly spaced.
    runs : int
        The number of runs at each point.
    seconds : float or None
        A rough guess of the time on one core, if the model is known.
    command : str or None
        The shell command that adds them to the sweep, if one can.
    """

    purpose: str
    sizes: list[int]
    values: list[float]
    runs: int
    seconds: float | None
    command: str | None


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Findings:
    """The fields of an `Analysis`, whose docstring describes them."""

    subject: DataDescription
    estimates: dict[str, Estimate | None]
    reasons: dict[str, str]
    tables: dict[str, pd.DataFrame]
    notes: list[str]
    seed: int
    transition: str | None
    threshold_method: str | None
    is_moving: bool
    ratio: str
    universality: dict[str, bool | None]
    jump: Jump | None
    next_sweep: NextSweep | None

    # There is one field for each entry of `estimator.ESTIMATES`.
    p_c: Estimate | None
    p_c_crossing: Estimate | None
    p_c_binder: Estimate | None
    p_c_moments: Estimate | None
    p_c_wrapping: Estimate | None
    p_c_matching: Estimate | None
    inverse_nu: Estimate | None
    inverse_nu_polynomial: Estimate | None
    inverse_nu_collapse: Estimate | None
    beta_over_nu: Estimate | None
    gamma_over_nu: Estimate | None
    gamma_over_nu_m2: Estimate | None
    gamma_over_nu_m2_finite: Estimate | None
    nu: Estimate | None
    beta: Estimate | None
    gamma: Estimate | None
    tau: Estimate | None
    sigma: Estimate | None
    d_f: Estimate | None
    d_f_boxes: Estimate | None
    z: Estimate | None
    time_spread: Estimate | None
    tau_from_scaling: Estimate | None
    sigma_from_scaling: Estimate | None
    d_f_from_scaling: Estimate | None

    @property
    def over(self) -> str:
        """The option that varies."""
        return self.subject.over

    @property
    def threshold(self) -> Estimate | None:
        """The critical value of the option `over`. It is also called `p_c`, whatever the option."""
        return self.p_c

    @property
    def of(self) -> str:
        """The column that serves as the order parameter."""
        return self.subject.of

    @property
    def statistical(self) -> dict[str, Estimate | None]:
        """Every fitted value by name, with its statistical error alone."""
        fits = self.tables["fits"]
        return {fit.name: estimate(fit.value, fit.error) for fit in fits.itertuples()}


def fit_of(analysis: Findings, name: str) -> pd.Series:
    """Return one row of the table of fits."""
    return analysis.tables["fits"].set_index("name").loc[name]
