import dataclasses
import inspect
import re

import pytest

import triadyn
from triadyn.common.options import declared_options
from triadyn.io.networks.options import ReadingOptions
from triadyn.model.description import Model, make_model
from triadyn.model.options import DESCRIBED, SWEPT, ModelOptions


@pytest.mark.parametrize("name", declared_options(ModelOptions))
def test_an_option_shows_everywhere(cli, monkeypatch, name):
    monkeypatch.setenv("COLUMNS", "200")
    for function in (triadyn.simulate, triadyn.sweep):
        assert name in inspect.signature(function).parameters
        assert f"\n{name} : " in function.__doc__
    assert re.search(f"--{name.replace('_', '-')}[ ,]", cli("run --help")[1])


def test_every_option_has_its_field_in_the_model():
    fields = {field.name for field in dataclasses.fields(Model)}
    missing = declared_options(ModelOptions).keys() - declared_options(ReadingOptions) - fields
    assert missing == {"engine"}, "add a field to Model for each new option"


def test_a_model_can_be_made_again_from_its_options():
    model = make_model("square", size=4, rule="heat-bath", temperature=2, average=(1, 2))
    assert list(model.options) == list(declared_options(ModelOptions))
    assert (model.options["rule"], model.options["engine"]) == ("heat-bath", "auto")
    assert model.changed().options == model.options
    assert model.changed(temperature=3).describe() == model.describe() | {"temperature": 3}


def test_an_average_needs_two_times():
    with pytest.raises(ValueError, match="average must be two times"):
        triadyn.simulate("square", size=4, p=0.5, average=5)


def test_a_graph_with_too_many_links_to_number_is_refused(monkeypatch):
    monkeypatch.setattr("triadyn.common.memory.available_memory", lambda: (10**15, "this test"))
    with pytest.raises(ValueError, match="more than 2,147,483,647 links"):
        make_model("complete", size=70_000, p=0.5)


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
        ("square --size 4 --rule heat-bath --temperature -1", "--temperature must be"),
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
        ("square --size 4 --p 0.5 --k 1001", "has only 16 nodes"),
        ("square --size 4 --p 0.5 --start given --positive 0.3", "--positive sets a random start"),
        ("square --size 4 --p 0.5 --sheet one", "--sheet is for files"),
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
