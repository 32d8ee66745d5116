import shutil
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

import triadyn
from tests.support import ROOT

pytestmark = pytest.mark.filterwarnings("ignore::triadyn.TriadynWarning")


def plotted(stored, *arguments, **options):
    return stored.plot(*arguments, **options, ax=Figure().subplots())


def curves(ax):
    """Return the means and the errors of each curve, by its label."""
    found = {}
    for curve in ax.containers:
        line, _, (bars,) = curve.lines
        errors = [np.ptp(bar[:, 1]) / 2 if len(bar) else np.nan for bar in bars.get_segments()]
        found[curve.get_label()] = np.array([line.get_ydata(), errors], float).T
    return found


def means(rows, values, over):
    return pytest.approx(values.groupby(rows[over]).agg(["mean", "sem"]).to_numpy(float))


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()] if ax.get_legend() else []


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    own = {"cost in $ or $": lambda state: state.signs[0], "a=1": lambda state: state.signs[1]}
    options = {"size": [4, 6], "p": [0.4, 0.5, 0.6], "runs": 20, "observables": own}
    return triadyn.sweep("square", **options, rng=1, out=tmp_path_factory.mktemp("stored"))


@pytest.mark.parametrize(
    ("of", "values"),
    [
        (None, lambda rows: rows["largest"] / rows["links"]),
        ("time", lambda rows: rows["time"]),
        ("wraps=2", lambda rows: rows["wraps"] == 2),
        ("wraps >= 1", lambda rows: rows["wraps"] > 0),
        ("cost in $ or $", lambda rows: rows["cost in $ or $"]),
        ("a=1", lambda rows: rows["a=1"]),
    ],
)
def test_each_size_has_a_curve_of_means_with_standard_errors(stored, of, values):
    ax = plotted(stored, of)
    assert curves(ax) == {
        f"size = {size} (frozen)": means(rows, values(rows), "p")
        for size, rows in stored.runs.groupby("size")
    }
    assert (ax.get_xlabel(), legend(ax)) == ("p", ["size = 4", "size = 6"])
    assert ax.get_title().endswith("\n120 runs, seed 1")


def test_another_option_on_the_axis_makes_the_first_one_the_curves(stored):
    ax = plotted(stored, "time", over="size")
    rows = stored.runs.query("p == 0.5")
    assert curves(ax)["p = 0.5 (frozen)"] == means(rows, rows["time"], "size")


def test_runs_that_were_cut_off_are_drawn_apart(tmp_path):
    options = {"size": 6, "p": [0.4, 0.5, 0.6], "max_time": 10, "runs": 30}
    stored = triadyn.sweep("square", **options, rng=1, out=tmp_path)
    runs, ax = stored.runs, plotted(stored)
    frozen, cut_off = runs.query("frozen"), runs.query("not frozen")
    assert curves(ax) == {
        "(frozen)": means(frozen, frozen["p_inf"], "p"),
        "(cut off)": means(cut_off, cut_off["p_inf"], "p"),
    }
    assert f"{len(cut_off)} cut off" in ax.get_title()
    assert legend(ax) == ["only the runs\nthat froze", "unfrozen runs,\nat the time limit"]
    for of, values in (("frozen", runs["frozen"]), ("frozen=0", ~runs["frozen"])):
        assert list(curves(plotted(stored, of)).values()) == [means(runs, values, "p")]


def test_two_swept_options_and_two_sizes(tmp_path):
    options = {"size": [4, 6], "p": [0.5, 0.6], "keep": [0.7, 0.8, 0.9], "runs": 5}
    stored = triadyn.sweep("square", **options, rng=1, out=tmp_path)
    ax, rows = plotted(stored), stored.runs.query("size == 6 and p == 0.5")
    assert (len(ax.containers), legend(ax)) == (4, ["p = 0.5", "p = 0.6", "size = 4", "size = 6"])
    assert curves(ax)["size = 6, p = 0.5 (frozen)"] == means(rows, rows["p_inf"], "keep")


def test_the_stationary_fraction_stands_beside_the_theory(tmp_path):
    options = {"size": 20, "p": [1 / 4, 1 / 3], "average": (10, 20), "runs": 3}
    ax = plotted(triadyn.sweep("complete", **options, rng=1, out=tmp_path))
    [theory] = [line for line in ax.lines if line.get_label().startswith("theory")]
    ps, fractions = theory.get_data()
    assert ax.get_ylabel() == "negative fraction, averaged over time"
    assert fractions == pytest.approx(1 - 1 / (1 + np.sqrt(3 * (1 - 2 * ps))))


def test_a_rule_with_a_temperature_shows_the_frustrated_fraction(tmp_path):
    options = {"size": 4, "rule": "heat-bath", "temperature": [1, 3], "max_time": 2, "runs": 4}
    stored = triadyn.sweep("square", **options, engine="reference", rng=1, out=tmp_path)
    ax, runs = plotted(stored), stored.runs
    assert list(curves(ax).values()) == [means(runs, runs["frustrated"] / 16, "temperature")]
    assert "cut off" not in ax.get_title()


@pytest.mark.parametrize(
    ("options", "x_label", "in_legend"),
    [
        ({}, "p", 1),
        ({"size": [20, 21]}, "size", 1),
        ({"size": range(20, 33), "p": [0.1, 0.2]}, "p", 11),
    ],
)
def test_single_runs_of_which_none_freezes(tmp_path, options, x_label, in_legend):
    options = {"size": 20, "p": 0.1, "max_time": 0, "runs": 1, "rng": 1} | options
    ax = plotted(triadyn.sweep("complete", **options, out=tmp_path))
    assert (ax.get_xlabel(), len(legend(ax))) == (x_label, in_legend)
    assert legend(ax)[-1] == "unfrozen runs,\nat the time limit"


def test_runs_that_were_stored_without_wraps_are_left_out(tmp_path):
    folder = shutil.copytree(ROOT / "tests/data/sweep_format_1", tmp_path / "old")
    with pytest.raises(ValueError, match="no run of this sweep has a value of wraps"):
        plotted(triadyn.open_sweep(folder), "wraps=0")
    stored = triadyn.sweep("triangular", size=[5, 9], p=[1 / 3, 0.4625], runs=20, out=folder)
    ax, new = plotted(stored, "wraps=2"), stored.runs.query("run >= 12 and size == 9")
    assert curves(ax)["size = 9 (frozen)"] == means(new, new["wraps"] == 2, "p")
    assert "48 left out" in ax.get_title()


@pytest.mark.parametrize(
    ("suffix", "start"), [("png", b"\x89PNG"), ("pdf", b"%PDF"), ("svg", b"<?xml")]
)
def test_the_command_draws_a_stored_sweep_without_running(cli, stored, suffix, start):
    code, summary, _ = cli(f"sweep --out {stored.path} --plot s.{suffix} --of time,wraps=2 --json")
    assert (code, summary["computed"], summary["runs"]) == (0, 0, 120)
    assert Path(f"s.{suffix}").read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--plot s.png --of tim", "--of must be one of links, frozen, time"),
        ("--plot s.png --of changed", "no run of this sweep has a value of changed"),
        ("--plot s.png --over degree", "--over must be size, p"),
        ("--of time", "give --plot too"),
        ("--runs 50", "--runs needs a topology"),
    ],
)
def test_refusals(cli, stored, flags, cause):
    code, _, error = cli(f"sweep --out {stored.path} {flags}")
    assert (code, cause in error, Path("s.png").exists()) == (2, True, False)
