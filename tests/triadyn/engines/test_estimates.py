import numpy as np
import pandas as pd
import pytest

from triadyn.engines.estimates import Estimate, summarise


def table(largest):
    columns = {"links": 100, "frozen": True, "time": 1.0, "flips": 1, "negative": largest}
    return pd.DataFrame(columns | {"largest": largest})


def test_the_definitions():
    found = summarise(table([10, 30]))
    assert (found["p_inf"].value, found["p_inf"].error) == pytest.approx((0.2, 0.1))
    assert found["binder"].value == pytest.approx(1 - 0.0041 / (3 * 0.05**2))
    assert found["susceptibility"].value == pytest.approx(1)


@pytest.mark.parametrize("name", ["binder", "susceptibility"])
def test_jackknife_errors_match_the_scatter(name):
    """The scatter of 200 samples is known to 5%, so 20% is a false alarm of 1e-4."""
    rng = np.random.default_rng(1)
    found = [summarise(table(rng.binomial(100, rng.beta(4, 8, 300))))[name] for _ in range(200)]
    assert np.mean([f.error for f in found]) == pytest.approx(
        np.std([f.value for f in found]), rel=0.2
    )


def test_what_is_undefined():
    one = summarise(table([10]))
    assert (one["p_inf"].error, one["binder"], one["susceptibility"]) == (None, None, None)
    assert summarise(table([10, 30]))["binder"].error is None
    assert summarise(table([0, 0]))["binder"] is None


@pytest.mark.parametrize(
    ("spec", "with_error", "without_error"),
    [
        ("", "0.463 +/- 0.012", "0.4626"),
        (".2f", "0.46 +/- 0.01", "0.46"),
        ("+.1e", "+4.6e-01 +/- 1.2e-02", "+4.6e-01"),
        (".1%", "46.3% +/- 1.2%", "46.3%"),
        ("->6.2f", "--0.46 +/- --0.01", "--0.46"),
        (">17", "  0.463 +/- 0.012", "           0.4626"),
    ],
)
def test_a_format_applies_to_the_value_and_the_error(spec, with_error, without_error):
    assert format(Estimate(0.4626, 0.0123), spec) == with_error
    assert format(Estimate(0.4626, None), spec) == without_error


def test_an_estimate_converts_to_its_value():
    assert np.array([Estimate(2, None), Estimate(0.5, 0.1)], float).tolist() == [2, 0.5]
    assert float(Estimate(2, 1)) == 2
