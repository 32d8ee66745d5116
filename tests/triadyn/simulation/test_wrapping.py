"""The option `wrapping` of `simulate`. tests/agreement/test_wrapping.py tests the column itself."""

import networkx as nx
import pytest

import triadyn


def test_the_probabilities_are_those_of_the_frozen_runs():
    options = {"size": 6, "p": 0.5, "max_time": 12, "runs": 200, "rng": 1}
    with pytest.warns(triadyn.TriadynWarning, match="had not frozen"):
        result = triadyn.simulate("square", **options, wrapping=True)
    frozen = result.runs.query("frozen")["wraps"]
    assert 20 < len(frozen) < 180
    for directions, found in zip(range(3), result.wrapping, strict=True):
        events = frozen == directions
        assert found.value == pytest.approx(events.mean())
        assert found.error == pytest.approx(max(events.sem(), 1 / (len(frozen) + 1)))


def test_what_happened_in_no_run_or_in_all_is_not_called_certain():
    options = {"size": 6, "p": 0.5, "positive": 1, "runs": 9, "rng": 1}
    found = triadyn.simulate("square", **options, wrapping=True).wrapping
    assert [(each.value, each.error) for each in found] == [(1, 0.1), (0, 0.1), (0, 0.1)]


def test_a_rule_that_never_freezes_counts_all_runs_and_a_cube_has_four_values():
    options = {"rule": "heat-bath", "temperature": 9, "max_time": 1, "runs": 9, "rng": 1}
    result = triadyn.simulate("cubic", size=3, **options, wrapping=True)
    expected = [(result.runs["wraps"] == directions).mean() for directions in range(4)]
    assert [each.value for each in result.wrapping] == pytest.approx(expected)
    assert "over all runs at time 1" in str(result)


def test_the_command_prints_them_only_on_request(cli):
    command = "run triangular --size 5 --p 0.46 --runs 30 --seed 1"
    assert "wraps" not in cli(command)[1]
    assert cli(f"{command} --json")[1]["wrapping"] is None
    probabilities = cli(f"{command} --wrapping --json")[1]["wrapping"]
    assert sum(each["value"] for each in probabilities) == pytest.approx(1)
    assert (
        f"P(wraps = 2)     {triadyn.Estimate(**probabilities[2])}"
        in cli(f"{command} --wrapping")[1]
    )
    assert "no run froze" in cli(f"{command} --wrapping --max-time 0")[1]


@pytest.mark.parametrize(
    ("graph", "options", "cause"),
    [
        ("complete", {"size": 5}, "needs a torus"),
        (nx.grid_2d_graph(5, 5, periodic=True), {"k": 4}, "needs a torus"),
        ("square", {"size": 5, "boundary": "open"}, "is open"),
        ("square", {"size": 5, "observables": {"wraps": id}}, "another name"),
    ],
)
def test_refusals(graph, options, cause):
    with pytest.raises(ValueError, match=cause):
        triadyn.simulate(graph, p=0.6, wrapping=True, **options)


def test_the_public_function_measures_a_final_state_and_refuses_other_graphs():
    result = triadyn.simulate("triangular", size=5, p=0.5, keep=0.9, runs=8, rng=1)
    assert [triadyn.wraps(result.graph(run)) for run in range(8)] == result.runs["wraps"].tolist()
    with pytest.raises(ValueError, match="only around a torus"):
        triadyn.wraps([(0, 1, -1)])


def test_the_column_is_blank_on_other_graphs():
    assert triadyn.simulate("complete", size=5, p=0.6, runs=3).runs["wraps"].isna().all()
