"""Time averages, and the columns that they share with curves. The false-alarm rate is 0.001."""

import numpy as np
import pandas as pd
import pytest

import triadyn
from triadyn.crosscheck.tables.state_columns import values_of

pytestmark = pytest.mark.usefixtures("few_rivals")

BATH = {"graph": "triangular", "size": 5, "boundary": "open", "rule": "heat-bath"}
LOCAL = {"graph": "complete", "size": 8, "p": 0.7}


def energies(factor):
    """Give the exact energy: on an open lattice the faces are independent, so it is -tanh(1/T)."""
    temperature = np.array([1, 2, 4])
    energy = -np.tanh(1 / (factor * temperature))
    return pd.DataFrame({"temperature": temperature, "energy": energy, "energy_error": 0.006})


def check(table, **options):
    return triadyn.check(**BATH | options, against=table, average=(10, 30), runs=300, rng=1)


def test_the_energy_is_checked_at_each_temperature(tmp_path):
    found = check(energies(1), plot=tmp_path / "energy.png")
    assert (found.agree, len(found.comparisons)) == (True, 3)
    assert (tmp_path / "energy.png").exists()
    found = check(energies(2))
    assert (found.agree, found.causes) == (False, ["temperature"])


def test_our_own_table_of_runs_is_read_by_its_averages():
    runs = triadyn.simulate(**BATH, temperature=2, average=(10, 30), runs=30, rng=2).runs
    found = check(runs)
    assert found.agree
    assert found.columns["frustrated_fraction"] == "stationary_frustrated_fraction"


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda table: table.drop(columns="energy_error"), "needs its standard error"),
        (lambda table: table.assign(energy=32 * table["energy"]), "divide it by the number of cyc"),
        (lambda table: table.assign(time=[1, 2, 3]), "several times"),
        (lambda table: table.rename(columns={"temperature": "T"}), "if the column T holds it"),
        (lambda table: table.rename(columns={"temperature": "beta"}), "with 1/beta"),
        (lambda table: table[["temperature"]], "any of the columns"),
    ],
)
def test_a_table_that_holds_no_averages_is_refused(change, cause):
    with pytest.raises(ValueError, match=cause):
        check(change(energies(1)))


@pytest.mark.parametrize("kind", ["against", "curve"])
def test_averages_without_their_window_are_told_to_give_it(kind):
    with pytest.raises(ValueError, match="with their window as average="):
        triadyn.check(**BATH, **{kind: energies(1)})


@pytest.mark.parametrize(
    ("name", "formula"),
    [
        ("magnetization", lambda series: 2 * series["positive_fraction"] - 1),
        ("Energy", lambda series: 2 * series["frustrated_fraction"] - 1),
        ("negative", lambda series: 28 * (1 - series["positive_fraction"])),
        ("frustrated", lambda series: 56 * series["frustrated_fraction"]),
    ],
)
def test_a_curve_may_have_other_measures_of_the_state(name, formula):
    series = triadyn.simulate(**LOCAL, times=range(5), runs=200, rng=2).series
    curve = series[["run", "time"]].assign(**{name: formula(series).round(3)})
    assert triadyn.check(**LOCAL, curve=curve, runs=800, rng=1).agree


def test_an_energy_in_another_sense_is_passed_over():
    series = triadyn.simulate(**LOCAL, times=range(5), runs=200, rng=2).series
    curve = series[["run", "time", "positive_fraction"]].assign(energy=-40)
    found = triadyn.check(**LOCAL, curve=curve, runs=800, rng=1)
    assert (found.agree, found.ignored) == (True, ["energy"])


def test_rounding_is_allowed_for_on_both_sides_of_zero():
    values = values_of("energy", pd.Series([-0.25, 0, 0.25]))
    assert values.low == pytest.approx([-0.255, -0.005, 0.245], abs=1e-6)
    assert values.high == pytest.approx([-0.245, 0.005, 0.255], abs=1e-6)


def test_two_runs_that_happen_to_be_alike_raise_no_false_alarm():
    """Both lie 2 standard deviations above the mean, so their mean is 2.8 true errors off."""
    runs = triadyn.simulate(**BATH, temperature=2, average=(10, 30), runs=300, rng=2).runs
    energy = 2 * runs["stationary_frustrated_fraction"] - 1
    table = pd.DataFrame({"energy": energy.mean() + energy.std() * np.array([1.99, 2.01])})
    assert check(table, temperature=2).p_value > 0.002
