import numpy as np
import pytest

import triadyn
from triadyn.sweeps.overview import plot_overview


def test_the_axis_is_the_swept_option_and_means_are_of_frozen_runs(tmp_path):
    options = {"size": [4, 6], "p": 0.6, "keep": [0.7, 0.8, 0.9], "max_time": 4, "runs": 30}
    with pytest.warns(triadyn.TriadynWarning, match="cut off"):
        stored = triadyn.sweep("square", **options, rng=1, out=tmp_path)
    _, _, times, froze = plot_overview(stored).axes
    small = stored.runs.query("size == 4")
    assert (times.get_xlabel(), len(times.containers)) == ("keep", 2)
    for ax, rows, name in ((times, small.query("frozen"), "time"), (froze, small, "frozen")):
        drawn = ax.containers[0].lines[0].get_ydata()
        assert list(drawn) == pytest.approx(list(rows.groupby("keep")[name].mean()))


def test_stationary_fractions_stand_beside_the_theory(cli):
    line = "sweep complete --size 20 --p 1/4,1/3 --average 10:20 --runs 3 --seed 1 --out s"
    assert cli(f"{line} --plot s.png")[0] == 0
    negative, _ = plot_overview(triadyn.open_sweep("s")).axes
    [theory] = [line for line in negative.lines if line.get_label().startswith("theory")]
    ps, fractions = theory.get_data()
    assert negative.get_ylabel() == "stationary negative fraction"
    assert fractions == pytest.approx(1 - 1 / (1 + np.sqrt(3 * (1 - 2 * ps))))


@pytest.mark.filterwarnings("ignore:.*cut off")
@pytest.mark.parametrize(
    ("options", "x_label", "in_legend"),
    [
        ({}, "p", []),
        ({"size": [20, 21]}, "size", []),
        ({"size": range(20, 33), "p": [0.1, 0.2]}, "p", [12]),
    ],
)
def test_a_sweep_in_which_nothing_freezes(tmp_path, options, x_label, in_legend):
    options = {"size": 20, "p": 0.1, "max_time": 0, "runs": 1, "rng": 1} | options
    figure = plot_overview(triadyn.sweep("complete", **options, out=tmp_path))
    negative, _ = figure.axes
    assert negative.get_ylabel() == "negative fraction at the time limit"
    assert negative.get_xlabel() == x_label
    assert [len(legend.get_texts()) for legend in figure.legends] == in_legend
