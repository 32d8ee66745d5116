"""Making and saving figures."""

from pathlib import Path
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from triadyn.io.output import replacing

PICTURES = (".png", ".pdf", ".svg", ".jpg", ".jpeg")


def new_axes(size: tuple[float, float] = (6.4, 4.6)) -> Axes:
    """Axes for a file: they need no screen, and pyplot does not keep them."""
    return Figure(size, layout="constrained").add_subplot()


def or_new(ax: Axes | None) -> Axes:
    """The caller's axes, or new ones that pyplot and Jupyter will show."""
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.figure(layout="constrained").add_subplot()


def save(ax: Axes, path: Path, dpi: int = 120) -> None:
    figure: Any = ax.figure
    with replacing(path) as temporary:
        figure.savefig(temporary, dpi=dpi, format=path.suffix[1:].lower())
