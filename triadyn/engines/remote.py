"""Work for another process: packed once, as arrays and numbers rather than users' objects."""

import pickle
import warnings
from collections.abc import Callable
from functools import lru_cache

from triadyn.common.checks import TriadynWarning
from triadyn.engines.choice import engine_for
from triadyn.engines.dispatch import Done, Span, Work
from triadyn.engines.engine import Engine
from triadyn.model.description import Model


def pack(work: Work, model: Model, labelled: bool = False) -> bytes:
    """`labelled` sends the graph's labels and attributes too, for a user's function to see."""
    import cloudpickle  # it takes the functions of a script or a notebook too

    try:
        return cloudpickle.dumps((work, model if labelled else model.bare()))
    except Exception as error:  # pickling runs users' code, so it may raise anything
        raise ValueError(
            f"your function, or the graph that it needs, cannot be sent to a worker ({error})"
        ) from error


def run_packed(packed: bytes, span: Span, heartbeat: Callable[[], None]) -> Done:
    work, engine = unpacked(packed)
    return work(engine, span, heartbeat)


@lru_cache(maxsize=2)  # an engine holds its graph and its cycles
def unpacked(packed: bytes) -> tuple[Work, Engine]:
    work, model = pickle.loads(packed)
    with warnings.catch_warnings(action="ignore", category=TriadynWarning):  # the sender's to give
        return work, engine_for(model)
