"""`analyse`: critical point and exponents from a sweep or any table of runs."""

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
from triadyn.scaling import summary
from triadyn.scaling.bootstrap import Undefined, by_size
from triadyn.scaling.estimator import Quantities
from triadyn.scaling.findings import Findings
from triadyn.scaling.interpolation import is_coarse, usable
from triadyn.scaling.options import AXES, Picked
from triadyn.scaling.selection import select
from triadyn.scaling.subject import listed
from triadyn.scaling.tables import all_tables
from triadyn.sweeps.stored import Sweep


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Analysis(Findings, Displayed):
    """Each of `estimates` is also an attribute: ``analysis.p_c``, ``analysis.beta_over_nu``.

    One that the data cannot give is None, and `reasons` says why.
    """

    @public
    def report(self, folder: PathLike) -> Path:
        """Write the tables as CSV, the figures, and a page that shows them. Returns the page."""
        from triadyn.scaling.report import write_report  # loads matplotlib

        return write_report(self, folder)

    def to_dict(self) -> dict[str, Any]:
        """What ``triadyn analyse --json`` prints."""
        return {
            "over": self.over,
            "threshold": as_json(self.threshold),
            "conclusion": " ".join(summary.conclusion(self)),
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
        return summary.lines(self)

    def _repr_html_(self) -> str:
        return f"<pre>{escape(repr(self))}</pre>"  # its columns are aligned by spaces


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
    """The threshold at which negative links percolate, and its exponents, by finite-size scaling.

    The errors come from a bootstrap over runs, which carries the error of the threshold along.

    Parameters
    ----------
    data
        A sweep or its folder, or a table or file with the columns size, links, largest and the
        option that varies. The columns frozen, jammed, time, negative, clusters and sum_squares
        are used if present.
    over
        The option to find a threshold in; by default the only one that varies. Any other that
        varies must be given one value, as in ``over="keep", p=0.3``.
    at
        Fix the threshold at this value, as the paper does.
    sizes
        Use only these sizes.
    window
        The range for the paper's quintic through U; by default the 11 nearest points.
    clusters, masses
        Tables like those of a `Sweep`, to go with a table of runs.
    """
    over = None if over is None else checks.one_of(*AXES)("over", over)
    resamples, seed = checks.integer("resamples", resamples, least=50), seed_from(rng)
    selection = select(data, (clusters, masses), over, sizes, with_defaults(Picked, picked))
    over, generator = selection.subject.over, np.random.default_rng(seed)
    at = None if at is None else AXES[over].check("at", at)
    if window is not None:
        ends = [AXES[over].check("window", end) for end in checks.listed("window", window)]
        if len(ends) != 2 or ends[0] >= ends[1]:
            raise ValueError(f"`window` must be two rising values of {over}, not {listed(ends)}")
    found, left_out = by_size(selection.runs, over, resamples, generator)
    if not found:
        mend = ", or sweep with `average`" * bool(selection.outcomes["cut_off"].any())
        reasons = sorted(left_out, key=lambda note: "`" in note)
        raise ValueError(f"there is nothing to analyse: {'; '.join(reasons)}{mend}")
    notes = selection.notes + left_out
    if flat := sum(int((~usable(size.gap)).sum()) for size in found):
        notes.append(f"at {flat} of the points the largest cluster varies too little to give U")
    quantities = Quantities(selection.subject, found, selection.blocks, at, window, generator)
    tables = all_tables(quantities) | {"outcomes": selection.outcomes}
    with suppress(Undefined):
        if coarse := [size.size for size in found if is_coarse(size, quantities.p_c[0])]:
            notes.append(
                f"the grid of {over} is coarse for size {listed(coarse)}: errors may be too small"
            )
    fits = tables["fits"].set_index("name")
    return Analysis(
        subject=selection.subject,
        estimates={name: estimate(fit["value"], fit["error"]) for name, fit in fits.iterrows()},
        reasons=fits["reason"].dropna().to_dict(),
        tables=tables,
        notes=list(map(spell_options, notes)),
        seed=seed,
    )
