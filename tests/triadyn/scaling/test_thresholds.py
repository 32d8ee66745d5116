import numpy as np
import pandas as pd
import pytest

import triadyn
from triadyn.scaling import corrections
from triadyn.scaling.bootstrap import normal_replicates


def analyse(data, **options):
    return triadyn.analyse(data, resamples=50, **options)


def wrapping_runs(offset=0.0, correction=0.0, both=0.311, step=0.01, runs=4000, sizes=(8, 16, 32)):
    """Make runs whose log((1 - W) / W) is offset + 6 (p - 1/2) L^(3/4) + correction / L.

    `both` is P(wraps = 2) where it equals P(wraps = 0). The counts are exact, and not drawn.
    """
    tables = []
    for size in sizes:
        for p in 0.503 + step * np.arange(-5, 6):
            fraction = 1 / (1 + np.exp(offset + 6 * (p - 0.5) * size**0.75 + correction / size))
            one = (1 - 2 * both) * 4 * fraction * (1 - fraction)
            edges = np.cumsum([1 - fraction - one / 2, one]) * runs
            wraps = np.searchsorted(edges, np.arange(runs) + 0.5)
            largest = np.round(size**1.9 * (1 + 2 * wraps + np.arange(runs) % 2))
            columns = {"size": size, "p": p, "links": 10 * size**2, "largest": largest}
            tables.append(pd.DataFrame(columns | {"wraps": wraps}))
    return pd.concat(tables, ignore_index=True)


def test_ordinary_percolation_is_located_by_matching():
    analysis = analyse(wrapping_runs())
    assert analysis.threshold_method == "p_c_matching"
    assert analysis.p_c.value == pytest.approx(0.5, abs=1e-4)
    assert analysis.p_c.error < analysis.p_c_wrapping.error / 2
    assert analysis.inverse_nu.value == pytest.approx(0.75, abs=0.01)
    assert (analysis.transition, analysis.universality) == ("continuous", {"two dimensions": True})
    assert "The transition is continuous." in str(analysis)


def test_the_conclusion_admits_how_little_two_sizes_and_few_runs_show():
    text = str(analyse(wrapping_runs(sizes=(8, 16), runs=200, step=0.002)))
    assert "continuous, as far as two sizes can show" in text
    assert "do not determine nu" in text
    evidence = text.partition("Judged by")[2].partition("compatible")[0]
    assert "P(wraps = 2)" in evidence and "1/nu" not in evidence


@pytest.mark.parametrize(
    ("other", "reason"), [({"both": 0.25}, "and not 0.31"), ({"offset": -0.7}, "moves with")]
)
def test_matching_is_not_used_where_it_does_not_hold(other, reason):
    analysis = analyse(wrapping_runs(**other))
    assert reason in analysis.reasons["p_c_matching"]
    assert analysis.threshold_method == "p_c_wrapping"
    assert analysis.p_c.value == pytest.approx(0.5, abs=3e-4)


def test_a_correction_to_scaling_moves_the_crossings_but_not_the_threshold():
    analysis = analyse(wrapping_runs(offset=-0.7, correction=-6, runs=20_000))
    crossings = analysis.tables["all_crossings"].query("ratio == 'wrapping_fraction'")
    assert (0.5 - crossings["p_c"] > 3 * crossings["p_c_error"]).all()
    assert abs(analysis.p_c.value - 0.5) < analysis.p_c.error
    assert abs(analysis.p_c.value - 0.5) < (0.5 - crossings["p_c"]).min() / 2


def test_the_whole_error_has_three_parts_and_grows_with_the_step():
    fine, coarse = (analyse(wrapping_runs(step=step)) for step in (0.005, 0.04))
    parts = [each.tables["fits"].set_index("name").loc["p_c"] for each in (fine, coarse)]
    assert parts[1]["grid_error"] > 10 * parts[0]["grid_error"] > 0
    whole = np.linalg.norm(parts[1][["error", "finite_size_error", "grid_error"]].astype(float))
    assert coarse.p_c.error == pytest.approx(whole)
    assert coarse.statistical["p_c"].error == parts[1]["error"]


def test_the_binder_crossing_does_not_depend_on_wraps():
    runs = wrapping_runs(runs=500)
    with_wraps, without = analyse(runs), analyse(runs, wrapping=False)
    assert vars(with_wraps.p_c_crossing) == pytest.approx(vars(without.p_c_crossing))
    assert without.threshold_method == "p_c_binder"
    assert without.p_c.error > without.p_c_crossing.error
    with pytest.raises(ValueError, match="wraps must count directions"):
        analyse(runs.assign(wraps=7))


@pytest.mark.parametrize(("noise", "expected"), [(1e-5, 3), (1e3, 0)])
def test_the_runs_decide_the_amplitude_only_if_they_are_precise(noise, expected):
    sizes = np.array([8.0, 16, 32])
    values = (
        1 + 2 * np.log(sizes) + 3 / sizes + np.outer(normal_replicates(0, noise, 101), [0, 1, 0])
    )
    columns = [np.ones(3), np.log(sizes)]
    found = corrections.fit_amplitude(values, np.ones(3), columns, 1 / sizes, typical=1)
    assert found.replicates[0] == pytest.approx(expected, abs=1e-3)
    assert found.systematic_error == pytest.approx(expected / 2 if expected else 1, abs=1e-3)


@pytest.mark.filterwarnings("ignore::triadyn.TriadynWarning")
def test_small_lattices_give_the_bond_threshold_where_their_crossing_misses_it(tmp_path):
    """Four errors are a false alarm of 1e-4. The crossing of U is about 0.01 too high."""
    grid = {"size": [6, 12, 24], "positive": np.linspace(0.42, 0.58, 9)}
    stored = triadyn.sweep("square", k=3, p=0.5, **grid, runs=3000, rng=1, out=tmp_path)
    analysis = analyse(stored)
    assert abs(analysis.p_c.value - 0.5) < 4 * analysis.p_c.error < 0.016
    assert analysis.p_c_crossing.value - 0.5 > 4 * analysis.p_c_crossing.error
    assert abs(analysis.beta_over_nu.value - 5 / 48) < 4 * analysis.beta_over_nu.error


def test_a_wrong_fixed_threshold_gets_no_universality_class_and_does_not_steer_the_advice():
    analysis = analyse(wrapping_runs(runs=500), at=0.46)
    assert analysis.universality == {}
    assert "For infinite size, the runs give 0.500" in str(analysis)
    assert analysis.next_sweep.values[0] < 0.5 < analysis.next_sweep.values[-1]


def test_one_size_has_a_threshold_by_matching_but_no_kind_of_transition():
    analysis = analyse(wrapping_runs(runs=500, sizes=[16]))
    assert (analysis.threshold_method, analysis.transition) == ("p_c_matching", None)
    assert "one size is too few" in analysis.to_dict()["conclusion"].split(". ")[0]


@pytest.mark.parametrize(("new_in_four", "uses_wraps"), [(1, False), (3, True)])
def test_a_few_runs_with_wraps_do_not_displace_many_older_ones(new_in_four, uses_wraps):
    runs = wrapping_runs(runs=800)
    runs["wraps"] = runs["wraps"].where(runs.index % 4 < new_in_four)
    assert (analyse(runs).p_c_matching is not None) == uses_wraps
