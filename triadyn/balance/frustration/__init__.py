"""The frustration index, between a lower bound that is proved and the best split found.

Each method is a generator that does a short step, improves the bounds of a `Part`, and yields
the work done. So `search` can share the time among them, and stop at any moment.
"""
