"""How results appear: as lines of text in a terminal, as a table or a picture in Jupyter."""

import io
from abc import ABC, abstractmethod
from html import escape

import networkx as nx


class SignedGraph(nx.Graph):
    """An ordinary networkx graph that Jupyter shows as a picture."""

    def _repr_png_(self) -> bytes:
        from triadyn.plots.canvas import new_axes  # loads matplotlib
        from triadyn.plots.state import plot_state

        picture, ax = io.BytesIO(), plot_state(self, ax=new_axes((5, 5)))
        ax.figure.figure.savefig(picture, format="png")
        return picture.getvalue()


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
