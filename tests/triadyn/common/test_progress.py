import time

import pytest

from triadyn.common import progress
from triadyn.common.options import public


@pytest.mark.parametrize("shown", [True, False])
def test_progress_false_silences_all_the_work_inside_a_call(monkeypatch, capsys, shown):
    monkeypatch.setattr(progress, "_SECONDS_BEFORE_LINES", 0)
    said = []

    @public
    def command(*, progress=True, working=progress.working):
        with working("reading"):
            for _ in range(1000 if progress else 10):
                time.sleep(0.01)
                said.extend(capsys.readouterr().err.split())
                if said:
                    break

    command(progress=shown)
    assert said == (["reading"] if shown else [])


def test_a_terminal_gets_a_bar_with_the_latest_status(monkeypatch, capsys):
    monkeypatch.setattr(progress, "_is_terminal", lambda: True)
    monkeypatch.setattr(progress, "_SECONDS_BEFORE_BAR", 0)
    monkeypatch.setenv("TERM", "xterm")
    drawn = ""
    with progress.working("starting") as status:
        status.text = "halfway"
        for _ in range(1000):
            drawn += capsys.readouterr().err
            if "halfway" in drawn:
                break
            time.sleep(0.01)
    assert "halfway" in drawn
    assert "\x1b[" in drawn  # the terminal's control codes, which plain lines do not have
