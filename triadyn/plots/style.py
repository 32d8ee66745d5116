"""The colours and line widths of all figures, and of the interactive page.

Negative links are thick and dark, and positive ones thin and pale. That difference survives
printing in grey, and unlike dashes it still shows on a large lattice. This module does not import
matplotlib, so the page can use it cheaply.
"""

from typing import NamedTuple

# Okabe and Ito's colours, which colour-blind readers can tell apart.
BLUE, VERMILION, GREEN, GREY = "#0072B2", "#D55E00", "#009E73", "#808080"
FRUSTRATED = "#6A4C9C"  # the colour of frustrated cycles


class Stroke(NamedTuple):
    """How a group of links is drawn."""

    colour: str
    width: float  # relative to that of a negative link


NEGATIVE_STYLE = Stroke(VERMILION, 1)
OUTSIDE_CLUSTER = Stroke(GREY, 0.7)  # negative links outside the largest cluster
POSITIVE_STYLE = Stroke("#6FAFD9", 0.3)
JUST_FLIPPED = Stroke("#F5D33B", 3.6)  # a highlight behind the link that has just flipped
