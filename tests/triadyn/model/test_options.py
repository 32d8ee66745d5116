import inspect

import pytest

import triadyn
from triadyn.common.options import declared_options
from triadyn.model.options import DESCRIBED, SWEPT, ModelOptions


@pytest.mark.parametrize("name", declared_options(ModelOptions))
def test_an_option_shows_everywhere(cli, monkeypatch, name):
    monkeypatch.setenv("COLUMNS", "200")
    for function in (triadyn.simulate, triadyn.sweep):
        assert name in inspect.signature(function).parameters
        assert f"\n{name} : " in function.__doc__
    assert f"--{name.replace('_', '-')} " in cli("run --help")[1]


def test_results_carry_the_options():
    result = triadyn.simulate("square", size=4, p=0.5, keep=0.9, runs=2)
    assert set(DESCRIBED) <= result.to_dict().keys() & set(dir(result))
    assert set(SWEPT) <= set(result.runs)
    assert (result.boundary, *result.runs["keep"]) == ("periodic", 0.9, 0.9)


def test_an_option_of_another_command_is_refused():
    with pytest.raises(TypeError, match="unexpected keyword argument 'keep'"):
        triadyn.exact("complete", size=4, p=0.5, keep=0.5)


def test_a_message_names_an_option_as_its_reader_types_it(cli):
    assert (
        "or a finite --max-time" in cli("run square --size 4 --rule heat-bath --temperature 1")[2]
    )
    with pytest.raises(ValueError, match="or a finite max_time="):
        triadyn.simulate("square", size=4, rule="heat-bath", temperature=1)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("square --size 4 --rule constrained --p 0.5", "does not use --p"),
        ("square --size 4 --p 0.5 --temperature 1", "does not use --temperature"),
        ("square --size 4 --rule heat-bath --max-time 1", "needs --temperature"),
        ("square --size 4 --rule heat-bath --temperature 0", "above 0"),
        ("square --size 4 --rule heat-bath --temperature 1 --max-time inf", "never freezes"),
        ("square --size 4 --rule best", "--rule must be local,"),
        ("square --size 4 --p 0.5 --boundary staggered", "--boundary periodic"),
        ("square --size 4 --p 0.5 --degree 3", "does not use --degree"),
        ("complete --size 4 --p 0.5 --boundary open", "does not use --boundary"),
        ("erdos-renyi --size 9 --p 0.5", "needs --degree"),
        ("erdos-renyi --size 9 --p 0.5 --degree 8.5", "at most 8"),
        ("erdos-renyi --size 9 --p 0.5 --degree 4 --rewire 0.1", "does not use --rewire"),
        ("watts-strogatz --size 9 --p 0.5 --degree 4", "needs --rewire"),
        ("barabasi-albert --size 9 --p 0.5 --degree 3", "2, 4, 6"),
        ("erdos-renyi --size 400 --p 0.5 --degree 100 --k 6", "--budget"),
        ("square --size 4 --p 0.5 --average 5", "FROM:TO"),
        ("square --size 4 --p 0.5 --average 5:2", "end later"),
        ("square --size 4 --p 0.5 --average 1:inf", "finite"),
        ("square --size 4 --p 0.5 --average 1:2 --max-time 3", "leave out --max-time"),
    ],
)
def test_an_option_that_does_not_fit_is_refused_by_name(cli, line, cause):
    code, out, said = cli(f"run {line}")
    assert (code, out, said.count("\n")) == (2, "", 1)
    assert cause in said
