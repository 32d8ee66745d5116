"""The commands work in unusual environments, and load only the libraries that they use."""

import sys

import pytest

import triadyn
from tests.support import finish, start_python
from triadyn.cli import execute
from triadyn.common import progress

RUN = ["run", "triangular", "--size", "5", "--p", "0.5", "--runs", "1"]


def test_commands_work_with_no_stderr(monkeypatch, capsys):
    monkeypatch.setattr(sys, "stderr", None)
    monkeypatch.setattr(progress, "_SECONDS_BEFORE_LINES", 0)
    assert triadyn.simulate("square", size=4, p=0.5, runs=2).frozen == 2
    assert (execute([*RUN, "--k", "2"]), capsys.readouterr().out) == (2, "")
    assert execute([*RUN, "--max-time", "0"]) == 0


def test_switching_off_compilation_is_named_as_the_cause():
    process = start_python("-m", "triadyn", *RUN, environment={"NUMBA_DISABLE_JIT": "1"})
    code, _, said = finish(process)
    assert (code, said.count("\n"), "NUMBA_DISABLE_JIT" in said) == (2, 1, True)


@pytest.mark.parametrize("name", ["fast.py", "refimpl.py", "fast/__init__.py"])
def test_a_users_file_that_hides_a_package_is_named(tmp_path, name):
    (mine := tmp_path / name).parent.mkdir(exist_ok=True)
    mine.touch()
    code, _, said = finish(start_python("-m", "triadyn", *RUN, cwd=tmp_path))
    assert (code, said.count("\n"), f"{mine} hides" in said) == (2, 1, True)
    said = finish(start_python("-c", "import triadyn; triadyn.simulate", cwd=tmp_path))[2]
    assert f"{mine} hides" in said.splitlines()[-1]


def test_a_run_that_only_prints_loads_no_library_that_it_does_not_use():
    code, _, said = finish(start_python("-X", "importtime", "-m", "triadyn", *RUN))
    loaded = {line.rpartition("|")[2].strip() for line in said.splitlines()}
    assert (code, "numba" in loaded) == (0, True)
    assert not loaded & {"pandas", "pyarrow", "networkx", "igraph", "matplotlib", "loky"}
