import pytest

import triadyn


@pytest.mark.parametrize(
    "first",
    [
        "triangular --size 5,7 --p 0.3:0.6:0.1",
        "square --size 4,6 --boundary open --keep 0.5:1:0.25 --p 1/3 --max-time inf",
        "complete --size 4,5 --rule metropolis --temperature 1:3:1 --positive 1 --average 2:4",
    ],
)
def test_the_advised_command_extends_the_sweep(cli, first):
    assert cli(f"sweep {first} --runs 20 --seed 1 --out study")[0] == 0
    plan = triadyn.analyse("study", resamples=50).next_sweep
    command = plan.command.removeprefix("triadyn ").replace(f"--runs {plan.runs}", "--runs 1")
    assert cli(command)[0] == 0
    stored = triadyn.open_sweep("study")
    over = stored.varied[-1]
    added = stored.runs[stored.runs["size"] == plan.sizes[-1]]
    assert sorted(added[over]) == pytest.approx(plan.values)
    assert plan.seconds > 0


@pytest.mark.parametrize("part", ["p < 0.395", "p > 0.41"])
def test_a_range_that_misses_the_threshold_is_widened_towards_it(few, part):
    plan = triadyn.analyse(few.query(part), resamples=50).next_sweep
    assert plan.values[0] < 0.4 < plan.values[-1]
    assert plan.command is plan.seconds is None, "a table does not say of which model it is"


def test_the_next_sweep_adds_a_larger_size_around_the_threshold(few):
    analysis = triadyn.analyse(few.query("size != 32"), resamples=50)
    assert analysis.next_sweep.sizes == [16, 64, 128]
    assert analysis.next_sweep.values[0] < analysis.p_c.value < analysis.next_sweep.values[-1]
