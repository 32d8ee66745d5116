"""`analyse`: critical point and exponents from a sweep or any table of runs."""

import json
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from triadyn.common import checks
from triadyn.common.display import Displayed
from triadyn.common.options import public
from triadyn.files.output import PathLike
from triadyn.files.runs import as_runs
from triadyn.model.seeds import Seed, seed_from
from triadyn.running.estimates import Estimate, as_json, estimate
from triadyn.scaling.curves import is_coarse, usable
from triadyn.scaling.findings import Findings
from triadyn.scaling.quantities import Quantities
from triadyn.scaling.replicas import Undefined, by_size
from triadyn.scaling.tables import all_tables
from triadyn.sweeps.stored import Sweep, open_sweep

_REQUIRED = ("size", "p", "links", "largest")
_COLUMNS = (*_REQUIRED, "frozen", "time", "negative", "clusters", "sum_squares")


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Analysis(Findings, Displayed):
    """Each of `estimates` is also an attribute: ``analysis.p_c``, ``analysis.beta_over_nu``.

    One that the data cannot give is None, and `reasons` says why.
    """

    def report(self, folder: PathLike) -> Path:
        """Write the tables as CSV, the figures, and a page that shows them. Returns the page."""
        from triadyn.scaling.report import write_report  # loads matplotlib

        return write_report(self, folder)

    def to_dict(self) -> dict[str, Any]:
        """What ``triadyn analyse --json`` prints."""
        return {
            **{name: as_json(found) for name, found in self.estimates.items()},
            "reasons": self.reasons,
            "notes": self.notes,
            "seed": self.seed,
            **{
                name: json.loads(self.tables[name].to_json(orient="records"))
                for name in ("fits", "relations", "crossings", "time_laws")
            },
        }

    def _lines(self) -> list[tuple[str, object]]:
        lines: list[tuple[str, object]] = []
        for fit in self.tables["fits"].itertuples():
            if fit.name in self.reasons:
                lines.append((fit.name, f"undefined: {fit.reason}"))
                continue
            remarks = [f"chi2/dof {fit.chi2_per_dof:.3g}"] * bool(fit.dof > 0)
            remarks += [f"drift {fit.drift:+.2g}"] * bool(abs(fit.drift) > 0)
            remarks += [fit.window] * bool(fit.window)
            lines.append(
                (fit.name, f"{self.estimates[fit.name]!s:<22} {', '.join(remarks)}".rstrip())
            )
        for row in self.tables["relations"].dropna(subset="residual").itertuples():
            lines.append((row.relation, f"residual {Estimate(row.residual, row.error)}"))
        for pair in (
            self.tables["crossings"].dropna(subset="p_c").drop_duplicates("small").itertuples()
        ):
            lines.append(
                (f"crossing of {pair.small} and {pair.large}", Estimate(pair.p_c, pair.p_c_error))
            )
        for law, rows in self.tables["time_laws"].groupby("prefers"):
            lines.append(
                (
                    f"T(L) {law}",
                    f"{len(rows)} values of p, {rows['p'].min():g} to {rows['p'].max():g}",
                )
            )
        return lines + [("note", note) for note in self.notes]


@public
def analyse(
    data: Sweep | pd.DataFrame | PathLike,
    *,
    at: float | None = None,
    sizes: Iterable[int] | None = None,
    window: tuple[float, float] | None = None,
    clusters: pd.DataFrame | None = None,
    masses: pd.DataFrame | None = None,
    resamples: int = 400,
    rng: Seed = 0,
) -> Analysis:
    """Finite-size scaling, with errors from a bootstrap over runs that carries the error of p_c.

    Parameters
    ----------
    data
        A sweep or its folder, or a table or file with the columns size, p, links and largest.
        The columns frozen, time, negative, clusters and sum_squares are used if present.
    at
        Fix p_c at this value, as the paper does.
    sizes
        Use only these sizes.
    window
        The range of p for the paper's quintic through U; by default the 11 nearest points.
    clusters, masses
        Tables like those of a `Sweep`, to go with a table of runs.
    """
    at, seed = None if at is None else checks.share("at", at), seed_from(rng)
    resamples = checks.integer("resamples", resamples, least=50)
    if window is not None and not (len(window) == 2 and 0 <= window[0] < window[1] <= 1):
        raise ValueError(f"window must be two rising values of p, not {window}")
    if not isinstance(data, Sweep | pd.DataFrame) and Path(data).is_dir():
        data = open_sweep(data)
    if isinstance(data, Sweep):
        data, clusters, masses = data.runs, data.clusters, data.masses
    runs = _checked(data, sizes)
    generator = np.random.default_rng(seed)
    found, notes = by_size(runs, resamples, generator)
    if not found:
        raise ValueError(f"there is nothing to analyse: {'; '.join(notes) or 'no runs'}")
    if flat := sum(int((~usable(size.gap)).sum()) for size in found):
        notes.append(f"at {flat} points the largest cluster has no variance, or too little for U")
    quantities = Quantities(found, (clusters, masses), at, window, generator)
    tables = all_tables(quantities)
    with suppress(Undefined):
        if coarse := [size.size for size in found if is_coarse(size, quantities.p_c[0])]:
            notes.append(f"the grid of p is coarse for the sizes {coarse}: errors may be too small")
    fits = tables["fits"].set_index("name")
    return Analysis(
        estimates={name: estimate(fit["value"], fit["error"]) for name, fit in fits.iterrows()},
        reasons=fits["reason"].dropna().to_dict(),
        tables=tables,
        notes=notes,
        seed=seed,
    )


def _checked(data: pd.DataFrame | PathLike, sizes: Iterable[int] | None) -> pd.DataFrame:
    runs = as_runs(data, _COLUMNS)
    if absent := [name for name in _REQUIRED if name not in runs]:
        raise ValueError(f"the table lacks the columns {', '.join(absent)}")
    if (runs["largest"] > runs["links"]).any() or (runs["largest"] % 1).any():
        raise ValueError("largest must count links: a whole number, and at most links")
    if (runs["size"] < 1).any() or (runs["size"] % 1).any():
        raise ValueError("size must be a whole number, 1 or more")
    runs["p"] = runs["p"].map({p: checks.share("p", p) for p in runs["p"].unique()})
    if sizes is not None:
        sizes = set(sizes)
        if absent_sizes := sizes - set(runs["size"]):
            raise ValueError(f"there are no runs of size {min(absent_sizes)}")
        runs = runs[runs["size"].isin(sizes)]
    return runs
