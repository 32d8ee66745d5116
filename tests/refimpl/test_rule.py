import pytest

from refimpl.rules.local import Local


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
    assert Local(0.3).proposal(signs) == pytest.approx(expected)
