"""What the name of a column or attribute suggests about its contents."""

import re
from collections.abc import Sequence
from itertools import combinations

SIGN_NAMES = ("sign", "weight", "rating")  # the usual names of the signs, in order of preference

# These match the `column_name` of a link's first node and of its second.
_ID = "(node)?(id|name|label)?"
SOURCE = re.compile(f"(source|src|from|sender|ego|tail){_ID}|(node|id|vertex|v)[1a]|u|i")
TARGET = re.compile(f"(target|tgt|dst|to|receiver|alter|head){_ID}|(node|id|vertex|v)[2b]|v|j")

_SIGNS = "sign signs signed polarity valence sentiment rating tone trust stance vote"
_WEIGHTS = "weight weights w value val score strength correlation corr cor r rho effect relation"
_TIMES = "year yr date time timestamp datetime month week day period wave"
_ROW_NUMBERS = ("", "unnamed0", "index", "id", "row", "edge", "edgeid", "key")
_LAYERS = ("layer", "layerid", "network", "networkid")
_PAIRED_WORDS = """1/2 0/1 a/b i/j x/y u/v from/to source/target src/dst src/tgt left/right
    first/second who/whom rater/ratee rater/rated trustor/trustee regulator/target"""
_PAIRS = {tuple(pair.split("/")) for pair in _PAIRED_WORDS.split()}


def column_name(cell: str) -> str:
    """Reduce a header cell to lower-case letters and digits, the form in which names are compared.

    >>> column_name(" From_Node ID ")
    'fromnodeid'
    """
    return re.sub(r"[\W_]", "", cell).lower()


def suggests_signs(name: str) -> bool:
    """Return whether one of the name's words is "sign", "polarity" or the like.

    >>> suggests_signs("edgeSign"), suggests_signs("significance")
    (True, False)
    """
    return _contains_any(name, _SIGNS)


def suggests_weights(name: str) -> bool:
    """Return whether one of the name's words is "weight", "score" or the like."""
    return _contains_any(name, _WEIGHTS)


def suggests_time(name: str) -> bool:
    """Return whether one of the name's words is "year", "date" or the like."""
    return _contains_any(name, _TIMES)


def suggests_row_numbers(name: str) -> bool:
    """Return whether the name is blank, "index", "id" or the like."""
    return column_name(name) in _ROW_NUMBERS


def suggests_layers(name: str) -> bool:
    """Return whether the column seems to say which of several networks a link belongs to."""
    return column_name(name) in _LAYERS


def paired_names(names: Sequence[str]) -> list[tuple[int, int]]:
    """Return the positions of the names that come as a pair, as the two ends of a link do.

    >>> paired_names(["year", "actor1", "actor2", "stateA", "stateB"])
    [(1, 2), (3, 4)]
    """
    pairs = []
    for (i, first), (j, second) in combinations(enumerate(map(_words, names)), 2):
        if len(first) != len(second) or names[i].isdecimal():
            continue
        differences = [(a, b) for a, b in zip(first, second, strict=True) if a != b]
        differ_in_one_word = len(differences) == 1 and differences[0] in _PAIRS
        # In "statea" and "stateb", the letter is not a word of its own.
        end_in_a_and_b = names[i][-1:] in "aA" and names[j].lower() == names[i][:-1].lower() + "b"
        if differ_in_one_word or end_in_a_and_b:
            pairs.append((i, j))
    return pairs


def _words(name: str) -> list[str]:
    """Split a name into lower-case words and numbers, also where it is in camelCase."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)
    return re.findall(r"[^\W\d_]+|\d+", spaced.lower())


def _contains_any(name: str, words: str) -> bool:
    return not set(words.split()).isdisjoint(_words(name))
