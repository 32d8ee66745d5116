"""The results of an analysis as data frames, which docs/scaling.md describes.

The replicates are reduced to a value and an error here. The text and the figures are made from
these tables and from nothing else, so a user can redraw any figure from the report's CSV files.
"""

from collections.abc import Iterable
from contextlib import suppress

import numpy as np
import pandas as pd

from refimpl.arrays import Array
from triadyn.scaling import geometry
from triadyn.scaling.bootstrap import SizeData, Undefined, estimate_of
from triadyn.scaling.estimator import ESTIMATES, RELATIONS, Estimator
from triadyn.scaling.findings import DataDescription
from triadyn.scaling.times import time_laws

_QUANTITIES_AT_P_C = (
    "binder_slope",
    "polynomial_slope",
    "p_inf",
    "susceptibility",
    "m2",
    "m2_finite",
    "time",
    "negative_fraction",
)


def all_tables(estimator: Estimator) -> dict[str, pd.DataFrame]:
    """Make every fit, and return the tables by name."""
    # The profiles draw their resamples from one generator, each when it is first needed. So the
    # results of a seed depend on the relations being evaluated before the fits.
    relations = _relations(estimator)
    tables = {
        "fits": _fits(estimator, ESTIMATES),
        "relations": relations,
        "crossings": estimator.pair_crossings,
        "time_laws": time_laws(estimator.by_size),
        "points": pd.concat([_points(data) for data in estimator.by_size], ignore_index=True),
        "at_p_c": _at_p_c(estimator),
        "profiles": _profiles(estimator),
        "cluster_ratios": _cluster_ratios(estimator),
    }
    for table in tables.values():
        _name_varied_option(table, estimator.selection.description)
    return tables | {"outcomes": estimator.selection.outcomes}


def _name_varied_option(table: pd.DataFrame, description: DataDescription) -> None:
    """Move the varied option from the column p to its own, and make p the model's p again."""
    if description.over != "p" and "p" in table:
        table.insert(table.columns.get_loc("p"), description.over, table["p"])
        table["p"] = description.model.get("p", np.nan)


def _fits(estimator: Estimator, names: Iterable[str]) -> pd.DataFrame:
    """Tabulate each named fit with its quality, or with the reason why it is undefined."""
    rows = []
    for name in names:
        row: dict[str, object] = {"name": name}
        try:
            fit = estimator.fit(name)
        except Undefined as reason:
            row["reason"] = str(reason)
        else:
            row["value"], row["error"] = _value_and_error(fit.replicates)
            row |= {"drift": fit.drift, "window": fit.window}
            if fit.dof > 0:
                row |= {"chi2_per_dof": fit.chi_square / fit.dof, "dof": fit.dof}
        rows.append(row)
    columns = ["name", "value", "error", "chi2_per_dof", "dof", "drift", "window", "reason"]
    return pd.DataFrame(rows, columns=columns)


def _relations(estimator: Estimator) -> pd.DataFrame:
    """Tabulate the residual of each scaling relation."""
    fits = _fits(estimator, RELATIONS).drop(columns=["chi2_per_dof", "dof", "window"])
    return fits.rename(columns={"name": "relation", "value": "residual"})


def _points(data: SizeData) -> pd.DataFrame:
    """Tabulate every measured quantity of one size against p."""
    columns = {"size": data.size, "p": data.p, "runs": data.runs}
    for name, replicates in data.quantities.items():
        values, errors = np.transpose([_value_and_error(point) for point in replicates.T])
        columns[name] = values
        columns[f"{name}_error"] = errors
    return pd.DataFrame(columns)


def _at_p_c(estimator: Estimator) -> pd.DataFrame:
    """Tabulate the quantities at p_c against the size."""
    rows = []
    for name in _QUANTITIES_AT_P_C:
        with suppress(Undefined):
            quantity = estimator.at_critical(name)
            for size, log_values in zip(quantity.sizes, quantity.log_values.T, strict=True):
                rows.append((name, int(size), *_value_and_error(np.exp(log_values))))
    return pd.DataFrame(rows, columns=["quantity", "size", "value", "error"])


def _profiles(estimator: Estimator) -> pd.DataFrame:
    """Tabulate n_s and the masses at p_c, and mark the points that the fits use."""
    rows = []
    for kind in geometry.KINDS:
        with suppress(Undefined):
            profile = estimator.profile(kind)
            is_fitted = profile.is_fitted()
            for i in np.flatnonzero(profile.is_known()):
                value, error = _value_and_error(np.exp(profile.at_p_c[:, i]))
                rows.append((kind, profile.data.size, profile.x[i], value, error, is_fitted[i]))
    return pd.DataFrame(rows, columns=["kind", "size", "x", "value", "error", "fitted"])


def _cluster_ratios(estimator: Estimator) -> pd.DataFrame:
    """Tabulate n_s(p) / n_s(p_c) at the points whose collapse gives sigma."""
    rows = []
    with suppress(Undefined):
        profile = estimator.profile("clusters")
        p, s, log_ratio = geometry.cluster_ratios(profile)
        for i in range(len(p)):
            rows.append((profile.data.size, p[i], s[i], *_value_and_error(np.exp(log_ratio[:, i]))))
    return pd.DataFrame(rows, columns=["size", "p", "s", "value", "error"])


def _value_and_error(replicates: Array) -> tuple[float, float | None]:
    """Return two cells of a table, which are NaN if the replicates give no estimate."""
    try:
        found = estimate_of(replicates)
    except Undefined:
        return np.nan, np.nan
    return found.value, found.error
