"""Each check has a false-alarm rate of 0.001."""

from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

import triadyn
from validation.bugs.programs import CORRECT

# Two triangles on the link b-c. Only a, b, c is frustrated.
START = "a,b,-1\na,c,1\nb,c,1\nb,d,1\nc,d,1\n"


@pytest.mark.parametrize(
    ("log", "line", "reason"),
    [
        ("u,v\nb,d\n", 2, "none of its cycles is frustrated"),
        ("u,v\n# a remark\nc,b\nb,d\na,b\n", 5, "none of its cycles is frustrated"),
        ("attempt,u,v\n1,b,c\n1,b,d\n", 3, "its attempt has flipped a link already"),
        ("u,v,w\nb,c,d\n", 2, "the cycle picked is not frustrated"),
        ("u,v,cycle\na,b,b c d\n", 2, "the cycle picked is none of its cycles"),
    ],
)
def test_the_first_impossible_flip_is_named_by_its_line(cli, log, line, reason):
    Path("start.csv").write_text(START)
    Path("log.csv").write_text(log)
    code, printed, _ = cli("check start.csv --p 0.5 --log log.csv --json")
    found = printed["impossible"]
    assert (code, found["line"], found["reason"]) == (1, line, reason)
    assert all({*found["link"]} < {*cycle["nodes"]} for cycle in found["cycles"])
    assert found["cycles"]


@pytest.mark.parametrize(
    ("log", "options", "message"),
    [
        ("u,v\nb,e\n", "", "no node 'e'"),
        ("u,v\na,d\n", "", "not linked"),
        ("attempt,u,v\n5,b,c\n2,b,d\n", "", "add a column run"),
        ("u,v\n", "", "no "),
        ("time,negative\n1.5,2\n", "", "--against"),
        ("u,v\nb,c\n", "--start random", "its own first signs"),
    ],
)
def test_a_log_that_cannot_be_followed_is_refused(cli, log, options, message):
    Path("start.csv").write_text(START)
    Path("log.csv").write_text(log)
    code, _, said = cli(f"check start.csv --p 0.5 --log log.csv {options}")
    assert code == 2
    assert message in said


@pytest.mark.parametrize(("k", "nodes", "p"), [(3, 12, 0.3), (4, 9, 0.5), (5, 7, 0.3)])
def test_the_references_own_events_agree_and_only_at_their_p(k, nodes, p):
    """Runs last long at these values of p."""
    start = triadyn.random_signs(nx.complete_graph(nodes), rng=1)
    rows = []
    for event in triadyn.events(start, p=p, k=k, rng=2):
        rows.append((event.attempt, *(event.link or (-1, -1)), " ".join(map(str, event.cycle))))
        if len(rows) == 4000:
            break
    log = pd.DataFrame(rows, columns=["attempt", "u", "v", "cycle"])
    right, wrong = (triadyn.check(start, p=each, k=k, log=log, rng=1) for each in (p, 0.9))
    assert (right.agree, right.ignored, wrong.agree) == (True, [], False)
    assert abs(wrong.fitted_p.value - p) < 4 * wrong.fitted_p.error


def test_the_last_signs_in_place_of_the_first_are_named():
    arguments = CORRECT["local"].arguments("log", 1000, seed=1)
    for link in arguments["log"][["u", "v"]].itertuples(index=False):
        arguments["graph"].edges[link]["sign"] *= -1
    assert "the last signs" in triadyn.check(**arguments, rng=1).hints[0]


@pytest.mark.parametrize("size", [4, 5])
def test_cycles_that_wrap_around_a_tiny_torus_are_pointed_out(size):
    start = triadyn.random_signs(triadyn.square(size), rng=1)
    links = [event.link for event in triadyn.events(start, p=0.5, rng=1) if event.link]
    log, bare = pd.DataFrame(links, columns=["u", "v"]), list(start.edges(data="sign"))
    for graph, is_told in ((start, False), (bare, size == 4)):
        assert ("wrap around" in repr(triadyn.check(graph, k=4, p=0.5, log=log))) == is_told


@pytest.mark.parametrize(
    ("log", "note"),
    [
        ("b,c\n", "each of the 1 flips is possible"),
        ("source,target\nb,c\n", "each of the 1 flips is possible"),
        ("u,v,cycle\nb,c,17\n", "cycle is ignored"),
    ],
)
def test_a_log_may_have_other_columns(tmp_path, log, note):
    (tmp_path / "start.csv").write_text(START)
    (tmp_path / "log.csv").write_text(log)
    found = triadyn.check(tmp_path / "start.csv", p=0.5, log=tmp_path / "log.csv", rng=1)
    assert (found.agree, list(found.columns)) == (None, ["u", "v"])
    assert note in " ".join(found.notes)


def test_a_link_that_does_not_exist_is_impossible_at_any_temperature(tmp_path):
    (tmp_path / "start.csv").write_text(START)
    log = pd.DataFrame([("a", "b")] * 9 + [("a", "d")], columns=["u", "v"])
    found = triadyn.check(tmp_path / "start.csv", rule="heat-bath", temperature=2, log=log, rng=1)
    assert found.impossible["reason"] == "the graph has no such link"
    assert found.fitted_temperature is None
