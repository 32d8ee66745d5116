"""What is simulated: a topology, a rule, a start and a time limit.

`description.make_model` checks a user's graph and options once, and returns an immutable `Model`
from which all commands work.

- `options` declares the options, and `catalogue` lists the named topologies and rules.
- `topology` holds a graph as numbered nodes and links. `lattices`, `complete` and `ensembles` are
  its special cases, and `sources` chooses among them for what the user gave.
- `rules` builds the rule, and `seeds` makes the random streams.
- `counting` and `footprint` estimate the cycles and the memory of a run before it starts.
- `words` describes a model in text.
"""
