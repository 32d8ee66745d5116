"""The orders of update, the thermal rules and a user's rule with p, as a user meets them."""

import pickle
import warnings
from itertools import islice

import networkx as nx
import pandas as pd
import pytest

import triadyn

COLD = {"rule": "metropolis", "temperature": 0}
ENEMIES = [(0, 1, -1), (1, 2, -1), (0, 2, -1)]
both_engines = pytest.mark.parametrize("engine", ["reference", "fast"])


def local(signs, p):
    negatives = signs.count(-1)
    if negatives % 2 == 0:
        return [0, 0, 0]
    return [1 / 3] * 3 if negatives == 3 else [p if sign < 0 else (1 - p) / 2 for sign in signs]


def warnings_of(function, *arguments, **options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        result = function(*arguments, **options)
    return result, " ".join(str(each.message) for each in caught)


@pytest.mark.parametrize("rule", ["--p 0.5", "--rule constrained"])
def test_a_rule_that_picks_cycles_cannot_be_synchronous(cli, rule):
    code, _, err = cli(f"run square --size 4 {rule} --update synchronous")
    assert code == 2
    assert "picks cycles" in err


@both_engines
def test_synchronous_steps_come_at_whole_times(engine):
    """All three links flip at once. Then the triangle is balanced, and stays so."""
    options = {"update": "synchronous", "max_time": 2.5, "times": [0.9, 1, 1.5], "engine": engine}
    result = triadyn.simulate(ENEMIES, runs=1, **COLD, **options)
    assert result.series["positive_fraction"].tolist() == [0, 1, 1]
    assert result.runs[["time", "flips"]].values.tolist() == [[2, 3]]


@both_engines
@pytest.mark.parametrize(("rule", "fraction"), [("metropolis", 1), ("heat-bath", 0.5)])
def test_a_tie_at_zero_temperature(engine, rule, fraction):
    """A link in no cycle is always tied. The bound is 4.5 standard errors."""
    options = {"rule": rule, "temperature": 0, "max_time": 500, "engine": engine}
    flips = triadyn.simulate(nx.path_graph(5), runs=1, rng=1, **options).runs["flips"][0]
    assert flips / 2000 == pytest.approx(fraction, abs=0.05 if fraction < 1 else 0)


def test_events_follow_the_order():
    events = triadyn.events(triadyn.complete(5), p=0.1, update="sequential", rng=1)
    assert [sorted(event.cycle) for event in islice(events, 3)] == [[0, 1, 2], [0, 1, 3], [0, 1, 4]]


def test_exact_averages_over_time_where_the_chain_is_not_ergodic():
    """The loose link alternates, and the triangle falls into the state that its order decides."""
    solution = triadyn.exact([*ENEMIES, (2, 3, 1)], update="sequential", **COLD)
    assert (solution.energy, solution.magnetisation) == pytest.approx((-1, -1 / 4))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"size": 6, "p": 0.5, "update": "shuffled"}, "at most 20"),
        ({"size": 7, **COLD, "update": "synchronous"}, "at most 16"),
        ({"size": 5, **COLD, "temperature": 0.2, "update": "synchronous"}, "at least 0.66"),
    ],
)
def test_exact_refuses_what_it_cannot_solve(options, cause):
    with pytest.raises(ValueError, match=cause):
        triadyn.exact("complete", **options)


@pytest.mark.parametrize("update", ["sequential", "shuffled"])
def test_solving_and_stepping_agree_in_sweeps(update):
    solution = triadyn.exact(nx.wheel_graph(5), p=0.2, update=update)
    time, probability = solution.time_distribution(60).to_numpy().T
    assert probability @ time == pytest.approx(solution.time)
    assert probability @ (time - solution.time) ** 2 == pytest.approx(solution.time_variance)


def test_a_shuffle_of_too_many_triads_is_refused():
    with pytest.raises(ValueError, match=r"update=.sequential"):
        triadyn.simulate("complete", size=3000, p=0.3, update="shuffled")


@pytest.mark.parametrize("options", [{"max_time": 3}, {"average": (1, 3)}])
def test_energy_and_magnetisation(options):
    """At T = 0 nothing moves in two factions of 1 and 3 nodes, or of 2 and 2."""
    for inside, magnetisation in (({0}, 0), ({0, 1}, -1 / 3)):
        pairs = nx.complete_graph(4).edges
        links = [(u, v, 1 if (u in inside) == (v in inside) else -1) for u, v in pairs]
        result = triadyn.simulate(links, runs=2, **COLD, **options)
        assert (result.energy.value, result.magnetisation.value) == pytest.approx(
            (-1, magnetisation)
        )
        assert "energy" in str(result)
    assert triadyn.simulate(ENEMIES, p=0.5, runs=2).to_dict()["energy"] is None


def test_a_rule_with_p_is_swept_like_the_local_rule(tmp_path):
    assert triadyn.exact("complete", size=4, rule=local, p=0.3).time == pytest.approx(0.895591743)
    options = {"size": 5, "runs": 20, "rng": 1}
    triadyn.sweep("complete", rule=local, p=[0.4], out=tmp_path, **options)
    own = triadyn.sweep("complete", rule=local, p=[0.4, 0.9], out=tmp_path, **options).runs
    named = [triadyn.simulate("complete", p=p, **options).runs for p in (0.4, 0.9)]
    pd.testing.assert_frame_equal(own, pd.concat(named, ignore_index=True))
    with pytest.raises(ValueError, match="holds a sweep with rule"):
        triadyn.sweep("complete", rule=lambda s, p: local(s, p**2), p=1, out=tmp_path, **options)


def test_how_a_function_takes_p():
    def time(rule, **options):
        return triadyn.exact("complete", size=4, rule=rule, **options).time

    expected = pytest.approx(0.895591743)
    assert time(lambda signs, p=0.3: local(signs, p)) == expected
    assert time(lambda signs, p=0.9: local(signs, p), p=0.3) == expected
    assert time(lambda signs, *, p: local(signs, p), p=0.3) == expected
    assert time(lambda signs, q: local(signs, 2 * q), p=0.15) == expected  # undefined above 1/2
    with pytest.raises(ValueError, match="needs p"):
        time(local)
    with pytest.raises(ValueError, match="does not use p"):
        time(lambda signs, strength=0.3: local(signs, strength), p=0.5)


def test_a_result_of_a_rule_with_p_can_be_pickled():
    result = triadyn.simulate("complete", size=4, rule=lambda s, p: local(s, p), p=0.5, runs=3)
    assert pickle.loads(pickle.dumps(result)).graph(2).edges == result.graph(2).edges


def test_labels_that_set_the_order_belong_to_a_sweep(tmp_path):
    options = {"p": 0.5, "update": "sequential", "runs": 2, "out": tmp_path}
    triadyn.sweep(nx.wheel_graph(5), **options)
    with pytest.raises(ValueError, match="another graph"):
        triadyn.sweep(nx.wheel_graph([4, 3, 2, 1, 0]), **options)


WANDERING = {"size": 200, "degree": 8, "rewire": 0.1, "rule": "constrained", "max_time": 5000}


def test_runs_that_wander_among_ties_are_not_promised_more_time(tmp_path):
    result, said = warnings_of(triadyn.simulate, "watts-strogatz", runs=20, rng=1, **WANDERING)
    left = result.runs.query("not frozen and not jammed")["frustrated"]
    assert left.min() > 0
    assert (result.runs.query("frozen")["frustrated"] == 0).all()
    assert result.unfrozen_frustrated.value == pytest.approx(left.mean())
    _, of_sweep = warnings_of(
        triadyn.sweep, "watts-strogatz", runs=20, rng=1, out=tmp_path, **WANDERING
    )
    for text in (said, of_sweep):
        assert f"at {result.unfrozen_frustrated} frustrated cycles" in text
        assert "max_time" not in text


@pytest.mark.parametrize("max_time", [0.01, 300, 3000])
def test_runs_that_are_still_relaxing_are_advised_more_time(max_time):
    options = {"size": 48, "rule": "constrained", "max_time": max_time, "runs": 10, "rng": 1}
    _, said = warnings_of(triadyn.simulate, "triangular", **options)
    assert "max_time= raises it" in said
    assert "stopped falling" not in said


def test_cycles_too_many_to_count_are_marked():
    result = triadyn.simulate("complete", size=40, k=4, p=0.5, max_time=1, runs=1)
    assert (result.runs["frustrated"][0], result.unfrozen_frustrated) == (-1, None)


def test_an_observable_called_frustrated_keeps_its_column(tmp_path):
    options = {"size": 4, "p": 0.5, "observables": {"frustrated": lambda state: 0.5}}
    assert triadyn.simulate("square", runs=2, **options).runs["frustrated"].tolist() == [0.5] * 2
    triadyn.sweep("square", runs=2, out=tmp_path, **options)
    stored = triadyn.sweep("square", runs=4, out=tmp_path, **options)
    assert stored.runs["frustrated"].tolist() == [0.5] * 4
