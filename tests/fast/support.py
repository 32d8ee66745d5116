"""Models of every rule, and their runs with all that an engine can record."""

from types import SimpleNamespace

from hypothesis import strategies as st

from tests.support import ps
from triadyn.running.batch import EVERY_RUN, Request
from triadyn.running.choice import engine_for


def davis(signs):
    """Leaves some frustrated cycles alone."""
    return [(signs.count(-1) == 1) / len(signs)] * len(signs)


def restless(signs):
    """Acts on some balanced cycles too, not always, and looks at a link's neighbours."""
    beside = [(signs[i - 1], signs[(i + 1) % len(signs)]) for i in range(len(signs))]
    return [
        (0.9 if sign < 0 else 0.2) * (-1 in two) / len(signs)
        for sign, two in zip(signs, beside, strict=True)
    ]


def hesitant(signs):
    """Acts on just the frustrated cycles, but not always."""
    return [signs.count(-1) % 2 * (0.8 if sign < 0 else 0.3) / len(signs) for sign in signs]


RULES = {
    "local": ps.map(lambda p: {"p": p}),
    "constrained": st.just({"rule": "constrained"}),
    "heat-bath": st.floats(0.3, 8).map(lambda t: {"rule": "heat-bath", "temperature": t}),
    "own": st.sampled_from([davis, restless, hesitant]).map(lambda rule: {"rule": rule}),
}


def batch_of(model, seed, runs, **request):
    return engine_for(model).batch(seed, 0, runs, Request(states=EVERY_RUN, **request))


def recorded(model, seed, times=(), run=0):
    """A run's row, its final state, its flips, and the batch that ends with it."""
    batch = batch_of(model, seed, run + 1, times=times, cluster_sizes=True, traces=True)
    row = SimpleNamespace(**{name: column[run] for name, column in batch.columns.items()})
    links = batch.graphs[run].labelled(batch.graphs[run].ends)
    flips = [([links[i] for i in flip[:-1]], links[flip[-1]]) for flip in batch.traces[run]]
    return row, batch.graphs[run].graph(batch.states[run]), flips, batch
