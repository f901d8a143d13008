"""Running Gmsh's mesher on a cut of the part. This runs in the Gmsh process."""

import ctypes
from collections.abc import Collection
from dataclasses import replace
from typing import Any

import numpy as np

from fea.arrays import Floats, Ints
from fea.meshing.cad import boundary
from fea.meshing.cutting import Cut, Piece, cut_out, face_under
from fea.meshing.limits import check_fits
from fea.meshing.mesh import EDGES
from fea.meshing.raw import RawMesh
from fea.meshing.sizing import SizeField, gmsh_callback
from fea.meshing.strips import bridged_faces, least_sizes, narrow_face_balls

_TETRAHEDRA = 4  # Gmsh's number for the linear element
_QUADRATIC = {1: (8, 3), 2: (9, 6)}  # its number and the node count, by dimension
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
        "Smoothing": 1,
        "Renumber": 0,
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
    if cut.dimension == 2:
        gmsh.model.mesh.setOrder(2)
        return _collect(state, piece, _points(), {tag: _elements(2, tag) for tag in piece.volumes})
    if faces := bridged_faces(sizing, least, _points()):
        for face in faces:  # and on all later meshes
            gmsh.model.mesh.setAlgorithm(2, face, _MESH_ADAPT)
        _mesh(2, sizing, least)
    _mesh(3, sizing, least)
    gmsh.option.setNumber("Mesh.OptimizeThreshold", _LEAST_QUALITY[1])
    gmsh.model.mesh.optimize("", force=True)
    return _collect(state, piece, *_quadratic_tetrahedra(piece))


def _quadratic_tetrahedra(piece: Piece) -> tuple[Floats, dict[int, Ints]]:
    """The points, and each volume's cells. Gmsh curves the surfaces; it is slow to halve the inner edges."""
    import gmsh

    mesh, points = gmsh.model.mesh, _points()
    linear = {tag: mesh.getElementsByType(_TETRAHEDRA, tag)[1].astype(np.int64) for tag in piece.volumes}
    mesh.clear([(3, tag) for tag in linear])
    mesh.setOrder(2)
    curved, facets = _points(), _elements(2, -1)
    # Gmsh numbers the new nodes above the old ones, inner ones included.
    assert facets[:, 3:].min() >= len(points)
    points = np.vstack([points, curved[len(points) :]])
    corners = np.concatenate(list(linear.values())).reshape(-1, 4)
    ends = np.sort(np.vstack([facets[:, EDGES[6]].reshape(-1, 2), corners[:, EDGES[10]].reshape(-1, 2)]))
    _, first, edge = np.unique(ends[:, 0] * len(points) + ends[:, 1], return_index=True, return_inverse=True)
    middles = len(points) + np.arange(len(first))
    middles[edge[: 3 * len(facets)]] = facets[:, 3:].ravel()
    cells = np.hstack([corners, middles[edge[3 * len(facets) :]].reshape(-1, 6)]).astype(np.int32)
    splits = np.cumsum([len(each) // 4 for each in linear.values()])[:-1]
    return np.vstack([points, points[ends[first]].mean(axis=1)]), dict(
        zip(linear, np.split(cells, splits), strict=True)
    )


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


def _points() -> Floats:
    """Coordinates, indexed by Gmsh's node number."""
    import gmsh

    tags, coordinates, _ = gmsh.model.mesh.getNodes(returnParametricCoord=False)
    points = np.zeros((int(tags.max()) + 1, 3))
    points[tags] = coordinates.reshape(-1, 3)
    return np.asarray(points)


def _edge_balls(sizing: SizeField) -> Floats:
    import gmsh

    ends = _points()[gmsh.model.mesh.getElementsByType(1)[1].reshape(-1, 2)]
    lengths = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
    middles = ends.mean(axis=1)
    # Only edges well below the wanted size count, and with room to spare, or each pass would shrink them.
    short = (lengths < 0.5 * sizing.at(middles)) & (lengths > 1e-5 * sizing.largest)
    return np.asarray(np.column_stack([middles, lengths / 2, 1.25 * lengths])[short])


def _elements(dim: int, tag: int) -> Ints:
    import gmsh

    kind, nodes = _QUADRATIC[dim]
    return np.asarray(gmsh.model.mesh.getElementsByType(kind, tag)[1].astype(np.int32).reshape(-1, nodes))


def _collect(state: dict[str, Any], piece: Piece, points: Floats, cells: dict[int, Ints]) -> RawMesh:
    dim, frame = piece.cut.dimension, piece.cut.frame
    if not frame.is_global:
        points = frame.to_local(points)
        for axis, at in piece.cut.planes:
            points[:, axis] = at
    body_of = {tag: body for body, tags in enumerate(state["shape"].bodies.values()) for tag in tags}
    if not all(len(found) for found in cells.values()):
        raise RuntimeError("a solid was left without elements")
    owners = {side: volume for tag, volume in piece.volumes.items() for side in boundary(dim, tag)}
    sides = {side: _elements(dim - 1, side) for side in owners}
    for side, facets in sides.items():
        if side not in piece.faces:
            piece.faces[side] = _face_of(points[facets], owners[side], piece.cut)
    sides = {side: facets for side, facets in sides.items() if piece.faces[side]}
    return RawMesh(
        points=points,
        cells=np.concatenate(list(cells.values())),
        cell_body=np.concatenate([np.full(len(cells[tag]), body_of[piece.volumes[tag]]) for tag in cells]),
        facets=np.concatenate(list(sides.values())),
        facet_face=np.concatenate(
            [np.full(len(facets), piece.faces[side]) for side, facets in sides.items()]
        ),
    )


def _face_of(facets: Floats, volume: int, cut: Cut) -> int:
    """The whole part's face under a meshed side of the cut, from its facets' nodes (facets, nodes, 3)."""
    if not len(facets):
        return 0
    spans = np.linalg.norm(np.ptp(facets, axis=1), axis=1)
    planes = {"solid": cut.planes, "axisymmetric": ((0, 0.0),)}.get(cut.model, ())
    if any(np.abs(facets[..., axis] - at).max() < 1e-6 * spans.max() for axis, at in planes):
        return 0
    largest = facets[spans.argmax()]
    middle = largest[2] if len(largest) == 3 else (4 * largest[3:].sum(axis=0) - largest[:3].sum(axis=0)) / 9
    middle = cut.frame.to_global(middle)
    face = face_under(middle, volume, spans.max() / 4)
    if not face:
        raise RuntimeError(
            f"a face of the cut near {np.round(middle, 3).tolist()} lies on no face of the part"
        )
    return face
