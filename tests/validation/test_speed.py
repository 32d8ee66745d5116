"""The C yardsticks run our models. Each comparison has a false-alarm rate of 1e-4."""

from dataclasses import replace

import pytest

from tests.support import agree
from validation.speed.kernels import Race, hold
from validation.speed.processes import build_c


@pytest.fixture(scope="module")
def programs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("c")
    return folder if build_c(folder) else pytest.skip("needs a C compiler")


def unlike(theirs, race):
    ours = race.ours(1)[0]
    return [name for name in theirs if not agree(theirs[name], ours[name])]


@pytest.mark.parametrize(
    "race", [Race("triangular", 9, 0.4625, 3000), Race("square", 8, 0.45, 3000)]
)
@pytest.mark.parametrize("form", ["literal", "rejection-free"])
def test_on_the_lattices(programs, race, form):
    theirs = race.theirs(programs, 1, form)[0]
    assert unlike(theirs, race) == []
    assert unlike(theirs, replace(race, parameter=race.parameter + 0.02))


@pytest.mark.parametrize(("topology", "size"), [("complete", 16), ("G", 24)])
@pytest.mark.parametrize(
    ("rule", "parameter", "wrong"),
    [
        ("local", 0.3, {"parameter": 0.35}),
        ("constrained", None, {"rule": "local", "parameter": 1 / 3}),
        ("heat-bath", 6, {"parameter": 7}),
    ],
)
def test_off_the_lattices(programs, topology, size, rule, parameter, wrong):
    race = Race(topology, size, parameter, 2000, 6, rule, density=0.6)
    theirs = race.theirs(programs, 1)[0].drop(columns="attempts" if topology == "G" else [])
    assert unlike(theirs, race) == []  # on G, the C runs on when jammed
    assert unlike(theirs, replace(race, **wrong))


def test_a_race_gives_the_ratio_of_its_times(programs):
    row = hold([Race("square", 8, 0.5, 2000)], programs, rounds=1).iloc[0]
    assert (row["case"], row["unit"]) == ("square, L = 8, p = 0.5", "flip")
    assert row["times as fast"] == pytest.approx(row["ns in C"] / row["ns"])
