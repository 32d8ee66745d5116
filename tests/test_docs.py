"""The examples and links of the README, the manual and the write-ups of the studies."""

import re

import pytest
import typer

from tests.examples import refresh, run_examples
from tests.support import ROOT
from triadyn.cli.commands import app
from validation.study import pages

COMMANDS = typer.main.get_command(app).commands


@pytest.fixture(params=pages(), ids=lambda page: str(page.relative_to(ROOT)))
def page(request):
    return request.param


def test_the_examples_print_what_the_page_shows(page, tmp_path):
    for example in run_examples(page, tmp_path):
        if not example.matches:
            assert example.printed == example.shown, f"refresh the output of: {example.code}"


def test_the_links_lead_somewhere(page):
    text = page.read_text("utf-8")
    targets = re.findall(r"\]\((?!https:)([^)#]+)", text)
    assert [target for target in targets if not (page.parent / target).exists()] == []
    assert "-->\n<!-- end -->" not in text, "a study has not filled its table"


@pytest.mark.parametrize("command", COMMANDS)
def test_the_reference_has_every_flag(command):
    names = (command, "cli", "networks")
    text = "".join((ROOT / f"docs/reference/{name}.md").read_text("utf-8") for name in names)
    flags = {flag for each in COMMANDS[command].params for flag in each.opts if flag[:2] == "--"}
    assert flags - set(re.findall(r"--[a-z-]+", text)) == set()


def written(tmp_path, text):
    (tmp_path / "scratch").mkdir()
    (tmp_path / "page.md").write_text(text)
    return tmp_path / "page.md"


@pytest.mark.parametrize(
    ("shown", "matches"),
    [
        ("0\n1\n2\n", True),
        ("0\n...\n", True),
        ("0\n1\n3\n", False),
        ("...\n1\n", False),
        ("", False),
    ],
)
def test_a_wrong_output_is_noticed(shown, matches, tmp_path):
    code = "```python\nfor n in range(3):\n    print(n)\n```\n"
    page = written(tmp_path, f"{code}\n```text\n{shown}```\n")
    (example,) = run_examples(page, tmp_path / "scratch")
    assert example.matches == matches


@pytest.mark.parametrize(
    "block",
    [
        "```sh\ntriadyn run nowhere\n```\n",
        "<!-- quoted from: refimpl/algorithms.py -->\n```python\ndef absent(): ...\n```\n",
    ],
)
def test_a_failing_command_or_a_false_quotation_is_noticed(block, tmp_path):
    with pytest.raises(AssertionError):
        run_examples(written(tmp_path, block), tmp_path / "scratch")


def test_refreshing_adds_and_corrects_outputs(tmp_path):
    first, second = "```python\nprint(1)\n```\n", "\nThen:\n\n```python\nprint(2)\n```\n"
    page = written(tmp_path, f"{first}{second}\n```text\n3\n```\n")
    refresh(page)
    assert page.read_text() == f"{first}\n```text\n1\n```\n{second}\n```text\n2\n```\n"


def test_refreshing_keeps_an_output_abridged(tmp_path):
    code = "```python\nprint('runs 10\\nseed 1\\ntime 2.5')\n```\n"
    page = written(tmp_path, f"{code}\n```text\n...\ntime 2.4\n```\n")
    refresh(page)
    assert page.read_text() == f"{code}\n```text\n...\ntime 2.5\n```\n"
