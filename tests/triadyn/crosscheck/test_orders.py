"""`check` with the orders of update and the Metropolis rule. Its false-alarm rate is 0.001."""

import pandas as pd
import pytest

import triadyn

pytestmark = pytest.mark.usefixtures("few_rivals")

THERMAL = {"size": 4, "temperature": 2, "max_time": 2.5}


@pytest.mark.parametrize(
    "model",
    [
        {"size": 4, "p": 0.3, "update": "sequential"},
        {"size": 4, "rule": "constrained", "update": "shuffled"},
        {**THERMAL, "rule": "metropolis", "update": "synchronous"},
        {**THERMAL, "rule": "heat-bath", "temperature": 0, "update": "sequential"},
    ],
)
def test_the_engines_agree_with_the_exact_chain(model):
    found = triadyn.check("complete", **model, runs=2000, reference_runs=100, rng=1)
    assert found.agree
    assert "exact" in set(found.comparisons["against"])


@pytest.mark.parametrize(
    ("theirs", "ours", "flag"),
    [
        ({"size": 6, "p": 0.6, "update": "sequential"}, {"update": "random"}, "sequential"),
        ({"size": 6, "p": 0.6}, {"update": "shuffled"}, 'update="random"'),
        ({**THERMAL, "rule": "heat-bath"}, {"rule": "metropolis"}, 'rule="heat-bath"'),
    ],
)
def test_a_hint_names_the_option_that_agrees(theirs, ours, flag):
    runs = triadyn.simulate("complete", **theirs, runs=1000, rng=1).runs
    table = runs[["time", "flips", "negative"]]
    assert triadyn.check("complete", **theirs, against=table, runs=2000, rng=2).agree
    found = triadyn.check("complete", **theirs | ours, against=table, runs=2000, rng=2)
    assert not found.agree
    assert flag in " ".join(found.hints)


@pytest.mark.parametrize(
    ("update", "message"), [("shuffled", "not the shuffled"), ("sequential", "a column attempt")]
)
def test_a_log_that_does_not_tell_what_was_visited_is_refused(update, message):
    triangle = [(0, 1, -1), (1, 2, 1), (0, 2, 1)]
    with pytest.raises(ValueError, match=message):
        triadyn.check(triangle, p=0.5, update=update, log=pd.DataFrame({"u": [0], "v": [1]}))
