"""The named topologies and rules. `--help` imports this, so builders go by their dotted names."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pkgutil import resolve_name
from typing import Any

from triadyn.common.checks import MissingOption


@dataclass(frozen=True)
class Entry:
    builder: str
    kernels: tuple[str, ...] = ("graph",)  # those that may run it, fastest first
    needs: tuple[str, ...] = ()  # its options, which the builder gets as keywords
    takes: tuple[str, ...] = ()  # likewise, but they may be None
    only_triads: tuple[str, ...] = ()  # those of its kernels that need k = 3

    def require(self, what: str, options: Mapping[str, Any]) -> None:
        for name in self.needs:
            if options[name] is None:
                raise MissingOption(f"{what} needs `{name}`")

    def build(self, what: str, options: Mapping[str, Any], *arguments: Any, **more: Any) -> Any:
        self.require(what, options)
        own = {name: options[name] for name in self.needs + self.takes}
        return resolve_name(self.builder)(*arguments, **own, **more)


_ENSEMBLE = "triadyn.model.ensembles:NamedEnsemble"
_LATTICE = Entry(
    "triadyn.model.lattices:LatticeTopology.named", needs=("size",), takes=("boundary",)
)

# A builder gets the entry's name, and returns a `Topology`.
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
OWN_FUNCTION = Entry("triadyn.model.ensembles:OwnEnsemble", needs=("size",))

_RULE = Entry("", ("complete", "graph"), only_triads=("complete",))

# A builder returns a `refimpl.rules.Rule`.
RULES = {
    "local": Entry("refimpl.rules.local:Local", ("lattice", "complete", "graph"), ("p",)),
    "constrained": replace(_RULE, builder="refimpl.rules.constrained:Constrained"),
    "heat-bath": replace(_RULE, builder="refimpl.rules.heat_bath:HeatBath", needs=("temperature",)),
}
OWN_RULE = replace(_RULE, builder="refimpl.rules.table:Table")


def refuse_unused(
    what: str, entry: Entry | None, table: Mapping[str, Entry], options: Mapping[str, Any]
) -> None:
    """Refuse by name an option that is for other entries of the table than this one."""
    for name, value in options.items():
        if value is None or (entry and name in entry.needs + entry.takes):
            continue
        if users := [key for key, other in table.items() if name in other.needs + other.takes]:
            raise ValueError(f"{what} does not use `{name}`, which is for {', '.join(users)}")
