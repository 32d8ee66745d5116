from typing import Annotated, TypedDict, Unpack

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
