"""Which part of a long ridge or a wide plateau need be refined.

An even mesh is wrong by the same amount all along a fillet. So a running mean shows where the top is well
before the mesh can show how high it is, and the rest can be set aside.
"""

from dataclasses import dataclass, field

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from fea.arrays import Flags, Floats

# In elements.
_SHORTEST = 36  # ridge worth narrowing
_LONG_MEAN = 24
_WINDOW = 12  # each way from the top
_MARGIN = 3  # round what is set aside
_CORRELATED = 4


@dataclass(frozen=True, eq=False)
class ExclusionZone:
    """Places that are no higher than one that is being refined."""

    balls: Floats = field(default_factory=lambda: np.zeros((0, 4)))
    """(n, 4) x, y, z and radius."""
    doubt: float = 0.0
    """By how much they could yet be higher."""

    def __add__(self, other: "ExclusionZone") -> "ExclusionZone":
        return ExclusionZone(np.vstack([self.balls, other.balls]), float(np.hypot(self.doubt, other.doubt)))

    def holds(self, points: Floats) -> Flags:
        if not len(self.balls) or not len(points):
            return np.zeros(len(points), dtype=bool)
        distances, nearest = KDTree(self.balls[:, :3]).query(
            points, distance_upper_bound=self.balls[:, 3].max()
        )
        return np.asarray(distances < np.append(self.balls[:, 3], 0)[nearest])


def narrow(places: Floats, values: Floats, sizes: Floats, misfits: Floats) -> ExclusionZone:
    """From the highest point in each facet that could hold the peak: its place, value, size and misfit."""
    size = float(np.median(sizes))
    stations = np.unique(np.floor(places / (2 * size)), axis=0, return_index=True)[1]
    if len(stations) < _SHORTEST / 2:
        return ExclusionZone()
    points = places[stations]
    close = _within(points, places, 2 * size)
    crest = np.maximum.reduceat(values[close.indices], close.indptr[:-1])
    sizes, misfits = (_mean(_within(points, places, 3 * size), each) for each in (sizes, misfits))
    found, labels = ExclusionZone(), connected_components(_within(points, points, 4.5 * size))[1]
    for label in np.flatnonzero(np.bincount(labels) >= _SHORTEST / 2):
        own = labels == label
        found = _union(found, _of_ridge(points[own], crest[own], sizes[own], misfits[own]))
    return found


def _of_ridge(points: Floats, crest: Floats, sizes: Floats, misfits: Floats) -> ExclusionZone:
    size, length = float(np.median(sizes)), float(np.linalg.norm(np.ptp(points, axis=0)))
    if length < _SHORTEST * size:
        return ExclusionZone()
    reach = min(_LONG_MEAN * size, length / 5)
    long, short = (_mean(_within(points, points, each), crest) for each in (reach, 6 * size))
    top, scatter = long.argmax(), float(np.std(crest - long))
    # A bump is kept, and so is any place whose mesh errs otherwise than the top's does.
    kept = (crest > long[top] + 3 * scatter) | (short > long[top] + 1.5 * scatter)
    kept |= (misfits > 1.7 * np.median(misfits)) | (sizes > 1.4 * size)
    near = _within(points, points, (_MARGIN + 2) * size) @ kept > 0
    spare = ~near & (np.linalg.norm(points - points[top], axis=1) > (_WINDOW + _MARGIN) * size)
    noise = scatter * np.sqrt(_CORRELATED * size / (2 * reach))
    doubt = float((long[spare] + noise - long[top]).max(initial=0))
    return ExclusionZone(np.column_stack([points[spare], np.full(spare.sum(), _MARGIN * size)]), doubt)


def _union(first: ExclusionZone, second: ExclusionZone) -> ExclusionZone:
    """Of two ridges, only one holds the peak, so their doubts do not add."""
    return ExclusionZone((first + second).balls, max(first.doubt, second.doubt))


def _within(points: Floats, others: Floats, reach: float) -> csr_array:
    pairs = KDTree(points).sparse_distance_matrix(KDTree(others), reach, output_type="ndarray")
    return csr_array((np.ones(len(pairs)), (pairs["i"], pairs["j"])), shape=(len(points), len(others)))


def _mean(neighbours: csr_array, values: Floats) -> Floats:
    return np.asarray(neighbours @ values / neighbours.sum(axis=1))
