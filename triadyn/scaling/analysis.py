"""The public function `analyse`, and its result. The package's docstring explains the method."""

import json
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import Any, Unpack

import numpy as np
import pandas as pd

from triadyn.common import checks
from triadyn.common.display import Displayed
from triadyn.common.options import public, with_defaults
from triadyn.common.wording import spell_options
from triadyn.engines.estimates import as_json, estimate
from triadyn.io.output import PathLike
from triadyn.model.seeds import Seed, seed_from
from triadyn.model.words import value_in_words
from triadyn.scaling import bootstrap, summary
from triadyn.scaling.estimator import Estimator
from triadyn.scaling.findings import Findings
from triadyn.scaling.interpolation import is_coarse
from triadyn.scaling.options import AXES, Picked
from triadyn.scaling.selection import select
from triadyn.scaling.tables import all_tables
from triadyn.sweeps.stored import Sweep

_MIN_RESAMPLES = 50
_TABLES_IN_JSON = ("fits", "relations", "crossings", "time_laws")


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Analysis(Findings, Displayed):
    """The percolation threshold and the critical exponents, as `analyse` returns them.

    An estimate that the data cannot give is None, and `reasons` says why. Print the analysis for a
    summary, or call `report` for a page with figures. Below, p stands for the option that varies, L
    is the size, and U is the Binder cumulant of P_inf.

    Attributes
    ----------
    over : str
        The name of the option that varies.
    p_c, threshold : Estimate or None
        Two names for the critical value of that option: `p_c_crossing`, or the value of `at`.
    p_c_crossing : Estimate or None
        The value at which the curves of U of all sizes cross.
    inverse_nu, inverse_nu_polynomial, inverse_nu_collapse : Estimate or None
        1/nu from the slope of U at p_c, from the paper's quintic through U, and from a collapse.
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
    reasons : dict of str to str
        For each estimate that is None, the reason.
    tables : dict of str to pandas.DataFrame
        The fits, and the measurements behind them. The manual's "Scaling analysis" lists them.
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
    def report(self, folder: PathLike) -> Path:
        """Write the tables as CSV files, the figures as PNG files, and a web page that shows them.

        Parameters
        ----------
        folder : str or path
            The folder to write to. It is made if need be, and an earlier report in it is replaced.

        Returns
        -------
        pathlib.Path
            The page, which is the file index.html in that folder.
        """
        # This is imported late because it loads matplotlib, which is slow.
        from triadyn.scaling.report import write_report

        return write_report(self, folder)

    def to_dict(self) -> dict[str, Any]:
        """Return what ``triadyn analyse --json`` prints.

        Returns
        -------
        dict
            The conclusion, every estimate with its error, the reasons, the notes, the seed, and the
            tables fits, relations, crossings and time_laws as lists of rows.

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
            "threshold": as_json(self.threshold),
            "conclusion": " ".join(summary.conclusion(self)),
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
    at: float | None = None,
    sizes: Iterable[int] | None = None,
    window: tuple[float, float] | None = None,
    clusters: pd.DataFrame | None = None,
    masses: pd.DataFrame | None = None,
    resamples: int = 400,
    rng: Seed = 0,
    **picked: Unpack[Picked],
) -> Analysis:
    """Find the threshold at which the negative links percolate, and its critical exponents.

    The method is finite-size scaling. The threshold is where the Binder cumulants of different
    sizes cross, and the exponents follow from how the quantities there change with the size. The
    errors come from a bootstrap over the runs, so those of the exponents include the threshold's.

    Parameters
    ----------
    data : Sweep, pandas.DataFrame, str or path
        A sweep or its folder, or else a table of runs or its file. A table needs the columns size,
        links, largest (the links in the largest negative cluster) and the option that varies. The
        columns frozen, jammed, time, negative, clusters and sum_squares are used if present.
    over : str, optional
        The option in which to find a threshold. By default it is the only one that varies. Any
        other that varies must be given one value, as in ``over="keep", p=0.3``.
    at : float, optional
        Fix the threshold at this value, as the paper does.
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
    selection = select(data, clusters, masses, over, sizes, with_defaults(Picked, picked))
    over = selection.description.over
    if at is not None:
        at = AXES[over].check("at", at)
    if window is not None:
        _check_window(window, over)

    generator = np.random.default_rng(seed)
    by_size, left_out = bootstrap.measure(selection.runs, over, resamples, generator)
    if not by_size:
        raise ValueError(_why_nothing_is_left(left_out, selection.outcomes))
    estimator = Estimator(selection, by_size, at, window, generator)
    tables = all_tables(estimator)
    notes = selection.notes + left_out + _notes_on_precision(estimator, over)

    fits = tables["fits"].set_index("name")
    estimates = {name: estimate(fit["value"], fit["error"]) for name, fit in fits.iterrows()}
    return Analysis(
        subject=selection.description,
        estimates=estimates,
        reasons=fits["reason"].dropna().to_dict(),
        tables=tables,
        notes=[spell_options(note) for note in notes],
        seed=seed,
        **estimates,
    )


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
    without_u = sum(int((~bootstrap.usable(data.log_gap)).sum()) for data in estimator.by_size)
    if without_u:
        notes.append(
            f"at {without_u} of the points the largest cluster varies too little to give U"
        )
    coarse = []
    for data in estimator.by_size:
        with suppress(bootstrap.Undefined):  # there is no threshold, or this size does not cover it
            if is_coarse(data, estimator.p_c[0]):
                coarse.append(data.size)
    if coarse:
        notes.append(
            f"the grid of {over} is coarse for size {value_in_words(coarse)}: "
            "errors may be too small"
        )
    return notes
