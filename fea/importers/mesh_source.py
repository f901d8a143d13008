"""A mesh file as a source of its one mesh."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from fea.cad.geometry import PartGeometry, SymmetryPlane
from fea.cad.nearest import REACH, NearFace
from fea.cad.picking import with_regions
from fea.cad.round_faces import part_axis
from fea.cad.tessellation import Tessellation
from fea.cad.validity import FaultyFaces
from fea.case.schema import Case, PartFile
from fea.errors import InputError, listed
from fea.importers.connectivity import contact_pairs, loose_warnings
from fea.importers.faces import adjacent_faces, measure_faces
from fea.importers.file_mesh import FileMesh
from fea.importers.inp import read_inp
from fea.importers.msh import read_msh
from fea.importers.preparation import prepare
from fea.importers.reading import LARGEST_MESH, about, content_of, format_of, unit_warning
from fea.importers.vtu import read_vtu
from fea.meshing.elements import quadrature, shape_functions, tangents
from fea.meshing.locate import nearest_on_facets
from fea.meshing.mesh import Mesh
from fea.meshing.sizing import SizeField
from fea.meshing.surface import element_sizes, sample
from fea.runtime.arrays import Floats
from fea.runtime.stages import stage


class MeshFile:
    """A `MeshSource` with one mesh."""

    is_fixed = True
    faulty_faces = FaultyFaces()

    def __init__(self, file: PartFile, case: Case) -> None:
        if case.study.model != "solid":
            raise InputError(
                f"study.model: a mesh file cannot be cut for the {case.study.model} model. Use the solid "
                "model, or give the part's STEP file."
            )
        with about(file.file), stage(f"reading {file.file.name}"):
            parsed = _read(file.file)
            prepared = prepare(parsed, file.scale or 1.0)
        _check_unused(prepared.refused, case)
        self.faceted_faces = prepared.faceted_faces
        self._mesh = mesh = prepared.mesh
        box, faces = np.array([mesh.points.min(axis=0), mesh.points.max(axis=0)]), measure_faces(mesh)
        volumes, axis = tuple(_volumes(mesh).tolist()), part_axis(file, faces, "solid")
        geometry = PartGeometry(
            mesh.bodies, volumes, faces, mesh.regions, box, axis=axis, neighbours=adjacent_faces(mesh)
        )
        self.geometry = with_regions(geometry, case.regions, self)
        self._mesh = replace(mesh.described_by(geometry), regions=self.geometry.regions)

        found = [] if file.scale or parsed.in_mm else [unit_warning(box)]
        if prepared.refused:
            names = listed([f"'{name}'" for name in prepared.refused])
            found.append(
                f"part.file: these groups are no whole faces, edges or bodies, and cannot be used: {names}."
            )
        if case.study.sizes or case.study.first_size:
            found.append("study: a mesh file is solved as it is, so element sizes have no effect.")
        self.warnings = (*found, *prepared.warnings, *self._joints(case))

    def _joints(self, case: Case) -> list[str]:
        names, contacts = self.geometry.bodies, set(contact_pairs(case, self.geometry))
        bonded = {(face.bodies[0], face.bodies[-1]) for face in self.geometry.faces.values()}
        for first, second in sorted(bonded & contacts):
            raise InputError(
                f"contact: '{names[first]}' and '{names[second]}' share nodes, so they are welded. "
                "Mesh them apart, or remove the [[contact]]."
            )
        return loose_warnings(case, self.geometry, bonded | contacts)

    def nearest_faces(self, point: Floats) -> list[NearFace]:
        """The face of the facet nearest to a point, and then those of facets that are hardly further."""
        mesh, found = self._mesh, []
        facets, local, distances = nearest_on_facets(mesh, np.arange(len(mesh.facets)), point)
        for row in np.flatnonzero(distances < REACH * distances[0] + 1e-6 * mesh.extent):
            foot = sample(mesh, facets[[row]], local=local[[row]])
            depth = float((foot.points - point)[0, 0] @ foot.normals[0, 0])
            found.append(NearFace(int(mesh.facet_face[facets[row]]), float(distances[row]), depth))
        return found

    def tessellation(self) -> Tessellation:
        """The mesh's own facets."""
        mesh = self._mesh
        return Tessellation.of(mesh.points, mesh.facets, mesh.facet_face, mesh.facet_body)

    def first_sizing(self, model: str) -> SizeField:
        """A uniform size field at the mesh's mean edge length, in mm."""
        return SizeField(
            float(element_sizes(self._mesh.points, self._mesh.cells).mean()), growth=0.0, per_circle=0.0
        )

    def likely_dofs(self, sizing: SizeField, model: str) -> float:
        """The number of DOF: three for each node."""
        return float(self._mesh.points.size)

    def mesh(self, sizing: SizeField, model: str, mirrors: Sequence[SymmetryPlane] = ()) -> Mesh:
        """The file's mesh, whatever the size field and symmetry planes."""
        return self._mesh

    def close(self) -> None:
        """Nothing is held open."""


def _read(path: Path) -> FileMesh:
    kind, content = format_of(path), content_of(path, LARGEST_MESH)
    try:
        with warnings.catch_warnings():
            # Older numpy only warns of text that is no number.
            warnings.filterwarnings("error", "string or file could not be read")
            if kind == "msh":
                return read_msh(content)
            return read_inp(path, content) if kind == "inp" else read_vtu(path, content)
    except InputError:
        raise
    except (ValueError, LookupError, OverflowError, DeprecationWarning) as error:
        cause = "text stands where a number should" if "could not" in str(error) else str(error)[:80]
        raise InputError(f"is damaged ({cause}). Export it again.") from None


def _check_unused(refused: Mapping[str, str], case: Case) -> None:
    named = [
        *(("material", material.on) for material in case.materials),
        *((f"support.{number}.on", support.on) for number, support in enumerate(case.supports, 1)),
        *((f"load.{number}.on", load.on) for number, load in enumerate(case.loads, 1)),
        *((f"contact.{number}.between", contact.between) for number, contact in enumerate(case.contacts, 1)),
        *((f"quantity.{quantity.name}.on", quantity.on) for quantity in case.quantities),
        *((f"region.{name}.between", region.between or ()) for name, region in case.regions.items()),
    ]
    for key, names in named:
        for name in sorted(set(names) & refused.keys() - case.regions.keys()):
            raise InputError(f"{key}: the mesh's group '{name}' {refused[name]}")


def _volumes(mesh: Mesh) -> Floats:
    local, weights = quadrature(10, 3)
    each = np.linalg.det(tangents(shape_functions(10, local)[1], mesh.points[mesh.cells])) @ weights
    return np.bincount(mesh.cell_body, each).astype(float)
