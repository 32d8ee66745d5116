from functools import partial

import networkx as nx
import pytest

from triadyn.model.sources import as_topology
from triadyn.sweeps import digests

SOURCE = """
CHANCE, calls = 0.5, []
def helper(n):
    return n + 2
def make(scale):
    def graph(size, rng, extra=3):
        import math
        calls.append(size)
        return nx.gnp_random_graph(helper(size) + extra, CHANCE * scale * 0.9, seed=rng)
    return graph
function = make(1.0)
"""


def digest(source):
    space = {"nx": nx, "__name__": "script"}
    exec(source, space)
    drawn = digests.of_graph(as_topology(space["function"], size=4), signed=False)
    return digests.of_constants(space["function"]), drawn


@pytest.mark.parametrize(
    "edit",
    [
        ("import math", "'''Words.'''  # and more\n"),
        ("size", "nodes"),
        ("calls = 0.5, []", "calls = 1 / 2, [7]"),
    ],
)
def test_comments_names_and_counters_do_not_count(edit):
    assert digest(SOURCE.replace(*edit)) == digest(SOURCE)


@pytest.mark.parametrize("number", ["0.5", "0.9", "1.0"])
def test_a_change_too_small_to_show_in_a_graph_counts(number):
    before, after = digest(SOURCE), digest(SOURCE.replace(number, number + "00001"))
    assert (before[0] != after[0], before[1] == after[1]) == (True, True)


def test_helpers_defaults_and_bound_arguments_count():
    edited = [SOURCE, SOURCE.replace("n + 2", "n + 5"), SOURCE.replace("extra=3", "extra=4")]
    assert len({digest(source)[0] for source in edited}) == 3
    assert len({digests.of_constants(partial(nx.gnp_random_graph, p=p)) for p in (0.1, 0.2)}) == 2


def test_the_digest_of_constants_is_that_of_the_numbers_whatever_the_bytecode():
    def function(size, rng):
        return [x * 0.25 for x in range(size) if x in (3, 4)][1:700]

    assert digests._fingerprint(function, __name__, ()) == "() 0.25 1 3 4 700"


def test_an_observable_is_known_by_its_values_or_else_by_its_words():
    observables = [
        lambda state: state.signs.sum(),
        lambda state: state.signs.mean(),
        lambda state: state.graph().degree["Ann"],
        lambda state: state.graph().degree["Bob"],
    ]
    found = [digests.of_observable(each) for each in observables]
    assert len(set(found)) == 4
    assert digests.of_observable(lambda final: sum(final.signs)) == found[0]
