import re

import numpy as np
import pandas as pd
import pytest

import triadyn
from triadyn.scaling.options import AXES, Picked


def analyse(data, **options):
    return triadyn.analyse(data, resamples=50, **options)


@pytest.fixture(scope="module")
def plain(few):
    return analyse(few)


@pytest.fixture(scope="module")
def grid(few):
    """The threshold in keep is 0.4 at p = 1/3, and 0.6 at p = 0.7."""
    return pd.concat([few.assign(keep=few["p"], p=1 / 3), few.assign(keep=few["p"] + 0.2, p=0.7)])


@pytest.mark.parametrize("over", sorted(AXES.keys() - {"p"}))
def test_any_option_is_analysed_as_p_is(few, plain, over):
    scale = 50 if over in ("degree", "temperature") else 1
    analysis = analyse(few.assign(**{over: few["p"] * scale, "p": np.nan}))
    assert analysis.over == analysis.to_dict()["over"] == over
    assert analysis.p_c_crossing.value == pytest.approx(plain.p_c_crossing.value * scale)
    if over != "degree":  # there the size counts nodes, so its corrections fall more slowly
        assert analysis.threshold.value == pytest.approx(plain.p_c.value * scale)
        assert analysis.p_c.error == pytest.approx(plain.p_c.error * scale, rel=1e-4)
        assert analysis.nu.value == pytest.approx(plain.nu.value)
    assert f"over {over}, the only option that varies" in analysis.notes[0]
    assert f"below {over}_c = " in str(analysis)
    assert not re.search(r"\bp(_c)?\b", f"{analysis} {analysis.reasons}")


def test_every_swept_option_can_pick_runs():
    assert Picked.__annotations__.keys() == AXES.keys()


def test_the_value_of_another_option_picks_one_model(grid, plain):
    first, second = analyse(grid, over="keep", p=1 / 3), analyse(grid, p=0.7)
    assert first.estimates == plain.estimates
    assert second.threshold.value == pytest.approx(plain.p_c.value + 0.2)
    assert set(second.tables["points"]["p"]) == {0.7}
    assert second.tables["points"]["keep"].min() == 0.575


def test_the_remedy_that_a_refusal_names_works(cli, grid, plain):
    grid.to_parquet("runs.parquet")
    code, _, said = cli("analyse runs.parquet")
    assert code == 2
    remedy = re.search(r"for example, (--over keep) with (--p \S+)", said)
    code, printed, _ = cli(f"analyse runs.parquet {remedy[1]} {remedy[2]} --resamples 50 --json")
    assert printed["threshold"] == printed["p_c"] == vars(plain.p_c)


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (lambda t: t.assign(keep=1 - t.index % 2 / 2), {}, 'over="p" with keep=0.5'),
        (lambda t: t.assign(keep=1 - t.index % 2 / 2), {"over": "p"}, "vary in p = .* and in keep"),
        (lambda t: t.assign(keep=1), {"over": "keep"}, 'over="p"'),
        (lambda t: t.assign(k=3 + t.index % 2), {}, "differ in k"),
        (lambda t: t.assign(boundary=np.where(t.index % 2, "open", "periodic")), {}, "in boundary"),
        (lambda t: t.assign(p=t["p"].mask(t.index == 5)), {}, "row 5: p is"),
        (
            lambda t: t.assign(stationary_negative_fraction=t["p"].mask(t.index == 5)),
            {},
            "only some",
        ),
        (lambda t: t, {"over": "degree"}, 'no values of degree: give over="p"'),
        (lambda t: t, {"over": "size"}, "over must be p, "),
        (lambda t: t, {"keep": 0.5}, "leave out keep="),
        (lambda t: t, {"p": 0.9}, "no runs of p 0.9, only of 0.375 to"),
        (lambda t: t, {"at": 4}, "at must be between 0 and 1"),
        (lambda t: t, {"window": (0.5, 0.4)}, "two rising values of p"),
        (lambda t: t.drop(columns="p"), {}, "lacks a column for what varies"),
        (lambda t: t.assign(frozen=False), {}, "raise max_time=, or sweep with average="),
        (lambda t: t.assign(jammed=True), {}, "nothing to analyse.*jammed"),
        (lambda t: t[:0], {}, "no runs"),
    ],
)
def test_what_is_not_one_model_is_refused(few, change, options, message):
    with pytest.raises(ValueError, match=message):
        analyse(change(few), **options)


def test_a_count_of_positive_links_is_not_the_option(few, plain):
    analysis = analyse(few.assign(positive=few["links"] - few["largest"]))
    assert analysis.estimates == plain.estimates
    assert "positive is ignored" in analysis.notes[0]


def test_jammed_runs_are_counted_and_enter_no_mean(few, plain):
    jammed = few[::7].assign(frozen=False, jammed=True, largest=0, time=1e9)
    analysis = analyse(pd.concat([few.assign(frozen=True, jammed=False), jammed]))
    assert analysis.estimates == plain.estimates
    assert analysis.tables["outcomes"]["jammed"].sum() == len(jammed)
    assert f"{len(few):,} frozen, {len(jammed):,} jammed" in str(analysis)


def test_a_heat_bath_has_a_threshold_but_no_freezing_time(few, plain):
    analysis = analyse(few.assign(temperature=few["p"], p=np.nan, frozen=False))
    assert analysis.threshold.value == pytest.approx(plain.p_c.value)
    assert "no freezing time" in analysis.reasons["z"]
    assert "time" not in analysis.tables["points"]
    assert "not frozen states" in str(analysis)


def test_time_averages_take_every_run_frozen_or_not(few):
    frozen = few.index % 2 == 0
    points = analyse(few.assign(frozen=frozen, stationary_negative_fraction=1.0 * ~frozen))
    assert set(points.tables["points"]["stationary_negative_fraction"]) == {0.5}


def test_bond_percolation_by_dilution_in_a_sweep_of_two_options(tmp_path):
    """Negative links are kept with the probability keep (1 - positive), and percolate from 1/2.

    Four errors are a false alarm of 1e-4; 0.01 allows for sizes this small.
    """
    grid = {"size": [8, 32], "positive": [0, 0.2], "keep": np.linspace(0.44, 0.68, 9)}
    stored = triadyn.sweep("square", k=3, p=0.5, **grid, runs=200, rng=1, out=tmp_path)
    for positive, exact in ((0, 0.5), (0.2, 0.625)):
        analysis = analyse(stored, positive=positive)
        assert abs(analysis.p_c.value - exact) < 4 * analysis.p_c.error + 0.01 < 0.06
    alone = {name: getattr(stored, name).query("positive == 0.2") for name in ("runs", "clusters")}
    profiles = analyse(alone["runs"], clusters=alone["clusters"]).tables["profiles"]
    assert len(profiles) > 4
    assert profiles.equals(analysis.tables["profiles"])
    with pytest.raises(ValueError, match="need the column positive"):
        analyse(stored.runs, positive=0, clusters=stored.clusters.drop(columns="positive"))


@pytest.mark.parametrize("name", ["degree", "k", "topology"])
@pytest.mark.parametrize(
    "values",
    [
        lambda t: t["size"] - 1,
        lambda t: 3 + t["largest"] / 7,
        lambda t: t["size"].map("L{}".format),
    ],
)
@pytest.mark.filterwarnings("always")
def test_another_programs_measured_column_is_no_option(few, plain, name, values, recwarn):
    analysis = analyse(few.assign(**{name: values(few)}))
    assert analysis.estimates == plain.estimates
    assert f"the column {name} is ignored" in str([*analysis.notes, *(w.message for w in recwarn)])


def test_a_constant_that_the_option_cannot_take_is_ignored(few):
    runs = few.query("size == 16").assign(positive=40)
    assert "its values cannot be those of the option" in analyse(runs).notes[0]
    with pytest.raises(ValueError, match="positive must be"):
        analyse(runs, over="positive")
