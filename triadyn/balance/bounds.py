"""A number of which only bounds may be known."""

from typing import NamedTuple


class Bounds(NamedTuple):
    lower: float
    upper: float

    @property
    def proved(self) -> bool:
        return self.lower == self.upper

    def text(self, form: str = "") -> str:
        """
        >>> Bounds(7, 7).text(), Bounds(0.5, 2).text(".1f")
        ('7', '0.5 to 2.0')
        """
        return " to ".join(dict.fromkeys(format(end, form) for end in self))
