"""One small network that the tests write in many forms, and helpers to check what is read."""

import re
import warnings
from ast import literal_eval

import networkx as nx
import numpy as np

from tests.support import ROOT, signs

CASES = ROOT / "tests/data/networks"
NODES = ["ash", "birch", "cedar", "dill"]
LINKS = [(0, 1, 1), (0, 2, -1), (0, 3, 1), (1, 2, -1), (2, 3, 1)]
NAMED = [(NODES[u], NODES[v], sign) for u, v, sign in LINKS]
MATRIX = np.array([[0, 1, -1, 1], [1, 0, -1, 0], [-1, -1, 0, 1], [1, 0, 1, 0]])


def rows(template, positive=1, negative=-1):
    """Fill in the template for each link, and return the lines.

    Its fields are the nodes' names a and b, their numbers u and v from 1, the sign s and the row i.
    """
    lines = (
        template.format(
            a=NODES[u], b=NODES[v], u=u + 1, v=v + 1, s=positive if s > 0 else negative, i=i
        )
        for i, (u, v, s) in enumerate(LINKS)
    )
    return "".join(line + "\n" for line in lines)


def as_graph(attribute="sign", positive=1, negative=-1):
    return nx.Graph((u, v, {attribute: positive if s > 0 else negative}) for u, v, s in NAMED)


def is_sample(graph):
    """Return whether this is the sample, with its nodes named, or numbered from 0 or from 1."""
    return len(graph) == 4 and any(
        signs(graph) == {frozenset((names[u], names[v])): s for u, v, s in LINKS}
        for names in (NODES, range(4), range(1, 5))
    )


def outcome(function, *arguments, **options):
    """Return the function's result and its warnings, or None and the message of its ValueError."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            return function(*arguments, **options), " | ".join(str(w.message) for w in caught)
        except ValueError as error:
            return None, str(error)


def advice(message):
    """Return the options that a message suggests. Of several values for one, take the first."""
    pairs = re.findall(r'(\w+)=("[^"]*"|\w+)', message)[::-1]
    return {name: literal_eval(value) for name, value in pairs}
