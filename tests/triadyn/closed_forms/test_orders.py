"""Which closed forms hold for which rule, order and temperature, against the exact chain."""

import networkx as nx
import numpy as np
import pytest
from matplotlib.figure import Figure

import triadyn
from triadyn.closed_forms.fractions import negative_fraction_curve
from triadyn.model.description import make_model

ONE_AT_A_TIME = ["random", "sequential", "shuffled"]
FOUR_SQUARES = {"graph": "square", "size": 3, "boundary": "open"}
TWO_TRIANGLES = {"graph": "triangular", "size": 2, "boundary": "open"}


@pytest.mark.parametrize("update", ONE_AT_A_TIME[1:])
@pytest.mark.parametrize(
    "options", [{"p": 1 / 3}, {"p": 0.5, "k": 4}, {"rule": "constrained"}, {"p": 0.4}]
)
def test_the_symmetries_hold_in_sweeps(update, options):
    graph = nx.wheel_graph(5)
    exact = triadyn.exact(graph, update=update, **options).negative_fraction
    predicted = triadyn.theory(graph, update=update, **options).negative_fraction
    assert predicted == (0.5 if abs(exact - 0.5) < 1e-9 else None)


@pytest.mark.parametrize("update", [*ONE_AT_A_TIME, "synchronous"])
@pytest.mark.parametrize("rule", ["heat-bath", "metropolis"])
@pytest.mark.parametrize("temperature", [0, 2])
def test_the_thermal_rules(update, rule, temperature):
    options = TWO_TRIANGLES | {"rule": rule, "update": update, "temperature": temperature}
    exact, known = triadyn.exact(**options), triadyn.theory(**options)
    assert known.negative_fraction == pytest.approx(exact.stationary_negative_fraction)
    is_boltzmann = update in (ONE_AT_A_TIME if rule == "heat-bath" else ["random"])
    if is_boltzmann and temperature > 0:
        assert known.frustrated_fraction == pytest.approx(exact.stationary_frustrated_fraction)
    else:
        assert known.frustrated_fraction is None
    complete = triadyn.theory(
        "complete", size=50, rule=rule, update=update, temperature=temperature
    )
    assert (complete.critical_temperature is not None) == is_boltzmann
    assert "frustrated fraction" in str(known)


def test_synchronous_updates_really_miss_the_boltzmann_value():
    options = FOUR_SQUARES | {"rule": "heat-bath", "temperature": 2}
    exact = triadyn.exact(**options, update="synchronous").stationary_frustrated_fraction
    assert abs(exact - triadyn.theory(**options).frustrated_fraction) > 0.01


def test_metropolis_in_a_fixed_order_really_misses_it_on_a_torus():
    options = {"size": 2, "rule": "metropolis", "temperature": 2, "positive": 1}
    boltzmann = triadyn.theory("honeycomb", **options).frustrated_fraction
    at_random, in_turn = (
        triadyn.exact("honeycomb", update=update, **options).stationary_frustrated_fraction
        for update in ("random", "sequential")
    )
    assert at_random == pytest.approx(boltzmann)
    assert abs(in_turn - boltzmann) > 0.04


def test_the_order_really_changes_the_frozen_states_of_the_local_rule():
    found = [triadyn.exact("complete", size=5, p=0.6, update=each) for each in ONE_AT_A_TIME[:2]]
    assert abs(found[0].negative_fraction - found[1].negative_fraction) > 0.002


@pytest.mark.parametrize("graph", ["triangular", "square", "complete"])
@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"update": "sequential"}, "not for sequential updates"),
        ({"update": "shuffled"}, "not for shuffled updates"),
        ({"rule": lambda signs, p: [p / len(signs)] * len(signs)}, "local rule only"),
    ],
)
def test_the_local_formulas_are_for_that_rule_in_random_order(graph, options, reason):
    known = triadyn.theory(graph, p=0.4, **options)
    assert known.basis == {}
    assert all(reason in known.reasons[name] for name in ("p_c", "coupling", "face_weights"))


def test_a_sweep_that_records_no_order_has_the_random_one():
    described = make_model("triangular", size=9, p=0.4).describe()
    del described["update"]
    assert np.isfinite(negative_fraction_curve(described, 0.35, 0.45)[1]).all()
    in_turn = described | {"update": "sequential"}
    assert np.isnan(negative_fraction_curve(in_turn, 0.35, 0.45)[1]).all()


@pytest.mark.filterwarnings("ignore::triadyn.TriadynWarning")  # the runs are too few to analyse
@pytest.mark.parametrize("update", ["random", "sequential"])
def test_a_sweep_is_compared_with_theory_only_in_the_random_order(update, tmp_path):
    grid = {"size": [4, 5], "p": [0.35, 0.4, 0.45], "runs": 10, "engine": "reference"}
    sweep = triadyn.sweep("triangular", **grid, update=update, rng=1, out=tmp_path / "sweep")
    ax = sweep.plot("negative_fraction", ax=Figure().subplots())
    labels = [line.get_label() for line in ax.lines]
    assert ("theory, infinite size" in labels) == (update == "random")
    assert triadyn.analyse(sweep, rng=1).subject.model_for_theory["update"] == update
