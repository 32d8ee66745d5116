"""A picture of how a run ended."""

import numpy as np
from matplotlib.axes import Axes

from triadyn.common.options import public
from triadyn.files.network import NetworkLike, as_network
from triadyn.plots.canvas import or_new
from triadyn.plots.state import draw_graph, draw_lattice
from triadyn.simulating.result import Result


@public
def plot_state(state: Result | NetworkLike, *, run: int = 0, ax: Axes | None = None) -> Axes:
    """Draw a signed graph, or the final state of one run of a `Result`.

    A small graph that is no lattice also gets its labels, and its positive links dotted.
    """
    ax = or_new(ax)
    if not isinstance(state, Result):
        draw_graph(ax, as_network(state).signed_graph())
        return ax
    (topology, hostile), lattice = state._final(run), state._model.topology.lattice
    if lattice:
        draw_lattice(ax, lattice, topology.ends_of(np.flatnonzero(hostile)))
    else:
        draw_graph(ax, topology.graph(hostile))
    frozen, time = (state._runs[name][run] for name in ("frozen", "time"))
    ending = f"{'frozen' if frozen else 'not frozen'} at time {time:.6g}"
    title = f"{state.topology}, size {state.size}, p = {state.p:g}\n{ending}"
    ax.set_title(title, fontsize="medium")
    return ax
