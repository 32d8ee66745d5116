"""A picture of how a run ended."""

from matplotlib.axes import Axes

from triadyn.files.convert import AnyGraph, signed_graph
from triadyn.plots.canvas import or_new
from triadyn.plots.state import draw_graph, draw_lattice
from triadyn.simulating.result import Result


def plot_state(state: Result | AnyGraph, *, run: int = 0, ax: Axes | None = None) -> Axes:
    """Draw a signed graph, or the final state of one run of a `Result`.

    A small graph that is no lattice also gets its labels, and its positive links dotted.
    """
    ax = or_new(ax)
    if not isinstance(state, Result):
        draw_graph(ax, signed_graph(state))
        return ax
    final, topology = state._final(run), state._engine.model.topology
    if topology.torus:  # no networkx graph is built, however large the lattice
        ends = (topology.ends if final.ends is None else final.ends)[final.hostile]
        draw_lattice(ax, topology.torus, ends)
    else:
        draw_graph(ax, topology.signed(final.hostile, final.ends))
    ending = f"{'frozen' if final.frozen else 'not frozen'} at time {final.time:.6g}"
    title = f"{state.topology}, size {state.size}, p = {state.p:g}\n{ending}"
    ax.set_title(title, fontsize="medium")
    return ax
