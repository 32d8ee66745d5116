"""Three rules that a user might write, and a batch of runs with their final states."""

from triadyn.engines.batch import EVERY_RUN, Request
from triadyn.engines.choice import engine_for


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


def batch_of(model, seed, runs, **request):
    return engine_for(model).batch(seed, 0, runs, Request(states=EVERY_RUN, **request))
