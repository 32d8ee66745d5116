import dataclasses
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import triadyn
from validation.percolation import exact_exponents
from validation.synthetic import TRUTH

KEYS = [
    "p_c",
    "inverse_nu",
    "beta_over_nu",
    "gamma_over_nu",
    "nu",
    "beta",
    "gamma",
    "tau",
    "sigma",
    "d_f",
    "z",
]


def analyse(data, **options):
    return triadyn.analyse(data, resamples=100, **options)


@pytest.mark.parametrize("mirrored", [False, True])
def test_known_exponents_come_back(runs, mirrored):
    """Four errors each: a false alarm of 1e-4. The errors are small enough to exclude 20% more."""
    analysis = analyse(runs.assign(p=1 - runs["p"]) if mirrored else runs, at="crossing")
    for name, truth in (TRUTH | {"p_c": 0.6} if mirrored else TRUTH).items():
        found = analysis.statistical[name]
        assert abs(found.value - truth) < 4 * found.error < 0.2 * truth
    assert (
        abs(analysis.tables["relations"]["residual"][0])
        < 4 * analysis.tables["relations"]["error"][0]
    )
    laws = analysis.tables["time_laws"]  # the synthetic time is a pure power only near p_c
    assert set(laws["prefers"][(laws["p"] - analysis.p_c.value).abs() < 0.01]) == {"power"}


def test_one_error_covers_about_68_percent():
    """Over 30 data sets the fraction has an error of at most 0.085; the bounds are 3 of those.

    Errors twice too large or too small would give 0.95 or 0.38.
    """
    assert 0.43 < exact_exponents.coverage(30, 60)["covered"].mean() < 0.93


def test_fixing_p_c_reads_the_measured_point(runs):
    at = sorted(set(runs["p"]))[3]
    fixed, free = analyse(runs, at=at), analyse(runs)
    means = (
        runs[runs["p"] == at]
        .assign(fraction=runs["largest"] / runs["links"])
        .groupby("size")["fraction"]
        .mean()
    )
    slope, without_smallest = (
        np.polyfit(np.log(m.index), np.log(m), 1)[0] for m in (means, means[1:])
    )
    fit = fixed.tables["fits"].set_index("name").loc["beta_over_nu"]
    assert (fit["value"], fit["drift"], fit["dof"]) == pytest.approx(
        (-slope, slope - without_smallest, 2)
    )
    assert (fixed.p_c.value, fixed.p_c.error) == (pytest.approx(at), 0)
    assert free.statistical["beta_over_nu"].error > 2 * fixed.statistical["beta_over_nu"].error


def test_a_logarithmic_time_is_told_from_a_power(runs):
    time = (np.log(runs["size"]) - 2) * np.random.default_rng(1).gamma(9, 1, len(runs))
    assert set(analyse(runs.assign(time=time)).tables["time_laws"]["prefers"]) == {"logarithm"}


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda t: t[t["size"] == 32], "two sizes"),
        (lambda t: t[t["p"] > 0.41], "no crossing"),
        (lambda t: t[t["p"] < 0.395], "no crossing"),
        (lambda t: t[t["p"] == t["p"].min()], "no crossing"),
        (lambda t: t.assign(largest=7), "variance"),
        (lambda t: t.assign(largest=0), "variance"),
    ],
)
def test_no_number_is_invented(runs, change, reason):
    analysis = analyse(change(runs))
    assert [key for key in KEYS if analysis.estimates[key]] == []
    assert reason in analysis.reasons["p_c"]


def test_unfrozen_points_are_left_out_and_said_to_be(runs):
    assert "unfrozen" in analyse(runs.assign(frozen=runs.index != 0)).notes[0]
    with pytest.raises(ValueError, match="unfrozen"):
        analyse(runs.assign(frozen=False))


def test_the_crossing_beyond_the_dip_is_not_critical(tmp_path):
    stored = triadyn.sweep(
        "triangular", size=[17, 33], p=np.arange(0.42, 0.62, 0.01), runs=500, rng=1, out=tmp_path
    )
    binder = analyse(stored).tables["points"].pivot_table("binder", "p", "size")
    assert binder[33].min() < 0 < (binder[33] - binder[17]).iloc[-1]
    assert analyse(stored).p_c.value == pytest.approx(0.4625, abs=0.01)
    assert analyse(stored.runs.query("p > 0.475")).p_c is None


def test_bond_percolation(tmp_path):
    """Within 4 whole errors, a false alarm below 1e-4 each; not the triads' values.

    tau and d_f are known to fall short, by what the calibration finds at L = 64. They get that
    and 4 errors, a false alarm below 1e-4.
    """
    analysis = exact_exponents.bond_percolation(tmp_path, [16, 32, 64, 96], 300)
    table = exact_exponents.comparison(analysis).query("error == 'whole'")
    assert len(table) == 5
    assert table["off by (errors)"].abs().max() < 4
    for name, shortfall in (("tau", 0.07), ("d_f", 0.035)):
        found, exact = analysis.estimates[name], exact_exponents.EXACT[name]
        assert -shortfall - 4 * found.error < found.value - exact < 4 * found.error < 0.1
    assert analysis.beta_over_nu.value + 3 * analysis.beta_over_nu.error < 0.297
    assert analysis.d_f.value > 1.75


def test_the_command_on_a_bare_table(cli, runs):
    runs[["size", "p", "links", "largest"]][::3].to_csv("runs.csv", index=False)
    code, printed, _ = cli("analyse runs.csv --json --resamples 50 --report out")
    assert code == 0
    assert [key for key in KEYS if printed[key] is None] == ["tau", "sigma", "d_f", "z"]
    assert printed["reasons"]["z"] == "it needs the column time"
    assert pd.read_csv("out/fits.csv")["value"][0] == pytest.approx(printed["p_c"]["value"])
    page = Path("out/index.html").read_text("utf-8")
    assert page.count("<figcaption>") == len(list(Path("out").glob("*.png"))) > 10
    value, error = str(triadyn.Estimate(**printed["p_c"])).split(" +/- ")
    assert page.index(f"p<sub>c</sub> = {value}&nbsp;±&nbsp;{error}") < page.index("<img")
    assert "_over_" not in re.sub("<[^>]*>", "", page), "symbols, not keys"


def test_curves_that_differ_only_by_noise_have_no_p_c():
    """About one such table in 100 gets one; more than 3 of 25 has a probability of 1e-4."""
    grid = [(size, p) for size in (8, 16, 32, 64) for p in np.linspace(0.4, 0.5, 11)]
    table = pd.DataFrame(grid * 100, columns=["size", "p"]).assign(links=10**6)
    noise = np.random.default_rng(1).gamma(8, 1000, (25, len(table))).round()
    found = [triadyn.analyse(table.assign(largest=each), resamples=50).p_c for each in noise]
    assert sum(map(bool, found)) <= 3


def test_every_estimate_is_a_declared_attribute(few):
    analysis = analyse(few.query("size < 64"))
    declared = {field.name for field in dataclasses.fields(analysis)}
    assert analysis.estimates.keys() <= declared
    assert {name: getattr(analysis, name) for name in analysis.estimates} == analysis.estimates


def test_a_coarse_grid_is_noted_even_if_another_size_misses_the_threshold(few):
    grid = sorted(set(few["p"]))
    coarse = few[(few["size"] == 16) & few["p"].isin(grid[::4])]
    elsewhere = few[(few["size"] == 32) & few["p"].isin(grid[-2:])]
    for runs in (coarse, pd.concat([coarse, elsewhere])):
        assert "coarse for size 16:" in " ".join(analyse(runs, at=0.4).notes)
