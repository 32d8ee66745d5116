"""Each check has a false-alarm rate of 0.001. The programs share no code with ours."""

import pytest

from triadyn.crosscheck.report import UNEXPLAINED
from validation.bugs import SIZES
from validation.bugs.programs import CORRECT, FAULTY, KINDS, UNKNOWN

pytestmark = pytest.mark.usefixtures("few_rivals")


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("rule", CORRECT)
def test_a_correct_program_agrees(checked, rule, kind):
    found = checked(CORRECT[rule], kind, SIZES[kind])
    assert (found.hints, found.ignored) == ([], [])
    assert found.agree


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("the L by L torus", "table"),
        ("open boundaries", "means"),
        ("two draws, if and else if", "table"),
        ("always the first positive link", "log"),
        ("idle attempts not counted", "log"),
        ("a curve recorded a step late", "curve"),
        ("an all-negative start", "means"),
        ("constrained: the best link", "log"),
        ("constrained: the best link", "table"),
        ("heat bath: Metropolis", "curve"),
        ("heat bath: Metropolis", "log"),
    ],
)
def test_a_fault_is_named(checked, name, kind):
    is_slight = name in ("the L by L torus", "heat bath: Metropolis") or kind == "log"
    found = checked(FAULTY[name], kind, (4 if is_slight else 1) * SIZES[kind])
    assert (found.agree, found.causes[0]) == (False, FAULTY[name].cause)


@pytest.mark.parametrize("kind", ["table", "mean curve", "log"])
def test_another_p_is_fitted_from_runs_from_means_and_from_a_log(checked, kind):
    """A correct estimate is more than four errors off once in 15,000."""
    found = checked(FAULTY["branch weight p/(p + 2(1-p))"], kind, SIZES[kind])
    assert "p/(p + 2(1-p))" in found.hints[0]
    assert abs(found.fitted_p.value - 0.25) < 4 * found.fitted_p.error < 0.1


def test_an_unknown_fault_gets_no_hint(checked):
    found = checked(UNKNOWN["half the time, the last triad again"], "log", SIZES["log"])
    assert (found.agree, found.hints, found.fitted_p) == (False, [], None)
    assert UNEXPLAINED in repr(found)
