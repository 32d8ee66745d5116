"""Which attributes of a network a format can hold, and under which names."""

import datetime
import re
from collections.abc import Collection, Hashable
from typing import Any

import numpy as np

from triadyn.common.checks import warn
from triadyn.io.networks.attributes import Attributes
from triadyn.io.networks.decoded import are_counters
from triadyn.io.text.names import column_name, suggests_layers

NOT_IN_XML = re.compile(r"[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")  # characters
_GML_GRAPH_KEYS = ("directed", "multigraph", "node", "edge")


class WritableAttributes:
    """Converts attributes for the format with this suffix, and remembers those that it cannot hold.

    A name that the format uses for something else, such as "id" in GML, gets "original_" in front.
    """

    def __init__(self, suffix: str) -> None:
        self.suffix = suffix
        self.lost: set[str] = set()

    def of_graph(self, data: Attributes) -> dict[str, Any]:
        """Convert the attributes of the whole graph."""
        # networkx keeps GraphML's defaults under these names, and writes them as such.
        own = {key: data[key] for key in data if key not in ("node_default", "edge_default")}
        return self._converted(own, reserved=_GML_GRAPH_KEYS if self.suffix == ".gml" else ("id",))

    def of_node(self, label: Hashable, data: Attributes) -> dict[str, Any]:
        """Convert the attributes of a node. Its ``pos`` becomes x and y, except in an edge list."""
        own = dict(data)
        position = _position(own)
        if position:
            del own["pos"]
        if self.suffix == ".gml":  # the node's name is written as its label
            return self._converted(_without_name(own, "label", label) | position, ("id", "label"))
        if self.suffix != ".graphml":
            return self._converted(_without_name(_without_name(own, "label", label), "name", label))
        if are_counters([str(label)]):  # a label would replace such a name when the file is read
            return self._converted(_without_name(own, "label", label) | position, ("label",))
        return self._converted(own | position)

    def of_link(self, data: Attributes) -> dict[str, Any]:
        """Convert the attributes of a link, other than its sign."""
        own = {key: value for key, value in data.items() if key != "sign"}
        # An attribute such as "Sign" or "layer" would change how the file is read.
        reserved = [key for key in map(str, own) if _guides_reading(key)]
        return self._converted(own, reserved)

    def warn_of_losses(self) -> None:
        """Name the attributes of which some values were left out."""
        if self.lost:
            names = ", ".join(sorted(self.lost))
            warn(f"a {self.suffix} file cannot hold the values of {names}, which are left out")

    def _converted(self, data: Attributes, reserved: Collection[str] = ()) -> dict[str, Any]:
        converted = {}
        for key, value in data.items():
            if value is None:
                continue
            name = f"original_{key}" if key in reserved else str(key)
            if self.suffix == ".gml":  # its keys are ASCII words that start with a letter
                name = re.sub(r"^(?![A-Za-z])", "key_", re.sub(r"(?a)\W", "_", name))
            plain = self._plain(value)
            if plain is None or name in converted or not name or NOT_IN_XML.search(name):
                self.lost.add(str(key))
            else:
                converted[name] = plain
        return converted

    def _plain(self, value: Any) -> Any:
        """Return the value as a number or text, or None. Only GML has lists and dictionaries."""
        if isinstance(value, np.generic | np.ndarray):
            value = value.tolist()
        if isinstance(value, datetime.date | datetime.time):
            return value.isoformat()
        if isinstance(value, str):
            return None if NOT_IN_XML.search(value) else str(value)
        if type(value) in (bool, int, float):
            return value
        if self.suffix == ".gml" and isinstance(value, dict):
            return self._converted(value)
        if self.suffix == ".gml" and isinstance(value, list | tuple):
            items = [self._plain(item) for item in value]
            is_flat = not any(item is None or isinstance(item, list) for item in items)
            return items if items and is_flat else None
        return None


def _position(data: Attributes) -> dict[str, float]:
    """Return x and y if ``pos`` is a pair of numbers, and otherwise nothing."""
    try:
        x, y = np.asarray(data["pos"], float).tolist()
    except (KeyError, TypeError, ValueError):
        return {}
    return {"x": x, "y": y}


def _without_name(data: Attributes, key: str, label: Hashable) -> dict[Any, Any]:
    """Leave out the attribute `key` if it only repeats the node's name."""
    return {name: value for name, value in data.items() if name != key or str(value) != str(label)}


def _guides_reading(name: str) -> bool:
    return column_name(name) in ("source", "target", "sign") or suggests_layers(name)
