"""Measuring a part's solids and faces. This runs in the Gmsh process."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import combinations, product
from typing import Any

import numpy as np

from fea.cad.curvature import face_curvatures
from fea.cad.face import Face, Moments
from fea.cad.geometry import PartGeometry
from fea.cad.model import body_numbers, build, parameters
from fea.cad.revolution import recognise
from fea.cad.selection import Selection
from fea.cad.symmetry import symmetry_plane
from fea.errors import InputError
from fea.runtime.stages import stage
from geometries import Part

_TANGENT = np.radians(0.5)
_ROUND = 1e-4  # of a face's size; exporters write cylinders as splines to about 1e-5
_GRID = np.array(list(product([0, 0.17, 0.41, 0.6, 0.86, 1], repeat=2)))  # uneven, to miss any symmetry


@stage("measuring the solids and faces")
def survey(state: dict[str, Any], part: Part) -> PartGeometry:
    """Build the part, keep it for meshing, and describe it."""
    import gmsh

    shape = build(part, "whole")
    state.update(part=part, shape=shape, cut=None)
    body_of = body_numbers(shape)
    volumes = {tag: _moments(3, tag, (body,)) for tag, body in body_of.items()}
    faces = {}
    for _, tag in gmsh.model.getEntities(2):
        if owners := tuple(sorted({body_of[volume] for volume in gmsh.model.getAdjacencies(2, tag)[0]})):
            faces[tag] = _face(tag, owners)
    state["measures"] = tuple(sum(each.measure for each in found.values()) for found in (faces, volumes))
    for name, tags in shape.faces.items():
        if strays := set(tags) - set(faces):
            raise InputError(f"part: region '{name}' names surfaces {sorted(strays)}, which bound no solid.")
    regions = {name: Selection(bodies=frozenset([body])) for body, name in enumerate(shape.bodies)}
    regions |= {name: Selection(faces=frozenset(map(int, tags))) for name, tags in shape.faces.items()}
    for name, curves in shape.edges.items():
        sides = (sorted(set(map(int, gmsh.model.getAdjacencies(1, curve)[0]))) for curve in curves)
        regions[name] = Selection(edges=frozenset(pair for met in sides for pair in combinations(met, 2)))
    boxes = np.array([gmsh.model.getBoundingBox(3, tag) for tag in volumes])
    found = (symmetry_plane(axis, volumes, faces) for axis in range(3))
    meetings = _meetings(faces)
    return PartGeometry(
        bodies=tuple(shape.bodies),
        volumes=tuple(sum(volumes[tag].measure for tag in tags) for tags in shape.bodies.values()),
        faces=faces,
        regions=regions,
        box=np.array([boxes[:, :3].min(axis=0), boxes[:, 3:].max(axis=0)]),
        mirrors=tuple(mirror for mirror in found if mirror),
        blends=frozenset(pair for pair, is_tangent in meetings.items() if is_tangent),
        neighbours=frozenset(meetings),
        vertices=np.reshape(
            [gmsh.model.getValue(0, tag, []) for _, tag in gmsh.model.getEntities(0)], (-1, 3)
        ),
    )


def _meetings(faces: Mapping[int, Face]) -> dict[tuple[int, int], bool]:
    """The pairs of faces that share an edge, and whether they meet tangentially all along."""
    import gmsh

    model, tangent = gmsh.model, dict[tuple[int, int], bool]()
    for _, curve in model.getEntities(1):
        met = sorted({int(face) for face in model.getAdjacencies(1, curve)[0]} & set(faces))
        if len(met) < 2:
            continue
        if model.getType(1, curve) == "Unknown":
            tangent = dict.fromkeys(combinations(met, 2), False) | tangent
            continue
        along = parameters(1, curve, 7)[1::2]
        normals = {
            face: np.reshape(
                model.getNormal(face, model.reparametrizeOnSurface(1, curve, along, face)), (-1, 3)
            )
            for face in met
        }
        for pair in combinations(met, 2):
            cosines = np.abs((normals[pair[0]] * normals[pair[1]]).sum(axis=1))
            tangent[pair] = tangent.get(pair, True) and bool(cosines.min() > np.cos(_TANGENT))
    return tangent


def _moments(dim: int, tag: int, bodies: tuple[int, ...]) -> Moments:
    import gmsh

    occ = gmsh.model.occ
    measure = abs(occ.getMass(dim, tag))
    inertia = np.reshape(occ.getMatrixOfInertia(dim, tag), (3, 3))
    spread = (np.trace(inertia) / 2 * np.eye(3) - inertia) / (measure or 1.0)
    return Moments(measure, np.array(occ.getCenterOfMass(dim, tag)), spread, bodies)


def _face(tag: int, bodies: tuple[int, ...]) -> Face:
    import gmsh

    face = Face(
        **vars(_moments(2, tag, bodies)),
        kind=str(gmsh.model.getType(2, tag)),
        notch_radius=1 / face_curvatures(tag)[1],
    )
    return face if face.kind == "Plane" else _recognised(tag, face)


def _recognised(tag: int, face: Face) -> Face:
    """With the kind that its shape has, since a file may hold a plane or a cylinder as a spline."""
    import gmsh

    model = gmsh.model
    low, high = model.getParametrizationBounds(2, tag)
    grid = (low + _GRID * (high - low)).ravel()
    points, normals = np.reshape([model.getValue(2, tag, grid), model.getNormal(tag, grid)], (2, -1, 3))
    # A pole or an apex has no normal.
    sound = np.abs(np.linalg.norm(normals, axis=1) - 1) < 1e-6
    sound &= (np.linalg.norm(points[:, None] - points, axis=2) <= 1e-7 * np.ptp(points, axis=0).max()).sum(
        axis=1
    ) < 5
    if sound.sum() < 12:
        return face
    if np.ptp(normals[sound], axis=0).max() < 1e-6:
        return replace(face, kind="Plane")
    revolution = recognise(points[sound], normals[sound], _ROUND, ends=points[~sound])
    return face.revolved(revolution, points[sound], normals[sound])
