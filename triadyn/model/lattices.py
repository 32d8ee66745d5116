"""The lattices of `refimpl.lattices` as topologies."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

from refimpl.arrays import Array
from refimpl.lattices import Lattice, Torus
from triadyn.model.topology import Topology

if TYPE_CHECKING:
    import networkx as nx


class LatticeTopology(Topology):
    """A lattice with no link missing. At the k of its faces, its cycles are just those faces."""

    lattice: Lattice

    def __init__(self, lattice: Lattice) -> None:
        super().__init__(lattice.sites, lattice.links)
        self.lattice = lattice
        self.torus = lattice if isinstance(lattice, Torus) else None
        self.torus_dimensions = 0 if lattice.boundary == "open" else lattice.cell.dimensions
        self.kind = lattice.kind
        self.size = lattice.width
        self.default_k = lattice.k

    @classmethod
    def named(cls, kind: str, size: int, boundary: str | None) -> "LatticeTopology":
        """Build the lattice for one of the catalogue's entries."""
        return cls(Lattice.named(kind, size, boundary))

    @property
    def geometry(self) -> str:
        """A description of the extent and the boundary, such as "8 by 8 sites, open"."""
        lattice = self.lattice
        unit = "sites" if lattice.cell.sites == 1 else f"cells of {lattice.cell.sites} sites"
        boundary = "periodic, in staggered rows" if lattice.twist else lattice.boundary
        return f"{' by '.join(map(str, lattice.extent))} {unit}, {boundary}"

    def settings(self) -> dict[str, Any]:
        """Return the size, and the boundary with its default filled in."""
        return super().settings() | {"boundary": self.lattice.boundary}

    @cached_property
    def ends(self) -> Array:
        """The two sites of every link, found by repeating the unit cell."""
        return self.lattice.tile(self.lattice.link_shapes)

    def seam_links(self) -> Array:
        """List the links that join opposite edges. An open lattice has none."""
        from fast.wrapping import seam_links

        if not self.torus_dimensions:
            return super().seam_links()
        return self.shared("seam links", lambda: seam_links(self.lattice))

    def supports_kernel(self, kernel: str, k: int, update: str) -> bool:
        """Allow the lattice kernel only on the faces of a triangular or square torus."""
        return kernel != "lattice" or (self.torus is not None and self.has_faces(k))

    def _list_cycles(self, k: int, budget: float) -> Array:
        if not self.has_faces(k):
            return super()._list_cycles(k, budget)
        from fast.graph.cycles import as_links

        return as_links(self.ends, self.nodes, self.lattice.tile(self.lattice.face_shapes), k)

    def _sorting_keys(self, links: Array) -> Array:
        return links  # they are numbered site by site

    def count_cycles(self, k: int, budget: float) -> int:
        """Return the number of k-cycles, without listing them if they are the faces."""
        return self.lattice.faces if self.has_faces(k) else super().count_cycles(k, budget)

    def _expected_cycles(self, k: int, budget: float) -> int:
        return self.lattice.faces if self.has_faces(k) else super()._expected_cycles(k, budget)

    def is_surface(self, k: int, budget: float) -> bool:
        """Return whether each link lies in at most two cycles, as faces do in two dimensions."""
        if self.has_faces(k):
            return self.lattice.cell.dimensions == 2
        return super().is_surface(k, budget)

    def _template(self) -> "nx.Graph":
        from refimpl.graphs import lattice_sites

        return super()._template() if self.network else lattice_sites(self.lattice)
