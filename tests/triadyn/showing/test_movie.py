import re

import pytest
from PIL import Image

import triadyn
from refimpl.cycles import signs_of


@pytest.mark.parametrize("frames", [10, 10_000])
def test_frames_add_up_to_a_real_run(frames):
    movie = triadyn.show("triangular", size=6, p=0.45, rng=1, frames=frames)
    title, [(reel, shown)] = movie._cut(frames)
    graph, shaded = triadyn.random_signs(reel.start, positive=1), set()
    for frame in shown:
        for link in frame.links_changed:
            graph.edges[list(graph.edges)[link]]["sign"] *= -1
        shaded ^= set(frame.cycles_changed)
        assert shaded == {i for i, c in enumerate(reel.cycles) if signs_of(graph, c).count(-1) % 2}
        assert len(shaded) == frame.frustrated
    assert triadyn.is_frozen(graph)
    assert ("thinned" in title) == (frames == 10) == (len(shown) <= len(reel.flips))


def test_the_narration_names_events_and_counts_idle_attempts(cli):
    code, text, _ = cli("show square --size 4 --p 0.6 --seed 1 --frames 1000")
    events = re.findall(r"flip \d+: (\w+), (\d+) -> (\d+) .*skipped (\d+) idle", text)
    assert {(kind, int(after) - int(before)) for kind, before, after, _ in events} == {
        ("diffusion", 0),
        ("annihilation", -2),
    }
    assert f"{len(events)} flips, {sum(int(event[3]) for event in events)} idle attempts" in text
    assert code == 0


def test_a_run_that_does_not_freeze_says_so():
    assert "stopped, not frozen, at time 3:" in str(
        triadyn.show("complete", size=12, p=0.1, rng=1, max_time=3)
    )


def test_a_gif_has_a_picture_for_each_frame(cli):
    assert cli("show triangular --size 5 --p 0.4,0.8 --seed 1 --frames 6 --out x.gif")[0] == 0
    assert Image.open("x.gif").n_frames in (7, 8)  # the start, six flips, the shorter run's end
