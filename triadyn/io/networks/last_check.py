"""The last check of a reading, which is the same for every format.

A file that is misread often gives an absurd result: no links at all, or links without the values
that the file holds. Such a result is refused, or gets a warning that names the cause.
"""

import re
import unicodedata
from collections.abc import Hashable, Iterator, Sequence

from triadyn.io.networks.decoded import LinkList
from triadyn.io.networks.links import MergedLinks
from triadyn.io.text.decoding import ReadError
from triadyn.io.text.names import suggests_signs, suggests_weights

_SAMPLE_VALUES = 5
_NESTED_NEGATIVE = re.compile(r"""(\w+)["']?\s*[:=]\s*["']?-\.?\d""")  # as in {"sign": -1}


def refuse_only_loops(listed: LinkList) -> None:
    """Refuse a table whose links are all loops, if its nodes could be in two other columns."""
    sources, targets = listed.ends.T
    if sum(bool(column.number) for column in listed.columns) > 1 and (sources == targets).all():
        raise ReadError(
            f"every link joins a node to itself, with {listed.origin}: give `source` and `target`"
        )


def doubts(listed: LinkList, merged: MergedLinks, lacks_negatives: bool) -> Iterator[str]:
    """Yield a warning for each indication that a file has been misread.

    `lacks_negatives` says that signs were looked for, and no link is negative.
    """
    if not len(listed.ends):
        yield "the file has no links"
    elif merged.loops == len(listed.ends):
        yield "no link is left, as every one joins a node to itself"
    elif not len(merged.ends):
        yield "no link is left, as every weight is missing or adds up to zero: check `sign`"
    for name, count in listed.unreceived.items():
        if count:
            yield f"values of {name} that belong to no link are ignored: {count}"
        elif lacks_negatives and _could_name_signs(name):
            yield f"the file declares {name} for its links, but no link has a value of it"
    if lacks_negatives:
        yield from _nested_signs(listed)
    yield from _similar_labels(listed.labels)


def _could_name_signs(name: str) -> bool:
    return suggests_signs(name) or suggests_weights(name)


def _nested_signs(listed: LinkList) -> Iterator[str]:
    """Warn of an attribute that is itself a record, and has negative signs or weights inside."""
    for column in listed.columns:
        first_values = map(str, column.values[:_SAMPLE_VALUES])
        if any(value.startswith(("{", "[")) for value in first_values):
            names = _NESTED_NEGATIVE.findall(" ".join(map(str, column.values)))
            if name := next(filter(_could_name_signs, dict.fromkeys(names)), None):
                yield (
                    f"no link is negative, but {column.title} has negative values of {name} inside "
                    "it: make them an attribute of the links"
                )


def _similar_labels(labels: Sequence[Hashable]) -> Iterator[str]:
    """Warn of the first two names that are so alike that they probably mean the same node."""
    if not labels or not isinstance(labels[0], str):
        return
    names = list(map(str, labels))
    # Treating all the names as one text is much faster, and shows whether any could be alike.
    joined = unicodedata.normalize("NFKC", "\0".join(names)).casefold()
    if len(set("".join(joined.split()).replace(".", "").split("\0"))) == len(names):
        return
    seen: dict[str, str] = {}
    for label in names:
        plain = " ".join(unicodedata.normalize("NFKC", label).casefold().split()).rstrip(".")
        first = seen.setdefault(plain, label)
        if first != label:
            yield (
                f"{first!r} and {label!r} differ only in case, spacing or form, and stay two nodes"
            )
            return
