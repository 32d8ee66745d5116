"""A picture of how a run ended."""

from matplotlib.axes import Axes

from triadyn.common.options import public
from triadyn.io.networks.network import NetworkLike, as_network
from triadyn.plots.canvas import or_new
from triadyn.plots.captions import rule_caption
from triadyn.plots.state import draw_graph, draw_lattice
from triadyn.simulation.result import Result


@public
def plot_state(state: Result | NetworkLike, *, run: int = 0, ax: Axes | None = None) -> Axes:
    """Draw a signed graph, or the final state of one run of a `Result`.

    Negative links are thick. A small graph also gets its positive links, thin, and its labels.
    """
    ax = or_new(ax)
    if not isinstance(state, Result):
        draw_graph(ax, as_network(state).signed_graph())
        return ax
    (topology, is_negative), lattice = state._final(run), state._model.topology.lattice
    if lattice:
        draw_lattice(ax, lattice, topology.ends, is_negative)
    else:
        draw_graph(ax, topology.graph(is_negative))
    frozen, jammed, time = (state._runs[name][run] for name in ("frozen", "jammed", "time"))
    unended = "not frozen " if state._model.can_freeze else ""
    ending = "frozen " if frozen else "jammed " if jammed else unended
    title = f"{state.topology}, size {state.size}, {rule_caption(state._model.describe())}"
    ax.set_title(f"{title}\n{ending}at time {time:.6g}", fontsize="medium")
    return ax
