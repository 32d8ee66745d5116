import networkx as nx
import numpy as np
import pytest
from scipy import stats

from tests.support import agree
from triadyn.crosscheck.statistics.compare import Distribution, Values, compare, compare_mean
from triadyn.crosscheck.statistics.distributions import exact_distributions
from triadyn.model.description import make_model
from validation.wrong_models import FAULTS, wrong_runs

OCTAHEDRON = nx.octahedral_graph()
EXACT = exact_distributions(make_model(OCTAHEDRON, p=0.6), np.inf)
COIN = Distribution(np.array([0.0, 1.0]), np.array([0.5, 0.5]))


@pytest.mark.parametrize("fault", FAULTS)
def test_every_wrong_model_is_rejected_and_the_right_one_is_not(fault):
    runs = wrong_runs(OCTAHEDRON, 0.6, fault, 30_000, seed=1)
    right = wrong_runs(OCTAHEDRON, 0.6, "none", 30_000, seed=2)
    assert all(agree(runs[name], EXACT[name]) for name in EXACT) == (fault == "none")
    assert all(agree(runs[name], right[name]) for name in EXACT) == (fault == "none")


@pytest.mark.parametrize("others", [None, 300])
@pytest.mark.parametrize("name", ["time", "negative"])
def test_false_alarms_are_no_more_frequent_than_stated(name, others):
    """At a true rate of 5%, more than 38 of 400 has a probability of 1e-4."""
    rng, exact = np.random.default_rng(1), EXACT[name]

    def draw(count):
        return rng.choice(exact.support, count, p=exact.probability)

    p_values = [
        compare(
            Values.exactly(draw(50)), Distribution.of(draw(others)) if others else exact
        ).p_value
        for _ in range(400)
    ]
    assert sum(p < 0.05 for p in p_values) <= 38


@pytest.mark.parametrize(
    "form", ["{:.0f}", "{:.1f}", "{:.2f}", "{:.2g}", "{:.3g}", "{:.6g}", "float32"]
)
def test_rounded_times_raise_no_alarm_and_wrong_ones_still_do(form):
    exact = EXACT["time"]
    times = np.random.default_rng(1).choice(exact.support, 50_000, p=exact.probability)
    for factor in (1, 1.5):
        scaled = factor * times
        rounded = (
            scaled.astype(np.float32)
            if form == "float32"
            else [float(form.format(t)) for t in scaled]
        )
        assert (compare(Values.rounded(rounded).on_grid(12), exact).p_value > 1e-4) == (factor == 1)


def test_one_impossible_value_is_enough():
    assert not agree([0] * 40 + [4] * 59 + [12], EXACT["negative"])


def test_the_p_value_is_twice_that_of_the_shape_if_the_mean_is_right():
    """All ten values lie between the coin's two faces, so none is at or below 0.

    That has the probability 2^-10. It is multiplied by 2 tails and by 3 cuts, which lie just
    below 0, at 0 and at 1.
    """
    outcome = compare(Values.exactly([0.5] * 10), COIN)
    assert (outcome.p_value_of_mean, outcome.effect, outcome.distance) == (1, 0, 0.5)
    assert outcome.p_value == pytest.approx(2 * (2 * 3 * 2**-10))


@pytest.mark.parametrize(("zeros", "effect"), [(14, 0.3), (26, -0.3)])
def test_the_p_value_is_twice_that_of_the_mean_if_that_is_the_smaller(zeros, effect):
    """The variance of the 40 tosses is below the coin's, so Student's t uses the coin's."""
    outcome = compare(Values.exactly([0] * zeros + [1] * (40 - zeros)), COIN)
    of_mean = 2 * stats.t.sf(0.3 * np.sqrt(40), df=39)
    assert (outcome.effect, outcome.distance) == pytest.approx((effect, 0.15))
    assert (outcome.p_value_of_mean, outcome.p_value) == pytest.approx((of_mean, 2 * of_mean))


def test_a_perfect_sample_has_a_p_value_of_one():
    assert compare(Values.exactly([0, 1] * 20), COIN).p_value == 1


@pytest.mark.parametrize("ones", [2, 28])
def test_two_samples_are_compared_by_the_tests_of_fisher_and_student(ones):
    """Fisher's one-sided p-value is multiplied by 2 tails and by 2 cuts, at 0 and at 1."""
    sample = [1] * ones + [0] * (30 - ones)
    outcome = compare(Values.exactly(sample), Distribution.of([0, 1] * 25))
    fisher = stats.fisher_exact([[2, 28], [25, 25]], alternative="less").pvalue
    t = (13 / 30) / np.sqrt(0.25 * (1 / 30 + 1 / 50))
    assert outcome.p_value_of_mean == pytest.approx(2 * stats.t.sf(t, df=29))
    assert outcome.p_value == pytest.approx(2 * (2 * 2 * fisher))


@pytest.mark.parametrize(("mean", "effect"), [(0.35, -0.3), (0.65, 0.3)])
def test_a_mean_with_an_error_gets_a_two_sided_t_test(mean, effect):
    """The mean is 3 standard errors off, and a fair coin needs no correction for skew."""
    outcome = compare_mean(Values.exactly([mean]), error=0.05, runs=100, expected=COIN)
    assert (outcome.effect, outcome.p_value) == pytest.approx((effect, 2 * stats.t.sf(3, df=99)))


def test_a_low_mean_is_less_surprising_than_a_high_one_if_the_tail_is_on_the_right():
    """Both are 3 standard errors off. Hall's transformation takes t = -3 to -167/75.

    The distribution has the skewness 8/3 and the kurtosis 73/9, so 100 runs count for
    2 * 100 / (73/9 - 1) degrees of freedom.
    """
    rare = Distribution(np.array([0.0, 1.0]), np.array([0.9, 0.1]))
    low, high = (compare_mean(Values.exactly([mean]), 0.03, 100, rare) for mean in (0.01, 0.19))
    assert low.p_value == pytest.approx(2 * stats.t.sf(167 / 75, df=225 / 8))
    assert high.p_value == pytest.approx(2 * stats.t.sf(3, df=225 / 8))
