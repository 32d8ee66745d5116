"""The options that say how to read a network. `--help` imports this, so it stays light."""

from typing import Annotated, TypedDict

from triadyn.common.options import Option

_PANEL = "Reading a network"


class ReadingOptions(TypedDict, total=False):
    sign: Annotated[
        str | None, Option("The column or attribute with the signs, or none.", panel=_PANEL)
    ]
    format: Annotated[str | None, Option("edges, matrix, graphml, gml or pajek.", panel=_PANEL)]
    header: Annotated[
        bool | None, Option("Whether an edge list has a header.", parse=None, panel=_PANEL)
    ]
    encoding: Annotated[str | None, Option("Of a text file, such as cp1251.", panel=_PANEL)]
