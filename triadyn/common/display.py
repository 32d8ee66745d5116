"""The display of results, as lines of text in a terminal and as a table in Jupyter."""

from abc import ABC, abstractmethod
from html import escape


class Displayed(ABC):
    """A result that displays itself as labelled values. A subclass supplies them in `_lines`."""

    @abstractmethod
    def _lines(self) -> list[tuple[str, object]]:
        """Return each label with its value. A value of None is shown as "undefined"."""

    def _lines_as_text(self) -> list[tuple[str, str]]:
        return [(label, _value_as_text(value)) for label, value in self._lines()]

    def __repr__(self) -> str:
        """Write the labels and the values as two columns of text."""
        lines = self._lines_as_text()
        width = max(len(label) for label, _ in lines)
        return "\n".join(f"{label:<{width}}  {value}" for label, value in lines)

    def _repr_html_(self) -> str:
        """Write the same as an HTML table, which Jupyter shows."""
        left = 'style="text-align:left"'
        rows = (
            f"<tr><th {left}>{escape(label)}</th><td {left}>{escape(value)}</td></tr>"
            for label, value in self._lines_as_text()
        )
        return f"<table>{''.join(rows)}</table>"


def _value_as_text(value: object) -> str:
    if value is None:
        return "undefined"
    return f"{value:.10g}" if isinstance(value, float) else str(value)
