"""Users' own functions of a run's final state, as columns."""

import threading
from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np

from refimpl.arrays import Array
from triadyn.engines.batch import Batch, Columns
from triadyn.model.topology import Topology

if TYPE_CHECKING:
    import networkx as nx


class FinalState:
    """How a run ended, for a function of your own: as arrays, or as a graph."""

    def __init__(self, topology: Topology, is_negative: Array) -> None:
        self._topology, self._is_negative = topology, is_negative

    @property
    def signs(self) -> Array:
        """+1 or -1 for each link."""
        return np.where(self._is_negative, -1, 1)

    @property
    def ends(self) -> Array:
        """The two node numbers of each link, read-only."""
        view = self._topology.ends.view()
        view.flags.writeable = False
        return view

    @property
    def labels(self) -> Sequence[Hashable]:
        """The label of each node number."""
        return self._topology.labels

    def graph(self) -> "nx.Graph":
        """A new networkx graph with a ``sign`` on each link. Much slower than the arrays."""
        return self._topology.graph(self._is_negative)


Observables = Mapping[str, Callable[[FinalState], float]]

_ONE_AT_A_TIME = threading.RLock()  # so that users' functions need not be thread-safe


def checked(observables: Any, taken: Collection[str]) -> Observables:
    if observables is None:
        return {}
    if not isinstance(observables, Mapping) or not all(
        isinstance(name, str) and callable(function) for name, function in observables.items()
    ):
        raise TypeError('`observables` must map names to functions, as in {"name": function}')
    for name in observables:
        if name in taken:
            raise ValueError(f"the table has a column {name!r} already: choose another name")
    return dict(observables)


def observe(observables: Observables, batch: Batch, heartbeat: Callable[[], None]) -> Columns:
    """The batch must hold the state of every run."""
    rows = []
    for run in sorted(batch.states):
        heartbeat()
        state = FinalState(batch.graphs[run], batch.states[run])
        with _ONE_AT_A_TIME:
            rows.append([value_of(*named, run, state) for named in observables.items()])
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
