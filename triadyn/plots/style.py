"""One look for links, in every figure and on the page. It loads no matplotlib.

Hostile links are thick and dark, friendly ones thin and pale. That needs no colour, and unlike
dashes it still shows on a large lattice.
"""

from typing import NamedTuple

# Okabe and Ito's colours, which the colour-blind can tell apart.
BLUE, VERMILION, GREEN, GREY = "#0072B2", "#D55E00", "#009E73", "#808080"
FRUSTRATED = "#6A4C9C"


class Stroke(NamedTuple):
    colour: str
    width: float  # relative to a hostile link's


NEGATIVE_STYLE = Stroke(VERMILION, 1)
OUTSIDE_CLUSTER = Stroke(GREY, 0.7)  # hostile too, where the largest cluster is set off
POSITIVE_STYLE = Stroke("#6FAFD9", 0.3)
JUST_FLIPPED = Stroke("#F5D33B", 3.6)
