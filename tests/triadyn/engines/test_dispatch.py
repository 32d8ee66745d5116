from concurrent.futures import Future
from contextlib import nullcontext

from triadyn.common.progress import Status
from triadyn.engines.dispatch import Span, dispatch


class ThreeRunsAtATime:
    def slots(self):
        return 4

    def submit(self, span):
        done = Future()
        done.set_result((min(span.runs, 3), None))
        return done


def test_every_run_is_made_once_and_large_sizes_count_for_more(monkeypatch):
    status, made, lines = Status(""), [], []
    monkeypatch.setattr("triadyn.engines.dispatch.working", lambda *_: nullcontext(status))

    def receive(span, _):
        made.extend((span.point, run) for run in range(span.start, span.stop))
        lines.append(status.text)

    dispatch([Span(9, 0, 3), Span(5, 7, 107)], {9: 300, 5: 1}, ThreeRunsAtATime(), receive, True)
    assert sorted(made) == [(5, run) for run in range(7, 107)] + [(9, 0), (9, 1), (9, 2)]
    assert any(line.startswith("90%, 6 of 103 runs") for line in lines)
    assert status.text.startswith("100%, 103 of 103 runs")
