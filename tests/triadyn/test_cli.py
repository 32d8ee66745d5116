import signal
import time
from pathlib import Path

import pandas as pd
import pytest
import typer

import triadyn
from tests.support import finish, start_python
from triadyn.cli.commands import app

RUN = "run triangular --size 9 --p 0.5"
TRIBES = "source,target,sign\na,b,1\nb,c,-1\na,c,1\nc,d,-1\na,d,-1\nb,a,2\n"


def test_run_prints_what_the_api_gives_and_writes_its_files(cli):
    code, printed, _ = cli(
        f"{RUN} --runs 20 --seed 1 --json --csv r.csv --plot f.png --save-graph g.graphml"
    )
    result = triadyn.simulate("triangular", size=9, p=0.5, runs=20, rng=1)
    assert (code, printed) == (0, result.to_dict())
    assert [
        printed[key] for key in ("nodes", "links", "cycles", "runs", "frozen", "seed", "engine")
    ] == [72, 216, 144, 20, 20, 1, "fast"]
    assert all(
        printed[key].keys() == {"value", "error"}
        for key in ("time", "flips", "negative_fraction", "p_inf", "binder", "susceptibility")
    )
    pd.testing.assert_frame_equal(pd.read_csv("r.csv"), result.runs)
    assert Path("f.png").read_bytes().startswith(b"\x89PNG")
    assert triadyn.sector(triadyn.read_graph("g.graphml")) == result.runs["sector"][0]


def test_a_drawn_seed_is_printed_and_repeats_the_run(cli):
    _, text, _ = cli(RUN)
    seed = next(line.split()[1] for line in text.splitlines() if line.startswith("seed"))
    assert cli(f"{RUN} --seed {seed}")[1] == text


def test_a_run_that_never_freezes_ends_and_says_so(cli):
    code, printed, said = cli("run complete --size 40 --p 0.2 --runs 1 --json --plot s.svg")
    assert (code, printed["frozen"], printed["time"], printed["binder"]) == (0, 0, None, None)
    assert "had not frozen by the time limit 12821" in said
    assert Path("s.svg").exists()


def test_run_writes_a_time_series(cli):
    assert cli("run complete --size 9 --p 1/2 --runs 2 --times 0:2:1/2 --series s.csv")[0] == 0
    assert pd.read_csv("s.csv")["time"].tolist() == [0, 0.5, 1, 1.5, 2] * 2


def test_files_start_from_their_signs(cli):
    Path("t.csv").write_text(TRIBES)
    _, found, said = cli("inspect t.csv --json")
    keys = (
        "nodes",
        "links",
        "negative",
        "cycles_by_negatives",
        "frustrated_fraction",
        "two_factions",
    )
    assert [found[key] for key in keys] == [4, 5, 3, [0, 1, 1, 0], 0.5, False]
    assert "merged: 1" in said
    assert "4 nodes, 5 links, 3 negative" in said
    assert cli("exact t.csv --p 1 --json")[1]["time"] == pytest.approx(2 / 5)
    assert cli("run t.csv --p 1 --json --save-graph end.csv")[1]["negative_fraction"][
        "value"
    ] == pytest.approx(0.4)
    assert cli("inspect end.csv --json")[1]["factions"] == [["a", "b", "c"], ["d"]]
    assert cli("run t.csv --p 1 --json --sign none")[1]["positive"] == 0.5
    assert cli("run t.csv --p 1 --csv t.csv")[0] == 2
    assert Path("t.csv").read_text() == TRIBES


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("run square --size 9 --p 1.2", "--p must be between 0 and 1, not 1.2"),
        ("run square --size 9 --p -0.1", "--p must be between 0 and 1"),
        ("run square --size 9 --p nan", "--p must be between 0 and 1, not nan"),
        ("run square --size 9 --p 1/0", "--p must be a number"),
        ("run triangular --size 3 --p 0.5", "at least 4"),
        ("run square --size 2 --p 0.5", "not a simple graph"),
        ("run square --p 0.5", "needs --size"),
        ("run square --size 9", "--p"),
        ("run square --size nine --p 0.5", "--size"),
        ("run hexagonal --size 9 --p 0.5", "neither a file nor one of"),
        ("run triangular --size 10000000 --p 0.5", "memory"),
        ("run complete --size 10000000 --p 0.5", "memory"),
        ("run complete --size 3000 --keep 0.5 --k 6 --p 0.5", "budget"),
        (f"{RUN} --k 2", "--k must be at least 3"),
        (f"{RUN} --runs 0", "--runs must be at least 1"),
        (f"{RUN} --runs 1000000000000", "memory"),
        (f"{RUN} --keep 2", "--keep must be between"),
        (f"{RUN} --seed -1", "--seed must be at least 0"),
        (f"{RUN} --workers 0", "--workers must be at least 1"),
        (f"{RUN} --max-time -1", "--max-time must be 0 or more"),
        (f"{RUN} --engine quick", "--engine must be"),
        (f"{RUN} --start given", "no signs"),
        (f"{RUN} --csv nowhere/r.csv", "cannot write nowhere/r.csv"),
        (f"{RUN} --csv .", "is a folder"),
        (f"{RUN} --plot f.doc", "must end in"),
        (f"{RUN} --series s.csv", "needs --times"),
        (f"{RUN} --times 5 --max-time 1", "within the limit"),
        ("exact complete --size 8 --p 0.5", "at most 21 links"),
        ("sweep square --size 4 --p 0.5:0.4:0.1 --out s", "must rise"),
        ("sweep square --size 4 --p 0:1:0.3 --out s", "whole steps"),
        ("sweep square --size 4 --p 0:1 --out s", "a range of --p is FIRST:LAST:STEP"),
        ("sweep square --size 4 --p 0:1:0.0001 --out s", "more than 10000 values"),
        ("sweep square --size 4.5 --p 0.5 --out s", "--size must be whole numbers"),
        ("sweep square --size 4,5 --runs 1,2,3 --p 0.5 --out s", "one for each"),
        ("sweep square --size 4,2 --p 0.5 --out s", "at least 3"),
        ("analyse .", "holds no sweep"),
        ("inspect absent.csv", "absent.csv: cannot read it"),
        ("show triangular --size 99 --p 0.5", "at most 3000 links"),
        ("show triangular --p 0.5 --out x.mp4", "must end in"),
    ],
)
def test_bad_input_gets_one_line_and_leaves_nothing(cli, line, cause):
    code, out, err = cli(line)
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert cause in err
    assert list(Path().iterdir()) == []


@pytest.mark.parametrize("command", [[], ["run"], ["sweep"]])
def test_help_loads_no_numerical_library(command):
    code, out, err = finish(start_python("-X", "importtime", "-m", "triadyn", *command, "--help"))
    assert (code, "Usage" in out) == (0, True)
    assert not {"numba", "numpy"} & {line.rpartition("|")[2].strip() for line in err.splitlines()}


@pytest.mark.parametrize(
    "job",
    [
        "triangular --size 2049",
        "complete --size 40 --max-time inf",
        "complete --size 40 --max-time inf --engine reference",
    ],
)
def test_ctrl_c_stops_work_that_would_last_for_days(job):
    script = "import triadyn.cli as c, triadyn.common.progress as p; p._SECONDS_BEFORE_LINES = 0"
    script += "; p.COMPILING.disabled = True; c.main()"
    process = start_python(
        *("-c", script, *f"run {job} --p 0.2 --runs 100000".split()),
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    assert "of 100,000 runs" in process.stderr.readline()
    time.sleep(0.5)
    process.send_signal(signal.SIGINT)
    code, _, err = finish(process)
    assert (code, err.splitlines()[-1]) == (130, "interrupted")


def test_exact_and_sweep_write_their_tables(cli):
    printed = cli("exact complete --size 4 --p 0.3 --json --csv states.csv")[1]
    states = pd.read_csv("states.csv").set_index("state")["probability"]
    assert (len(states), states.sum(), states[0]) == pytest.approx((8, 1, printed["paradise"]))
    assert (
        cli("sweep square --size 4,5 --p 0.4,0.5 --runs 3 --out s --csv r.csv --plot p.png")[0] == 0
    )
    pd.testing.assert_frame_equal(pd.read_csv("r.csv"), triadyn.open_sweep("s").runs)
    assert Path("p.png").exists()


def test_the_version_and_the_help_need_no_command(cli):
    assert cli("--version")[:2] == (0, f"{triadyn.__version__}\n")
    code, printed, _ = cli("")
    assert code == 0
    assert "Usage: triadyn" in printed


def test_the_help_of_every_flag_begins_with_a_capital_and_ends_with_a_full_stop():
    commands = typer.main.get_command(app).commands.values()
    helps = {flag.help for command in commands for flag in command.params}
    assert len(helps) > 50
    assert [text for text in helps if not (text[0].isupper() and text.endswith("."))] == []


def test_an_unknown_flag_is_named_in_one_line(cli):
    code, _, said = cli("run triangular --colour red")
    assert (code, said.count("\n")) == (2, 1)
    assert said.startswith("error: No such option")
    assert "--colour" in said
