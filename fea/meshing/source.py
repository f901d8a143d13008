"""Where a study's meshes come from."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Protocol

from fea.cad.geometry import PartGeometry, SymmetryPlane
from fea.cad.picking import Surfaces
from fea.cad.validity import FaultyFaces
from fea.meshing.mesh import Mesh

if TYPE_CHECKING:  # Gmsh starts on the part before numba has loaded
    from fea.meshing.sizing import SizeField


class MeshSource(Surfaces, Protocol):
    """A part that can be meshed, or a file with its one mesh."""

    geometry: PartGeometry
    """With the case's own regions."""
    is_fixed: bool
    """There is one mesh, whatever the sizing."""
    warnings: tuple[str, ...]
    faceted_faces: frozenset[int]
    """The numbers of the faces that are curved, but meshed with straight-sided elements."""
    faulty_faces: FaultyFaces
    """The faces that were found faulty when the file was read."""

    def first_sizing(self, model: str) -> "SizeField":
        """The size field of a study's first mesh."""

    def likely_dofs(self, sizing: "SizeField", model: str) -> float:
        """A lower estimate of the DOF that a size field gives."""

    def mesh(self, sizing: "SizeField", model: str, mirrors: Sequence[SymmetryPlane] = ()) -> Mesh:
        """A checked mesh of the whole part. With symmetry planes, one sector is meshed and reflected."""

    def close(self) -> None:
        """Release the Gmsh process, if there is one."""
