"""Collecting the nodes and links of a GraphML, GEXF or GML file as they are found.

All three formats give each link a record of attributes. These go straight into columns here, so
that the memory grows only with the links and their values.
"""

from array import array
from collections import Counter, defaultdict
from collections.abc import Callable
from itertools import chain, compress, count, repeat
from typing import Any, NamedTuple

import numpy as np

from triadyn.io.networks.attributes import Attributes, typed
from triadyn.io.networks.decoded import LinkList, with_labels
from triadyn.io.text.columns import Column, encode
from triadyn.io.text.decoding import ReadError

# A value may have no key, as the weight in <edge weight="2"> has none. It is then stored under its
# name with this in front, so that it is not mixed up with a key that has that name as its id.
NO_KEY = "@"


class Key(NamedTuple):
    """The declaration of an attribute. The nodes and the links refer to it by an id."""

    name: str
    type: str | None = None
    default: str = ""


class Contents:
    """What has been found in a file so far. Attributes are text, under the ids of their keys."""

    def __init__(self) -> None:
        self.node_keys: dict[Any, Key] = {NO_KEY + axis: Key(axis, "double") for axis in "xy"}
        self.link_keys: dict[Any, Key] = {}
        self.nodes: dict[Any, dict[Any, Any]] = {}  # the attributes of each node, by its id
        # For each key, the text that each link has for it, by the link's index.
        self.link_values: dict[Any, dict[int, str]] = defaultdict(dict)
        self.stray_keys: Counter[Any] = Counter()  # counts the values that lie outside every link
        # The ids that the links end at are numbered 0, 1, 2, ... as they first appear.
        self._end_codes: dict[Any, int] = defaultdict(count().__next__)
        self._ends = array("i")  # those numbers, two for each link

    def add_link(self, source: str | None, target: str | None) -> int:
        """Add a link between the nodes with these ids, and return its index."""
        self._ends.append(self._end_codes[source])
        self._ends.append(self._end_codes[target])
        return len(self._ends) // 2 - 1

    def add_links(self, sources: list[str], targets: list[str], values: dict[str, Any]) -> None:
        """Add many links, with a column of `values` for each key. None stands for no value."""
        first = len(self._ends) // 2
        ends = chain.from_iterable(zip(sources, targets, strict=True))
        self._ends.extend(map(self._end_codes.__getitem__, ends))
        for key_id, texts in values.items():
            is_given = [text is not None for text in texts]
            if any(is_given):  # otherwise this key may not be one for links at all
                self.link_values[key_id].update(compress(enumerate(texts, first), is_given))

    def link_list(self, is_directed: bool = False, as_id: Callable[[Any], str] = str) -> LinkList:
        """List the links, with a column for each of their attributes.

        `as_id` turns the source or the target of a link, as it was given, into a node's id.
        """
        if None in self.nodes:
            raise ReadError("there is a node without 'id'")
        for no_id in (None, ""):
            if no_id in self._end_codes and no_id not in self.nodes:
                end = "target" if self._ends.index(self._end_codes[no_id]) % 2 else "source"
                raise ReadError(f"there is an edge without {end!r}")
        # The nodes are numbered in the order in which they are declared, even after their links.
        labels, numbers = encode([*self.nodes, *map(as_id, self._end_codes)])
        ends = numbers[len(self.nodes) :][np.asarray(self._ends)].reshape(-1, 2)
        node_data, named_by = self._node_data(labels)
        listed = LinkList(labels, ends, [], node_data=node_data)
        self._add_columns(listed)
        if is_directed:  # seeded runs and stored sweeps depend on this order, which is networkx's
            order = np.argsort(ends[:, 0], kind="stable")
            listed.ends = ends[order]
            listed.columns = [column.select(order) for column in listed.columns]
        return with_labels(listed, named_by)

    def link_key(self, key_id: Any) -> Key:
        """Return the key with this id. Cytoscape declares those of its links as keys for nodes."""
        return self.link_keys.get(key_id) or self._node_key(key_id)

    def _node_key(self, key_id: Any) -> Key:
        return self.node_keys.get(key_id) or Key(str(key_id).removeprefix(NO_KEY))

    def _add_columns(self, listed: LinkList) -> None:
        """Make one column for each name. networkx declares a name once for each of its types."""
        ids_by_name = defaultdict(list)
        for key_id in dict.fromkeys([*self.link_values, *self.link_keys]):
            ids_by_name[self.link_key(key_id).name].append(key_id)
        for name, ids in ids_by_name.items():
            ids.sort(key=_is_key)  # later values replace earlier ones, so those with a key win
            texts = self.link_values.pop(ids[0], {})
            for other in ids[1:]:
                texts |= self.link_values.pop(other, {})
            keys = [self.link_key(key_id) for key_id in reversed(ids)]
            default = next((key.default for key in keys if key.default), "")
            if not (default or any(texts.values())):
                listed.unreceived[name] = 0
                continue
            values, codes = encode(map(texts.get, range(len(listed.ends)), repeat(default)))
            if keys[0].type == "boolean":  # its 0 and 1 are not weights
                values = [str(typed(value, "boolean")) for value in values]
            listed.columns.append(Column(name, values, codes))
            if keys[0].type and len(keys) == 1:
                listed.types[name] = keys[0].type
        for key_id, number in self.stray_keys.items():
            listed.unreceived[self.link_key(key_id).name] = number

    def _node_data(self, ids: list[Any]) -> tuple[list[Attributes], list[Attributes]]:
        """Return the attributes of each node, and then those of them that may serve as its name.

        Programs depend on the names, so a default or a value without a key, such as the label in
        yEd's drawing, never replaces an id.
        """
        keys = self.node_keys
        defaults = {key.name: typed(key.default, key.type) for key in keys.values() if key.default}
        if not any(self.nodes.values()):
            return [defaults.copy() for _ in ids], []
        node_data: list[Attributes] = []
        named_by: list[Attributes] = []
        for node in ids:
            with_key: dict[str, Any] = {}
            without_key: dict[str, Any] = {}
            for key_id, text in self.nodes.get(node, {}).items():
                name, kind, _ = self._node_key(key_id)
                values = with_key if key_id in keys or _is_key(key_id) else without_key
                values[name] = typed(text, kind)
            node_data.append(defaults | without_key | with_key)
            named_by.append(with_key)
        return node_data, named_by


def _is_key(key_id: Any) -> bool:
    return not str(key_id).startswith(NO_KEY)
