"""A misread file must get no verdict. Each check has a false-alarm rate of 0.001."""

from pathlib import Path

import pandas as pd
import pytest

import triadyn
from validation.bugs.programs import CORRECT, Program

pytestmark = pytest.mark.usefixtures("few_rivals", "few_causes")

LOCAL = CORRECT["local"]
COMMAND = "check triangular --size 7 --p 0.4 --seed 1 --runs 1000"


def file_of(kind, size, program=LOCAL):
    arguments = program.arguments(kind, size, seed=3)
    return next(arguments[name] for name in ("against", "curve", "log") if name in arguments)


@pytest.mark.parametrize(
    ("kind", "change", "option"),
    [
        ("curve", lambda t: t, "--curve"),
        ("curve", lambda t: t[["time", "negative_fraction"]], "--curve"),
        ("mean curve", lambda t: t, "--curve"),
        ("mean curve", lambda t: t.iloc[:, :2].set_axis(["time", "rho"], axis=1), "--curve"),
        ("log", lambda t: t, "--log"),
        ("log", lambda t: t.rename(columns={"attempt": "time"}), "--log"),
    ],
)
def test_a_curve_or_a_log_is_no_table_of_runs(cli, kind, change, option):
    change(file_of(kind, 100)).to_csv("mine.csv", index=False)
    code, printed, said = cli(f"{COMMAND} --against mine.csv")
    assert (code, printed) == (2, "")
    assert said.endswith(f"give it as {option}\n")


def test_runs_sorted_by_their_time_are_still_runs(checked):
    assert checked(LOCAL, "table", 300, lambda table: table.sort_values("time")).agree


def test_a_table_of_runs_is_no_curve(checked):
    table = file_of("table", 100).assign(negative_fraction=lambda t: t["negative"] / 126)
    with pytest.raises(ValueError, match="against="):
        triadyn.check("triangular", size=7, p=0.4, curve=table)


def test_ignored_columns_are_listed_and_can_be_mapped(cli):
    table = file_of("table", 200)
    pd.DataFrame({"Time": table["time"], "n_neg": table["negative"] + 30}).to_csv(
        "mine.csv", index=False
    )
    code, printed, _ = cli(f"{COMMAND} --against mine.csv")
    assert code == 2  # the time alone passes, but it would at a much lower p too
    assert "used: Time as time\nignored: n_neg (--columns" in printed
    code, printed, _ = cli(f"{COMMAND} --against mine.csv --columns negative=n_neg --json")
    assert (code, printed["used"], printed["ignored"]) == (1, ["Time", "n_neg"], [])


def test_without_a_header_no_column_is_guessed(cli):
    file_of("table", 200)[["time", "negative"]].to_csv(
        "mine.dat", sep=" ", header=False, index=False
    )
    code, _, said = cli(f"{COMMAND} --against mine.dat")
    assert code == 2
    assert "--columns time=COLUMN,negative=COLUMN" in said
    assert cli(f"{COMMAND} --against mine.dat --columns time=1,negative=2")[0] == 0


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ("time", "must be like"),
        ("time=1,time=2", "twice"),
        ("tme=1", "none of"),
        ("time=9", "9"),
        ("time=nothing", "nothing"),
    ],
)
def test_a_bad_mapping_is_refused(checked, columns, message):
    with pytest.raises(ValueError, match=message):
        checked(LOCAL, "table", 50, columns=columns)


def test_flips_alone_are_compared(checked):
    assert checked(LOCAL, "table", 500, lambda t: t[["flips"]], runs=1000).agree is not False
    assert checked(LOCAL, "table", 500, lambda t: t[["flips"]] + 60, runs=1000).agree is False


def test_means_are_checked_at_each_of_their_own_p():
    means = pd.concat(file_of("means", 500, Program(p=p)).assign(p=p) for p in (0.2, 0.4, 0.7))

    def check(table):
        return triadyn.check("triangular", size=7, against=table, runs=2000, rng=1)

    found = check(means)
    assert (found.agree, len(found.comparisons)) == (True, 12)
    assert check(means.assign(p=1 - means["p"])).causes == ["1 - p"]


def test_one_curve_without_errors_is_ambiguous(checked):
    with pytest.raises(ValueError, match="one run or the mean of many"):
        checked(LOCAL, "mean curve", 50, lambda curve: curve[["time", "negative_fraction"]])


def test_the_verdict_comes_first_and_the_engines_only_if_asked(cli):
    file_of("table", 100).to_csv("mine.csv", index=False)
    _, printed, _ = cli(f"{COMMAND} --against mine.csv")
    assert printed.startswith("agree: ")
    assert "7 by 6 sites" in printed.splitlines()[2]
    assert "reference" not in printed
    assert (
        "reference"
        in cli(f"{COMMAND} --against mine.csv --self-test --reference-runs 50 --max-time 2")[1]
    )


@pytest.mark.parametrize(("kind", "panels"), [("table", 4), ("means", 4), ("curve", 2), ("log", 1)])
def test_each_kind_of_file_is_drawn(checked, tmp_path, kind, panels):
    found = checked(LOCAL, kind, 100, plot=tmp_path / "mine.png", runs=200)
    assert Path(tmp_path / "mine.png").read_bytes().startswith(b"\x89PNG")
    assert sum(axes.has_data() for axes in found.plot().axes) == panels


@pytest.mark.parametrize("ending", ["_err", "_SEM", " se"])
def test_errors_go_by_their_usual_names(checked, ending):
    found = checked(
        LOCAL, "means", 200, lambda t: t.rename(columns=lambda n: n.replace("_error", ending))
    )
    assert (found.agree, found.ignored) == (True, [])


def test_means_without_errors_are_not_taken_for_runs(checked):
    with pytest.raises(ValueError, match="look like means"):
        checked(LOCAL, "means", 200, lambda t: t.rename(columns=lambda n: n.replace("error", "sd")))


def test_the_shell_may_expand_a_pattern(cli):
    for name in ("a.csv", "b.csv"):
        file_of("table", 10).to_csv(name, index=False)
    assert cli(f"{COMMAND} --against a.csv b.csv --json")[1]["comparisons"][0]["runs"] == 20
    code, _, said = cli(f"{COMMAND} --against a.csv 0.5")
    assert (code, "0.5 is neither" in said) == (2, True)
