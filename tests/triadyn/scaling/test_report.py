import re

import numpy as np
import pandas as pd
import pytest

import triadyn
from refimpl.theory import ising
from triadyn.plots.canvas import new_axes
from triadyn.scaling.figures import FIGURES


def words(page):
    return re.sub(r"<style>.*?</style>|<[^>]*>", "", page.read_text("utf-8"), flags=re.DOTALL)


def labels(ax):
    texts = [ax.xaxis.label, ax.yaxis.label, ax.title, *ax.get_legend().get_texts()]
    return " ".join(text.get_text() for text in texts)


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    out = tmp_path_factory.mktemp("report") / "<b>tau"
    return triadyn.sweep("triangular", size=[5, 7], p=[0.2, 0.25, 0.3], runs=20, rng=7, out=out)


def test_without_a_crossing_that_is_said_once_after_what_was_simulated(stored, tmp_path):
    (tmp_path / "index.html").write_text('<img src="tau.png"')
    for name in ("tau.png", "sigma.png"):
        (tmp_path / name).touch()
    analysis = triadyn.analyse(stored, resamples=50)
    page = analysis.report(tmp_path)
    for text in (words(page), str(analysis)):
        assert text.count("no crossing") == 1
        assert "undefined" not in text
        facts = ["triangular lattice", "120 at L = 5, 7", "7 for the runs", "No percolation"]
        assert sorted(facts, key=text.index) == facts
    html = page.read_text("utf-8")
    assert "&lt;b&gt;tau" in html
    assert html.count("<img") == html.count("<figcaption>") == 9
    assert not (tmp_path / "tau.png").exists(), "a figure of the report before"
    assert (tmp_path / "sigma.png").exists(), "not the report's to remove"


def test_the_negative_fraction_has_the_line_of_the_theory(stored):
    def lines(data):
        analysis = triadyn.analyse(data, resamples=50)
        ax = triadyn.plot_analysis(analysis, "negative_fraction", ax=new_axes())
        return [line.get_xydata() for line in ax.lines if "theory" in line.get_label()]

    ends = [(p, ising.wall_fraction(p)) for p in (0.2, 0.3)]
    assert lines(stored)[0][[0, -1]] == pytest.approx(np.array(ends))
    assert lines(stored.runs) == [], "a table does not say of which lattice it is"


def test_figures_name_the_option_and_the_size(few):
    analysis = triadyn.analyse(few.assign(degree=10 * few["p"], p=0.3), resamples=50)
    drawn = 0
    for name in FIGURES:
        try:
            text = labels(triadyn.plot_analysis(analysis, name, ax=new_axes()))
        except ValueError:
            continue
        drawn += 1
        assert "degree" in text
        assert not re.search(r"\b(p|p_c|L)\b", text), name
    assert drawn >= 16


def conclusion(table, **options):
    return triadyn.analyse(table, resamples=50, **options).to_dict()["conclusion"]


def test_the_first_sentence_says_what_limits_the_threshold(few):
    first, two_sizes = (conclusion(t).split(". ")[0] for t in (few, few.query("size != 32")))
    assert "but" not in first
    assert "two sizes are too few to judge the drift" in two_sizes
    assert "No option varies" in conclusion(few.query("p == 0.375"))
    assert "percolate above" in conclusion(few.assign(p=1 - few["p"]))


def test_an_exponent_that_changes_with_the_size_is_not_quoted(few):
    assert "z = " in conclusion(few, at=0.3975)
    assert "do not determine z." in conclusion(few.assign(time=few["time"] + 1e4), at=0.3975)


def test_an_impossible_exponent_is_withheld_and_the_threshold_is_doubted(few):
    growing = few.assign(largest=(few["largest"] * few["size"] / few["size"].max()).round())
    right, wrong = (triadyn.analyse(runs, resamples=50) for runs in (few, growing))
    assert (right.is_moving, wrong.is_moving) == (False, True)
    assert wrong.statistical["beta_over_nu"].value < 0
    assert wrong.beta_over_nu is wrong.beta is wrong.transition is None
    assert wrong.p_c.error > right.p_c.error
    assert "still moving" in conclusion(growing).split(". ")[0]
    assert "nu =" not in conclusion(growing)


def test_figures_are_saved_in_another_format_and_replaced_with_the_report(stored, tmp_path):
    analysis = triadyn.analyse(stored, resamples=50, sizes=[5], p=0.2, of="flips")
    page = analysis.report(tmp_path, format="pdf")
    assert (tmp_path / "binder.pdf").read_bytes().startswith(b"%PDF")
    assert 'href="binder.pdf"><img src="binder.png"' in page.read_text("utf-8")
    analysis.report(tmp_path, format="svg")
    assert "<svg" in (tmp_path / "binder.svg").read_text("utf-8")
    assert not list(tmp_path.glob("*.pdf"))
    with pytest.raises(ValueError, match="format must be png, pdf or svg"):
        analysis.report(tmp_path, format="eps")


def test_the_fraction_of_runs_that_froze_is_drawn_if_some_jammed(few):
    runs = few.query("size == 16")
    analysis = triadyn.analyse(runs.assign(jammed=runs.index % 4 == 0), resamples=50)
    ax = triadyn.plot_analysis(analysis, "outcomes", ax=new_axes())
    assert set(ax.lines[0].get_ydata()) == {0.75}
    with pytest.raises(ValueError, match="figure must be one of binder, p_inf"):
        triadyn.plot_analysis(analysis, "outcome")


@pytest.mark.parametrize(
    ("known", "unit_mass", "factor"),
    [
        ({"topology": "triangular"}, 3.8, "1.5"),
        ({"topology": "square"}, 3.2, "2"),
        ({}, 2.2, "1.5"),
        ({}, 4.7, "2"),
    ],
)
def test_noise_does_not_move_the_line_of_evenly_spread_links(known, unit_mass, factor):
    """A box of side 1 has 3 or 4 links, whatever few samples of its mass may suggest."""
    point = {"size": 16, "p": 0.4}
    runs = pd.DataFrame({**point, "links": 100, "largest": range(20), "negative": [49, 51] * 10})
    masses = pd.DataFrame([(b, r) for b in range(5) for r in (1, 2, 3)], columns=["block", "r"])
    mass = unit_mass / 2 * masses["r"] * (masses["r"] + 1) / 2 * (0.98 + masses["block"] / 100)
    masses = masses.assign(**point, boxes=1, box_mass=mass, discs=1, disc_mass=mass)
    analysis = triadyn.analyse(runs.assign(**known), masses=masses, at=0.4, resamples=50)
    assert rf" {factor}\, r(r+1)" in labels(
        triadyn.plot_analysis(analysis, "d_f_boxes", ax=new_axes())
    )


@pytest.mark.parametrize("at", [None, "crossing"])
def test_only_an_extrapolated_threshold_is_labelled_as_that_of_infinite_size(few, at):
    analysis = triadyn.analyse(few, at=at, resamples=50)
    ax = triadyn.plot_analysis(analysis, "crossings", ax=new_axes())
    assert ("infinite size" in ax.get_legend_handles_labels()[1]) == (at is None)
