import pytest

from refimpl.rule import flip_probabilities


@pytest.mark.parametrize(
    ("signs", "expected"),
    [
        ([1, 1, 1], [0, 0, 0]),
        ([-1, 1, 1], [0.3, 0.35, 0.35]),
        ([-1, -1, -1], [1 / 3] * 3),
        ([1, -1, 1, 1], [0.7 / 3, 0.3, 0.7 / 3, 0.7 / 3]),
        ([-1, -1, 1, -1], [0.1, 0.1, 0.7, 0.1]),
        ([-1, -1, -1, -1], [0] * 4),
    ],
)
def test_the_papers_rule(signs, expected):
    assert flip_probabilities(signs, 0.3) == pytest.approx(expected)
