"""What ``--help`` shows, and that its examples run."""

import re

import pytest
import typer

from triadyn.cli.commands import app

COMMANDS = typer.main.get_command(app).commands


@pytest.mark.parametrize("name", ["", *COMMANDS])
def test_the_help_has_a_short_flag_and_no_type_names(name, cli):
    code, text, _ = cli(f"{name} -h")
    assert (code, text) == cli(f"{name} --help")[:2]
    assert (code, text.startswith(f"Usage: triadyn {name}")) == (0, True)
    assert re.findall(r"<\w+>|\b(?:TEXT|INTEGER|NUMBER|FLOAT|PATH|LIST)\b", text) == []


@pytest.mark.parametrize("name", COMMANDS)
def test_the_help_lists_every_flag_and_a_placeholder_for_its_value(name, cli):
    text = cli(f"{name} -h")[1]
    for flag in COMMANDS[name].params:
        if flag.opts[0].startswith("--"):
            after = r"(,|  |$)" if flag.is_flag else r" [A-Z]"
            assert re.search(rf"^  {flag.opts[0]}{after}", text, re.MULTILINE), flag.opts


@pytest.mark.parametrize("name", ["", *COMMANDS])
@pytest.mark.usefixtures("few_rivals")
def test_the_examples_run_in_an_empty_folder(name, cli):
    lines = re.findall(r"^  triadyn (.*)", cli(f"{name} -h")[1], re.MULTILINE)
    assert any(line.startswith(name) for line in lines)
    for line in lines:
        code, _, said = cli(line)
        assert code == 0, (line, said)


def test_the_help_gives_the_default_of_a_flag_that_has_one(cli):
    text = " ".join(cli("run -h")[1].split())
    assert "--runs N Make this many independent runs. The default is 100. --seed" in text
    assert re.findall("The default is (?:None|False)", text) == []
