import inspect
from typing import Annotated, TypedDict, Unpack

import pytest

import triadyn
from triadyn.common.options import Option, public


class Group(TypedDict, total=False):
    max_time: Annotated[float | None, Option("It is unused with `average`.", default=5.0)]


def test_shared_options_are_documented_where_the_numpy_convention_puts_them():
    @public
    def command(**options: Unpack[Group]):
        """Do nothing.

        Returns
        -------
        None

        Examples
        --------
        None is needed.
        """

    assert command.__doc__.split("\n\n")[1:] == [
        "Returns\n-------\nNone",
        "Other Parameters\n----------------\nmax_time : float, optional\n"
        "    It is unused with average=. The default is 5.",
        "Examples\n--------\nNone is needed.\n",
    ]


def test_every_function_that_takes_rng_points_to_it_from_seed():
    functions = filter(inspect.isfunction, (getattr(triadyn, name) for name in triadyn.__all__))
    seeded = [each for each in functions if "rng" in inspect.signature(each).parameters]
    assert len(seeded) >= 9
    for function in seeded:
        with pytest.raises(TypeError, match=r"argument 'seed': did you mean rng=\?"):
            function("triangular", seed=1)


@pytest.mark.parametrize(
    ("function", "slip", "meant"),
    [
        ("simulate", "L", "size"),
        ("simulate", "T", "temperature"),
        ("simulate", "P", "p"),
        ("simulate", "n_runs", "runs"),
        ("simulate", "maxtime", "max_time"),
        ("sweep", "sizes", "size"),
        ("analyse", "size", "sizes"),
        ("simulate", "colour", None),
        ("exact", "seed", None),  # it draws no random numbers
    ],
)
def test_a_slip_gets_a_guess_only_if_a_keyword_fits(function, slip, meant):
    with pytest.raises(TypeError) as refusal:
        getattr(triadyn, function)("triangular", **{slip: 1})
    assert str(refusal.value).endswith(f"did you mean {meant}=?" if meant else repr(slip))
