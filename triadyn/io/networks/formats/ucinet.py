"""UCINET's DL files with one layer. igraph's reader refuses those that UCINET itself writes."""

import re

import numpy as np

from triadyn.io.networks.decoded import Listing, declared_nodes, from_entries
from triadyn.io.networks.options import Reading
from triadyn.io.text.columns import Column, encode
from triadyn.io.text.decoding import FileFault
from triadyn.io.text.rows import Row
from triadyn.io.text.values import as_labels

_LABELS = r"(?i)\b(?:(row|col|column|level|matrix)\s+)?labels\s*:"
_EMBEDDED = r"(?i)\b(?:(row|col|column)\s+)?labels\s*=?\s*embedded:?"
_SETTING = r"(?i)\b(n[rcm]?|format|diagonal)\b\s*=?\s*(\w+)"
_LAYOUTS = ("fullmatrix", "upperhalf", "lowerhalf", "edgelist1", "nodelist1")
_SHORT = {"fm": "full", "uh": "upper", "lh": "lower", "el1": "edge", "nl1": "node"}


def decode(text: str, reading: Reading) -> Listing:
    if not (start := re.search(r"(?i)\bdata\s*:", text)):
        raise FileFault("the DL file has no line data:")
    head, first = text[: start.start()], text.count("\n", 0, start.end()) + 1
    lines = enumerate(text[start.end() :].split("\n"), start=first)
    rows = [Row(number, words) for number, line in lines if (words := _words(line))]
    embedded = {(side or "both")[:3].lower() for side in re.findall(_EMBEDDED, head)}
    settings, labels = _head(re.sub(_EMBEDDED, " ", head))
    n, layout = _size(settings, labels), _layout(settings)
    above, beside = labels.get("col") or labels.get(""), labels.get("row") or labels.get("")
    if layout.endswith("1"):
        names = beside or above or ([] if embedded else [str(i + 1) for i in range(n)])
        return _lists(rows, names, layout == "edgelist1", bool(embedded))
    cells = [(line, cell) for line, row in rows for cell in row]
    if embedded & {"bot", "col"}:
        above, cells = [cell for _, cell in cells[:n]], cells[n:]
    labelled = bool(embedded & {"bot", "row"})
    present = _present(n, layout, settings.get("diagonal", "p")[0] != "a", labelled, len(cells))
    places = np.argwhere(present)
    places[:, 1] -= 1
    is_entry = places[:, 1] >= 0
    if labelled:
        beside = [cells[i][1] for i in np.flatnonzero(~is_entry).tolist()]
    names = beside or above or [str(i + 1) for i in range(n)]
    if len(set(names)) != n or sorted(above or names) != sorted(names):
        raise FileFault(f"expected the same {n} distinct labels for the rows and the columns")
    position = {name: i for i, name in enumerate(names)}
    places[:, 1] = np.array([position[name] for name in above or names])[places[:, 1]]
    values = Column.of("weight", (cell for _, cell in cells))
    kept = is_entry & values.are_links(reading.listed_values)[values.codes]
    numbers = np.array([line for line, _ in cells])[kept]
    return from_entries(as_labels(names), places[kept], values.select(kept), numbers)


def _words(text: str) -> list[str]:
    return [bare or quoted for quoted, bare in re.findall(r'"([^"]*)"|([^\s,]+)', text)]


def _head(head: str) -> tuple[dict[str, str], dict[str, list[str]]]:
    """The settings, and the labels by their kind."""
    plain, *parts = re.split(_LABELS, head)
    labels = {}
    for kind, part in zip(parts[::2], parts[1::2], strict=True):
        names, *more = re.split(r"(?i)(?=\b(?:format|diagonal|n[rcm]?)\s*=)", part, maxsplit=1)
        labels[(kind or "")[:3].lower()] = _words(names)
        plain += " " + "".join(more)
    return {key.lower(): value.lower() for key, value in re.findall(_SETTING, plain)}, labels


def _size(settings: dict[str, str], labels: dict[str, list[str]]) -> int:
    if settings.get("nm", "1") != "1":
        layers = ", ".join(labels.get("lev") or labels.get("mat") or ["unnamed"])
        raise FileFault(f"it holds {settings['nm']} layers ({layers}): keep one in a file")
    sizes = {settings[key] for key in ("n", "nr", "nc") if key in settings}
    if len(sizes) > 1:
        raise FileFault("its rows and columns are two kinds of nodes: list its links in a table")
    if not (size := "".join(sizes)).isdecimal():
        raise FileFault("the DL file does not give its number of nodes, as in n=5")
    return declared_nodes(int(size))


def _layout(settings: dict[str, str]) -> str:
    given = settings.get("format", "fullmatrix")
    for layout in _LAYOUTS:
        if layout.startswith(_SHORT.get(given, given)):
            return layout
    raise FileFault(f"the DL format {given} is not read: export it as {' or '.join(_LAYOUTS)}")


def _present(n: int, layout: str, diagonal: bool, labelled: bool, found: int) -> np.ndarray:
    """Which cells the data spell out, in a matrix with a column of labels in front."""
    expected = n * (n - 1) // (1 if layout == "fullmatrix" else 2) + n * (diagonal + labelled)
    if found != expected:
        raise FileFault(f"the matrix has {found} cells, not {expected}")
    lower = np.tri(n, k=-1, dtype=bool)
    present = (lower & (layout != "upperhalf")) | (lower.T & (layout != "lowerhalf"))
    np.fill_diagonal(present, diagonal)
    return np.column_stack([np.full(n, labelled), present])


def _lists(rows: list[Row], names: list[str], weighted: bool, embedded: bool) -> Listing:
    spelled, weights, lines = [], [], []
    for line, (first, *rest) in rows:
        if first == "!":
            raise FileFault("a second layer begins here: keep one in a file", line)
        if weighted and len(rest) > 2:
            raise FileFault("expected two nodes and a weight", line)
        for second in rest[:1] if weighted else rest:
            spelled += [end if embedded else _name(end, names, line) for end in (first, second)]
            weights.append(rest[1] if weighted and rest[1:] else None)
            lines.append(line)
        if not rest and embedded:
            names = [*names, first]
    labels, codes = encode(as_labels([*names, *spelled]))
    columns = [Column.of("weight", (w or "1" for w in weights))] if any(weights) else []
    return Listing(labels, codes[len(names) :].reshape(-1, 2), columns, lines=np.array(lines))


def _name(cell: str, names: list[str], line: int) -> str:
    if not (cell.isdecimal() and 1 <= int(cell) <= len(names)):
        raise FileFault(f"{cell!r} is not a node number from 1 to {len(names)}", line)
    return names[int(cell) - 1]
