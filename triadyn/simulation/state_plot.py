"""The function `plot_state`, which draws the signs of a graph or how a run ended."""

from matplotlib.axes import Axes

from triadyn.common.options import public
from triadyn.io.networks.network import NetworkLike, as_network
from triadyn.plots.canvas import or_new
from triadyn.plots.state import draw_graph, draw_lattice
from triadyn.simulation.result import Result


@public
def plot_state(state: Result | NetworkLike, *, run: int = 0, ax: Axes | None = None) -> Axes:
    """Draw a signed graph, or the final state of one run of a `Result`.

    Negative links are drawn thick, and their largest cluster has its own colour. A small graph also
    gets its positive links, drawn thin, and the labels of its nodes.

    Parameters
    ----------
    state : Result or graph
        A result of `simulate`, or a networkx or igraph graph whose links have signs.
    run : int, default 0
        Which run of a result to draw.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import triadyn
    >>> from matplotlib.figure import Figure
    >>> result = triadyn.simulate("square", size=8, p=0.6, runs=1, rng=1)
    >>> ax = triadyn.plot_state(result, ax=Figure().subplots())
    >>> print(ax.get_title())
    square lattice, periodic, size = 8
    local rule, k = 4, p = 0.6
    frozen at time 23.9375
    """
    ax = or_new(ax)
    if not isinstance(state, Result):
        draw_graph(ax, as_network(state).signed_graph())
        return ax
    topology, is_negative = state._final_state(run)
    if lattice := state._model.topology.lattice:
        draw_lattice(ax, lattice, topology.ends, is_negative)
    else:
        draw_graph(ax, topology.graph(is_negative))
    ax.set_title(state._title(_ending_in_words(state, run)), fontsize="medium")
    return ax


def _ending_in_words(result: Result, run: int) -> str:
    at_time = f"at time {result._runs['time'][run]:.6g}"
    if result._runs["frozen"][run]:
        return f"frozen {at_time}"
    if result._runs["jammed"][run]:
        return f"jammed {at_time}"
    return f"not frozen {at_time}" if result._model.can_freeze else at_time
