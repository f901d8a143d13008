"""Exclusion zones: the stretches of a long ridge or a wide plateau that need no more refinement.

A uniform mesh is wrong by the same amount all along a fillet. So a running mean shows where the top is well
before the mesh can show how high it is, and the rest can be excluded.
"""

from dataclasses import dataclass, field, replace

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from fea.meshing.mesh import Mesh
from fea.quantities.settings import EXCLUSION, PEAKS
from fea.runtime.arrays import Flags, Floats


@dataclass(frozen=True, eq=False)
class ExclusionZone:
    """Places that are no higher than one that is being refined, as a union of spheres."""

    centres: Floats = field(default_factory=lambda: np.zeros((0, 3)))
    radii: Floats = field(default_factory=lambda: np.zeros(0))
    excess: Floats = field(default_factory=lambda: np.zeros(0))
    """By how much each place could yet be higher."""

    @property
    def uncertainty(self) -> float:
        """By how much any of it could yet be higher."""
        return float(self.excess.max(initial=0))

    def joined(self, other: "ExclusionZone", kept: Flags | slice = slice(None)) -> "ExclusionZone":
        """The zone with the `kept` spheres of another."""
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return ExclusionZone(*(np.concatenate([own, more[kept]]) for own, more in pairs))

    def up_to(self, most: float) -> "ExclusionZone":
        """The part of it whose uncertainty is below `most`."""
        return ExclusionZone().joined(self, self.excess < most)

    def widened(self, more: "ExclusionZone", most: float) -> "ExclusionZone":
        """With as much of a later mesh's zone as keeps the uncertainty below `most`.

        That zone is judged against a stretch which this one left, so their uncertainties add.
        """
        excess = np.hypot(more.excess, self.uncertainty)
        return self.joined(replace(more, excess=excess), excess < most)

    def contains(self, points: Floats) -> Flags:
        """Which of the points (n, 3) lie in the zone."""
        if not len(self.radii) or not len(points):
            return np.zeros(len(points), dtype=bool)
        distances, nearest = KDTree(self.centres).query(points, distance_upper_bound=self.radii.max())
        return np.asarray(distances < np.append(self.radii, 0)[nearest])


def exclusion_zone(
    mesh: Mesh, places: Floats, values: Floats, sizes: Floats, recovery_errors: Floats
) -> ExclusionZone:
    """The zone of a peak, from the place, value, size and recovery error of each candidate facet's top.

    Each mirror image is judged by itself, but in the meshed sector, so that equal ones keep the same stretch.
    """
    zone, folded = ExclusionZone(), mesh.folded(places)
    image = np.linalg.norm(mesh.images(folded) - places, axis=2).argmin(axis=0)
    for copy in np.unique(image):
        own = _in_sector(*(each[image == copy] for each in (folded, values, sizes, recovery_errors)))
        zone = zone.joined(replace(own, centres=mesh.images(own.centres)[copy]))
    return zone


def _in_sector(places: Floats, values: Floats, sizes: Floats, recovery_errors: Floats) -> ExclusionZone:
    size = float(np.median(sizes))
    stations = np.unique(np.floor(places / (2 * size)), axis=0, return_index=True)[1]
    if len(stations) < EXCLUSION.shortest / 2:
        return ExclusionZone()
    points = places[stations]
    close = _within(points, places, 2 * size)
    crest = np.maximum.reduceat(values[close.indices], close.indptr[:-1])
    sizes, recovery_errors = (
        _mean(_within(points, places, 3 * size), each) for each in (sizes, recovery_errors)
    )
    found = ExclusionZone()
    labels = connected_components(_within(points, points, 4.5 * size))[1]
    for label in np.flatnonzero(np.bincount(labels) >= EXCLUSION.shortest / 2):
        own = labels == label
        found = found.joined(_of_ridge(points[own], crest[own], sizes[own], recovery_errors[own]))
    return found


def _of_ridge(points: Floats, crest: Floats, sizes: Floats, recovery_errors: Floats) -> ExclusionZone:
    size, length = float(np.median(sizes)), float(np.linalg.norm(np.ptp(points, axis=0)))
    if length < EXCLUSION.shortest * size:
        return ExclusionZone()
    reach = min(EXCLUSION.long_mean * size, length / 5)
    long, short = (_mean(_within(points, points, each), crest) for each in (reach, 6 * size))
    top, scatter = long.argmax(), float(np.std(crest - long))
    # A bump is kept, and so is any place whose mesh errs otherwise than the top's does.
    kept = (crest > long[top] + 3 * scatter) | (short > long[top] + 1.5 * scatter)
    kept |= (recovery_errors > 1.7 * np.median(recovery_errors)) | (sizes > 1.4 * size)
    near = _within(points, points, (EXCLUSION.margin + 2) * size) @ kept > 0
    excludable = ~near & (
        np.linalg.norm(points - points[top], axis=1) > (EXCLUSION.window + EXCLUSION.margin) * size
    )
    noise = scatter * np.sqrt(PEAKS.correlated * size / (2 * reach))
    excess = (long + noise - long[top]).clip(min=0)
    radii = np.full(excludable.sum(), EXCLUSION.margin * size)
    return ExclusionZone(points[excludable], radii, excess[excludable])


def _within(points: Floats, others: Floats, reach: float) -> csr_array:
    pairs = KDTree(points).sparse_distance_matrix(KDTree(others), reach, output_type="ndarray")
    return csr_array((np.ones(len(pairs)), (pairs["i"], pairs["j"])), shape=(len(points), len(others)))


def _mean(neighbours: csr_array, values: Floats) -> Floats:
    return np.asarray(neighbours @ values / neighbours.sum(axis=1))
