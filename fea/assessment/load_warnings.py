"""A warning that a force which was aimed at one point is spread over a whole face."""

import numpy as np

from fea.cad.round_faces import seat_of
from fea.case.schema import Case
from fea.meshing.axes import faces_of
from fea.meshing.locate import nearest_on_facets
from fea.meshing.mesh import Mesh
from fea.meshing.surface import quoted, sample
from fea.quantities.points import into_model

_LONG = 0.3  # of the part's size. Over a shorter region the spread matters only near it (Saint-Venant)
_NEAR = 0.02  # of the region's length: a point or a line this near is on it


def spread_force_warnings(case: Case, mesh: Mesh) -> list[str]:
    """One for each force whose `at` lies on a long region, or over it along the line of action."""
    patches, found = {name for name, region in case.regions.items() if region.patch}, []
    for number, load in enumerate(case.loads, 1):
        facets = mesh.facets_of(mesh.select(load.on))
        if not load.at or set(load.on) <= patches or mesh.model == "axisymmetric" or not len(facets):
            continue
        length = np.ptp(mesh.points[mesh.facets[facets]], axis=(0, 1)).max()
        point, way = into_model(mesh, load.at)[0], mesh.frame.axes @ np.array(load.value)
        nearest, local, gaps = nearest_on_facets(mesh, facets, point)
        arm = sample(mesh, nearest[:1], local=local[:1]).points[0, 0] - point
        is_over = np.linalg.norm(np.cross(arm, way)) < _NEAR * length * np.linalg.norm(way)
        # On a seat's axis, or at a gear's mesh, a point only places the line of action.
        is_aimed = gaps[0] < _NEAR * length or (is_over and not seat_of(faces_of(mesh, load.on)))
        if is_aimed and length > _LONG * mesh.extent:
            found.append(
                f"load.{number}.at: the force is spread over all of {quoted(load.on)}, and `at` only places "
                "its line of action. One that really acts at that point can bend the part twice as much. "
                "For that, put it on a region with `patch`."
            )
    return found
