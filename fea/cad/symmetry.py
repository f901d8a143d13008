"""Finding the planes that map a part onto itself. This runs in the Gmsh process."""

from collections.abc import Mapping

import numpy as np

from fea.cad.face import Moments
from fea.cad.geometry import SymmetryPlane
from fea.runtime.stages import stage

_ALIKE = 2e-5  # of an entity's size; OpenCASCADE's integrals are good to about 1e-6
_FACES_ALIKE = 1e-3  # but over a face trimmed by splines, only to a few parts in 10,000


@stage("searching for symmetry planes")
def symmetry_plane(
    axis: int, volumes: Mapping[int, Moments], faces: Mapping[int, Moments]
) -> SymmetryPlane | None:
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
    patches: Mapping[int, Moments], axis: int, at: float, size: float, bodies: Mapping[int, int] | None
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
