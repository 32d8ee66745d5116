import numpy as np
import pandas as pd
import pytest

import triadyn

GRID = np.linspace(0.4, 0.6, 11)


def analyse(data, **options):
    return triadyn.analyse(data, resamples=50, **options)


def table(order_parameter, sizes=(8, 16, 32), grid=GRID, runs=100, seed=1):
    """Make runs whose P_inf is drawn by order_parameter(size, p, uniform random numbers)."""
    rng = np.random.default_rng(seed)
    points = []
    for size in sizes:
        for p in grid:
            links = 1000 * size**2
            largest = np.round(links * np.clip(order_parameter(size, p, rng.random(runs)), 0, 1))
            points.append(pd.DataFrame({"size": size, "p": p, "links": links, "largest": largest}))
    return pd.concat(points, ignore_index=True)


def two_phases(size, p, u):
    """The phases are sloped, so that only their coexistence shows the jump at 0.505."""
    is_high = u < 1 / (1 + np.exp((p - 0.505) * 3 * size))
    return np.where(is_high, 1.3 - p, 0.1) + 0.05 * (u * 1000 % 1)


def test_two_phases_that_coexist_are_a_jump_with_no_exponents():
    """Four errors are a false alarm of 1e-4."""
    analysis = analyse(table(two_phases))
    assert analysis.to_dict()["transition"] == analysis.threshold_method == "jump"
    assert analysis.jump.coexistence == pytest.approx(0.5)
    assert abs(analysis.p_c.value - 0.505) < 4 * analysis.p_c.error < 0.05
    assert [name for name, found in analysis.estimates.items() if found and "p_c" not in name] == []
    assert analysis.universality == {}
    assert "nu" not in str(analysis)
    assert "crossing" not in str(analysis)


def test_a_jump_between_two_points_may_be_anywhere_between_them():
    analysis = analyse(table(lambda size, p, u: (p < 0.51) * 0.98 + 0.01 * u))
    assert analysis.transition == "jump"
    assert analysis.p_c.value == pytest.approx(0.51)
    assert analysis.p_c.error == pytest.approx(0.02 / np.sqrt(12))
    assert 0.48 < analysis.next_sweep.values[0] < 0.5 < 0.52 < analysis.next_sweep.values[-1] < 0.54


@pytest.mark.parametrize("p_c", np.linspace(0.5, 0.52, 5))
def test_percolation_on_a_coarse_grid_is_no_jump(p_c):
    steep = table(lambda size, p, u: max(p_c - p, 0) ** (5 / 36) + 0.001 * u)
    assert analyse(steep).transition is None


def test_a_flat_distribution_is_no_coexistence():
    """Each table has a false alarm below 0.01; more than 2 of 20 has a probability of 0.001."""

    def broad(size, p, u):
        return u * (abs(p - 0.5) < 0.05) + (p < 0.45)

    found = [analyse(table(broad, sizes=[8], runs=30, seed=seed)).jump for seed in range(20)]
    assert sum(bool(jump and jump.coexistence) for jump in found) <= 2


def test_a_column_that_says_yes_or_no_is_no_jump():
    runs = table(two_phases)
    runs["spans"] = runs["largest"] > runs["links"] / 2
    assert analyse(runs, of="spans").transition != "jump"


def test_the_cubic_lattice_jumps_at_one_half(tmp_path):
    """The position is 1/2 by symmetry. Four errors are a false alarm of 1e-4."""
    stored = triadyn.sweep("cubic", size=[4, 5], p=GRID[3:8], runs=60, rng=1, out=tmp_path)
    analysis = analyse(stored)
    assert analysis.transition == "jump"
    assert abs(analysis.p_c.value - 0.5) < 4 * analysis.p_c.error < 0.08
    assert analysis.jump.before > 0.9 > 0.1 > analysis.jump.after


def test_the_heat_bath_on_a_complete_graph_jumps_at_a_temperature_that_grows(tmp_path):
    model = {"rule": "heat-bath", "positive": 1, "average": (30, 50)}
    grid = {"size": [20, 32], "temperature": np.arange(7, 20)}
    stored = triadyn.sweep("complete", **model, **grid, runs=20, rng=1, out=tmp_path)
    analysis = analyse(stored, of="stationary_frustrated_fraction")
    assert (analysis.transition, analysis.jump.moves) == ("jump", True)
    assert 15 < analysis.p_c.value < (32 - 2) / 1.71649  # order is lost just below the spinodal
    assert "at N = 32; the position moves" in str(analysis)
    below_the_jump = analyse(stored, of="energy", temperature=range(7, 15))
    assert below_the_jump.p_c_binder is None
    assert "every temperature grows with N" in below_the_jump.reasons["p_c_binder"]


@pytest.mark.parametrize(
    "order_parameter",
    [
        lambda size, p, u: 0.4 + 0.35 * np.tanh((p - 0.5) / 0.015) + 0.01 * u,
        lambda size, p, u: np.where(u < 0.5, 0.05, 0.8) + 0.01 * u,
    ],
    ids=["a smooth crossover", "two phases at every p"],
)
def test_what_only_resembles_a_jump_is_none(order_parameter):
    """The second has a false alarm of 0.0004: 3 errors on both sides, among 21 points."""
    assert (
        analyse(table(order_parameter, sizes=[8, 16], grid=np.linspace(0.4, 0.6, 21))).jump is None
    )


@pytest.mark.parametrize(
    ("position", "moves"), [(lambda size: 0.05 + 2 / size, False), (lambda size: size / 100, True)]
)
def test_a_jump_that_approaches_a_limit_has_that_within_its_error(position, moves):
    runs = table(
        lambda size, p, u: (p < position(size)) * 0.9 + 0 * u,
        grid=np.arange(0.002, 0.4, 0.005),
        runs=10,
    )
    one_point = table(lambda size, p, u: 0 * u, sizes=[64], grid=[0.397], runs=10)
    analysis = analyse(pd.concat([runs, one_point]))
    assert analysis.jump.moves == moves
    assert abs(analysis.p_c.value - (0.32 if moves else 0.05)) < 2 * analysis.p_c.error
