"""The solids of a STEP, IGES or BREP file as a part. This runs in the Gmsh process.

Files reach Gmsh only through OpenCASCADE's importers: `gmsh.open` and `gmsh.merge` can run commands.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from fea.cad.model import new_model
from fea.cad.validity import FaultyFaces, Healing, heal
from fea.cad.watchdog import budget
from fea.case.schema import PartFile
from fea.errors import InputError
from fea.importers.body_names import BodyName, chosen, names_of
from fea.importers.welding import Welds, weld
from fea.runtime.arrays import Floats
from fea.runtime.stages import stage
from geometries import Part, Shape

MOST_SOLIDS = 200


@dataclass(frozen=True, kw_only=True)
class FilePart(Part):
    """A part whose solids are imported from a CAD file."""

    path: Path
    format: str
    factor: float = 1.0
    """Applied after the importer has turned a stated unit into mm."""
    healing: Healing | None = None
    """Its lengths are those of the file, before `factor`."""
    kept: tuple[int, ...] = ()
    """The places in the file of the solids that are analysed. None given: all."""
    names: tuple[str, ...] = ()
    """One for each of those."""
    welds: Welds = field(default_factory=Welds)
    regions: Mapping[str, frozenset[int]] = field(default_factory=dict)
    """By the numbers that the faces have before any weld splits them."""

    def build(self) -> Shape:
        """Import and weld the solids, and name the faces of each region."""
        import gmsh

        solids = self.load()
        became = weld(solids, self.names, self.welds, set().union(*self.regions.values()))
        regions = {}
        for name, wanted in self.regions.items():
            pieces = sorted({piece for face in wanted for piece in became.get(face, [face])})
            # What a weld covers is no longer surface.
            regions[name] = [
                tag for tag in pieces if len(gmsh.model.getAdjacencies(2, tag)[0]) == 1
            ] or pieces
        return Shape({name: [solid] for name, solid in zip(self.names, solids, strict=True)}, regions)

    def imported(self, *, only_solids: bool = True) -> list[int]:
        """Import, scale and heal the file in the current model. Returns the solids."""
        import gmsh

        # The IGES reader gives mm by itself, and in a new process refuses to be told so.
        gmsh.option.setString("Geometry.OCCTargetUnit", "" if self.format == "iges" else "MM")
        gmsh.option.setNumber("Geometry.OCCScaling", self.factor)  # unlike `dilate`, it keeps a cylinder one
        try:
            with stage(f"reading {self.path.name}"), budget(30 + 2e-5 * self.path.stat().st_size):
                gmsh.model.occ.importShapes(str(self.path), highestDimOnly=only_solids, format=self.format)
                gmsh.model.occ.synchronize()
                is_sewn = bool(self.healing and self.healing.sew)  # its solids then come from the healing
                if not is_sewn:
                    _keep(self.kept)
                if self.healing:
                    heal(replace(self.healing, sew=self.healing.sew * self.factor))
                if is_sewn:
                    _keep(self.kept)
        finally:
            gmsh.option.setNumber("Geometry.OCCScaling", 1)
        return [int(solid) for _, solid in gmsh.model.getEntities(3)]

    def load(self) -> list[int]:
        """The solids in the file's order, with no face in common."""
        import gmsh

        occ = gmsh.model.occ
        solids = self.imported()
        owners = (gmsh.model.getAdjacencies(2, face)[0] for _, face in gmsh.model.getEntities(2))
        # A BREP file can hold solids that are joined already. Copies are not.
        joined = sorted({int(max(sharing)) for sharing in owners if len(sharing) > 1})
        for solid in joined:
            solids[solids.index(solid)] = occ.copy([(3, solid)])[0][1]
            occ.remove([(3, solid)], recursive=True)
        if joined:
            occ.synchronize()
        return solids


def _keep(places: Sequence[int]) -> None:
    """Remove the other solids. The faces of those that stay keep their numbers."""
    import gmsh

    if places and (others := [each for at, each in enumerate(gmsh.model.getEntities(3)) if at not in places]):
        gmsh.model.occ.remove(others, recursive=True)
        gmsh.model.occ.synchronize()


@dataclass(frozen=True, eq=False)
class Contents:
    """A CAD file's solids, and the (2, 3) bounding box in mm of those that are kept."""

    names: tuple[BodyName, ...]
    kept: tuple[int, ...]
    box: Floats
    loose_faces: int
    faulty_faces: FaultyFaces = field(default_factory=FaultyFaces)


def look_into(_: dict[str, Any], part: FilePart, file: PartFile, products: Collection[str]) -> Contents:
    """Import a CAD file and name its solids. Those that are kept are left in the current model, unscaled."""
    import gmsh

    new_model("as written")  # scaling would lose the names
    solids = replace(part, factor=1.0).imported(only_solids=False)
    faces = [face for _, face in gmsh.model.getEntities(2)]
    if not solids:
        return Contents((), (), np.zeros((2, 3)), len(faces))
    names = names_of([gmsh.model.getEntityName(3, solid) for solid in solids], products)
    if len(kept := chosen(names, file.bodies, file.leave_out)) > MOST_SOLIDS:
        raise InputError(
            f"holds {len(kept)} solids, over the limit of {MOST_SOLIDS}. Export fewer parts, or choose some "
            "with `bodies` or `leave_out`."
        )
    loose = sum(not len(gmsh.model.getAdjacencies(2, face)[0]) for face in faces)
    _keep(kept)
    boxes = part.factor * np.reshape([gmsh.model.getBoundingBox(3, solids[at]) for at in kept], (-1, 2, 3))
    return Contents(names, kept, np.array([boxes[:, 0].min(axis=0), boxes[:, 1].max(axis=0)]), loose)
