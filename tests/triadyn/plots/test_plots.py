import networkx as nx
import numpy as np
import pytest

import triadyn
from triadyn.plots.canvas import new_axes


def drawn(ax):
    """Return the segments of the largest cluster, and those of the other negative links."""
    return [np.reshape(lines.get_segments(), (-1, 2, 2)) for lines in ax.collections[-2:]]


@pytest.mark.parametrize("as_graph", [False, True])
@pytest.mark.parametrize(
    ("lattice", "size", "keep"), [("triangular", 13, 1), ("triangular", 12, 0.9), ("square", 12, 1)]
)
def test_only_negative_links_are_drawn_and_none_across_the_torus(lattice, size, keep, as_graph):
    result, ax = triadyn.simulate(lattice, size=size, p=0.48, keep=keep, runs=1, rng=1), new_axes()
    assert triadyn.plot_state(result.graph() if as_graph else result, ax=ax) is ax
    largest, others = drawn(ax)
    assert [len(largest), len(largest) + len(others)] == result.runs.loc[
        0, ["largest", "negative"]
    ].tolist()
    assert np.linalg.norm(
        np.diff(np.concatenate([largest, others]), axis=1), axis=-1
    ) == pytest.approx(1)


def test_a_state_with_no_negative_link_and_no_positions():
    ax = triadyn.plot_state(triadyn.random_signs(nx.petersen_graph(), positive=1), ax=new_axes())
    assert [text.get_text()[-3:] for text in ax.get_legend().get_texts()] == ["(0)", "(0)"]


def test_a_series_shows_the_mean_fractions():
    result = triadyn.simulate("complete", size=8, p=0.6, runs=5, rng=1, times=[0, 1, 2])
    expected = result.series.groupby("time")["positive_fraction"].mean()
    assert triadyn.plot_series(result, ax=new_axes()).lines[0].get_ydata() == pytest.approx(
        expected
    )
    with pytest.raises(ValueError, match="times="):
        triadyn.plot_series(triadyn.simulate("complete", size=4, p=0.6))


def test_names_stay_text_in_jupyter():
    html = triadyn.inspect(nx.Graph([("<script>", "b", {"sign": -1})]))._repr_html_()
    assert "&lt;script&gt;" in html
    assert "<script>" not in html


def test_a_final_state_is_a_picture_in_jupyter():
    solved = triadyn.exact("complete", size=4, p=0.3)
    for graph in (triadyn.simulate("square", size=4, p=0.5).graph(), solved.graph(7)):
        assert graph._repr_png_().startswith(b"\x89PNG")


@pytest.mark.parametrize("boundary", ["periodic", "open"])
@pytest.mark.parametrize(
    ("kind", "size", "lengths"), [("honeycomb", 2, {0.577}), ("cubic", 3, {0.436, 1})]
)
def test_no_link_of_any_lattice_jumps_across_the_picture(kind, size, lengths, boundary):
    options = {"size": size, "boundary": boundary, "positive": 0, "max_time": 0}
    result = triadyn.simulate(kind, p=0.5, runs=1, engine="reference", **options)
    largest, _ = drawn(triadyn.plot_state(result, ax=new_axes()))
    assert len(largest) == result.links
    assert set(np.linalg.norm(np.diff(largest, axis=1), axis=-1).round(3).flat) == lengths


@pytest.mark.parametrize(
    ("options", "rule", "ending"),
    [
        ({"p": 1 / 3}, "p = 1/3", "not frozen at time 1"),
        ({"rule": "constrained"}, "constrained rule, k = 3", "jammed at time 0"),
        ({"rule": "heat-bath", "temperature": 2}, "heat-bath rule, k = 3, T = 2", "at time 1"),
    ],
)
def test_titles_name_the_rule_and_the_ending(options, rule, ending):
    cliques = nx.complete_graph(9)
    for u, v in cliques.edges:
        cliques.edges[u, v]["sign"] = 1 if u // 3 == v // 3 else -1
    result = triadyn.simulate(
        cliques, runs=2, rng=1, max_time=1, times=[0, 1], engine="reference", **options
    )
    assert triadyn.plot_state(result, ax=new_axes()).get_title().endswith(f"{rule}\n{ending}")
    title = triadyn.plot_series(result, ax=new_axes()).get_title()
    assert (rule in title, "2 jammed" in title) == (True, "jammed" in ending)
