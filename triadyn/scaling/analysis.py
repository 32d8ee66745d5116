"""The public function `analyse`, and its result. The package's docstring explains the method."""

import json
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import asdict, dataclass
from html import escape
from pathlib import Path
from typing import Any, Unpack

import numpy as np
import pandas as pd

from triadyn.common import checks
from triadyn.common.display import Displayed
from triadyn.common.options import public, with_defaults
from triadyn.common.wording import spell_options
from triadyn.engines.estimates import Estimate, as_json, estimate
from triadyn.io.output import PathLike
from triadyn.model.seeds import Seed, seed_from
from triadyn.model.words import value_in_words
from triadyn.scaling import advice, bootstrap, classification, measurements, summary
from triadyn.scaling.conclusion import conclusion
from triadyn.scaling.estimator import Estimator
from triadyn.scaling.findings import Findings
from triadyn.scaling.interpolation import is_coarse
from triadyn.scaling.options import AXES, FORMATS, Picked
from triadyn.scaling.selection import select
from triadyn.scaling.tables import all_tables
from triadyn.sweeps.stored import Sweep

_MIN_RESAMPLES = 50
_TABLES_IN_JSON = (
    "fits",
    "relations",
    "crossings",
    "time_laws",
    "all_crossings",
    "jump_positions",
)
# These exponents are positive at any critical point. Each is listed with those that follow from it.
_MUST_BE_POSITIVE = {
    "inverse_nu": ("1/nu", ("nu", "beta", "gamma", "sigma_from_scaling")),
    "beta_over_nu": (
        "beta/nu",
        ("beta", "tau_from_scaling", "sigma_from_scaling", "d_f_from_scaling"),
    ),
}


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Analysis(Findings, Displayed):
    """The percolation threshold and the critical exponents, as `analyse` returns them.

    An estimate that the data cannot give is None, and `reasons` says why. Print the analysis for a
    summary, or call `report` for a page with figures. Below, p stands for the option that varies, L
    is the size, and U is the Binder cumulant of P_inf.

    The thresholds for infinite size, and the exponents that are powers of L, have their *whole*
    error, which includes the finite sizes and the grid of p. The other errors are statistical.

    Attributes
    ----------
    over, of : str
        The name of the option that varies, and that of the order parameter.
    p_c, threshold : Estimate or None
        Two names for the best estimate of the critical value at infinite size, or for the value of
        `at`. For a jump, it is the position of the jump.
    transition : {"continuous", "jump"} or None
        The kind of transition, or None if the runs cannot tell.
    universality : dict of str to bool or None
        For a continuous transition, whether the runs are compatible with ordinary percolation in
        "two dimensions", "three dimensions" or "mean field". None means that they cannot tell.
    jump : Jump or None
        The evidence for a jump: the `size` that shows it, the values `before` and `after` it, the p
        of any `coexistence` of two phases, and whether its position `moves` without a limit.
    next_sweep : NextSweep or None
        The `sizes`, `values` and `runs` that would help most, with their `purpose`, their rough
        cost in `seconds` and their `command`.
    threshold_method : str or None
        Which of the next four estimates `p_c` is, or else "jump" or "fixed".
    p_c_matching : Estimate or None
        The value at which a cluster wraps in both directions as often as none wraps.
    p_c_wrapping, p_c_moments, p_c_binder : Estimate or None
        The crossings of the wrapping fraction, of the moment ratio and of U, at infinite size.
    p_c_crossing : Estimate or None
        The value at which the curves of U of the simulated sizes cross.
    is_moving : bool
        Whether these sizes are plainly too small, so that their crossings are still moving.
    ratio : str
        The quantity whose slope gives 1/nu: "wrapping_fraction", "moment_ratio" or "binder".
    inverse_nu, inverse_nu_polynomial, inverse_nu_collapse : Estimate or None
        1/nu from that slope at p_c, from the paper's quintic through U, and from a collapse of U.
    beta_over_nu, gamma_over_nu : Estimate or None
        The exponents of P_inf ~ L^(-beta/nu) and of the susceptibility ~ L^(gamma/nu), at p_c.
    gamma_over_nu_m2, gamma_over_nu_m2_finite : Estimate or None
        gamma/nu from the second moment of the cluster sizes, with and without the largest cluster.
    nu, beta, gamma : Estimate or None
        The exponents of the correlation length, of P_inf and of the susceptibility.
    tau, sigma : Estimate or None
        The exponents of the distribution of cluster sizes, n_s = s^(-tau) f((p - p_c) s^sigma).
    d_f, d_f_boxes : Estimate or None
        The fractal dimension of the largest cluster, and the result of the paper's box counting.
    z : Estimate or None
        The exponent of the freezing time T ~ L^z, at p_c.
    time_spread : Estimate or None
        The standard deviation of the freezing time over its mean, at p_c and the largest size.
    tau_from_scaling, sigma_from_scaling, d_f_from_scaling : Estimate or None
        The values that the scaling relations give, from beta, gamma and nu.
    estimates : dict of str to Estimate or None
        All of these estimates by name.
    statistical : dict of str to Estimate or None
        The same values with their statistical errors alone.
    reasons : dict of str to str
        For each estimate that is None, the reason.
    tables : dict of str to pandas.DataFrame
        The fits, and the measurements behind them, which the reference of ``triadyn analyse``
        lists.
    notes : list of str
        Remarks on the data, such as which points were left out.
    subject : DataDescription
        What is known about the runs: their `model`, their `source` and their `seed`.
    seed : int
        The seed of the bootstrap.

    Examples
    --------
    One size gives no crossing, and so no threshold:

    >>> runs = pd.DataFrame({"size": 8, "p": 0.5, "links": 128, "largest": range(20, 60)})
    >>> analysis = analyse(runs, resamples=50)
    >>> analysis.p_c is None, analysis.reasons["p_c"]
    (True, 'a crossing needs at least two sizes')
    """

    @public
    def report(self, folder: PathLike, *, format: str = "png") -> Path:
        """Write the tables as CSV files, the figures as PNG files, and a web page that shows them.

        Parameters
        ----------
        folder : str or path
            The folder to write to. It is made if need be, and an earlier report in it is replaced.
        format : {"png", "pdf", "svg"}, default "png"
            Save each figure in this format too, for use in a paper. The page links to those files.

        Returns
        -------
        pathlib.Path
            The page, which is the file index.html in that folder.
        """
        # This is imported late because it loads matplotlib, which is slow.
        from triadyn.scaling.report import write_report

        return write_report(self, folder, checks.one_of(*FORMATS)("format", format))

    def to_dict(self) -> dict[str, Any]:
        """Return what ``triadyn analyse --json`` prints.

        Returns
        -------
        dict
            The conclusion, the verdicts, every estimate with its error, the reasons, the notes, the
            seed, and the tables of fits and crossings as lists of rows.

        Examples
        --------
        >>> runs = pd.DataFrame({"size": 8, "p": 0.5, "links": 128, "largest": range(20, 60)})
        >>> analyse(runs, at=0.5, resamples=50).to_dict()["p_c"]
        {'value': 0.5, 'error': 0.0}
        """
        # Going through pandas' JSON turns NaN into None.
        tables = {
            name: json.loads(self.tables[name].to_json(orient="records"))
            for name in _TABLES_IN_JSON
        }
        return {
            "over": self.over,
            "of": self.of,
            "threshold": as_json(self.threshold),
            "threshold_method": self.threshold_method,
            "is_moving": self.is_moving,
            "transition": self.transition,
            "universality": self.universality,
            "jump": asdict(self.jump) if self.jump else None,
            "next_sweep": asdict(self.next_sweep) if self.next_sweep else None,
            "conclusion": " ".join(conclusion(self)),
            **{name: as_json(found) for name, found in self.estimates.items()},
            "reasons": self.reasons,
            "notes": self.notes,
            "seed": self.seed,
            **tables,
        }

    def _lines(self) -> list[tuple[str, object]]:
        return summary.terminal_lines(self)

    def _repr_html_(self) -> str:
        return f"<pre>{escape(repr(self))}</pre>"  # the columns are aligned by spaces


@public
def analyse(
    data: Sweep | pd.DataFrame | PathLike,
    *,
    over: str | None = None,
    of: str = "p_inf",
    at: float | str | None = None,
    wrapping: bool = True,
    sizes: Iterable[int] | None = None,
    window: tuple[float, float] | None = None,
    clusters: pd.DataFrame | None = None,
    masses: pd.DataFrame | None = None,
    resamples: int = 400,
    rng: Seed = 0,
    **picked: Unpack[Picked],
) -> Analysis:
    """Find the threshold at which the negative links percolate, and its critical exponents.

    The method is finite-size scaling. The threshold is extrapolated from where the wrapping
    probabilities or the Binder cumulants of different sizes cross, and the exponents follow from
    how the quantities there change with the size. The errors include the finite sizes and the grid.
    If the order parameter jumps, the result is the position of the jump, with no exponents.

    Parameters
    ----------
    data : Sweep, pandas.DataFrame, str or path
        A sweep or its folder, or else a table of runs or its file. A table needs the columns size,
        links, largest (the links in the largest negative cluster) and the option that varies. The
        columns wraps, frozen, jammed, time, negative, clusters and sum_squares are used if present.
    over : str, optional
        The option in which to find a threshold. By default it is the only one that varies. Any
        other that varies must be given one value, as in ``over="keep", p=0.3``.
    of : str, default "p_inf"
        The order parameter. It may be any column of numbers, such as a stationary average or an
        observable of your own, or negative_fraction, frustrated_fraction, energy or magnetisation.
    at : float or "crossing", optional
        Fix the threshold at this value, as the paper does, or at the crossing of the Binder
        cumulants of the simulated sizes.
    wrapping : bool, default True
        Whether to use the wrapping probabilities, if the runs have the column wraps.
    sizes : iterable of int, optional
        Use only these sizes.
    window : tuple of float, optional
        The range over which the paper's quintic is fitted to the Binder cumulant. By default it
        holds the 11 points nearest to the threshold.
    clusters, masses : pandas.DataFrame, optional
        Tables like those of a `Sweep`, to go with a table of runs. They give tau, sigma and d_f.
    resamples : int, default 400
        The number of bootstrap resamples, at least 50.
    rng : int or numpy.random.Generator, default 0
        The seed of the bootstrap.

    Returns
    -------
    Analysis
        The estimates with their errors, and the reason for each that the data cannot give.

    References
    ----------
    F. Radicchi, D. Vilone and H. Meyer-Ortmanns, "Universality class of triad dynamics on a
    triangular lattice", arXiv cond-mat/0610868, equations (2) to (12). This is "the paper".

    Examples
    --------
    These made-up runs obey finite-size scaling, with p_c = 0.5, nu = 1 and beta/nu = 0.25. Real
    ones would come from `sweep`.

    >>> rng = np.random.default_rng(1)
    >>> points = [(size, p) for size in (16, 64) for p in np.linspace(0.48, 0.52, 5)]
    >>> runs = pd.DataFrame(points * 1000, columns=["size", "p"]).assign(links=10**6)
    >>> x = (runs["p"] - 0.5) * runs["size"]
    >>> p_inf = runs["size"] ** -0.25 * rng.beta(10 * np.exp(-x), 10)
    >>> runs["largest"] = round(p_inf * runs["links"])
    >>> analysis = analyse(runs, resamples=50)
    >>> print(f"{analysis.p_c.value:.2f} {analysis.nu.value:.0f}")
    0.50 1
    >>> analysis.reasons["z"]
    'it needs the column time'
    """
    if over is not None:
        over = checks.one_of(*AXES)("over", over)
    resamples = checks.integer("resamples", resamples, least=_MIN_RESAMPLES)
    seed = seed_from(rng)
    selection = select(
        data, clusters, masses, over, sizes, with_defaults(Picked, picked), of, wrapping
    )
    over = selection.description.over
    if at is not None and at != "crossing":
        at = float(AXES[over].check("at", at))
    if window is not None:
        _check_window(window, over)

    generator = np.random.default_rng(seed)
    by_size, left_out = measurements.measure(
        selection.runs, selection.description, resamples, generator
    )
    if not by_size:
        raise ValueError(_why_nothing_is_left(left_out, selection.outcomes))
    estimator = Estimator(selection, by_size, at, window, generator)
    tables = all_tables(estimator)
    notes = selection.notes + left_out + _notes_on_precision(estimator, over)

    estimates, reasons = _estimates_and_reasons(tables["fits"])
    transition = classification.kind_of_transition(estimator)
    # At a threshold that the user has fixed, the exponents need not be critical ones.
    is_critical = transition == "continuous" and at is None
    universality = classification.verdicts(tables["universality"]) if is_critical else {}
    return Analysis(
        subject=selection.description,
        estimates=estimates,
        reasons=reasons,
        tables=tables,
        notes=[spell_options(note) for note in notes],
        seed=seed,
        transition=transition,
        threshold_method=estimator.threshold_method if estimates["p_c"] else None,
        is_moving=estimator.is_moving,
        ratio=estimator.best_ratio,
        universality=universality,
        jump=estimator.jump,
        next_sweep=advice.next_sweep(estimator, transition, universality),
        **estimates,
    )


def _estimates_and_reasons(fits: pd.DataFrame) -> tuple[dict[str, Estimate | None], dict[str, str]]:
    """Give each fit its whole error if it has one, and withhold impossible exponents."""
    fits = fits.set_index("name")
    errors = fits["whole_error"].astype(float).fillna(fits["error"])
    estimates = {name: estimate(fits["value"][name], errors[name]) for name in fits.index}
    reasons = fits["reason"].dropna().to_dict()
    for name, (symbol, derived) in _MUST_BE_POSITIVE.items():
        if fits["value"][name] <= 0:
            for each in (name, *derived):
                estimates[each] = None
                reasons[each] = f"the fit gives {symbol} <= 0, which no critical point has"
    return estimates, reasons


def _check_window(window: tuple[float, float], over: str) -> None:
    ends = [AXES[over].check("window", end) for end in checks.listed("window", window)]
    if len(ends) != 2 or ends[0] >= ends[1]:
        raise ValueError(
            f"`window` must be two rising values of {over}, not {value_in_words(ends)}"
        )


def _why_nothing_is_left(left_out: list[str], outcomes: pd.DataFrame) -> str:
    """Join the notes on the points that were left out into one message."""
    # The note that advises an option goes last, because the further advice continues it.
    reasons = sorted(left_out, key=lambda note: "`" in note)
    advice = ", or sweep with `average`" if outcomes["cut_off"].any() else ""
    return f"there is nothing to analyse: {'; '.join(reasons)}{advice}"


def _notes_on_precision(estimator: Estimator, over: str) -> list[str]:
    """Point out where the runs give no Binder cumulant, and where the grid is too coarse."""
    notes = []
    without_u = sum(
        int((~bootstrap.usable(data.dimensionless)).sum()) for data in estimator.by_size
    )
    if without_u:
        notes.append(
            f"at {without_u} of the points the order parameter varies too little to give U"
        )
    coarse = []
    for data in estimator.by_size:
        with suppress(bootstrap.Undefined):  # there is no threshold, or this size does not cover it
            if is_coarse(data, estimator.p_c[0]):
                coarse.append(data.size)
    if coarse:
        notes.append(
            f"the grid of {over} is coarse for size {value_in_words(coarse)}: "
            "a finer one would reduce the errors"
        )
    return notes
