"""Run the examples in the manual's pages, and compare what they print with what the pages show.

An example is a block fenced as ``sh`` or ``python``. Its output is the block fenced as ``text``
that follows it directly. There, a line with only ``...`` stands for any number of lines. All the
examples of a page run in one scratch folder and share their Python variables.

A comment on the line before a block changes its meaning:

- ``<!-- file: NAME -->`` saves the block under that name, for later examples to read.
- ``<!-- quoted from: PATH -->`` says that the block is an excerpt of that file of the checkout.
- ``<!-- not run: REASON -->`` skips the block.

The command ``python -m tests.examples PAGE...`` rewrites the outputs that no longer match. It also
renews each picture that a page both shows and makes.
"""

import io
import os
import re
import shlex
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import warnings
from contextlib import ExitStack, chdir, redirect_stderr, redirect_stdout
from dataclasses import dataclass, replace
from difflib import get_close_matches
from pathlib import Path
from unittest.mock import patch

from PIL import Image

from tests.support import ROOT, start_python
from triadyn import TriadynWarning
from triadyn.cli import execute
from triadyn.common.progress import COMPILING, SILENT
from validation.__main__ import STUDIES

BLOCK = re.compile(
    r"^(?:<!-- (?P<mark>file|quoted from|not run): (?P<argument>[^\n]*) -->\n)?"
    r"```(?P<language>[^\n]*)\n(?P<code>.*?)^```\n"
    r"(?P<output>\n```text\n(?P<shown>.*?)^```\n)?",
    re.DOTALL | re.MULTILINE,
)
SCHEDULER_PORT = "8786"  # the port in the pages; the examples run on one that is free
OTHER_PROGRAMS = {"cd", "git", "pip", "pre-commit", "pytest", "python3", "source", "sphinx-build"}


@dataclass
class Example:
    """One example that has been run, and the place of its output in the page."""

    code: str
    shown: str
    printed: str
    span: tuple[int, int]

    @property
    def renewed(self):
        """The output to show. An abridged one stays so, with each line replaced by its closest."""
        shown, printed = self.shown.splitlines(), self.printed.splitlines()
        if "..." not in shown or not printed:
            return self.printed
        closest = [
            line if line == "..." else get_close_matches(line, printed, n=1, cutoff=0)[0]
            for line in shown
        ]
        abridged = replace(self, shown="".join(line + "\n" for line in closest))
        return abridged.shown if abridged.matches else self.printed

    @property
    def matches(self):
        lines = self.shown.splitlines()
        pattern = "".join(
            r"(?:.*\n)*" if line == "..." else re.escape(line) + "\n" for line in lines
        )
        return re.fullmatch(pattern, self.printed) is not None


def run_examples(page, folder):
    """Run the examples of a page in an empty folder, and return them."""
    (folder / "docs").mkdir()
    shutil.copy(ROOT / "docs/teams.csv", folder / "docs")
    examples, variables, port = [], {}, free_port()
    with chdir(folder), ExitStack() as background:
        background.callback(SILENT.reset, SILENT.set(True))  # progress depends on the machine
        # An example may connect to a scheduler that is still starting.
        background.enter_context(patch("triadyn.sweeps.cluster.CONNECT_SECONDS", 60))
        for block in BLOCK.finditer(page.read_text("utf-8")):
            code = block["code"].replace(f":{SCHEDULER_PORT}", f":{port}")
            code = code.replace(f"--port {SCHEDULER_PORT}", f"--port {port}")
            if block["mark"] == "file":
                Path(block["argument"]).write_text(code, "utf-8")
            elif block["mark"] == "quoted from":
                source = (ROOT / block["argument"]).read_text("utf-8")
                assert code in source, f"the quotation is not in {block['argument']}"
            elif block["mark"] is None and block["language"] in ("sh", "python"):
                with redirect_stdout(io.StringIO()) as stream:
                    if block["language"] == "sh":
                        run_commands(code, background)
                    else:
                        exec(compile(code, page.name, "exec"), variables)
                printed = tidy(stream.getvalue().replace(f":{port}", f":{SCHEDULER_PORT}"))
                start = block.start("output") if block["output"] else block.end()
                examples.append(Example(code, block["shown"] or "", printed, (start, block.end())))
    return examples


def run_commands(code, background):
    for line in code.replace("\\\n", " ").splitlines():
        for command in filter(None, line.split(" && ")):
            program, *words = shlex.split(command.removeprefix(".venv/bin/"), comments=True)
            if program == "triadyn":
                expected = re.search(r"# exits with (\d)", command)
                with redirect_stderr(sys.stdout):  # a reader sees the warnings too
                    exit_code = execute(words)
                wanted = int(expected[1]) if expected else 0
                assert exit_code == wanted, f"exit {exit_code}: {command}"
            elif program == "dask":
                start_dask(words[:-1], background)  # the last word is "&"
            elif program == "python" and words[:2] == ["-m", "validation"]:
                assert words[2] in STUDIES  # tests/validation runs each study in its quick form
            else:  # .ci/run installs, tests and builds the site
                assert program in OTHER_PROGRAMS, f"this command cannot be tested: {command}"


def start_dask(words, background):
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    process = start_python("-m", "dask", *words, start_new_session=True, **quiet)
    background.callback(process.wait)
    background.callback(os.killpg, process.pid, signal.SIGKILL)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return str(probe.getsockname()[1])


def tidy(printed):
    """Remove the blanks at the ends of lines, and the blank lines around the whole."""
    lines = printed.strip("\n").splitlines()
    return "".join(line.rstrip() + "\n" for line in lines)


def save_small(made, target):
    """Copy a picture. A PNG gets a palette, which makes it several times smaller."""
    if made.suffix == ".png":
        Image.open(made).convert("RGB").quantize(128, Image.Quantize.MAXCOVERAGE).save(target)
    else:
        shutil.copy(made, target)


def refresh(page):
    """Rewrite the outputs of a page that no longer match, and the pictures that it makes."""
    text = page.read_text("utf-8")
    with tempfile.TemporaryDirectory() as folder:
        for example in reversed(run_examples(page, Path(folder))):
            if not example.matches:
                start, end = example.span
                output = f"\n```text\n{example.renewed}```\n" if example.printed else ""
                text = text[:start] + output + text[end:]
        for picture in re.findall(r"!\[[^\]]*\]\(([^)]+)\)", text):
            made = Path(folder) / Path(picture).name
            if made.exists():
                save_small(made, page.parent / picture)
    page.write_text(text, "utf-8")


if __name__ == "__main__":
    os.environ["MPLBACKEND"] = "agg"
    COMPILING.disabled = True
    warnings.simplefilter("ignore", TriadynWarning)
    for name in sys.argv[1:]:
        refresh(Path(name).resolve())
