"""Every public name has a NumPy docstring that passes numpydoc's validation."""

import inspect

import pytest
from numpydoc.validate import validate

import triadyn

NOT_REQUIRED = {
    "GL01",  # The summary starts on the line of the quotes, as ruff's rule D212 wants.
    "ES01",  # An extended summary, a section See Also and a name for a result are optional.
    "SA01",
    "RT02",
}
NAMES = [name for name in triadyn.__all__ if not name.startswith("_")]


def faults(path, also_allowed=()):
    errors = validate(path)["errors"]
    return [(path, text) for code, text in errors if code not in {*NOT_REQUIRED, *also_allowed}]


@pytest.mark.parametrize("name", NAMES)
def test_a_public_name_has_parameters_returns_and_an_example(name):
    thing = getattr(triadyn, name)
    if not inspect.isclass(thing):
        assert faults(f"triadyn.{name}") == []
        return
    # Users get these classes as results, so they list attributes rather than parameters.
    assert faults(f"triadyn.{name}", also_allowed=["PR01"]) == []
    for attribute, member in vars(thing).items():
        if inspect.isfunction(member) and not attribute.startswith("_"):
            assert faults(f"triadyn.{name}.{attribute}", also_allowed=["EX01"]) == []


def test_a_bare_docstring_is_reported():
    found = " ".join(text for _, text in faults("refimpl.clock.attempts_by"))
    assert all(part in found for part in ("not documented", "No Returns", "No examples"))


def test_the_shared_options_are_in_the_help():
    help = triadyn.simulate.__doc__
    assert help.index("max_time : float") < help.index("encoding : str")
