"""What the name of a column or attribute says of its contents."""

import re
from collections.abc import Sequence
from itertools import combinations

SIGN_NAMES = ("sign", "weight", "rating")  # taken without a look at the values, in this order

_ID = "(node)?(id|name|label)?"
SOURCE = re.compile(f"(source|src|from|sender|ego|tail){_ID}|(node|id|vertex|v)[1a]|u|i")
TARGET = re.compile(f"(target|tgt|dst|to|receiver|alter|head){_ID}|(node|id|vertex|v)[2b]|v|j")

_SIGNS = "sign signs signed polarity valence sentiment rating tone trust stance vote"
_AMOUNTS = "weight weights w value val score strength correlation corr cor r rho effect relation"
_TIMES = "year yr date time timestamp datetime month week day period wave"
_COUNTERS = ("", "unnamed0", "index", "id", "row", "edge", "edgeid", "key")
_LAYERS = ("layer", "layerid", "network", "networkid")
_TWINS = """1/2 0/1 a/b i/j x/y u/v from/to source/target src/dst src/tgt left/right first/second
    who/whom rater/ratee rater/rated trustor/trustee regulator/target""".split()  # noqa: SIM905


def column_name(cell: str) -> str:
    """A header cell without case, spacing or punctuation.

    >>> column_name(" From_Node ID ")
    'fromnodeid'
    """
    return re.sub(r"[\W_]", "", cell).lower()


def tells_of_signs(name: str) -> bool:
    """
    >>> tells_of_signs("edgeSign"), tells_of_signs("significance")
    (True, False)
    """
    return _mentions(name, _SIGNS)


def tells_of_amounts(name: str) -> bool:
    return _mentions(name, _AMOUNTS)


def tells_of_time(name: str) -> bool:
    return _mentions(name, _TIMES)


def tells_of_counting(name: str) -> bool:
    return column_name(name) in _COUNTERS


def tells_of_layers(name: str) -> bool:
    return column_name(name) in _LAYERS


def twins(names: Sequence[str]) -> list[tuple[int, int]]:
    """The places of names that come as a pair.

    >>> twins(["year", "actor1", "actor2", "stateA", "stateB"])
    [(1, 2), (3, 4)]
    """
    pairs = []
    for (i, first), (j, second) in combinations(enumerate(map(_words, names)), 2):
        if len(first) == len(second) and not names[i].isdecimal():
            differences = [(a, b) for a, b in zip(first, second, strict=True) if a != b]
            lettered = names[i][-1:] in "aA" and names[j].lower() == names[i][:-1].lower() + "b"
            if lettered or (len(differences) == 1 and "/".join(differences[0]) in _TWINS):
                pairs.append((i, j))
    return pairs


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower())


def _mentions(name: str, words: str) -> bool:
    return not set(words.split()).isdisjoint(_words(name))
