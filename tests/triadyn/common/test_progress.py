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
    assert said == ["reading"] * shown
