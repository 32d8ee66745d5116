from itertools import combinations, islice, permutations

import networkx as nx
import numpy as np
import pytest
from scipy import stats

import triadyn
from refimpl import orders
from refimpl.cycles import k_cycles, links_of
from refimpl.dynamics import State
from refimpl.replay import Flip, replay
from refimpl.rules.local import Local
from refimpl.rules.thermal import Metropolis


def sequence_of(graph, k=3):
    cycles = orders.cycles_in_order(graph, k_cycles(graph, k), orders.node_numbers(graph))
    return [set(cycle) for cycle in cycles]


def test_every_shuffled_sweep_is_a_new_uniform_permutation():
    """Pairs of sweeps are uniform over 36 outcomes. The false-alarm rate is 1e-4."""
    picks = orders.picks("shuffled", 3, np.random.default_rng(1))
    number = {order: i for i, order in enumerate(permutations(range(3)))}
    sweeps = np.array([number[tuple(islice(picks, 3))] for _ in range(4000)])
    assert stats.chisquare(np.bincount(6 * sweeps[::2] + sweeps[1::2], minlength=36)).pvalue > 1e-4
    one_order_for_all = np.bincount(6 * sweeps[::2] + sweeps[::2], minlength=36)
    assert stats.chisquare(one_order_for_all).pvalue < 1e-4


def test_integer_labels_are_sorted_by_value_however_the_graph_lists_them():
    graph = nx.complete_graph([30, 4, -1, 12, 7])
    assert sequence_of(graph) == [set(nodes) for nodes in combinations(sorted(graph), 3)]
    links = orders.links_in_order(graph, orders.node_numbers(graph))
    assert list(map(set, links)) == [set(nodes) for nodes in combinations(sorted(graph), 2)]


def test_other_labels_go_in_the_order_of_the_graph():
    graph = nx.complete_graph(["d", "a", 3, "b"])
    assert sequence_of(graph) == [set(nodes) for nodes in combinations(graph, 3)]


def test_a_lattice_goes_site_by_site():
    graph = triadyn.square(3)
    graph.remove_edge(1, 2)
    assert sequence_of(graph, 4)[:3] == [{0, 1, 4, 3}, {2, 0, 3, 5}, {3, 4, 7, 6}]
    links = orders.links_in_order(graph, orders.node_numbers(graph))
    assert links[:5] == [(0, 1), (0, 3), (1, 4), (2, 0), (2, 5)]


def signed_complete(size, sign):
    graph = nx.complete_graph(size)
    nx.set_edge_attributes(graph, sign, "sign")
    return graph


@pytest.mark.parametrize(("update", "flips"), [("sequential", 1), ("synchronous", 3)])
def test_a_synchronous_step_decides_every_link_from_the_old_state(update, flips):
    """Each link of a frustrated triangle would flip, but after one has, the others would not."""
    state = State(signed_complete(3, -1), [(0, 1, 2)], Metropolis(0), update)
    step = islice(state.evolve(np.random.default_rng(1)), 3)
    assert sum(event.link is not None for event in step) == flips


@pytest.mark.parametrize(
    ("update", "attempts", "is_allowed"),
    [
        ("sequential", (1, 5), True),
        ("sequential", (1, 6), False),
        ("shuffled", (3, 6), True),
        ("shuffled", (2, 4), False),
    ],
)
def test_replay_knows_whose_turn_it_is(update, attempts, is_allowed):
    """The first triad of four is picked twice. In between, another flip frustrates it again."""
    graph = signed_complete(4, -1)
    first, second = (links_of(cycle) for cycle in [(0, 1, 2), (0, 2, 3)])
    between = 3 if update == "sequential" else attempts[0] + 1
    flips = [
        Flip(first, (0, 1), attempts[0]),
        Flip(second, (0, 2), between),
        Flip(first, (1, 2), attempts[1]),
    ]
    state = State(graph, k_cycles(graph, 3), Local(0.5), update)
    if is_allowed:
        assert replay(state, flips).graph[1][2]["sign"] == 1
    else:
        with pytest.raises(ValueError, match="flip 3: it was not the turn"):
            replay(state, flips)
