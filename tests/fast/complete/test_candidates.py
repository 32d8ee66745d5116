"""A link that is not a candidate cannot flip for as long as the list is held to be valid.

A breach of this guarantee is too rare in a random run for a statistical test to find it, so these
tests build the worst case by hand. They use the constrained rule on a complete graph.
"""

from itertools import combinations

import numba
import numpy as np
import pytest

from fast.complete.bit_matrix import pack_matrix
from fast.complete.candidates import count_flip, drop_if_far, list_candidates
from fast.complete.field_kernel import FieldKernel
from fast.kernel import Run
from refimpl.rules.constrained import Constrained

RULE = Constrained()


@numba.njit
def make_list(candidates, matrix, run):
    """Look at every link, and return whether the list is short enough to be kept."""
    pack_matrix(matrix, run)
    while list_candidates(candidates, matrix, run):
        if matrix.node == 0:
            return True
    return False


@numba.njit
def is_valid_after_flip(candidates, u, v):
    return count_flip(candidates, u, v)


@numba.njit
def drop_if_far_from_flipping(candidates, slot, frustrated):
    drop_if_far(candidates, slot, frustrated)


def new_workspace(nodes):
    return FieldKernel(RULE, nodes).workspace()


def list_is_kept(workspace, signs):
    negative = signs[np.triu_indices(len(signs), 1)] < 0
    return make_list(workspace.candidates, workspace.matrix, Run(is_negative=negative))


def listed_links(candidates):
    ends = candidates.ends[: 2 * candidates.read("count")]
    return [tuple(link) for link in ends.reshape(-1, 2).tolist()]


def frustrated_triads(signs, u, v):
    return int((signs[u, v] * signs[u] * signs[v] < 0).sum())


def can_flip(nodes, frustrated):
    return RULE.acceptance(nodes - 2 - 2 * frustrated) > 0


def flip(signs, u, v):
    signs[u, v] = signs[v, u] = -signs[u, v]


def signs_with_frustrated_last_link(nodes, frustrated):
    """Return a matrix of signs in which the last two nodes share so many frustrated triads."""
    signs = 1 - np.eye(nodes, dtype=int)
    for third in range(frustrated):
        flip(signs, third, nodes - 1)
    return signs


@pytest.mark.parametrize("nodes", [30, 41, 70])
@pytest.mark.parametrize("end_comes_first", [True, False])
def test_a_link_left_off_the_list_cannot_flip_while_the_list_is_valid(nodes, end_comes_first):
    """Flips at the link's two ends in turn each frustrate one more of its triads."""
    workspace, link = new_workspace(nodes), (nodes - 2, nodes - 1)
    most_frustrated = 0
    for at_first in range(nodes - 1):
        signs = signs_with_frustrated_last_link(nodes, at_first)
        assert list_is_kept(workspace, signs)
        if link in listed_links(workspace.candidates):
            continue
        for third in range(at_first, nodes - 1):
            frustrated = frustrated_triads(signs, *link)
            assert not can_flip(nodes, frustrated)
            most_frustrated = max(most_frustrated, frustrated)
            end = link[third % 2]
            flipped = (end, third) if end_comes_first else (third, end)
            flip(signs, *flipped)
            if not is_valid_after_flip(workspace.candidates, *flipped):
                break
    # The link came within one triad of flipping, so the list is no more cautious than it must be.
    assert can_flip(nodes, most_frustrated + 1)


def test_the_list_holds_each_link_with_enough_frustrated_triads_once():
    nodes, rng = 70, np.random.default_rng(1)
    signs = signs_with_frustrated_last_link(nodes, 12)
    for _ in range(60):
        flip(signs, *rng.choice(nodes, 2, replace=False))
    workspace = new_workspace(nodes)
    least = workspace.candidates.read("min_frustrated")
    links = combinations(range(nodes), 2)
    expected = [link for link in links if frustrated_triads(signs, *link) >= least]
    assert list_is_kept(workspace, signs)
    assert listed_links(workspace.candidates) == expected != []


def test_a_list_of_nearly_all_links_is_given_up():
    workspace = new_workspace(30)
    assert not list_is_kept(workspace, np.eye(30, dtype=int) - 1)
    assert workspace.matrix.read("node") == 0


def test_a_candidate_is_dropped_only_if_a_new_list_would_leave_it_off():
    workspace = new_workspace(30)
    candidates = workspace.candidates
    signs = signs_with_frustrated_last_link(30, 2)
    flip(signs, 5, 6)
    assert list_is_kept(workspace, signs)
    drop_if_far_from_flipping(candidates, 1, candidates.read("min_frustrated"))
    assert listed_links(candidates) == [(0, 29), (1, 29), (5, 6)]
    drop_if_far_from_flipping(candidates, 1, candidates.read("min_frustrated") - 1)
    assert listed_links(candidates) == [(0, 29), (5, 6)]
