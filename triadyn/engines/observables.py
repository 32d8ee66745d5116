"""A user's own functions of a run's final state, which become columns of the table of runs."""

import threading
from collections.abc import Callable, Hashable, Mapping, Sequence
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np

from refimpl.arrays import Array
from triadyn.engines.averages import DRIFTS, STATIONARY
from triadyn.engines.batch import LATER_COLUMNS, MEASURED, Batch, Columns, Heartbeat
from triadyn.model.options import SWEPT
from triadyn.model.topology import Topology

if TYPE_CHECKING:
    import networkx as nx


class FinalState:
    """A final state tells an observable of your own how one run ended.

    An observable is a function from a `FinalState` to a number, which you pass to `simulate` or
    `sweep`. Nodes are numbered from 0, and `signs` and `ends` list the links in the same order.

    Attributes
    ----------
    signs : numpy.ndarray
        The sign of each link, +1 or -1.
    ends : numpy.ndarray
        One row for each link, with the numbers of its two nodes.
    labels : sequence
        The label that each node has in your graph.

    Examples
    --------
    >>> import triadyn
    >>> def enemies_of_node_0(state):
    ...     touches_node_0 = (state.ends == 0).any(axis=1)
    ...     return (state.signs[touches_node_0] < 0).sum()
    >>> observables = {"enemies": enemies_of_node_0}
    >>> result = triadyn.simulate("square", size=4, p=0.5, runs=5, rng=1, observables=observables)
    >>> result.runs["enemies"].tolist()
    [0.0, 2.0, 0.0, 2.0, 3.0]
    """

    def __init__(self, topology: Topology, is_negative: Array) -> None:
        self._topology = topology
        self._is_negative = is_negative

    @property
    def signs(self) -> Array:
        """The sign of each link, +1 or -1."""
        return np.where(self._is_negative, -1, 1)

    @property
    def ends(self) -> Array:
        """The two node numbers of each link, as a read-only array."""
        view = self._topology.ends.view()
        view.flags.writeable = False
        return view

    @property
    def labels(self) -> Sequence[Hashable]:
        """The label of each node, in the order of the node numbers."""
        return self._topology.labels

    def graph(self) -> "nx.Graph":
        """Build the state as a graph. This is much slower than using `signs` and `ends`.

        Returns
        -------
        networkx.Graph
            A new graph, whose links have the attribute ``sign``.
        """
        return self._topology.graph(self._is_negative)


Observables = Mapping[str, Callable[[FinalState], float]]

_ONE_AT_A_TIME = threading.RLock()  # so that users' functions need not be thread-safe
_RESERVED_NAMES = {*SWEPT, *MEASURED, *STATIONARY, *DRIFTS, "run", "time", "block"} - {
    *LATER_COLUMNS
}


def checked_observables(observables: Any) -> Observables:
    """Check the argument `observables`, and return it as a dictionary, which may be empty."""
    if observables is None:
        return {}
    if not isinstance(observables, Mapping) or not all(
        isinstance(name, str) and callable(function) for name, function in observables.items()
    ):
        raise TypeError('`observables` must map names to functions, as in {"name": function}')
    if taken := [name for name in observables if name in _RESERVED_NAMES]:
        raise ValueError(f"the table has a column {taken[0]!r} already: choose another name")
    return dict(observables)


def observe(observables: Observables, batch: Batch, heartbeat: Heartbeat) -> Columns:
    """Return a column for each observable. The batch must hold the final state of every run."""
    rows = []
    for run in sorted(batch.states):
        heartbeat()
        state = FinalState(batch.graphs[run], batch.states[run])
        with _ONE_AT_A_TIME:
            row = [value_of(name, function, run, state) for name, function in observables.items()]
        rows.append(row)
    return dict(zip(observables, np.transpose(rows), strict=True))


def value_of(name: str, function: Callable[..., Any], run: int, state: FinalState) -> float:
    """Evaluate one observable, with an error that names it if it fails."""
    try:
        value = function(state)
    except Exception as error:
        raise ValueError(
            f"the observable {name!r} raised {type(error).__name__} in run {run}: {error}. It is "
            "given a FinalState, which has signs, ends, labels and graph()"
        ) from error
    if not isinstance(value, Real | np.bool_):
        raise TypeError(f"the observable {name!r} must return one number, not {value!r:.60}")
    return float(value)
