"""Whether a mesh covers its part's faces. Gmsh and OpenCASCADE can both go wrong and report no error."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from fea.cad.axis import direction_words
from fea.cad.geometry import PartGeometry, SymmetryPlane
from fea.case.schema import Case, PartFile
from fea.errors import InputError
from fea.meshing.fallbacks import Fault
from fea.meshing.mesh import Mesh
from fea.meshing.surface import element_sizes, sample
from fea.runtime.arrays import Floats, Ints


def surface_fault(
    sector: Mesh,
    geometry: PartGeometry,
    mirrors: Sequence[SymmetryPlane],
    largest: float,
    tessellated_areas: Callable[[], Mapping[int, float]],
) -> Fault | None:
    """A bridged bore, a face that is covered with overlapping slivers, or one that the cut has lost."""
    if sector.model != "solid":
        return None
    if (sizes := element_sizes(sector.points, sector.facets)).max() > 2.5 * largest:
        return Fault("Its elements cut through the part", sector.points[sector.facets[[sizes.argmax()], 3]])
    each = sample(sector, np.arange(len(sector.facets)), order=2).areas.sum(axis=1)
    areas = np.bincount(sector.facet_face, each, max(geometry.faces) + 1)
    for mirror in mirrors:
        areas[list(mirror.faces.values())] += areas[list(mirror.faces)]
    real = {number: face.measure * len(face.bodies) for number, face in geometry.faces.items()}
    slack = 1e-6 * sum(real.values())
    for number, area in real.items():
        if mirrors and area > slack and not areas[number]:
            return Fault(
                "The cut along the symmetry planes has lost it", geometry.faces[number].centroid[None]
            )
        # OpenCASCADE's integral over a twisted spline can be far out, so its triangles get a say too.
        if areas[number] > 1.1 * area + slack and areas[number] > 1.1 * tessellated_areas().get(number, 0.0):
            return _folds(sector, np.flatnonzero(sector.facet_face == number), each)
    return None


def _folds(sector: Mesh, facets: Ints, areas: Floats) -> Fault:
    """The facets that bulge most beyond their flat triangles, which smaller ones may mend, or the face."""
    first, second, third = np.moveaxis(sector.points[sector.facets[facets, :3]], 1, 0)
    excess = areas[facets] - np.linalg.norm(np.cross(second - first, third - first), axis=1) / 2
    is_local = excess.sum() > 0.05 * areas[facets].sum()
    worst = facets[excess >= excess.max() / 3] if is_local else facets[[areas[facets].argmax()]]
    places = sample(sector, worst, local=np.full((1, 2), 1 / 3)).points[:, 0]
    sizes = element_sizes(sector.points, sector.facets[worst]) if is_local else np.zeros(0)
    return Fault("Its mesh folds over itself", places, sizes)


def check_section(mesh: Mesh, geometry: PartGeometry, case: Case) -> None:
    """Refuse a 2D model whose section does not stand for the part, or for one of its patches."""
    if mesh.model == "solid":
        return
    areas = sample(mesh, np.arange(len(mesh.facets))).areas.sum(axis=1)
    if mesh.model == "axisymmetric":
        # Every face must be swept out by the section's outline.
        real, axis = sum(face.measure * len(face.bodies) for face in geometry.faces.values()), geometry.axis
        centred = all(axis.distance(face.centroid) < 1e-4 * mesh.extent for face in geometry.faces.values())
        if abs(areas.sum() - real) > (2e-4 if centred else 2e-5) * real:
            other = ", or state its `axis` in [part]" if isinstance(case.part, PartFile) else ""
            raise InputError(
                f"study.model: the part is not a body of revolution about {direction_words(axis.direction)}. "
                f"Use the solid model{other}."
            )
    for name in (name for name, region in case.regions.items() if region.patch and mesh.model != "section"):
        real = sum(geometry.faces[number].measure for number in geometry.regions[name].faces)
        if abs(areas[mesh.facets_of(geometry.regions[name])].sum() - real) > 0.01 * real:
            span = "all round the axis" if mesh.model == "axisymmetric" else "through the whole thickness"
            raise InputError(
                f"region.{name}.patch: the {mesh.model} model takes only a patch that runs {span}, and is "
                "equally wide all along. Widen it, or use the solid model."
            )
