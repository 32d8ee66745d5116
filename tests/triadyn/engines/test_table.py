"""Time averages and users' observables."""

import warnings

import networkx as nx
import pytest
from pandas.testing import assert_frame_equal

import triadyn

STATIONARY = {"graph": "complete", "size": 30, "p": 0.2, "runs": 20, "rng": 1}


@pytest.mark.parametrize(("engine", "runs"), [("reference", 20), ("fast", 200)])
def test_a_time_average_meets_the_boltzmann_distribution(engine, runs):
    """Five errors give a false-alarm rate under 1e-4. Twice the temperature lies outside them."""
    options = {"graph": "complete", "size": 4, "rule": "heat-bath"}
    result = triadyn.simulate(
        **options, temperature=2, average=(10, 100), runs=runs, rng=1, engine=engine
    )
    found = result.stationary_frustrated_fraction
    exact = [triadyn.exact(**options, temperature=t).stationary_frustrated_fraction for t in (2, 4)]
    assert [abs(found.value - each) < 5 * found.error for each in exact] == [True, False]


def test_an_average_is_that_of_the_series_and_leaves_it_alone():
    middles = [5 + (i + 0.5) / 20 for i in range(200)]
    averaged = triadyn.simulate(**STATIONARY, average=(5, 15), times=[1, 7])
    series = triadyn.simulate(**STATIONARY, max_time=15, times=middles).series.groupby("run").mean()
    assert list(averaged.runs["stationary_negative_fraction"]) == pytest.approx(
        list(1 - series["positive_fraction"])
    )
    assert_frame_equal(
        averaged.series, triadyn.simulate(**STATIONARY, max_time=7, times=[1, 7]).series
    )


def test_a_window_that_is_too_early_or_too_late_is_pointed_out():
    with pytest.warns(triadyn.TriadynWarning, match="not yet stationary"):
        triadyn.simulate(**STATIONARY, positive=0.9, average=(0, 4))
    with pytest.warns(triadyn.TriadynWarning, match="20 of 20 runs froze"):
        triadyn.simulate(**STATIONARY | {"p": 0.9}, average=(50, 100))
    with warnings.catch_warnings(action="error"):
        triadyn.simulate(**STATIONARY, average=(10, 20))


def test_an_unfrozen_result_says_what_it_measured(cli):
    printed = cli("run complete --size 30 --p 0.2 --runs 3 --max-time 10")[1]
    assert ("undefined" in printed, "--average 5:10" in printed) == (False, True)


@pytest.mark.parametrize("options", [{}, {"engine": "reference"}, {"keep": 0.8}])
def test_observables_see_each_runs_final_state(options):
    graph = nx.relabel_nodes(nx.wheel_graph(7), "n{}".format)

    def hub_enemies(state):
        return ((state.ends == state.labels.index("n0")).any(axis=1) & (state.signs < 0)).sum()

    own = {
        "hub": hub_enemies,
        "hub_again": lambda state: sum(d["sign"] < 0 for d in state.graph()["n0"].values()),
        "minus": lambda state: (state.signs < 0).sum(),
    }
    model = {"p": 0.6, "runs": 40, "rng": 1, **options}
    result = triadyn.simulate(graph, observables=own, **model)
    runs = result.runs
    assert (runs["minus"] == runs["negative"]).all()
    assert ((runs["hub"] == runs["hub_again"]).all(), runs["hub"].nunique() > 2) == (True, True)
    assert result.observables["hub"].value == pytest.approx(runs["hub"].mean())
    assert_frame_equal(runs.drop(columns=list(own)), triadyn.simulate(graph, **model).runs)


@pytest.mark.parametrize(
    ("own", "cause"),
    [
        ({"time": len}, "already"),
        ({"x": 3}, "names to functions"),
        ({"x": lambda state: state.signs}, "one number"),
        ({"x": nx.density}, "'x' raised .* graph\\(\\)"),
    ],
)
def test_faulty_observables(own, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        triadyn.simulate("square", size=4, p=0.5, observables=own)


def test_observables_of_a_stationary_state_cover_all_runs():
    own = {"minus": lambda state: (state.signs < 0).sum()}
    result = triadyn.simulate(**STATIONARY, average=(1, 2), observables=own)
    assert result.observables["minus"].value == pytest.approx(result.runs["negative"].mean())
