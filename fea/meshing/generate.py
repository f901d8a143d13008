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
from fea.meshing.raw import RawMesh
from fea.meshing.sizing import SizeField, gmsh_callback
from fea.meshing.strips import least_sizes, narrow_face_balls

_TYPES = {1: (8, 3), 2: (9, 6), 3: (11, 10)}  # Gmsh's number and the node count of each quadratic element
_PER_SHORT_EDGE = 40  # unknowns, at the least, that grade one short element edge into the solid
# Of the tetrahedra that Gmsh improves, without and with stretched facets on small fillets. It cannot mend the
# cells on those, and spends nine tenths of its time trying.
_LEAST_QUALITY = (0.3, 0.15)
_VTK_TET = [0, 1, 2, 3, 4, 5, 6, 7, 9, 8]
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
        "Smoothing": 3,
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
    gmsh.option.setNumber("Mesh.OptimizeThreshold", _LEAST_QUALITY[bool(least.any())])
    _mesh(1, sizing, least)
    balls = np.vstack([_edge_balls(sizing), *narrow])
    if len(balls) and cut.dimension == 3:
        place = np.round(balls[balls[:, 4].argmin(), :3], 2).tolist()
        check_fits(
            _PER_SHORT_EDGE * len(balls), f"part: its small fillets or edges, such as that near {place},"
        )
    _mesh(cut.dimension, sizing.with_balls(balls), least)
    gmsh.model.mesh.setOrder(2)
    return _collect(state, piece)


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

    gmsh.model.mesh.clear()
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

    kind, nodes = _TYPES[dim]
    elements = gmsh.model.mesh.getElementsByType(kind, tag)[1].astype(np.int32).reshape(-1, nodes)
    return np.asarray(elements[:, _VTK_TET] if dim == 3 else elements)


def _collect(state: dict[str, Any], piece: Piece) -> RawMesh:
    dim = piece.cut.dimension
    points, frame = _points(), piece.cut.frame
    if not frame.is_global:
        points = frame.to_local(points)
        for axis, at in piece.cut.planes:
            points[:, axis] = at
    body_of = {tag: body for body, tags in enumerate(state["shape"].bodies.values()) for tag in tags}
    cells = {tag: _elements(dim, tag) for tag in piece.volumes}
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
