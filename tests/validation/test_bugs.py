"""Tests of the study of other programs' bugs: its programs, its judgements and its stored work."""

import pandas as pd
import pytest

from validation.bugs import checking, tables
from validation.bugs.checking import File, Outcome, check_files
from validation.bugs.programs import CORRECT, FAULTY, UNKNOWN

PROGRAMS = CORRECT | FAULTY | UNKNOWN


def judged(name, verdict, causes=()):
    file = File(name, PROGRAMS[name], "table", 500, 0)
    return tables.judge(file, Outcome(verdict, None, list(causes)))


@pytest.mark.parametrize(
    ("name", "causes", "is_named", "is_wrong"),
    [
        ("never flips", [], False, False),
        ("never flips", ["best link"], False, True),
        ("never flips", ["best link", "no flips"], True, False),
        ("1 - p for p", ["p"], True, False),
        ("1 - p for p", ["periodic + p"], False, True),
        ("time in attempts", ["time factor"], False, False),
        ("the row number as time", ["time factor"], True, False),
        ("the row number as time", ["time by nodes"], False, True),
        ("time in attempts, and positive links counted", ["signs + time in attempts"], True, False),
        ("half the time, the last triad again", ["time factor"], False, False),  # see the next test
    ],
)
def test_a_hint_is_wrong_if_none_of_its_causes_is_true(name, causes, is_named, is_wrong):
    row = judged(name, "disagree", causes)
    assert (row["named"], row["wrong hint"]) == (is_named, is_wrong)


def test_the_rates_keep_inconclusive_files_and_factors_of_time_apart():
    faulty = [judged("never flips", verdict) for verdict in ("agree", "inconclusive")]
    faulty.append(judged("half the time, the last triad again", "disagree", ["time factor"]))
    faulty += 2 * [judged("never flips", "disagree", ["p"])]
    verdicts = ["agree", "disagree", *3 * ["inconclusive"]]
    correct = [judged("local", verdict) for verdict in verdicts]
    rates = tables.rates(
        pd.DataFrame(faulty).assign(faults="known"), pd.DataFrame(correct).assign(size="small")
    )
    assert rates["count"].tolist() == [1, 1, 1, 3, 0, 2, 1]
    assert rates["files"].tolist() == [5] * 7


def test_an_outcome_is_reused_until_the_source_changes(tmp_path, monkeypatch):
    checked_seeds = []

    def check(file):
        checked_seeds.append(file.seed)
        return Outcome("disagree", file.seed / 10, ["p"], unexcluded=["ties"])

    monkeypatch.setattr(checking, "_check", check)
    monkeypatch.setattr(checking, "CHECKOUT", tmp_path)
    source = tmp_path / "triadyn/module.py"
    source.parent.mkdir()
    source.write_text("old = 1")
    files = [File("local", CORRECT["local"], "table", 50, seed) for seed in (1, 2)]

    first = check_files(files[:1], tmp_path, processes=1)
    second = Outcome("disagree", 0.2, ["p"], unexcluded=["ties"])
    assert check_files(files, tmp_path, processes=1) == [*first, second]
    assert checked_seeds == [1, 2]
    source.write_text("new = 1")
    check_files(files[:1], tmp_path, processes=1)
    assert checked_seeds == [1, 2, 1]
    assert len(list(tmp_path.rglob("*.json"))) == 1


def test_an_exact_start_has_half_of_its_links_negative():
    curve = FAULTY["exactly half the links start negative"].arguments("curve", 20, seed=1)["curve"]
    start = curve[curve["time"] == 0]
    assert set(start["negative_fraction"]) == {0.5}
    assert start["frustrated_fraction"].nunique() > 1


def test_the_synchronous_heat_bath_flips_links_only_at_whole_times():
    arguments = FAULTY["heat bath: synchronous"].arguments("log", 100, seed=1)
    assert set(arguments["log"]["attempt"] % arguments["graph"].number_of_edges()) == {0}
