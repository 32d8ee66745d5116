import numpy as np
import pytest

import triadyn
from triadyn.plots.canvas import new_axes


def analyse(data, **options):
    return triadyn.analyse(data, resamples=50, **options)


@pytest.mark.parametrize("sign", [1, -1])
def test_another_column_is_analysed_as_p_inf_is(few, sign, tmp_path):
    runs = few.assign(mine=sign * few["largest"] / few["links"]).drop(columns="largest")
    runs.to_csv(tmp_path / "runs.csv", index=False)
    plain, other = analyse(few), analyse(tmp_path / "runs.csv", of="mine")
    for name in ("p_c", "nu", "beta_over_nu", "gamma_over_nu"):
        assert other.estimates[name].value == pytest.approx(plain.estimates[name].value)
    assert "mine is non-zero below" in str(other)
    assert "P_inf" not in str(other)
    assert "another column is analysed" in other.reasons["tau"]


@pytest.mark.parametrize(
    ("of", "expected"),
    [("negative", 0.25), ("magnetisation", 0.5), ("frustrated_fraction", 0.1), ("energy", -0.8)],
)
def test_fractions_are_computed_from_the_counts(few, of, expected):
    runs = few.query("size == 16").assign(negative=few["links"] // 4, frustrated=3, cycles=30)
    assert analyse(runs, of=of).tables["points"]["order_parameter"].to_numpy() == pytest.approx(
        expected
    )


def test_runs_without_a_value_are_left_out_and_counted(few):
    runs = few.query("size == 16").assign(mine=lambda t: np.where(t.index % 3, 2.0, np.nan))
    analysis = analyse(runs, of="mine")
    assert set(analysis.tables["points"]["order_parameter"]) == {2}
    assert "900 of the runs have no mine" in analysis.notes[0]


def test_a_users_name_stays_text(few, tmp_path):
    name = "<i>{$x$}"
    analysis = analyse(few.query("size == 16").assign(**{name: few["time"]}), of=name)
    assert "<i>" not in analysis.report(tmp_path).read_text("utf-8")
    ax = triadyn.plot_analysis(analysis, "order_parameter", ax=new_axes())
    assert ax.get_ylabel() == r"<i>{\$x\$}"


@pytest.mark.parametrize(
    ("of", "message"),
    [
        ("absent", "no values of absent"),
        ("p", "a column that is measured"),
        ("energy", "lacks the columns frustrated, cycles"),
        ("word", "word is 'yes please', and must be a number"),
    ],
)
def test_what_cannot_be_an_order_parameter_is_refused(few, of, message):
    with pytest.raises(ValueError, match=message):
        analyse(few.assign(word="yes please"), of=of)
