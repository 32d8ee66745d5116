"""The building blocks of `refimpl`, the plain reference implementation, as public functions.

`refimpl` takes its arguments on trust, and works only on networkx graphs. These wrappers check the
arguments, and accept every kind of graph that triadyn can read.
"""
