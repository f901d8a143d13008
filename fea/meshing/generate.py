"""Running Gmsh's mesher on a cut of the part. This runs in the Gmsh process."""

import ctypes
from collections.abc import Collection
from dataclasses import replace
from typing import Any

import numpy as np

from fea.arrays import Floats
from fea.meshing.cutting import Cut, Piece, cut_out, face_under
from fea.meshing.limits import check_fits
from fea.meshing.quadratic import node_points, quadratic_mesh
from fea.meshing.raw import RawMesh
from fea.meshing.sizing import SizeField, gmsh_callback
from fea.meshing.smoothing import smooth_face
from fea.meshing.strips import bridged_faces, least_sizes, narrow_face_balls

_PER_SHORT_EDGE = 40  # unknowns, at the least, that grade one short element edge into the solid
# Tetrahedra below these qualities are improved: by HXT, then by one pass of edge swaps. Given more, HXT
# spends nine tenths of its time on those in thin walls and on stretched facets, which it cannot mend.
_LEAST_QUALITY = (0.1, 0.3)
_MESH_ADAPT = 1
# In the order tried. Surfaces: Frontal (6), MeshAdapt (1) or Delaunay (5). Volumes: HXT (10) or Delaunay (1).
ALGORITHMS = ((6, 10), (6, 1), (5, 10), (1, 10), (6, 1))


def generate(state: dict[str, Any], cut: Cut, sizing: SizeField, attempt: int) -> RawMesh:
    """The quadratic mesh of a cut of the part, by `ALGORITHMS[attempt]`. It runs in the Gmsh process."""
    import gmsh

    piece = _piece(state, cut)
    sizing = replace(sizing, balls=np.hstack([cut.frame.to_global(sizing.balls[:, :3]), sizing.balls[:, 3:]]))
    surface, volume = ALGORITHMS[attempt]
    options = {
        "Algorithm": surface,
        "Algorithm3D": volume,
        "MeshSizeMax": sizing.largest,
        "MeshSizeFromCurvature": sizing.per_circle,
        "MeshSizeFromPoints": 0,
        "MeshSizeExtendFromBoundary": 0,
        "MinimumCirclePoints": 7,
        "MinimumCurvePoints": 3,
        "LcIntegrationPrecision": 1e-4,
        "Smoothing": 0,  # `smooth_face` does it
        "Renumber": 0,
        "MeshOnlyEmpty": 0,
        "OptimizeThreshold": _LEAST_QUALITY[0],
    }
    for name, value in options.items():
        gmsh.option.setNumber(f"Mesh.{name}", value)
    # The edges' own lengths, as curvature and short edges set them, are graded into the faces and solids.
    least: Floats = np.zeros((0, 2))
    narrow = []
    if cut.dimension == 3:
        narrow = list(narrow_face_balls(sizing))
        if sizing.asked is not None and not attempt:
            least = least_sizes(sizing, lambda surface: _may_be(piece, surface, sizing.asked or ()))
    gmsh.model.mesh.clear()
    _mesh(1, sizing, least)
    balls = np.vstack([_edge_balls(sizing), *narrow])
    if len(balls) and cut.dimension == 3:
        place = np.round(balls[balls[:, 4].argmin(), :3], 2).tolist()
        check_fits(
            _PER_SHORT_EDGE * len(balls), f"part: its small fillets or edges, such as that near {place},"
        )
    sizing = sizing.with_balls(balls)
    if len(balls):
        gmsh.model.mesh.clear()
    _mesh(2, sizing, least)
    if cut.dimension == 3 and (faces := bridged_faces(sizing, least, node_points())):
        for face in faces:  # and on all later meshes
            gmsh.model.mesh.setAlgorithm(2, face, _MESH_ADAPT)
        gmsh.model.mesh.clear([(2, face) for face in faces])
        gmsh.option.setNumber("Mesh.MeshOnlyEmpty", 1)
        _mesh(2, sizing, least)
    points = node_points()
    for _, face in gmsh.model.getEntities(2):
        smooth_face(face, points)
    if cut.dimension == 2:
        return quadratic_mesh(state, piece)
    _mesh(3, sizing, least)
    gmsh.option.setNumber("Mesh.OptimizeThreshold", _LEAST_QUALITY[1])
    gmsh.model.mesh.optimize("", force=True)
    return quadratic_mesh(state, piece)


def _piece(state: dict[str, Any], cut: Cut) -> Piece:
    import gmsh

    if not state["cut"] or state["cut"].cut != cut:
        state["cut"] = cut_out(state["part"], state["shape"], cut)
    piece: Piece = state["cut"]
    gmsh.model.setCurrent(piece.name)
    return piece


def _may_be(piece: Piece, surface: int, faces: Collection[int]) -> bool:
    """Whether a surface of the cut may lie on one of these faces of the whole part."""
    import gmsh

    if surface not in piece.faces:
        model = gmsh.model
        low, high = model.getParametrizationBounds(2, surface)
        middle, volumes = (low + high) / 2, model.getAdjacencies(2, surface)[0]
        if not len(volumes) or not model.isInside(2, surface, middle, parametric=True):
            return True
        reach = 1e-4 * np.linalg.norm(np.ptp(np.reshape(model.getBoundingBox(2, surface), (2, 3)), axis=0))
        face = face_under(model.getValue(2, surface, middle), piece.volumes[int(volumes[0])], reach)
        model.setCurrent(piece.name)
        if not face:
            return True
        piece.faces[surface] = face
    return piece.faces[surface] in faces


def _mesh(dimension: int, sizing: SizeField, least: Floats) -> None:
    import gmsh

    data = np.concatenate([sizing.tree, [len(least)], least.ravel()])
    callback, tree = ctypes.c_void_p(gmsh_callback().address), ctypes.c_void_p(data.ctypes.data)
    gmsh.lib.gmshModelMeshSetSizeCallback(callback, tree, ctypes.byref(ctypes.c_int()))
    try:
        gmsh.model.mesh.generate(dimension)
    finally:
        gmsh.model.mesh.removeSizeCallback()


def _edge_balls(sizing: SizeField) -> Floats:
    import gmsh

    ends = node_points()[gmsh.model.mesh.getElementsByType(1)[1].reshape(-1, 2)]
    lengths = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
    middles = ends.mean(axis=1)
    # Only edges well below the wanted size count, and with room to spare, or each pass would shrink them.
    short = (lengths < 0.5 * sizing.at(middles)) & (lengths > 1e-5 * sizing.largest)
    return np.asarray(np.column_stack([middles, lengths / 2, 1.25 * lengths])[short])
