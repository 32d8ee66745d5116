"""The results of an analysis as data frames, which docs/reference/analyse.md describes.

The replicates are reduced to a value and an error here. The text and the figures are made from
these tables and from nothing else, so a user can redraw any figure from the report's CSV files.
"""

from collections.abc import Iterable
from contextlib import suppress

import numpy as np
import pandas as pd

from refimpl.arrays import Array
from triadyn.scaling import classification, geometry, jumps
from triadyn.scaling.bootstrap import Undefined, estimate_of
from triadyn.scaling.estimator import ESTIMATES, RELATIONS, Estimator
from triadyn.scaling.findings import DataDescription
from triadyn.scaling.measurements import SizeData
from triadyn.scaling.times import time_laws

_QUANTITIES_AT_P_C = (
    "binder_slope",
    "wrapping_fraction_slope",
    "moment_ratio_slope",
    "polynomial_slope",
    "p_inf",
    "order_parameter",
    "susceptibility",
    "m2",
    "m2_finite",
    "time",
    "negative_fraction",
)
_SYSTEMATIC = ("finite_size_error", "grid_error", "whole_error")
_HISTOGRAM_BINS = 20


def all_tables(estimator: Estimator) -> dict[str, pd.DataFrame]:
    """Make every fit, and return the tables by name."""
    # The profiles draw their resamples from one generator, each when it is first needed. So the
    # results of a seed depend on the relations being evaluated before the fits.
    relations = _relations(estimator)
    tables = {
        "fits": _fits(estimator, ESTIMATES),
        "relations": relations,
        "crossings": estimator.pair_crossings["binder"],
        "all_crossings": _all_crossings(estimator),
        "universality": classification.comparison_with_percolation(estimator),
        "jump_positions": _jump_positions(estimator),
        "histogram": _histogram(estimator),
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
            row |= {name: getattr(fit, name) for name in _SYSTEMATIC}
            row["sizes"] = fit.sizes or None
            if fit.dof > 0:
                row |= {"chi2_per_dof": fit.chi_square / fit.dof, "dof": fit.dof}
        rows.append(row)
    columns = ["name", "value", "error", "chi2_per_dof", "dof", "drift", "window", "reason"]
    return pd.DataFrame(rows, columns=[*columns, *_SYSTEMATIC, "sizes"])


def _relations(estimator: Estimator) -> pd.DataFrame:
    """Tabulate the residual of each scaling relation."""
    fits = _fits(estimator, RELATIONS).drop(columns=["chi2_per_dof", "dof", "window", "sizes"])
    return fits.rename(columns={"name": "relation", "value": "residual"})


def _points(data: SizeData) -> pd.DataFrame:
    """Tabulate every measured quantity of one size against p."""
    columns = {"size": data.size, "p": data.p, "runs": data.runs}
    for name, replicates in data.quantities.items():
        values, errors = np.transpose([_value_and_error(point) for point in replicates.T])
        columns[name] = values
        columns[f"{name}_error"] = errors
    return pd.DataFrame(columns)


def _all_crossings(estimator: Estimator) -> pd.DataFrame:
    """Tabulate the crossings of every ratio, for the pairs of sizes that have one."""
    rows = [
        (ratio, pair.small, pair.large, pair.p_c, pair.p_c_error)
        for ratio, pairs in estimator.pair_crossings.items()
        for pair in pairs.dropna(subset="p_c").itertuples()
    ]
    return pd.DataFrame(rows, columns=["ratio", "small", "large", "p_c", "p_c_error"])


def _jump_positions(estimator: Estimator) -> pd.DataFrame:
    """Tabulate the position of a jump at each size."""
    positions = jumps.positions(estimator.by_size, estimator.jump) if estimator.jump else []
    return pd.DataFrame(positions, columns=jumps.Position._fields)


def _histogram(estimator: Estimator) -> pd.DataFrame:
    """Tabulate the distribution of the order parameter, at the p where each size's is widest."""
    widest = {}
    for data in estimator.by_size:
        point = data.widest_point
        widest[data.size, data.p[point]] = data.values_by_p[point]
    edges = np.histogram_bin_edges(np.concatenate(list(widest.values())), _HISTOGRAM_BINS)
    centres = (edges[:-1] + edges[1:]) / 2
    rows = []
    for (size, p), values in widest.items():
        fractions = np.histogram(values, edges)[0] / len(values)
        rows += [(size, p, *each) for each in zip(centres, fractions, strict=True)]
    return pd.DataFrame(rows, columns=["size", "p", "value", "fraction"])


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
