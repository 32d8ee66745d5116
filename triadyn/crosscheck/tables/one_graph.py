"""Test whether all of a user's runs were made on one graph, where each should have its own.

We do not know which graph that was, so we make runs on each of many, and summarise each graph by
the means and the spreads of its runs. Two things must then hold.

1. The user's summary could be that of one more graph. But graphs differ much, so this alone would
   excuse many a bug.
2. For their means, the user's spreads are like those on one graph, and unlike those of runs on many
   graphs, which also contain the differences between the graphs.
"""

import math
from functools import partial

import numpy as np
from scipy import stats

from refimpl.arrays import Array
from triadyn.crosscheck.causes.findings import Findings, Fit
from triadyn.crosscheck.causes.other_draws import on_graph
from triadyn.crosscheck.causes.variants import Variant
from triadyn.crosscheck.sampling import Sample
from triadyn.crosscheck.tables.measurements import Quantity
from triadyn.crosscheck.tables.trials import Trials
from triadyn.model.seeds import seed_from

_GRAPHS, _MIN_GRAPHS = 60, 30  # those that are drawn, and the fewest that must be usable
_MIN_RUNS, _MAX_RUNS = 10, 200  # on each graph
_MAX_QUANTITIES = 3  # more would need more graphs to estimate their covariance
_OFFSET = 0.1  # in standard deviations of a run; it keeps the logarithm of a zero finite
_TYPICAL = 0.01  # the least p-value of a summary that could be a graph's
_DECISIVE = math.log(100)  # the least log-likelihood ratio of one graph over many
_ROUND_OFF = 1e-9


def add_one_graph(trials: Trials, findings: Findings) -> None:
    """Add the cause "one graph" if both conditions hold, or a remark if only the first does."""
    point, own = trials.points[0], trials.samples[0]
    varying = [
        (quantity, runs)
        for quantity, runs in zip(point.quantities, point.user_runs(own), strict=True)
        if quantity.time != 0 and _moments(quantity, own)[1] > _ROUND_OFF
    ]
    varying = varying[:: math.ceil(len(varying) / _MAX_QUANTITIES) or 1]
    if not varying:
        return
    quantities = [quantity for quantity, _ in varying]
    runs = int(np.clip(min(runs for _, runs in varying), _MIN_RUNS, _MAX_RUNS))
    offsets = _OFFSET * np.array([_moments(quantity, own)[1] for quantity in quantities])

    def summary(moments: list[tuple[float, float]]) -> Array:
        """Return the logarithms of the means, and then those of the spreads."""
        return np.log(np.abs(np.transpose(moments)) + offsets).ravel()

    samples = _runs_on_single_graphs(trials, runs)
    graphs = np.array([summary([_moments(q, sample) for q in quantities]) for sample in samples])
    if len(graphs) < _MIN_GRAPHS:
        return
    theirs = summary([(q.mean, _user_spread(q, own)) for q in quantities])
    pooled = summary([_moments(quantity, own) for quantity in quantities])

    if np.isnan(theirs).any():  # the file does not give the spreads
        means = slice(len(quantities))
        p_value, evidence = _hotelling(theirs[means], graphs[:, means]), 0.0
    else:
        p_value, evidence = _hotelling(theirs, graphs), _log_ratio(theirs, pooled, graphs)
    if p_value >= _TYPICAL and evidence >= _DECISIVE:
        text = (
            "all runs share one graph, as they may: they vary as little as runs on a single graph "
            "(ours draws a new one for each run)"
        )
        findings.fits.append(Fit("one graph", text, p_value, is_general=True))
    elif p_value >= _TYPICAL and evidence > -_DECISIVE and not findings.is_explained:
        findings.remarks.append(
            "the runs may share one graph, since single graphs differ from the ensemble by this "
            "much: draw a new one for each run, or give yours as a file"
        )


def _runs_on_single_graphs(trials: Trials, runs: int) -> list[Sample]:
    """Return a sample for each of some graphs of the ensemble, leaving out those with no cycle."""
    model, seed = trials.points[0].model, seed_from(trials.rng)
    graphs = (model.graph_of(seed, number) for number in range(_GRAPHS))
    samples = (
        trials.sample(0, Variant(change=partial(on_graph, graph)), runs)
        for graph in graphs
        if graph.count_cycles(model.k, model.budget)
    )
    return [sample for sample in samples if len(sample)]


def _moments(quantity: Quantity, sample: Sample) -> tuple[float, float]:
    """Return the mean and the standard deviation of a quantity over our runs."""
    values = quantity.readings(sample)[0]
    return (float(values.mean()), float(values.std())) if len(values) else (0.0, 0.0)


def _user_spread(quantity: Quantity, sample: Sample) -> float:
    """Return the standard deviation of a quantity over the user's runs, or NaN if it is unknown."""
    if quantity.error is None:
        return float(quantity.theirs(sample).middle.std())
    return (
        quantity.error * math.sqrt(quantity.runs) if quantity.error and quantity.runs else math.nan
    )


def _squared_distance(gap: Array, rows: Array) -> float:
    """Return the squared Mahalanobis length of `gap`, by the covariance of the `rows`."""
    covariance = np.atleast_2d(np.cov(rows.T)) + _ROUND_OFF * np.eye(len(gap))
    return float(gap @ np.linalg.solve(covariance, gap))


def _hotelling(row: Array, rows: Array) -> float:
    """Return the p-value of Hotelling's test that `row` has the distribution of the `rows`."""
    n, size = rows.shape
    squared = _squared_distance(row - rows.mean(axis=0), rows)
    return float(stats.f.sf(squared * n * (n - size) / ((n * n - 1) * size), size, n - size))


def _log_ratio(theirs: Array, pooled: Array, graphs: Array) -> float:
    """Return the log-likelihood ratio of one graph over many, from the user's spreads.

    A linear regression over the graphs predicts the spreads from the means. On one graph the
    residuals scatter about 0, and on many about those of our `pooled` runs.
    """
    means, spreads = np.hsplit(np.vstack([theirs, pooled, graphs]), 2)
    predictors = np.column_stack([np.ones(len(means)), means])
    residuals = spreads - predictors @ np.linalg.lstsq(predictors[2:], spreads[2:])[0]
    of_user, of_many, of_graphs = residuals[0], residuals[1], residuals[2:]
    to_many, to_one = (_squared_distance(of_user - each, of_graphs) for each in (of_many, 0))
    return (to_many - to_one) / 2
