import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from refimpl.rules.local import Local
from refimpl.theory.weights import face_weights


@st.composite
def moves(draw):
    """A frustrated and a balanced face, whose first link is the one that they share."""
    k, sign = draw(st.integers(3, 6)), st.sampled_from([-1, 1])
    shared = draw(sign)
    faces = []
    for product in (-1, 1):
        signs = [shared, *draw(st.lists(sign, min_size=k - 2, max_size=k - 2))]
        faces.append([*signs, product * math.prod(signs)])
    return faces


def flow(weights, source, target, p):
    return weights[source.count(-1)] * weights[target.count(-1)] * Local(p).proposal(source)[0]


def flows(weights, move, p):
    source, target = ([-face[0], *face[1:]] for face in reversed(move))
    return flow(weights, *move, p), flow(weights, source, target, p)


@given(moves(), st.floats(0.001, 1))
def test_frustration_moves_in_detailed_balance(move, p):
    there, back = flows(face_weights(len(move[0]), p), move, p)
    assert there == pytest.approx(back, rel=1e-12, abs=0)


def test_the_weights_of_another_p_break_it():
    there, back = flows(face_weights(3, 0.404), [[-1, 1, 1], [-1, -1, 1]], 0.4)
    assert there != pytest.approx(back, rel=0.01)


@given(st.floats(0.001, 1))
def test_the_balanced_faces_of_the_lattices(p):
    r = (1 - p) / p
    assert face_weights(3, p)[::2] == pytest.approx([1, r / 2])
    assert face_weights(4, p)[::2] == pytest.approx([1, r / 3, r**2])
    assert face_weights(6, p)[::2] == pytest.approx([1, r / 5, r**2 / 5, r**3])
