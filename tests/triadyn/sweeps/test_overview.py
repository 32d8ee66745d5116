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


def test_stationary_shares_stand_beside_the_theory(cli):
    line = "sweep complete --size 20 --p 1/4,1/3 --average 10:20 --runs 3 --seed 1 --out s"
    assert cli(f"{line} --plot s.png")[0] == 0
    negative, _ = plot_overview(triadyn.open_sweep("s")).axes
    [theory] = [line for line in negative.lines if line.get_label().startswith("theory")]
    ps, shares = theory.get_data()
    assert negative.get_ylabel() == "stationary negative share"
    assert shares == pytest.approx(1 - 1 / (1 + np.sqrt(3 * (1 - 2 * ps))))
