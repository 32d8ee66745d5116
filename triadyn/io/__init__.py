"""Reading and writing files. Nothing here knows about a model or a result.

Two kinds of data are read, and a text file of either kind starts on the same path::

                                                +--> networks/   a signed graph
    bytes --> text/   rows and columns of cells |
                                                +--> tables/     runs, curves or a log of flips

`text` undoes whatever depends on the program that wrote the file: compression, encoding, separators
and decimal marks. `networks` then works out which columns hold the nodes and the signs, and also
reads graph formats and Python objects. `tables` looks up columns of measurements by their names.
The docstring of each package follows the path further.

The readers do not guess. If a file can be read in two plausible ways, it is refused with a message
that names the option which settles the question.

Files are written through `output`, so that a failure never destroys an older file.
"""
