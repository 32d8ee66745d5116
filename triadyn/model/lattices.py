"""A lattice as a topology. At its own k, its cycles are its faces."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

from refimpl.arrays import Array
from refimpl.lattices import Lattice, Torus
from triadyn.model.topology import Topology

if TYPE_CHECKING:
    import networkx as nx


class LatticeTopology(Topology):
    lattice: Lattice

    def __init__(self, lattice: Lattice) -> None:
        super().__init__(lattice.sites, lattice.links)
        self.lattice, self.torus = lattice, lattice if isinstance(lattice, Torus) else None
        self.kind, self.size, self.default_k = lattice.kind, lattice.width, lattice.k

    @classmethod
    def named(cls, kind: str, size: int, boundary: str | None) -> "LatticeTopology":
        return cls(Lattice.named(kind, size, boundary))

    @property
    def geometry(self) -> str:
        lattice = self.lattice
        unit = "sites" if lattice.cell.sites == 1 else f"cells of {lattice.cell.sites} sites"
        edges = "periodic, in staggered rows" if lattice.twist else lattice.boundary
        return f"{' by '.join(map(str, lattice.extent))} {unit}, {edges}"

    def settings(self) -> dict[str, Any]:
        return super().settings() | {"boundary": self.lattice.boundary}

    @cached_property
    def ends(self) -> Array:
        return self.lattice.tile(self.lattice.link_shapes)

    def suits(self, kernel: str, k: int) -> bool:
        return kernel != "lattice" or (self.torus is not None and k == self.lattice.k)

    def _list_cycles(self, k: int, budget: float) -> Array:
        if k != self.lattice.k:
            return super()._list_cycles(k, budget)
        from fast.graph.cycles import as_links

        return as_links(self.ends, self.nodes, self.lattice.tile(self.lattice.face_shapes), k)

    def count_cycles(self, k: int, budget: float) -> int:
        return self.lattice.faces if k == self.lattice.k else super().count_cycles(k, budget)

    def _expected_cycles(self, k: int, budget: float) -> int:
        return self.lattice.faces if self.has_faces(k) else super()._expected_cycles(k, budget)

    def is_flat(self, k: int, budget: float) -> bool:
        return (
            self.lattice.cell.dimensions == 2 if k == self.lattice.k else super().is_flat(k, budget)
        )

    def _template(self) -> "nx.Graph":
        from refimpl.graphs import lattice_sites

        return super()._template() if self.network else lattice_sites(self.lattice)
