"""How results appear: as lines of text in a terminal, as a table or a picture in Jupyter."""

from abc import ABC, abstractmethod
from html import escape


class Displayed(ABC):
    @abstractmethod
    def _lines(self) -> list[tuple[str, object]]:
        """Each label with its value; None stands for undefined."""

    def _shown(self) -> list[tuple[str, str]]:
        return [(label, _text(value)) for label, value in self._lines()]

    def __repr__(self) -> str:
        lines = self._shown()
        width = max(len(label) for label, _ in lines)
        return "\n".join(f"{label:<{width}}  {value}" for label, value in lines)

    def _repr_html_(self) -> str:
        left = 'style="text-align:left"'
        rows = (
            f"<tr><th {left}>{escape(label)}</th><td {left}>{escape(value)}</td></tr>"
            for label, value in self._shown()
        )
        return f"<table>{''.join(rows)}</table>"


def _text(value: object) -> str:
    if value is None:
        return "undefined"
    return f"{value:.10g}" if isinstance(value, float) else str(value)
