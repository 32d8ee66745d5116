from concurrent.futures import Future

from triadyn.common import progress
from triadyn.running.batches import Span, dispatch


class ThreeRunsAtATime:
    def slots(self):
        return 4

    def submit(self, span):
        done = Future()
        done.set_result((min(span.runs, 3), None))
        return done


def test_every_run_is_made_once_and_large_sizes_weigh_more(capsys, monkeypatch):
    monkeypatch.setattr(progress, "_SECONDS_BETWEEN_LINES", -1)
    spans, made = [Span(9, 0.5, 0, 3), Span(5, 0.5, 7, 107)], []
    dispatch(spans, {9: 300, 5: 1}, ThreeRunsAtATime(), lambda span, _: made.append(span), True)
    runs = sorted((span.size, run) for span in made for run in range(span.start, span.stop))
    assert runs == [(5, run) for run in range(7, 107)] + [(9, 0), (9, 1), (9, 2)]
    lines = capsys.readouterr().err.splitlines()
    assert any(line.startswith("90%, 6 of 103 runs") for line in lines)
    assert lines[-1].startswith("100%, 103 of 103 runs")
