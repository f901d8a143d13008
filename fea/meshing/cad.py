"""Building a part in Gmsh, and measuring it. This runs in the Gmsh process."""

from collections.abc import Mapping
from itertools import combinations, product
from typing import Any

import numpy as np

from fea.arrays import Floats
from fea.errors import InputError
from fea.meshing.mesh import Selection
from fea.meshing.outline import Outline, SymmetryPlane
from fea.meshing.patch import Patch
from fea.meshing.revolution import Revolution, recognise
from fea.stages import stage
from geometries import GeometryError, Part, Shape

_ALIKE = 2e-5  # of an entity's size; OpenCASCADE's integrals are good to about 1e-6
_TANGENT = np.radians(0.5)
_FACES_ALIKE = 1e-3  # but over a face trimmed by splines, only to a few parts in 10,000
_ROUND = 1e-4  # of a face's size; exporters write cylinders as splines to about 1e-5
_GRID = np.array(list(product([0, 0.17, 0.41, 0.6, 0.86, 1], repeat=2)))  # uneven, to miss any symmetry


def new_model(name: str) -> None:
    """Make an empty Gmsh model the current one, in place of any of this name."""
    import gmsh

    if name in gmsh.model.list():
        gmsh.model.setCurrent(name)
        gmsh.model.remove()
    gmsh.model.add(name)


@stage("building the part")
def build(part: Part, model: str) -> Shape:
    """Build the part in a new Gmsh model of this name."""
    import gmsh

    new_model(model)
    try:
        shape = part.build()
    except GeometryError as error:
        raise InputError(f"part.{error}") from None
    gmsh.model.occ.synchronize()
    named = sorted(volume for volumes in shape.bodies.values() for volume in volumes)
    if not named or named != sorted(tag for _, tag in gmsh.model.getEntities(3)):
        raise InputError(
            "part: build() must leave at least one solid, and name each solid in exactly one body."
        )
    return shape


def boundary(dim: int, tag: int) -> list[int]:
    """The tags of the entities that bound one of dimension `dim`."""
    import gmsh

    return [int(side) for side in gmsh.model.getAdjacencies(dim, tag)[1]]


def parameters(dim: int, tag: int, count: int) -> Floats:
    """Evenly spaced along a curve, or along a surface's diagonal in pairs, from end to end."""
    import gmsh

    low, high = gmsh.model.getParametrizationBounds(dim, tag)
    return np.asarray(np.linspace(low, high, count).ravel())


@stage("measuring the solids and faces")
def survey(state: dict[str, Any], part: Part) -> Outline:
    """Build the part, keep it for meshing, and describe it."""
    import gmsh

    shape = build(part, "whole")
    state.update(part=part, shape=shape, cut=None)
    body_of = {volume: body for body, volumes in enumerate(shape.bodies.values()) for volume in volumes}
    volumes = {tag: _measure(3, tag, (body,)) for tag, body in body_of.items()}
    faces = {}
    for _, tag in gmsh.model.getEntities(2):
        if owners := tuple(sorted({body_of[volume] for volume in gmsh.model.getAdjacencies(2, tag)[0]})):
            faces[tag] = _measure(2, tag, owners)
    for name, tags in shape.faces.items():
        if strays := set(tags) - set(faces):
            raise InputError(f"part: region '{name}' names surfaces {sorted(strays)}, which bound no solid.")
    regions = {name: Selection(bodies=frozenset([body])) for body, name in enumerate(shape.bodies)}
    regions |= {name: Selection(faces=frozenset(map(int, tags))) for name, tags in shape.faces.items()}
    for name, curves in shape.edges.items():
        sides = (sorted(set(map(int, gmsh.model.getAdjacencies(1, curve)[0]))) for curve in curves)
        regions[name] = Selection(edges=frozenset(pair for met in sides for pair in combinations(met, 2)))
    boxes = np.array([gmsh.model.getBoundingBox(3, tag) for tag in volumes])
    found = (_mirror(axis, volumes, faces) for axis in range(3))
    return Outline(
        bodies=tuple(shape.bodies),
        volumes=tuple(sum(volumes[tag].measure for tag in tags) for tags in shape.bodies.values()),
        faces=faces,
        regions=regions,
        box=np.array([boxes[:, :3].min(axis=0), boxes[:, 3:].max(axis=0)]),
        mirrors=tuple(mirror for mirror in found if mirror),
        blends=_blends(faces),
        vertices=np.reshape(
            [gmsh.model.getValue(0, tag, []) for _, tag in gmsh.model.getEntities(0)], (-1, 3)
        ),
    )


def _blends(faces: Mapping[int, Patch]) -> frozenset[tuple[int, int]]:
    import gmsh

    model, tangent = gmsh.model, dict[tuple[int, int], bool]()
    for _, curve in model.getEntities(1):
        met = sorted({int(face) for face in model.getAdjacencies(1, curve)[0]} & set(faces))
        if len(met) < 2 or model.getType(1, curve) == "Unknown":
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
    return frozenset(pair for pair, blends in tangent.items() if blends)


def _measure(dim: int, tag: int, bodies: tuple[int, ...]) -> Patch:
    import gmsh

    occ = gmsh.model.occ
    measure = abs(occ.getMass(dim, tag))
    inertia = np.reshape(occ.getMatrixOfInertia(dim, tag), (3, 3))
    spread = (np.trace(inertia) / 2 * np.eye(3) - inertia) / (measure or 1.0)
    kind, revolution = _surface_kind(tag) if dim == 2 else ("Volume", None)
    return Patch(measure, np.array(occ.getCenterOfMass(dim, tag)), spread, kind, bodies, revolution)


def _surface_kind(face: int) -> tuple[str, Revolution | None]:
    """By its shape, since a file may hold a plane or a cylinder as a spline or a swept curve."""
    import gmsh

    model, kind = gmsh.model, str(gmsh.model.getType(2, face))
    if kind == "Plane":
        return kind, None
    low, high = model.getParametrizationBounds(2, face)
    grid = (low + _GRID * (high - low)).ravel()
    points, normals = np.reshape([model.getValue(2, face, grid), model.getNormal(face, grid)], (2, -1, 3))
    # A pole or an apex has no normal.
    sound = np.abs(np.linalg.norm(normals, axis=1) - 1) < 1e-6
    sound &= (np.linalg.norm(points[:, None] - points, axis=2) <= 1e-7 * np.ptp(points, axis=0).max()).sum(
        axis=1
    ) < 5
    if sound.sum() < 12:
        return kind, None
    if np.ptp(normals[sound], axis=0).max() < 1e-6:
        return "Plane", None
    revolution = recognise(points[sound], normals[sound], _ROUND, ends=points[~sound])
    return (revolution.kind if revolution else kind), revolution


@stage("searching for symmetry planes")
def _mirror(axis: int, volumes: Mapping[int, Patch], faces: Mapping[int, Patch]) -> SymmetryPlane | None:
    """The plane normal to this axis that maps every solid and face onto one of the same moments."""
    import gmsh

    measures = [volume.measure for volume in volumes.values()]
    size = sum(measures) ** (1 / 3)
    at = float(np.average([volume.centroid[axis] for volume in volumes.values()], weights=measures))
    # A plane a hair off the true one would cut slivers from edges that lie in it.
    levels = np.array([0.0, *(gmsh.model.getValue(0, tag, [])[axis] for _, tag in gmsh.model.getEntities(0))])
    exact = np.concatenate([levels, [(levels[1:].min() + levels[1:].max()) / 2] if len(levels) > 1 else []])
    at = next((float(level) for level in exact if abs(level - at) < _ALIKE * size), at)

    volume_images = _images(volumes, axis, at, size, None)
    if volume_images is None:
        return None
    pairs = {(volumes[tag].bodies[0], volumes[image].bodies[0]) for tag, image in volume_images.items()}
    bodies = dict(pairs)
    face_images = _images(faces, axis, at, size, bodies) if len(bodies) == len(pairs) else None
    if face_images is None:
        return None
    for tag, image in volume_images.items():
        low, high = np.reshape(gmsh.model.getBoundingBox(3, tag), (2, 3))[:, axis]
        if tag != image and low - _ALIKE * size < at < high + _ALIKE * size:
            return None  # two solids meet on the plane, and the copies would weld them
    return SymmetryPlane(axis, at, face_images, bodies)


def _images(
    patches: Mapping[int, Patch], axis: int, at: float, size: float, bodies: Mapping[int, int] | None
) -> dict[int, int] | None:
    tags = list(patches)
    flip = np.where(np.arange(3) == axis, -1.0, 1.0)
    centroids = np.array([patch.centroid for patch in patches.values()])
    images, share = {}, _ALIKE if bodies is None else _FACES_ALIKE
    for tag, patch in patches.items():
        target = patch.centroid * flip + (1 - flip) * at
        near = np.flatnonzero(np.abs(centroids - target).max(axis=1) < _ALIKE * size)
        owners = bodies and {bodies[body] for body in patch.bodies}
        alike = [
            tags[index]
            for index in near
            if abs((other := patches[tags[index]]).measure - patch.measure) < share * patch.measure
            and np.abs(other.spread - patch.spread * np.outer(flip, flip)).max()
            < 3 * share * np.trace(patch.spread)
            and (not owners or owners == set(other.bodies))
        ]
        if len(alike) != 1:
            return None
        images[tag] = alike[0]
    return images
