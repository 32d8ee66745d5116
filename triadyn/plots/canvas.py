"""Create axes to draw on, and save their figure."""

from pathlib import Path
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from triadyn.io.output import replacing

PICTURES = (".png", ".pdf", ".svg", ".jpg", ".jpeg")  # the suffixes that a picture's file may have


def new_axes(size: tuple[float, float] = (6.4, 4.6)) -> Axes:
    """Create axes for a file, with a size in inches. They need no screen, and bypass pyplot."""
    return Figure(size, layout="constrained").add_subplot()


def or_new(ax: Axes | None) -> Axes:
    """Return the caller's axes, or else new ones that pyplot and Jupyter will show."""
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.figure(layout="constrained").add_subplot()


def save(ax: Axes, path: Path, dpi: int = 120) -> None:
    """Save the whole figure of these axes. An older file is replaced only once that has worked."""
    figure: Any = ax.figure
    with replacing(path) as temporary:
        figure.savefig(temporary, dpi=dpi, format=path.suffix[1:].lower())
