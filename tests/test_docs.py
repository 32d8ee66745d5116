"""Every command and example of the README and the manual."""

import os
import re
import shlex
import shutil
import signal
import socket
import subprocess
from contextlib import ExitStack

import pytest

from tests.support import ROOT, start_python
from triadyn.cli import execute
from validation.__main__ import STUDIES

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return str(probe.getsockname()[1])


def run_line(line, background):
    # .ci/run makes all the runs of the README's main example.
    line = line.replace("--size 129 --p 0.4625 --runs 1000", "--size 129 --p 0.4625 --runs 20")
    program, *words = shlex.split(line.rpartition("&& .venv/bin/")[2], comments=True)
    if program == "triadyn":
        assert execute(words) == line.endswith("# exits with 1"), line
    elif program == "dask":
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        process = start_python("-m", "dask", *words[:-1], start_new_session=True, **quiet)
        background.callback(process.wait)
        background.callback(os.killpg, process.pid, signal.SIGKILL)
    else:  # .ci/run runs the tests' own command, and the studies have a test below
        assert program == "pytest" or (words[:2] == ["-m", "validation"] and words[2] in STUDIES)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run_and_links_lead_somewhere(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("triadyn.sweeps.cluster.CONNECT_SECONDS", 60)  # its scheduler is starting
    shutil.copytree(ROOT / "docs", tmp_path / "docs")
    text, names = page.read_text("utf-8").replace("8786", free_port()), {}
    with ExitStack() as background:
        for language, code in re.findall(r"```(\w*)\n(.*?)```", text, re.DOTALL):
            if language == "sh":
                for line in filter(None, code.splitlines()):
                    run_line(line, background)
            elif language == "python":  # the SLURM recipe is marked as not run
                program = compile(code, page.name, "exec")
                exec(program, names) if "dask_jobqueue" not in code else None
    targets = re.findall(r"\]\((?!https:)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
    assert "-->\n<!-- end -->" not in text, "a study has not filled its table"
