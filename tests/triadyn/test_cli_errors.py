"""How the command line reports exceptions that are not a user's bad input."""

import signal

import pytest

from triadyn.common.interruption import uninterrupted
from triadyn.common.options import public

EXACT = "exact complete --size 4 --p 0.3"


def fail_with(monkeypatch, error):
    def fail(*_, **__):
        raise error

    monkeypatch.setattr("triadyn.model.description.as_topology", fail)


def test_an_early_end_of_input_is_not_taken_for_an_interruption(cli, monkeypatch):
    fail_with(monkeypatch, EOFError("Ran out of input"))
    code, _, err = cli(EXACT)
    assert (code, err.strip()) == (2, "error: a file or stream ended too early: Ran out of input")


def test_running_out_of_memory_gets_one_line(cli, monkeypatch):
    fail_with(monkeypatch, MemoryError())
    code, _, err = cli(EXACT)
    assert (code, err.count("\n")) == (2, 1)
    assert "the memory ran out" in err


def test_ctrl_c_while_starting_up_is_an_interruption(cli, monkeypatch):
    def interrupt():
        raise KeyboardInterrupt

    monkeypatch.setattr("triadyn.cli.check_not_shadowed", interrupt)
    assert cli(EXACT) == (130, "", "")


def test_ctrl_c_inside_a_compiled_call_is_an_interruption(cli, monkeypatch):
    outer, inner = (
        SystemError("CPUDispatcher returned a result with an exception set"),
        SystemError(),
    )
    outer.__cause__, inner.__cause__ = inner, KeyboardInterrupt()
    fail_with(monkeypatch, outer)
    assert cli(EXACT) == (130, "", "")

    @public
    def interrupted():
        raise outer

    with pytest.raises(KeyboardInterrupt):
        interrupted()


def test_ctrl_c_can_be_held_back_until_a_block_ends():
    steps, previous = [], signal.signal(signal.SIGINT, signal.default_int_handler)

    def work():
        with uninterrupted():
            signal.raise_signal(signal.SIGINT)
            steps.append("inside")
        steps.append("after")

    with pytest.raises(KeyboardInterrupt):
        work()
    assert signal.signal(signal.SIGINT, previous) is signal.default_int_handler
    assert steps == ["inside"]


def test_a_bug_is_not_disguised_as_bad_input(cli, monkeypatch):
    fail_with(monkeypatch, ZeroDivisionError())
    with pytest.raises(ZeroDivisionError):
        cli(EXACT)
