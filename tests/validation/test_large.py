"""The study at the Ising point: its equilibrium sampler, its errors and its verdicts."""

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from fast.lattice.torus import face_links, loop_links
from refimpl.lattices import Torus
from refimpl.theory.ising import P_C, wall_fraction, wall_weight
from validation.large import conjectures, critical, design, verdicts
from validation.large.equilibrium import SwendsenWang
from validation.large.resampled import Point, exponent, resample
from validation.uncertainty import with_error


def all_frozen_states(torus, ends):
    """List the frozen states by sector: every split into two factions, laid over one state."""
    sides = np.arange(2 ** (torus.sites - 1))[:, None] >> np.arange(torus.sites) & 1
    untwisted = sides[:, ends[:, 0]] ^ sides[:, ends[:, 1]]
    faces = face_links(torus)
    by_sector = {}
    chain = SwendsenWang(torus.width, 1 / 3, np.random.default_rng(1))
    while len(by_sector) < 4:
        chain.update()
        assert not (chain.is_negative[faces].sum(axis=1) % 2).any()
        sector = tuple(chain.is_negative[loop].sum() % 2 for loop in loop_links(torus))
        assert (chain.twist == 0) == (sector == (0, 0))
        by_sector[sector] = untwisted ^ chain.is_negative
    return np.array([by_sector[sector] for sector in sorted(by_sector)])


@pytest.mark.parametrize(("p", "fits"), [(0.45, True), (0.46, False)])
def test_the_control_has_the_ising_distribution_over_all_four_sectors(p, fits):
    """Compare with a sum over all 8192 frozen states at p = 0.45. The false-alarm rate is 0.001."""
    chain = SwendsenWang(4, p, np.random.default_rng(1))
    negative = all_frozen_states(Torus.named("triangular", 4), chain.ends).sum(axis=2)
    weights = wall_weight(0.45) ** negative
    (found,) = resample(chain.sample(20_000).assign(size=4, p=p), correlated=True).values()
    for sampled, exact in (
        (with_error(found.negative_fraction), np.average(negative, weights=weights) / 36),
        (with_error(found.twisted), weights[1:].sum() / weights.sum()),
    ):
        assert (abs(sampled.value - exact) < 4 * sampled.error) == fits


def test_the_error_of_a_chain_allows_for_its_correlation():
    noise = np.random.default_rng(1).normal(size=30_000)
    rows = {"size": 9, "p": 0.4, "links": 1, "largest": 1, "two_factions": True}
    states = pd.DataFrame(rows | {"negative": lfilter([0.1], [1, -0.9], noise)})
    error = with_error(resample(states, correlated=True)[9, 0.4].negative_fraction).error
    assert error == pytest.approx(30_000**-0.5, rel=0.45)  # the naive error is a quarter of it


def noisy(value, error, seed=1):
    """Make a resampled quantity with this value and error."""
    return value + error * np.r_[0, np.random.default_rng(seed).normal(size=100)]


@pytest.mark.parametrize(
    ("excess", "error", "before", "expected"),
    [
        (0.01, 0.02, 0.3, "supported"),
        (0.01, 0.2, 0.3, "undecided"),
        (0.2, 0.02, 0.3, "undecided"),
        (0.2, 0.02, -0.1, "contradicted"),
        (0.2, np.nan, 0.1, "undecided"),
    ],
)
def test_the_verdict_on_an_exponent(excess, error, before, expected):
    excesses = noisy(excess, error)
    assert verdicts.exponent_verdict(1 + excesses, excesses, noisy(before, error)) == expected


@pytest.mark.parametrize(("shift", "expected"), [(0, "supported"), (0.0003, "contradicted")])
def test_a_known_threshold_is_recovered(shift, expected):
    found = {}
    for size in (*design.SCAN_FIT_SIZES, 2049):
        for seed, x in enumerate(np.linspace(-1, 3, 9), size):
            p = P_C - shift - x * 0.1 * size**-0.8
            binder = noisy(0.66 - 0.3 * 2**-x, 0.001, seed)
            found[size, p] = Point(1, *[binder] * 5)
    frozen = {
        (size, P_C): Point(1, *[noisy(0.5, 0.001, size)] * 5) for size in design.LARGEST_SIZES
    }
    finding = critical.threshold(frozen, found)[0]
    assert finding.verdict == expected
    assert finding.measured.value == pytest.approx(P_C - shift, abs=5e-5)


def test_a_known_quench_exponent_is_recovered():
    fractions = {
        size: noisy(wall_fraction(P_C - 0.1 * size**-0.7), 1e-5) for size in design.LARGEST_SIZES
    }
    distances = {size: conjectures.matched_distance(each) for size, each in fractions.items()}
    assert exponent(distances, design.LARGEST_SIZES)[0] == pytest.approx(-0.7, abs=1e-4)
