"""Runs in several files or columns, and columns that may be parameters. Nothing is simulated."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from triadyn.crosscheck.columns import as_renaming
from triadyn.crosscheck.files import expanded
from triadyn.crosscheck.run import _read

FRACTIONS = np.array([[0.5, 0.25, 0.125], [0.75, 0.5, 0.375], [0.625, 0.875, 0.25]])  # by run
CURVES = [pd.DataFrame({"time": [0, 1, 2], "negative_fraction": run}) for run in FRACTIONS]
COMMAND = "check complete --size 6 --p 0.5"
THERMAL = {"rule": "heat-bath", "temperature": 2, "p": None, "max_time": 5}


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for number, curve in enumerate(CURVES):
        curve.to_csv(f"run_{number}.csv", index=False)


def read(kind, given, columns=None, **options):
    options = {"size": 6, "p": 0.5} | options
    return _read("complete", kind, expanded(kind, given), as_renaming(columns), options)


def by_run(measurements):
    quantities = measurements.points[0].quantities
    return [each for each in quantities if "change" not in each.where][-1].values.middle


def wide(name):
    return pd.DataFrame({"time": [0, 1, 2]} | {name % (i + 9): FRACTIONS[i] for i in range(3)})


def scan(name, values):
    return pd.DataFrame({name: values, "flips": np.arange(len(values)) % 7})


@pytest.mark.parametrize(
    ("given", "columns"),
    [
        ("run_*.csv", None),
        ([Path("run_0.csv"), "run_[12].csv"], None),
        ([CURVES[0].iloc[:, ::-1], "run_1.csv", CURVES[2].assign(seed=1)], None),
        ([curve.assign(run=1) for curve in CURVES], None),
        ([pd.concat(CURVES[:2]), CURVES[2]], None),
        (wide("negative_fraction_%d"), None),
        (wide("run%d"), "negative_fraction=run*"),
        (wide("%d").assign(frustrated_fraction=0.5), "negative_fraction=*"),
        ([wide("run%d").iloc[:, :3], wide("run%d").iloc[:, ::3]], "negative_fraction=run*"),
    ],
)
def test_every_layout_gives_the_same_runs(given, columns):
    measurements = read("curve", given, columns)
    assert by_run(measurements) == pytest.approx(FRACTIONS)
    assert set(measurements.source.used) == {"time", "negative_fraction", "run"}


def test_a_runs_column_may_end_early_but_have_no_gap():
    table = wide("negative_fraction_%d")
    table.iloc[2, 1] = np.nan
    assert by_run(read("curve", table)) == pytest.approx(FRACTIONS[:, :2])
    table.iloc[1, 2] = np.nan
    with pytest.raises(ValueError, match="row 1, negative_fraction_10: negative_fraction is"):
        read("curve", table)


def test_the_advice_for_numbered_columns_is_a_pattern():
    with pytest.raises(ValueError, match=r"`columns=time=t,negative_fraction=run\*`"):
        read("curve", wide("run%d").rename(columns={"time": "t"}), "time=t")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("time,negative_fraction\n0,0.5\n1,x\n", "line 3 of run_1.csv: negative_fraction is 'x'"),
        ("time,negative_fraction\n0,0.5\n1,33\n2,0\n", "^run_1.csv: negative_fraction must be"),
        ("time,rho\n0,0.5\n", "^run_1.csv: it has no column negative_fraction"),
        ("time,negative_fraction,runs\n0,0.5,20\n", "^run_1.csv: it holds means"),
        ("", "^run_1.csv: the file is empty"),
    ],
)
def test_the_file_at_fault_is_named(text, cause):
    Path("run_1.csv").write_text(text)
    with pytest.raises(ValueError, match=cause):
        read("curve", "run_*.csv")


def test_tables_of_runs_are_joined_and_skipped_lines_are_noted():
    Path("a.csv").write_text("flips\n3\n4\n")
    Path("b.csv").write_text("flips\n5\ndone\n")
    measurements = read("against", ["a.csv", "b.csv"])
    assert by_run(measurements).tolist() == [3, 4, 5]
    assert "b.csv: line 3 is text after the table" in measurements.source.table.notes[1]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--curve run_0.csv --curve run_*.csv", "run_0.csv is given twice"),
        ("--against absent.csv --against run_0.csv", "absent.csv: cannot read it"),
        ("--curve absent_*.csv", "no file matches absent_*.csv"),
        ("--log run_0.csv --log run_1.csv", "one --log at a time"),
        ("--curve run_0.csv --columns time=1 --columns time=2", "gives a name twice"),
        ("--curve run_* --plot run_3.png", "run_3.png is already the input"),
    ],
)
def test_no_repeated_flag_is_dropped_and_no_input_replaced(cli, flags, cause):
    Path("run_3.png").write_text("data")
    code, _, said = cli(f"{COMMAND} {flags}")
    assert code == 2
    assert cause in said


@pytest.mark.parametrize(
    ("name", "values", "options", "remedy"),
    [
        ("L", [5, 6, 7], {}, "`columns=size=L`"),
        ("N", [5, 6] * 10, {}, "`columns=size=N`"),
        ("N", [5] * 30 + [6], {}, "`columns=size=N`"),
        ("T", [1, 2] * 10, THERMAL, "`columns=temperature=T`"),
        ("beta", [1, 2] * 10, THERMAL, "1/beta"),
        ("w", [0.5, 1] * 10, {}, "`columns=keep=w`"),
        ("temperature", [1, 2] * 10, {}, "one value of it"),
    ],
)
def test_a_possible_parameter_is_never_pooled(name, values, options, remedy):
    table = scan(name, values)
    with pytest.raises(ValueError, match=f"{remedy}.*`columns=ignore={name}`"):
        read("against", table, **options)
    assert len(by_run(read("against", table, f"ignore={name}", **options))) == len(values)


def test_a_mapped_parameter_selects_the_rows_and_settles_its_functions():
    table = scan("L", [5, 6] * 10).assign(N=lambda table: table["L"] ** 2)
    assert len(by_run(read("against", table, "size=L"))) == 10
    assert len(by_run(read("against", table, "ignore=L+N"))) == 20


def test_a_parameter_may_differ_between_files():
    with pytest.raises(ValueError, match="L may be a parameter"):
        read("curve", [curve.assign(L=5 + i) for i, curve in enumerate(CURVES)])


@pytest.mark.parametrize(
    ("name", "values", "options"),
    [
        ("T", np.linspace(1, 2, 40), THERMAL),
        ("T", [1, 2] * 20, {}),
        ("N", [0, 5] * 20, {}),
        ("N", [8, 9] * 20 + [5], {}),
        ("N", [6] * 40, {}),
    ],
)
def test_times_and_counts_are_no_parameters(name, values, options):
    assert read("against", scan(name, values), **options).notes == []


def test_a_constant_that_differs_from_the_model_is_noted():
    notes = read("against", scan("L", [7] * 20)).notes
    assert notes == ["the unused column L is 7, whereas the model's size is 6"]
