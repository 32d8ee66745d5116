"""Sending work to another process, on this machine or on a cluster."""

import pickle
import warnings
from functools import lru_cache

from triadyn.common.checks import TriadynWarning
from triadyn.engines.choice import engine_for
from triadyn.engines.dispatch import Work
from triadyn.engines.engine import Engine
from triadyn.model.description import Model


def pack(work: Work, model: Model, labelled: bool = False) -> bytes:
    """Turn work and its model into bytes.

    The graph goes as plain arrays, because a user's labels and attributes may be large or may not
    pickle. With `labelled` they go along, so that the user's observables can see them.
    """
    import cloudpickle  # unlike pickle, it can send the functions of a script or a notebook

    try:
        return cloudpickle.dumps((work, model if labelled else model.bare()))
    except Exception as error:  # pickling runs users' code, so it may raise anything
        raise ValueError(
            f"your function, or the graph that it needs, cannot be sent to a worker ({error})"
        ) from error


@lru_cache(maxsize=2)  # only a few, because an engine holds its graph and its cycles
def unpacked(packed: bytes) -> tuple[Work, Engine]:
    """Return the work that `pack` was given, and an engine for its model."""
    work, model = pickle.loads(packed)
    # The sender has checked the model too, and has already given any warning about it.
    with warnings.catch_warnings(action="ignore", category=TriadynWarning):
        return work, engine_for(model)
