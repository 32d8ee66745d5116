"""Parsing the XML formats in one pass, with little of the file in memory as a tree.

We do not use the readers of networkx and igraph. They refuse a whole file for an attribute that we
never use, or pass over parts of it without a warning.
"""

import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from functools import lru_cache
from xml.etree.ElementTree import Element, ParseError, TreeBuilder, XMLParser
from xml.parsers import expat

from triadyn.io.text.decoding import ReadError

_BLOCK = 2**12  # characters parsed at a time; a small tree stays in the processor's cache
_DECLARATION = re.compile(r"\s*(<\?xml[^>]*>)?")
_ROOT = re.compile(r"(<(?:graphml|gexf))([\s>][^<]*)")
_PARTS = ("node", "edge", "hyperedge")
_CONTAINERS = frozenset(("graphml", "gexf", "graph", "nodes", "edges"))


@lru_cache(maxsize=1000)
def local_name(tag: str) -> str:
    """Remove the namespace from a tag, because programs disagree on namespaces."""
    return tag.rpartition("}")[2]


def stream(xml: str | bytes, containers: Collection[str]) -> Iterator[list[Element]]:
    """Parse XML block by block, and yield lists of the elements that have been completed.

    `containers` are the tags that only hold other elements, such as "graph". The root and each
    child of a container are yielded, and are taken out of the tree, so that it stays small however
    large the file is. A container therefore comes after its children, and is empty.
    """
    _refuse_entities(xml)
    builder = TreeBuilder()
    # The builder shows no root until the end. So we give the file's root a parent that we hold.
    document = builder.start("document", {})
    parser = XMLParser(target=builder)
    for start in range(0, len(xml), _BLOCK):
        parser.feed(xml[start : start + _BLOCK])
        yield _take_children(document, containers, is_complete=False)
    parser.close()
    yield _take_children(document, containers, is_complete=True)


def _refuse_entities(xml: str | bytes) -> None:
    """Parse as far as the root, since entities are defined before it, and refuse any definition."""

    def refuse(*definition: object) -> None:
        raise ReadError("XML entities are refused, as they can exhaust the memory: write them out")

    tags = []
    parser = expat.ParserCreate()
    parser.EntityDeclHandler = refuse
    parser.StartElementHandler = lambda tag, attributes: tags.append(tag)
    with suppress(expat.ExpatError):  # `stream` meets the same fault, and reports it
        for start in range(0, len(xml), _BLOCK):
            parser.Parse(xml[start : start + _BLOCK], start + _BLOCK >= len(xml))
            if tags:
                return


def _take_children(
    parent: Element, containers: Collection[str], is_complete: bool
) -> list[Element]:
    """Remove and return the complete children, with those of the containers among them."""
    children = parent[:] if is_complete else parent[:-1]  # the last one may still be growing
    del parent[: len(children)]
    taken = []
    for child in children:
        if local_name(child.tag) in containers:
            taken += _take_children(child, containers, is_complete=True)
        taken.append(child)
    if len(parent) and local_name(parent[0].tag) in containers:  # this is the growing child
        taken += _take_children(parent[0], containers, is_complete=False)
    return taken


def _with_prefixes(text: str) -> str:
    """Declare the prefixes of tags like <viz:color> and <y:Shape>, which scripts often forget."""
    root = _ROOT.search(text)
    if not root:
        return text
    missing = "".join(f' xmlns:{x}="{x}"' for x in ("viz", "y") if f"xmlns:{x}" not in root[2])
    return text[: root.end(1)] + missing + text[root.end(1) :]


def _members(group: Element) -> Iterator[tuple[str, Element]]:
    """Yield the nodes and edges inside a group, but none of the XML that its data may hold."""
    for child in group:
        tag = local_name(child.tag)
        if tag in _PARTS:
            yield tag, child
        if tag in _PARTS or tag in _CONTAINERS:
            yield from _members(child)


def network_elements(text: str, kind: str) -> Iterator[tuple[str, Element]]:
    """Yield the nodes, the edges and the other parts of a file's one network, with their tags.

    The nodes and edges inside a node, which is then a group, are part of the network too.
    """
    # The text is decoded already, and the parser would only stumble over a faulty declaration.
    start = _DECLARATION.match(text).end()  # type: ignore[union-attr]
    graphs, tag = 0, ""
    try:
        for elements in stream(_with_prefixes(text[start:]), _CONTAINERS):
            for element in elements:
                tag = local_name(element.tag)
                yield tag, element
                if tag == "graph":
                    graphs += 1
                elif tag in _PARTS and any(map(len, element)):  # it may be a group
                    yield from _members(element)
    except ParseError as error:
        cause = f"the XML is not well formed ({str(error).partition(':')[0]})"
        raise ReadError(cause, error.position[0] + text.count("\n", 0, start)) from None
    except RecursionError:
        raise ReadError("the XML is nested too deeply to be a network") from None
    if tag != kind.lower():  # the root comes last
        raise ReadError(f"this is not {kind}, but <{tag}>: leave out `format`")
    if graphs != 1:
        raise ReadError(f"expected {kind} with one network, found {graphs}: keep one in a file")
