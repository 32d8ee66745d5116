"""Bytes to arrays and tables, and back. Nothing here knows a model or a result.

A network is read in three steps, which `steps` runs:

1. Decode. `formats` (files) and `objects` (things in memory) give what `decoded` describes.
2. Decide. `deciding` chooses the columns of the nodes and of the signs, or refuses.
3. Build. `links` merges what is listed into the arrays of a `network.Network`.
"""
