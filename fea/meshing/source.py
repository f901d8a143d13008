"""Where a study's meshes come from."""

from collections.abc import Sequence
from typing import Protocol

from fea.meshing.mesh import Mesh
from fea.meshing.outline import Outline, SymmetryPlane
from fea.meshing.sizing import SizeField


class MeshSource(Protocol):
    outline: Outline
    """With the case's own regions."""
    is_fixed: bool
    """There is one mesh, whatever the sizing."""
    warnings: tuple[str, ...]

    def first_sizing(self, model: str) -> SizeField: ...

    def likely_dofs(self, sizing: SizeField, model: str) -> float: ...

    def mesh(self, sizing: SizeField, model: str, mirrors: Sequence[SymmetryPlane] = ()) -> Mesh: ...

    def close(self) -> None: ...
