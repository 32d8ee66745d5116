"""The narration, the animation, and the layout that they draw."""

import html
import re
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from PIL import Image

import triadyn
from refimpl.cycles import signs_of
from triadyn.model.catalogue import TOPOLOGIES
from triadyn.model.words import value_in_words
from triadyn.teaching.layout import layout_of
from triadyn.teaching.recording import record


@pytest.mark.parametrize("frames", [10, 10_000])
def test_frames_add_up_to_a_real_run(frames):
    movie = triadyn.show("triangular", size=6, p=0.45, rng=1, frames=frames)
    title, [(recording, shown)] = movie._in_frames(frames)
    initial = recording.initial
    graph, shaded = triadyn.random_signs(initial.graph, positive=1), set()
    for frame in shown:
        for link in frame.links_changed:
            graph.edges[initial.links[link]]["sign"] *= -1
        shaded ^= set(frame.cycles_changed)
        negatives = [signs_of(graph, cycle).count(-1) for cycle in initial.cycles]
        assert shaded == {cycle for cycle, count in enumerate(negatives) if count % 2}
        assert len(shaded) == frame.frustrated
    assert triadyn.is_frozen(graph)
    assert ("thinned" in title) == (frames == 10) == (len(shown) <= len(recording.flips))


def test_a_sequential_run_visits_the_cycles_in_turn():
    [recording] = triadyn.show("complete", size=6, p=0.3, update="sequential", rng=1)._recordings
    triads = list(combinations(range(6), 3))
    assert len(recording.flips) > 5
    for event in recording.flips:
        assert tuple(sorted(event.cycle)) == triads[(event.attempt - 1) % len(triads)]


def test_a_synchronous_step_is_one_frame(tmp_path):
    """At T = 0 all links of a lone frustrated square flip at once, which leaves it frustrated."""
    square = nx.Graph([(i, (i + 1) % 4, {"sign": 1 if i else -1}) for i in range(4)])
    options = {"rule": "metropolis", "temperature": 0, "update": "synchronous"}
    movie = triadyn.show(square, k=4, max_time=2.5, **options)
    assert [line.split("  ")[-1].strip() for line in str(movie).splitlines()[-3:]] == [
        "step 1: 1 -> 1 frustrated; 4 flips at once, 1 to positive and 3 to negative",
        "step 2: 1 -> 1 frustrated; 4 flips at once, 3 to positive and 1 to negative",
        "stopped at time 2: 8 flips in 2 steps; the quench to T = 0 has left 1 frustrated cycle",
    ]
    assert record(movie._initial, movie._initial.model, max_flips=1).attempts == 4
    movie.save(tmp_path / "x.gif")
    assert Image.open(tmp_path / "x.gif").n_frames == 3


def only_above_zero(signs, p):
    return [min(0.01 / p, 0.3) * (signs.count(-1) % 2)] * 3


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"rule": "heat-bath", "temperature": 1, "update": "synchronous"}, "many at once"),
        ({"rule": only_above_zero, "p": 0.1}, "at 0 the rule raised ZeroDivisionError"),
    ],
)
def test_what_the_page_cannot_play_is_refused_or_narrated(options, reason, tmp_path):
    movie = triadyn.show("complete", size=4, rng=1, **options)
    with pytest.raises(ValueError, match=f"{reason}.*write a .gif"):
        movie.save(tmp_path / "x.html")
    assert not list(tmp_path.iterdir())
    [(kind, text)] = movie._repr_mimebundle_().items()
    assert (kind, movie._repr_html_()) == ("text/plain", None)
    assert text.startswith(str(movie))
    assert reason in text


def test_the_narration_names_events_and_counts_idle_attempts(cli):
    code, text, _ = cli("show square --size 4 --p 0.6 --seed 1 --frames 1000")
    events = re.findall(r"flip \d+: (\w+), (\d+) -> (\d+) .*?(?:skipped (\d+) idle.*)?\n", text)
    assert {(kind, int(after) - int(before)) for kind, before, after, _ in events} == {
        ("diffusion", 0),
        ("annihilation", -2),
    }
    assert (
        f"{len(events)} flips, {sum(int(event[3] or 0) for event in events)} idle attempts" in text
    )
    assert code == 0
    text = str(triadyn.show("square", size=8, p=0.6, rng=1))
    assert set(re.findall(r"skipped [01] idle \w+", text)) == {"skipped 1 idle attempt"}


def test_a_run_that_does_not_freeze_says_so():
    assert "stopped, not frozen, at time 3:" in str(
        triadyn.show("complete", size=12, p=0.1, rng=1, max_time=3)
    )


def test_a_gif_has_a_picture_for_each_frame(cli):
    assert cli("show triangular --size 5 --p 0.4,0.8 --seed 1 --frames 6 --out x.gif")[0] == 0
    assert Image.open("x.gif").n_frames in (7, 8)  # the start, six flips, the shorter run's end


@pytest.mark.parametrize("name", ["x.gif", "x.html"])
def test_a_saved_run_that_did_not_freeze_says_so_too(name, tmp_path):
    movie = triadyn.show(nx.complete_graph(12), p=0.1, rng=1, max_time=3, frames=2)
    with pytest.warns(triadyn.TriadynWarning, match="p = 0.1: stopped, not frozen, at time 3:"):
        movie.save(tmp_path / name)


def test_each_rule_says_how_its_run_ended():
    def signed(sign):
        return nx.Graph([(u, v, {"sign": sign(u, v)}) for u, v in nx.complete_graph(9).edges])

    def weak(signs):
        return [float(s < 0 and signs.count(-1) == 1) for s in signs]

    cliques = signed(lambda u, v: 1 if u // 3 == v // 3 else -1)
    jam = str(triadyn.show(cliques, rule="constrained"))
    assert "constrained rule, k = 3\n" in jam
    assert "jammed at time 0: 0 flips, 0 idle attempts; the rule refuses every flip, with 27" in jam
    assert "leaves 27 frustrated cycles alone" in str(triadyn.show(cliques, rule=weak))
    bath = str(triadyn.show(cliques, rule="heat-bath", temperature=[1, 10 / 3], rng=1))
    assert f"T = {value_in_words(10 / 3)}\n" in bath
    assert len(re.findall("stopped at time 10: .* never freezes", bath)) == 2


def test_a_large_lattice_is_for_the_page_alone(cli):
    for line in ("show triangular --size 65 --p 0.5", "show square --size 65 --p 1 --out x.gif"):
        code, _, said = cli(line)
        assert (code, "write an .html page" in said) == (2, True)
    assert "write an .html page" in str(triadyn.show("square", size=65, p=0.5))
    assert cli("show triangular --size 65 --p 0.5 --out x.html")[0] == 0
    assert "at most 50000 links" in cli("show triangular --size 131 --p 0.5 --out x.html")[2]
    assert "at most 20000 cycles" in cli("show complete --size 60 --p 0.5 --out x.html")[2]


@pytest.mark.parametrize("boundary", ["periodic", "open"])
@pytest.mark.parametrize(("kind", "size"), [("triangular", 3), ("square", 3), ("honeycomb", 2)])
def test_every_link_is_drawn_at_one_length_and_every_face_whole(kind, size, boundary):
    initial = triadyn.show(kind, size=size, boundary=boundary, p=0.5)._initial
    layout = layout_of(initial)
    points, sides = np.array(layout.points), {frozenset(ends) for _, *ends in layout.segments}
    assert np.ptp([np.linalg.norm(points[a] - points[b]) for a, b in sides]) < 0.01
    assert {link for link, _, _ in layout.segments} == set(range(len(initial.links)))
    assert all(frozenset((c[i - 1], c[i])) in sides for c in layout.polygons for i in range(len(c)))
    assert layout.polygon_scale == 1


def test_overlapping_cycles_are_drawn_small():
    assert layout_of(triadyn.show("complete", size=8, p=0.5)._initial).polygon_scale < 0.2


def test_a_graph_with_no_links_is_refused():
    with pytest.raises(ValueError, match="no links"):
        triadyn.show(nx.empty_graph(3), p=0.5)


def test_a_list_that_the_rule_does_not_use_is_refused_by_name(cli):
    assert "does not use --temperature" in cli("show square --p 0.5 --temperature 1,2")[2]


def test_jupyter_gets_the_page_and_a_plain_title(tmp_path):
    (edges := tmp_path / "path.csv").write_text("source,target,sign\na,b,1\nb,c,-1\n")
    with pytest.warns(triadyn.TriadynWarning, match="no 3-cycle"):
        movie = triadyn.show(edges, p=0.5, rng=1)
    movie.save(page := tmp_path / "x.html")
    bundle = movie._repr_mimebundle_()
    assert html.escape(page.read_text("utf-8")) in bundle["text/html"]
    assert bundle["text/plain"].startswith("path.csv, your graph")


@pytest.mark.parametrize("name", TOPOLOGIES)
def test_the_name_of_a_topology_is_enough_for_a_run_that_freezes(name):
    [recording] = triadyn.show(name, rng=1)._recordings
    assert (recording.outcome, len(recording.flips) > 0) == ("frozen", True)


@pytest.mark.parametrize(
    ("graph", "given", "expected"),
    [
        ("triangular", {}, {"size": 6, "p": 1 / 3}),
        ("triangular", {"size": 4, "p": 0}, {"size": 4, "p": 0}),
        ("cubic", {"rule": "metropolis"}, {"size": 3, "p": None, "temperature": 1}),
        ("complete", {"rule": "constrained"}, {"p": None, "temperature": None}),
        ("watts-strogatz", {"size": 6}, {"degree": 2, "rewire": 0.1, "p": 0.6}),
        (nx.wheel_graph(5), {"rule": only_above_zero}, {"p": 0.6}),
    ],
)
def test_defaults_fill_only_what_is_needed_and_missing(graph, given, expected):
    options = triadyn.show(graph, **given)._initial.model.options
    assert {name: options[name] for name in expected} == pytest.approx(expected)


@pytest.mark.parametrize("max_time", [0.4, 9.6])
def test_no_label_reaches_the_edge_of_a_gif(max_time, tmp_path):
    """One run ends before the first power of ten, and the other has one at the end of its axis."""
    movie = triadyn.show("square", size=3, rule="heat-bath", max_time=max_time, frames=2, rng=1)
    movie.save(tmp_path / "x.gif")
    pixels = np.array(Image.open(tmp_path / "x.gif").convert("L"))
    assert pixels[:, :3].min() == pixels[:, -3:].min() > 240
