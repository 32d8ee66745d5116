"""Input that `check` refuses, and valid input that it takes with a note.

Each check of valid input has a false-alarm rate of 0.001.
"""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import triadyn
from triadyn.crosscheck.statistics.distributions import exact_distributions
from triadyn.model.description import make_model
from validation.engines import JAMMING

pytestmark = pytest.mark.usefixtures("few_rivals", "few_causes")

GRAPH = nx.octahedral_graph()
SHUFFLED = [5, 1, 9, 3, 7, 0, 8, 2, 6, 4, 11, 10]


def check(graph=GRAPH, **options):
    return triadyn.check(graph, rng=1, workers=1, progress=False, **options)


@pytest.mark.parametrize(
    ("kind", "columns", "cause"),
    [
        ("curve", {"time": SHUFFLED}, "its times do not rise"),
        ("curve", {"time": [1, 2, 3]}, "the column time, and any of"),
        ("curve", {"time": [60, 70], "negative_fraction": 0.5}, "begins after"),
        ("curve", {"time": [1, 1], "negative_fraction": 0.5, "runs": 9}, "each time once"),
        ("curve", {"time": 1, "negative_fraction": [0.5, 0.25], "run": 0}, "two rows for one time"),
        (
            "curve",
            {"time": [1, 2], "negative_fraction": 0.5, "run": [0, 1]},
            "each run has one row",
        ),
        (
            "curve",
            {"time": [1, 2, 3, 4], "negative_fraction": 0.5, "run": [0, 0, 1, 1]},
            "no times in common",
        ),
        ("against", {"time": [1, 2], "frustrated_fraction": 0.5, "negative_error": 1}, "a curve"),
        ("against", {"frustrated_fraction": [0.5, 0.25]}, "no final state: give time averages"),
        ("against", {"negative": [4], "largest_error": 0.1}, "NAME beside NAME_error"),
        ("against", {"p_inf": [0.5, 3]}, "p_inf must be a fraction"),
        ("against", {"time": [1, 2], "p": 0.6, "negative": 4, "negative_error": 1}, "a curve"),
        ("against", {"time": [1, 1, 2, 2], "run": [0, 1, 0, 1], "negative": 4}, "a curve"),
        (
            "against",
            {"time": [0, *range(20)], "negative": [*range(11), *range(9, -1, -1)]},
            "a curve",
        ),
    ],
)
def test_a_table_that_cannot_be_compared_is_refused(kind, columns, cause):
    with pytest.raises(ValueError, match=cause):
        check(p=0.6, max_time=50, **{kind: pd.DataFrame(columns)})


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"p": 0.6, "against": "runs.csv", "curve": "curve.csv"}, "one of .* at a time"),
        ({"p": 0.6, "columns": "time=t"}, "columns.* needs"),
        (
            {
                "rule": "heat-bath",
                "temperature": 2,
                "against": pd.DataFrame({"negative": SHUFFLED}),
            },
            "never freezes",
        ),
        (
            {"p": 0.6, "against": pd.DataFrame({"time": SHUFFLED, "frozen": [True, False] * 6})},
            "some runs do not freeze",
        ),
        (
            {
                "rule": "heat-bath",
                "temperature": 2,
                "max_time": 1,
                "against": pd.DataFrame({"time": [1, 1]}),
            },
            "a column beside time",
        ),
    ],
)
def test_options_that_do_not_fit_together_are_refused(options, cause):
    with pytest.raises(ValueError, match=cause):
        check(**options)


def test_a_long_curve_with_no_run_column_is_split_into_runs_and_thinned():
    """The curve comes from the reference, with one point for each attempt."""
    rows = []
    for seed in range(150):
        start = triadyn.random_signs(GRAPH, rng=seed)
        negative = {frozenset((u, v)) for u, v, sign in start.edges(data="sign") if sign < 0}
        events = triadyn.events(start, p=0.9, rng=1000 + seed)
        for attempt in range(1, 31):
            event = next(events, None)
            if event and event.link:
                negative ^= {frozenset(event.link)}
            rows.append((attempt / 12, len(negative) / 12))
    curve = pd.DataFrame(rows, columns=["time", "negative_fraction"])
    right, wrong = check(p=0.9, curve=curve), check(p=0.3, curve=curve)
    assert (right.agree, wrong.agree) == (True, False)
    assert "a new run is taken to begin where time goes back" in " ".join(right.notes)
    assert "of its 30 times" in " ".join(right.notes)


def test_the_time_of_a_jammed_run_is_not_compared():
    """Programs give up a jammed run at different times. The times of frozen runs still count."""
    model = {"graph": JAMMING, "rule": "constrained"}
    runs = triadyn.simulate(model["graph"], rule="constrained", runs=1000, rng=5).runs
    table = runs[["time", "negative", "jammed"]].copy()
    assert 0 < table["jammed"].sum() < 900
    table.loc[table["jammed"], "time"] = 1000
    right = check(against=table, **model)
    assert right.agree
    assert "time is compared without the jammed runs" in right.notes
    assert not check(against=table.assign(time=2 * table["time"]), **model).agree


def test_the_exact_distribution_of_a_long_heat_bath_run_is_boltzmanns():
    """A triangle has the weight exp(1 / T) if it is balanced, and exp(-1 / T) if not."""
    model = make_model(nx.complete_graph(3), rule="heat-bath", temperature=2, max_time=1000)
    found = exact_distributions(model, 1000)
    weights = np.array([1, 3, 3, 1]) * np.exp(np.array([1, -1, 1, -1]) / 2)
    assert found["negative"].probability == pytest.approx(weights / weights.sum())
    assert found["time"].support.tolist() == [1000]


@pytest.mark.parametrize(
    ("size", "note"), [(16, "so it is compared at time"), (48, "left out as too slow")]
)
def test_the_self_test_spares_a_slow_reference(size, note, monkeypatch):
    """A small allowance of attempts stands in for a large lattice, which would take long."""
    monkeypatch.setattr("triadyn.crosscheck.engines._REFERENCE_ATTEMPTS", 10**4)
    monkeypatch.setattr("triadyn.crosscheck.engines._REFERENCE_RUNS", (30, 2000))
    found = check(triadyn.triangular(size), p=0.9, runs=50)
    assert found.agree
    assert note in " ".join(found.notes)
    assert ("reference" in set(found.comparisons["subject"])) == (size == 16)
    assert "<table" in found._repr_html_()


@pytest.mark.parametrize(
    ("log", "options", "cause"),
    [
        ({"u": [0], "v": [1], "attempt": [1.5]}, {}, "attempt must be whole, not 1.5"),
        ({"u": [0], "v": [1]}, {"k": 3}, "the graph has no 3-cycle"),
        ({"u": [0], "v": [1]}, {"k": 11}, "up to 10, not 11"),
    ],
)
def test_a_log_that_does_not_fit_the_model_is_refused(log, options, cause):
    start = triadyn.random_signs(nx.cycle_graph(4), rng=1)
    with pytest.raises(ValueError, match=cause):
        check(start, p=0.5, log=pd.DataFrame(log), **{"k": 4} | options)


def test_columns_must_be_a_mapping_or_text():
    with pytest.raises(TypeError, match="must be a dict"):
        check(p=0.6, against=pd.DataFrame({"time": SHUFFLED}), columns=["time"])


@pytest.mark.parametrize(
    ("kind", "columns", "note"),
    [
        ("against", {"negative": SHUFFLED, "p": 0.5}, "says that p is 0.5, and is compared at 0.6"),
        ("against", {"negative": [6], "negative_error": 3}, "as large as one run's spread"),
        ("against", {"negative": [6], "negative_error": 1}, "of runs that freeze"),
        (
            "curve",
            {"time": [1, 2, 3, 1, 2], "negative_fraction": 0.5, "run": [0, 0, 0, 1, 1]},
            "only 2 of 3 times are in every run",
        ),
    ],
)
def test_a_doubtful_table_gets_a_note(kind, columns, note):
    found = check(p=0.6, max_time=3, runs=100, **{kind: pd.DataFrame(columns)})
    assert note in " ".join(found.notes)


def test_a_table_that_does_not_mark_jammed_runs_gets_a_note():
    runs = triadyn.simulate(JAMMING, rule="constrained", runs=100, rng=5).runs
    found = check(JAMMING, rule="constrained", against=runs[["negative"]], runs=200)
    assert "add a column jammed" in " ".join(found.notes)


def test_a_fraction_that_is_always_zero_is_not_taken_for_a_rounded_one():
    found = check(p=0.6, against=pd.DataFrame({"p_inf": [0.0] * 100}), runs=100)
    assert found.agree is False


def test_a_chain_that_is_too_slow_to_step_through_is_solved_instead(monkeypatch):
    model = make_model(nx.complete_graph(4), p=0.3)
    stepped = exact_distributions(model, np.inf)
    monkeypatch.setattr("triadyn.crosscheck.statistics.distributions._MAX_WORK", 4e5)
    solved = exact_distributions(model, np.inf)
    counts = np.arange(7)
    assert solved["negative"].cdf(counts) == pytest.approx(
        stepped["negative"].cdf(counts), abs=1e-8
    )
    assert solved["time"].censored_at == 3 / 6
    # Neither way works if a time limit cuts some runs off, or if the rule never freezes.
    assert exact_distributions(model, 2) is None
    heat_bath = make_model(nx.complete_graph(4), rule="heat-bath", temperature=2, max_time=2)
    assert exact_distributions(heat_bath, 2) is None


def test_a_kernel_is_compared_with_itself_if_no_other_engine_can_run(monkeypatch):
    monkeypatch.setattr("triadyn.crosscheck.engines._MAX_LISTED_CYCLES", 10)
    monkeypatch.setattr("triadyn.crosscheck.engines._MAX_REFERENCE_CYCLES", 10)
    monkeypatch.setattr("triadyn.crosscheck.engines._REFERENCE_ATTEMPTS", 10)
    found = check("complete", size=8, p=0.9, runs=100)
    assert (found.agree, set(found.comparisons["subject"])) == (True, {"complete again"})
    assert "too many cycles to list" in found.notes[0]
    with pytest.raises(ValueError, match="nothing to plot"):
        found.plot()
