import pytest

import triadyn
from refimpl.clock import attempts_by
from refimpl.cycles import links_of
from refimpl.dynamics import State
from refimpl.replay import Flip, replay
from refimpl.rules.local import Local


@pytest.mark.parametrize(
    ("cycle", "link", "p", "cause"),
    [
        ((0, 1, 2), (1, 2), 1, "cannot flip"),
        ((0, 1, 2), (0, 1), 0, "cannot flip"),
        ((0, 1, 2), (0, 3), 0.5, "cannot flip"),
        ((1, 2, 3), (1, 2), 0.5, "cannot flip"),
        ((0, 1, 2, 3), (0, 1), 0.5, "not one of the cycles"),
    ],
)
def test_replay_refuses_what_the_rule_cannot_do(cycle, link, p, cause):
    start = triadyn.random_signs(triadyn.complete(4), positive=1)
    start[0][1]["sign"] = -1
    with pytest.raises(ValueError, match=cause):
        replay(State(start, triadyn.k_cycles(start), Local(p)), [Flip(links_of(cycle), link)])


def test_a_time_is_not_rounded_down_to_the_attempt_before():
    assert [attempts_by(n / 100, 100) for n in range(200)] == list(range(200))
