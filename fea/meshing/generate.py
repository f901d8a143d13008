"""Running Gmsh's mesher on a cut of the part. This runs in the Gmsh process."""

import ctypes
import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from fea.cad.model import diagonal, meshing_goes_on, node_points, point_within
from fea.cad.watchdog import budget
from fea.meshing.cutting import Cut, Piece, cut_out, face_under
from fea.meshing.fallbacks import DELAUNAY_2D, MESH_ADAPT, Fault, Method
from fea.meshing.features import FeatureSizes
from fea.meshing.limits import check_fits, meshing_seconds
from fea.meshing.quadratic import quadratic_mesh
from fea.meshing.raw import RawMesh
from fea.meshing.sizing import SizeField, gmsh_callback
from fea.meshing.smoothing import smooth_face
from fea.meshing.spheres import Spheres
from fea.meshing.strips import bridged_faces, narrow_face_spheres
from fea.runtime.arrays import Floats

_PER_SHORT_EDGE = 40  # unknowns, at the least, that grade one short element edge into the solid
# Tetrahedra below these qualities are improved: by HXT, then by one pass of edge swaps. Given more, HXT
# spends nine tenths of its time on those in thin walls and on stretched facets, which it cannot mend.
_LEAST_QUALITY = (0.1, 0.3)
_PRECISION = 1e-4  # of the number of elements along a curve. Coarse grading needs only a rough one
_ANALYTIC = {"Plane", "Cylinder", "Cone", "Sphere", "Torus"}
_NUMBER = r"\s*(-?[\d.]+(?:e[-+]?\d+)?)\s*"
_CROSSING = re.compile(rf"intersect at point \({_NUMBER},{_NUMBER},{_NUMBER}\)")


def generate(state: dict[str, Any], cut: Cut, sizing: SizeField, method: Method) -> RawMesh | Fault:
    """The quadratic mesh of a cut of the part, or what kept Gmsh from it. It runs in the Gmsh process."""
    import gmsh

    piece, model = _piece(state, cut), gmsh.model
    placed = replace(sizing.spheres, centres=cut.frame.to_global(sizing.spheres.centres))
    sizing = replace(sizing, spheres=placed)
    _set_options(sizing, method)
    is_coarse = cut.dimension == 3 and sizing.asked is not None and method.stretches
    is_asked = partial(_may_be, piece, sizing.asked or ()) if is_coarse else None
    features = FeatureSizes.of(sizing, piece.shapes, is_asked, cut.dimension)

    def mesh(dimension: int) -> list[str]:
        seconds = meshing_seconds(
            sizing, dimension, state["measures"], len(model.getEntities(min(dimension, 2)))
        )
        return _mesh(dimension, sizing, features.least, seconds)

    # The edges' own lengths, as curvature and short edges set them, are graded into the faces and solids.
    narrow = list(narrow_face_spheres(sizing, piece.shapes)) if cut.dimension == 3 else []
    model.mesh.clear()
    gmsh.option.setNumber("Mesh.LcIntegrationPrecision", 1e-2 if sizing.whole_body else _PRECISION)
    if errors := mesh(1):
        return Fault(errors[0])
    spheres = Spheres.joined([features.edge_spheres(sizing), *narrow])
    if len(spheres) and cut.dimension == 3:
        place = np.round(spheres.centres[spheres.sizes.argmin()], 2).tolist()
        check_fits(
            _PER_SHORT_EDGE * len(spheres), f"part: its small fillets or edges, such as that near {place},"
        )
    sizing = sizing.with_spheres(spheres)
    gmsh.option.setNumber("Mesh.LcIntegrationPrecision", _PRECISION)
    if len(spheres) or sizing.whole_body:
        model.mesh.clear()
    errors = mesh(2)
    faces = _empty_faces(piece)
    faces += (
        bridged_faces(sizing, piece.shapes, features.is_stretched, node_points())
        if cut.dimension == 3
        else []
    )
    gmsh.option.setNumber("Mesh.MeshOnlyEmpty", 1)
    for algorithm in (MESH_ADAPT, DELAUNAY_2D):
        if faces:
            for face in faces:  # and on all later meshes
                model.mesh.setAlgorithm(2, face, algorithm)
            model.mesh.clear([(2, face) for face in faces])
            errors += mesh(2)
            faces = _empty_faces(piece)
    if faces:
        return fault_on(state, cut, next(iter(errors), "A face is left without elements"), faces)
    points = node_points()
    for _, face in model.getEntities(2):
        smooth_face(face, points)
    if cut.dimension == 3:
        if errors := mesh(3):
            return _crossing(errors, points)
        gmsh.option.setNumber("Mesh.OptimizeThreshold", _LEAST_QUALITY[1])
    with budget(meshing_seconds(sizing, cut.dimension, state["measures"], len(model.getEntities(2)))):
        if cut.dimension == 3:
            model.mesh.optimize("", force=True)
        return quadratic_mesh(state, piece)


def fault_on(state: dict[str, Any], cut: Cut, cause: str, surfaces: Sequence[int]) -> Fault:
    """A fault of whole surfaces, given by their tags in the model of a cut. It runs in the Gmsh process."""
    _piece(state, cut)
    return Fault(cause, np.reshape([point_within(surface) for surface in surfaces], (-1, 3)))


def _set_options(sizing: SizeField, method: Method) -> None:
    import gmsh

    options = {
        "Algorithm": method.surfaces,
        "Algorithm3D": method.volumes,
        "MeshSizeMax": sizing.largest,
        "MeshSizeFromCurvature": sizing.per_circle,
        "MeshSizeFromPoints": 0,
        "MeshSizeExtendFromBoundary": 0,
        "MinimumCirclePoints": 7,
        "MinimumCurvePoints": 3,
        "Smoothing": 0,  # `smooth_face` does it
        "Renumber": 0,
        "MeshOnlyEmpty": 0,
        "OptimizeThreshold": _LEAST_QUALITY[0],
    }
    for name, value in options.items():
        gmsh.option.setNumber(f"Mesh.{name}", value)
    # OpenCASCADE searches all of a spline for each mid-side node, which takes most of the time on a thread.
    has_splines = any(gmsh.model.getType(*face) not in _ANALYTIC for face in gmsh.model.getEntities(2))
    gmsh.option.setNumber("Geometry.OCCUseGenericClosestPoint", has_splines and method.stretches)


def _piece(state: dict[str, Any], cut: Cut) -> Piece:
    import gmsh

    if not state["cut"] or state["cut"].cut != cut:
        with budget(20 + 0.1 * len(gmsh.model.getEntities(2))):
            state["cut"] = cut_out(state["part"], state["shape"], cut)
    piece: Piece = state["cut"]
    gmsh.model.setCurrent(piece.name)
    return piece


def _may_be(piece: Piece, faces: Collection[int], surface: int) -> bool:
    """Whether a surface of the cut may lie on one of these faces of the whole part."""
    import gmsh

    if faces and surface not in piece.faces:
        model = gmsh.model
        low, high = model.getParametrizationBounds(2, surface)
        middle, volumes = (low + high) / 2, model.getAdjacencies(2, surface)[0]
        if not len(volumes) or not model.isInside(2, surface, middle, parametric=True):
            return True
        reach = 1e-4 * diagonal(2, surface)
        face = face_under(model.getValue(2, surface, middle), piece.volumes[int(volumes[0])], reach)
        model.setCurrent(piece.name)
        if not face:
            return True
        piece.faces[surface] = face
    return piece.faces.get(surface) in faces


def _mesh(dimension: int, sizing: SizeField, least: Floats, seconds: float) -> list[str]:
    """Returns Gmsh's errors, with the warnings after them that say where faces cross."""
    import gmsh

    data = np.concatenate([sizing.tree, [len(least)], least.ravel()])
    callback, tree = ctypes.c_void_p(gmsh_callback().address), ctypes.c_void_p(data.ctypes.data)
    gmsh.lib.gmshModelMeshSetSizeCallback(callback, tree, ctypes.byref(ctypes.c_int()))
    gmsh.logger.start()
    try:
        with budget(seconds), meshing_goes_on():
            gmsh.model.mesh.generate(dimension)
        log = gmsh.logger.get()
    finally:
        gmsh.logger.stop()
        gmsh.model.mesh.removeSizeCallback()
    errors = [line.replace("Error:", "Gmsh failed:", 1).strip() for line in log if line.startswith("Error")]
    return errors and errors + list(filter(_CROSSING.search, log))


def _empty_faces(piece: Piece) -> list[int]:
    """The surfaces of the cut's solids, or of a 2D model, that have no triangles."""
    import gmsh

    model = gmsh.model
    return [
        face
        for _, face in model.getEntities(2)
        if (face in piece.volumes if piece.cut.dimension == 2 else len(model.getAdjacencies(2, face)[0]))
        and not len(model.mesh.getElementsByType(2, face)[0])
    ]


def _crossing(errors: Sequence[str], points: Floats) -> Fault:
    """Why a volume has no mesh. The usual cause is facets that cross, in a thin curved wall or a low step."""
    import gmsh

    places = np.array([found.groups() for found in map(_CROSSING.search, errors) if found], dtype=float)
    if not len(places):
        nodes = np.asarray(gmsh.model.mesh.getLastNodeError(), dtype=np.int64)
        places = points[nodes[nodes < len(points)]]
    corners = points[gmsh.model.mesh.getElementsByType(2)[1].reshape(-1, 3)]
    centres, lengths = corners.mean(axis=1), np.linalg.norm(np.ptp(corners, axis=1), axis=1)
    sizes = [lengths[np.linalg.norm(centres - place, axis=1) < lengths].max(initial=0) for place in places]
    cause = "Its faces cross or touch there" if len(places) and "intersect" in errors[0] else errors[0]
    return Fault(cause, places.reshape(-1, 3), np.array(sizes))
