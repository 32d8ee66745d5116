"""The class of the graphs that results return, which show as pictures in Jupyter."""

import io

import networkx as nx


class SignedGraph(nx.Graph):
    """An ordinary networkx graph that Jupyter shows as a picture."""

    def _repr_png_(self) -> bytes:
        # These are imported only now, because they load matplotlib.
        from triadyn.plots.canvas import new_axes
        from triadyn.plots.state import draw_graph

        ax = new_axes((5, 5))
        draw_graph(ax, self)
        picture = io.BytesIO()
        ax.figure.figure.savefig(picture, format="png")
        return picture.getvalue()
