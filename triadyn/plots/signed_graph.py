"""The graph that results hand out."""

import io

import networkx as nx


class SignedGraph(nx.Graph):
    """An ordinary networkx graph that Jupyter shows as a picture."""

    def _repr_png_(self) -> bytes:
        from triadyn.plots.canvas import new_axes  # loads matplotlib
        from triadyn.plots.state import draw_graph

        picture, ax = io.BytesIO(), new_axes((5, 5))
        draw_graph(ax, self)
        ax.figure.figure.savefig(picture, format="png")
        return picture.getvalue()
