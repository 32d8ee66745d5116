"""The analysis as tables. The figures are drawn from these and nothing else."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from refimpl.arrays import Array
from triadyn.scaling import geometry
from triadyn.scaling.bootstrap import Undefined, estimate_of
from triadyn.scaling.estimator import ESTIMATES, RELATIONS, Quantities
from triadyn.scaling.subject import Subject
from triadyn.scaling.times import time_laws

_AT_P_C = (
    "binder_slope",
    "polynomial_slope",
    "p_inf",
    "susceptibility",
    "m2",
    "m2_finite",
    "time",
    "negative_fraction",
)


def all_tables(q: Quantities) -> dict[str, pd.DataFrame]:
    fit_columns = ["value", "error", "chi2_per_dof", "dof", "drift", "window", "reason"]
    relations = pd.DataFrame(_fits(q, RELATIONS), columns=["name", *fit_columns])
    tables = {
        "fits": pd.DataFrame(_fits(q, ESTIMATES), columns=["name", *fit_columns]),
        "relations": relations.drop(columns=["chi2_per_dof", "dof", "window"]).rename(
            columns={"name": "relation", "value": "residual"}
        ),
        "crossings": q.pairs,
        "time_laws": time_laws(q.sizes),
        "points": pd.concat(_points(q), ignore_index=True),
        "at_p_c": pd.DataFrame(_at_p_c(q), columns=["quantity", "size", "value", "error"]),
        "profiles": pd.DataFrame(
            _profiles(q), columns=["kind", "size", "x", "value", "error", "fitted"]
        ),
        "cluster_ratios": pd.DataFrame(_ratios(q), columns=["size", "p", "s", "value", "error"]),
    }
    return {name: _with_axis(table, q.subject) for name, table in tables.items()}


def _with_axis(table: pd.DataFrame, subject: Subject) -> pd.DataFrame:
    """The values that vary get their own name, and p is the model's p again."""
    if subject.over != "p" and "p" in table:
        table.insert(table.columns.get_loc("p"), subject.over, table["p"])
        table["p"] = subject.model.get("p", np.nan)
    return table


def _fits(q: Quantities, names: Iterable[str]) -> Iterator[dict[str, Any]]:
    for name in names:
        try:
            fit = q.fit(name)
        except Undefined as reason:
            yield {"name": name, "reason": str(reason)}
            continue
        quality = {"chi2_per_dof": fit.chi_square / fit.dof, "dof": fit.dof} if fit.dof > 0 else {}
        found = vars(estimate_of(fit.replicas))
        yield {"name": name, **found, **quality, "drift": fit.drift, "window": fit.window}


def _points(q: Quantities) -> Iterator[pd.DataFrame]:
    for size in q.sizes:
        columns = {"size": size.size, "p": size.p, "runs": size.runs}
        for name, replicas in size.quantities.items():
            columns[name], columns[f"{name}_error"] = np.transpose([_pair(r) for r in replicas.T])
        yield pd.DataFrame(columns)


def _at_p_c(q: Quantities) -> Iterator[tuple[Any, ...]]:
    for name in _AT_P_C:
        with suppress(Undefined):
            found = q.at_critical(name)
            for size, values in zip(found.sizes, found.log_values.T, strict=True):
                yield name, int(size), *_pair(np.exp(values))


def _profiles(q: Quantities) -> Iterator[tuple[Any, ...]]:
    for kind in ("clusters", "box", "disc"):
        with suppress(Undefined):
            profile, fitted = q.profile(kind), q.profile(kind).inside(*q.window(kind))
            for i in np.flatnonzero(profile.inside(0, np.inf)):
                yield (
                    kind,
                    profile.size.size,
                    profile.x[i],
                    *_pair(np.exp(profile.at_p_c[:, i])),
                    fitted[i],
                )


def _ratios(q: Quantities) -> Iterator[tuple[Any, ...]]:
    with suppress(Undefined):
        profile = q.profile("clusters")
        p, s, ratio = geometry.cluster_ratios(profile, q.p_c)
        for i in range(len(p)):
            yield profile.size.size, p[i], s[i], *_pair(np.exp(ratio[:, i]))


def _pair(replicas: Array) -> tuple[float, float | None]:
    try:
        found = estimate_of(replicas)
    except Undefined:
        return np.nan, np.nan
    return found.value, found.error
