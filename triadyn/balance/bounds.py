"""A number of which only bounds may be known."""

from typing import NamedTuple


class Bounds(NamedTuple):
    """The true value lies between `lower` and `upper`, both included."""

    lower: float
    upper: float

    @property
    def proved(self) -> bool:
        """Whether the bounds meet, so that the value is known."""
        return self.lower == self.upper

    def text(self, form: str = "") -> str:
        """Write the range in the given format, or one number if both bounds look the same in it.

        >>> Bounds(7, 7).text(), Bounds(0.5, 2).text(".1f")
        ('7', '0.5 to 2.0')
        """
        lower, upper = format(self.lower, form), format(self.upper, form)
        return lower if lower == upper else f"{lower} to {upper}"
