"""Where a study's meshes come from."""

from collections.abc import Sequence
from typing import Protocol

from fea.case.schema import Case
from fea.importers.reading import SOLIDS, about, format_of
from fea.meshing.mesh import Mesh
from fea.meshing.mesher import Mesher
from fea.meshing.outline import Mirror, Outline
from fea.meshing.sizing import Sizing
from geometries import Part


class MeshSource(Protocol):
    outline: Outline
    """With the case's own regions."""
    is_fixed: bool
    """There is one mesh, whatever the sizing."""
    warnings: tuple[str, ...]

    def first_sizing(self, model: str) -> Sizing: ...

    def likely_unknowns(self, sizing: Sizing, model: str) -> float: ...

    def mesh(self, sizing: Sizing, model: str, mirrors: Sequence[Mirror] = ()) -> Mesh: ...

    def close(self) -> None: ...


def open_source(case: Case, *, as_drawn: bool = False) -> MeshSource:
    """Close it after use. `as_drawn` is for looking, not solving: a file's solids are left unwelded."""
    if isinstance(case.part, Part):
        return Mesher(case.part, case)
    with about(case.part.file):
        kind = format_of(case.part.file)
    if kind in SOLIDS.values():
        from fea.importers.cad_source import open_solids

        return open_solids(case.part, case, as_drawn=as_drawn)
    from fea.importers.mesh_source import MeshFile

    return MeshFile(case.part, case)
