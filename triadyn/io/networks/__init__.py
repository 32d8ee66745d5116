"""Reading and writing signed networks.

Every graph that a user hands to triadyn, as a file or as a Python object, enters through
`network.as_network`. That calls `steps.read`, which takes it through three steps::

      file                         object
        |                            |
     formats/ --> sheets/         objects/        1. Decode: what is written there?
        |            |               |
        +------------+---------------+
        |   a LinkTable or a LinkList
     deciding/                                    2. Decide: which are the nodes and the signs?
        |   a LinkList, and a weight for each link
     links.py                                     3. Merge: one undirected link for each pair.
        |
      Network

1. `formats` recognises a file's format from its contents, and has a decoder for each. Text tables
   and workbooks go on to `sheets`, which tells an edge list from an adjacency matrix. `objects`
   decodes graphs, arrays and DataFrames. `decoded` defines what all the decoders return.
2. `deciding` chooses the two columns with the nodes and the column with the signs, and turns each
   sign into a number. It refuses where two choices are plausible.
3. `links` adds up the weights of repeated links, and drops loops. Then `last_check` looks for an
   absurd result, which shows that a file was misread.

`options` declares the keywords with which a user overrules these decisions, and `attributes` gives
the other attributes their types. `write` goes the other way, from a network to a file, with those
attributes that `writable` finds the format to hold.
"""
