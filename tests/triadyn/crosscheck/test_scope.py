"""An agreement must exclude very different programs. A check's false-alarm rate is 0.001."""

import re

import pandas as pd
import pytest

import triadyn

LOCAL = {"graph": "complete", "size": 8, "p": 0.7}
HOT = {"graph": "complete", "size": 8, "rule": "heat-bath", "temperature": 5}


def runs_of(model, runs=400):
    return triadyn.simulate(**model, runs=runs, rng=1).runs


def mean_curve(model, columns, times=range(5), runs=400):
    series = triadyn.simulate(**model, times=times, max_time=max(times), runs=runs, rng=1).series
    by_time = series.groupby("time")[columns]
    return by_time.mean().join(by_time.sem().add_suffix("_error")).reset_index()


def check(model, **file):
    return triadyn.check(**model, **file, runs=1600, rng=2)


def test_an_agreement_gives_a_range_of_p_that_holds_the_true_one():
    found = check(LOCAL, against=runs_of(LOCAL | {"p": 0.71})[["time", "flips"]])
    low, high = map(float, re.search(r"between (\S+) and (\S+);", found.scope).groups())
    assert found.agree
    assert 0.55 < low < 0.71 < high < 0.85
    assert "cannot test the final signs or the clusters" in found.scope


@pytest.mark.usefixtures("few_rivals")
def test_a_curve_that_symmetry_keeps_still_names_the_column_that_decides():
    found = check(HOT, curve=mean_curve(HOT, ["positive_fraction"]))
    assert found.agree is None
    assert found.verdict == (
        "inconclusive: a program that never flips would give these data too: add the column "
        "frustrated_fraction"
    )
    assert check(HOT, curve=mean_curve(HOT, ["frustrated_fraction"])).agree


def test_times_that_are_the_same_at_1_minus_p_are_inconclusive():
    square = {"graph": "square", "size": 4, "p": 0.2}
    found = check(square, against=runs_of(square | {"p": 0.8})[["time"]])
    assert found.agree is None
    assert re.search(
        "p = 0.8 would give these data too: add the column (negative|largest)", found.scope
    )


@pytest.mark.usefixtures("few_rivals")
def test_the_advised_number_of_runs_decides():
    model = LOCAL | {"p": 0.6}
    found = check(
        model, curve=mean_curve(model, ["positive_fraction"], [0, 1], runs=6).assign(runs=10)
    )
    advised = int(re.search(r"give about (\d+) runs", found.scope)[1])
    assert found.agree is None
    assert check(model, curve=mean_curve(model, ["positive_fraction"], [0, 1], advised)).agree


def test_another_very_low_temperature_is_no_rival():
    cold = HOT | {"temperature": 0.1}
    found = check(cold, curve=mean_curve(cold, ["frustrated_fraction"], runs=100))
    assert found.agree
    assert "between" not in found.scope


@pytest.mark.usefixtures("few_rivals", "few_causes")
def test_standard_deviations_are_not_taken_for_errors():
    times = runs_of(LOCAL | {"p": 0.8})["time"]
    means = pd.DataFrame({"time": [times.mean()], "time_error": times.std(), "runs": len(times)})
    found = check(LOCAL, against=means)
    assert found.agree is None
    assert "time_std" in found.verdict
    assert re.search(r"errors like those of [123] runs?,", " ".join(found.notes))

    means = means.rename(columns={"time_error": "time_sd"})
    assert check(LOCAL, against=means).agree is False
    found = check(LOCAL | {"p": 0.8}, against=means)
    assert (found.agree, found.columns["time_std"]) == (True, "time_sd")
    assert check(LOCAL | {"p": 0.8}, against=[means, means.copy()]).agree


def test_the_verdict_is_announced_before_the_search_for_causes(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("triadyn.crosscheck.tables.verdict.TableCheck.explain", interrupt)
    said = []
    with pytest.raises(KeyboardInterrupt):
        check(LOCAL, against=runs_of(LOCAL | {"p": 0.9})[["time"]], on_verdict=said.append)
    assert [line.partition(":")[0] for line in said] == ["DISAGREE"]


def test_a_rule_of_your_own_is_tested_at_the_other_p_that_it_allows():
    def reluctant(signs, p):
        if p < 0.2:
            raise ValueError("p is too small")
        return [p / 3] * 3 if signs.count(-1) % 2 else [0, 0, 0]

    model = {"graph": "complete", "size": 4, "rule": reluctant, "p": 0.6}
    runs = runs_of(model)
    assert "confine p to between" in check(model, against=runs[["time"]]).scope
    assert "add the column time" in check(model, against=runs[["flips"]]).verdict


def test_a_rival_that_cannot_be_simulated_is_not_called_excluded():
    found = check(LOCAL, curve=mean_curve(LOCAL, ["frustrated_fraction"], [0, 1e7]))
    assert found.agree is None
    assert "too long to be repeated at another p" in found.verdict


def test_an_agreement_names_the_slight_differences_that_would_pass_too():
    """With 7 nodes a link lies in 5 triads, so there is no tie, and that mistake cannot show."""
    model = {"graph": "complete", "size": 7, "rule": "constrained"}
    assert "ties" in check(model, against=runs_of(model)[["time", "flips"]]).unexcluded
    model["size"] = 6
    found = check(model, against=runs_of(model, 1000)[["time", "flips"]])
    assert (found.agree, "ties" in found.unexcluded) == (True, False)


@pytest.mark.parametrize("negative", [7, 8])
def test_an_error_of_0_at_the_start_shows_an_exact_start(negative):
    """The graph has 15 links, so half of them may be 7 or 8."""
    model = LOCAL | {"size": 6}
    means = mean_curve(model, ["positive_fraction"], [0, 2, 4], runs=100)
    means.loc[0, ["positive_fraction", "positive_fraction_error"]] = 1 - negative / 15, 0
    found = triadyn.check(**model, curve=means, runs=300, rng=2)
    assert found.agree is False
    assert "exact start" in found.causes


@pytest.mark.usefixtures("few_rivals")
def test_an_error_that_is_only_rounded_to_0_shows_nothing():
    means = mean_curve(LOCAL, ["positive_fraction"])
    assert check(LOCAL, curve=means.assign(positive_fraction_error=[0, 0.01, 0.01, 0.01, 0])).agree


@pytest.mark.usefixtures("few_causes")
def test_a_curve_is_tested_by_its_changes_too():
    """Reversing all signs at one time keeps that time's distribution, if it is hot."""
    hot = HOT | {"max_time": 1, "temperature": 50}
    curve = triadyn.simulate(**hot, times=[0, 0.5, 1], runs=100, rng=1).series
    curve = curve[["run", "time", "positive_fraction"]]
    is_reversed = curve["time"] == 0.5
    curve.loc[is_reversed, "positive_fraction"] = 1 - curve["positive_fraction"]
    rows = triadyn.check(**hot, curve=curve, runs=200, rng=2).comparisons.set_index("observable")
    assert rows.filter(like="at time", axis=0)["agree"].all()
    assert not rows["agree"]["positive_fraction, change between times"]
