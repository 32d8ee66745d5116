"""The tables of the named topologies and rules.

``--help`` imports this module and must start quickly. The tables therefore refer to each builder by
its dotted name, and import it only when it is used.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pkgutil import resolve_name
from typing import Any

from triadyn.common.checks import MissingOption


@dataclass(frozen=True)
class Entry:
    """How to build a named topology or rule, and which kernels can run it.

    Attributes
    ----------
    builder
        The function or class that builds it, as "module:name".
    kernels
        The compiled kernels that may run it, fastest first. A topology does not name "flat", which
        is chosen from the structure of its graph.
    needs
        Its required options, which the builder gets as keywords.
    takes
        Its other options. The builder gets these too, but they may be None.
    kernels_for_triangles_only
        Those of a rule's kernels that can run it only at k = 3.
    kernels_for_random_order_only
        Those of a rule's kernels that cannot follow another order of update.
    """

    builder: str
    kernels: tuple[str, ...] = ("graph",)
    needs: tuple[str, ...] = ()
    takes: tuple[str, ...] = ()
    kernels_for_triangles_only: tuple[str, ...] = ()
    kernels_for_random_order_only: tuple[str, ...] = ()

    def require(self, what: str, options: Mapping[str, Any]) -> None:
        """Raise if a required option is missing. The message calls the entry `what`."""
        missing = [name for name in self.needs if options[name] is None]
        if missing:
            raise MissingOption(f"{what} needs `{missing[0]}`")

    def build(self, what: str, options: Mapping[str, Any], *arguments: Any, **more: Any) -> Any:
        """Call the builder with the given arguments and with this entry's own options."""
        self.require(what, options)
        own = {name: options[name] for name in self.needs + self.takes}
        return resolve_name(self.builder)(*arguments, **own, **more)


_ENSEMBLE = "triadyn.model.ensembles:NamedEnsemble"
_LATTICE = Entry(
    "triadyn.model.lattices:LatticeTopology.named", needs=("size",), takes=("boundary",)
)

# A topology's builder gets the entry's name, and returns a `Topology`.
TOPOLOGIES = {
    "triangular": replace(_LATTICE, kernels=("lattice", "graph")),
    "square": replace(_LATTICE, kernels=("lattice", "graph")),
    "honeycomb": _LATTICE,
    "cubic": _LATTICE,
    "complete": Entry("triadyn.model.complete:Complete.named", ("complete", "graph"), ("size",)),
    "erdos-renyi": Entry(_ENSEMBLE, needs=("size", "degree")),
    "watts-strogatz": Entry(f"{_ENSEMBLE}.of_even_degree", needs=("size", "degree", "rewire")),
    "barabasi-albert": Entry(f"{_ENSEMBLE}.of_even_degree", needs=("size", "degree")),
}
# This entry stands for a user's function that draws graphs.
OWN_FUNCTION = Entry("triadyn.model.ensembles:OwnEnsemble", needs=("size",))

_RULE = Entry("", ("complete", "graph"), kernels_for_triangles_only=("complete",))
_THERMAL = replace(_RULE, needs=("temperature",))

# A rule's builder returns a `refimpl.rules.Rule`.
RULES = {
    "local": Entry(
        "refimpl.rules.local:Local",
        kernels=("lattice", "flat", "complete", "graph"),
        needs=("p",),
        kernels_for_random_order_only=("lattice",),
    ),
    "constrained": replace(
        _RULE,
        builder="refimpl.rules.constrained:Constrained",
        kernels_for_random_order_only=("complete",),
    ),
    "heat-bath": replace(_THERMAL, builder="refimpl.rules.thermal:HeatBath"),
    "metropolis": replace(_THERMAL, builder="refimpl.rules.thermal:Metropolis"),
}
# These entries stand for a user's function of a cycle's signs, and of its signs and p.
OWN_RULE = replace(_RULE, builder="refimpl.rules.table:Table")
OWN_RULE_WITH_P = replace(OWN_RULE, needs=("p",))


def refuse_unused(
    what: str, entry: Entry | None, table: Mapping[str, Entry], options: Mapping[str, Any]
) -> None:
    """Refuse a given option that other entries of the table use, but this entry does not."""
    for name, value in options.items():
        if value is None or (entry and name in entry.needs + entry.takes):
            continue
        users = [key for key, other in table.items() if name in other.needs + other.takes]
        if users:
            raise ValueError(f"{what} does not use `{name}`, which is for {', '.join(users)}")
