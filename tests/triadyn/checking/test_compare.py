import networkx as nx
import numpy as np
import pytest

from tests.support import agree
from triadyn.checking.compare import Law, Values, compare
from triadyn.checking.laws import exact_laws
from triadyn.model.description import make_model
from validation.wrong_models import FAULTS, wrong_runs

OCTAHEDRON = nx.octahedral_graph()
LAWS = exact_laws(make_model(OCTAHEDRON, p=0.6), np.inf)


@pytest.mark.parametrize("fault", FAULTS)
def test_every_wrong_model_is_rejected_and_the_right_one_is_not(fault):
    runs = wrong_runs(OCTAHEDRON, 0.6, fault, 30_000, seed=1)
    right = wrong_runs(OCTAHEDRON, 0.6, "none", 30_000, seed=2)
    assert all(agree(runs[name], LAWS[name]) for name in LAWS) == (fault == "none")
    assert all(agree(runs[name], right[name]) for name in LAWS) == (fault == "none")


@pytest.mark.parametrize("others", [None, 300])
@pytest.mark.parametrize("name", ["time", "negative"])
def test_false_alarms_are_no_more_frequent_than_stated(name, others):
    """At a true rate of 5%, more than 38 of 400 has a chance of 1e-4."""
    rng, law = np.random.default_rng(1), LAWS[name]

    def draw(count):
        return rng.choice(law.support, count, p=law.probability)

    p_values = [
        compare(Values.exactly(draw(50)), Law.of(draw(others)) if others else law).p_value
        for _ in range(400)
    ]
    assert sum(p < 0.05 for p in p_values) <= 38


@pytest.mark.parametrize(
    "form", ["{:.0f}", "{:.1f}", "{:.2f}", "{:.2g}", "{:.3g}", "{:.6g}", "float32"]
)
def test_rounded_times_raise_no_alarm_and_wrong_ones_still_do(form):
    law = LAWS["time"]
    times = np.random.default_rng(1).choice(law.support, 50_000, p=law.probability)
    for factor in (1, 1.5):
        scaled = factor * times
        rounded = (
            scaled.astype(np.float32)
            if form == "float32"
            else [float(form.format(t)) for t in scaled]
        )
        assert (compare(Values.rounded(rounded).on_grid(12), law).p_value > 1e-4) == (factor == 1)


def test_one_impossible_value_is_enough():
    assert not agree([0] * 40 + [4] * 59 + [12], LAWS["negative"])
