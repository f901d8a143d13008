"""How much each cell's error adds to the error of a stress that is read somewhere else.

A fine strip along a fillet is not enough: coarse cells a radius away are too stiff, and bias the peak.
A cell's share is its own misfit times the mesh's error in the field of a unit strain at the peak, which
falls as distance to the power of the dimension plus two (a dual-weighted residual with a known dual).
"""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from fea.arrays import Floats, compiled
from fea.recovery.stresses import RecoveredStress

# The sum of the weights over an even mesh of a half-space, so that there the result is the misfit.
_EVEN_SUM = {2: 1.2, 3: 4.4}


@dataclass(frozen=True, eq=False)
class ErrorContributions:
    """Cells, folded into the meshed sector, and their shares of an error."""

    centres: Floats
    sizes: Floats
    shares: Floats


def pollution(stresses: RecoveredStress, place: Floats) -> float:
    """MPa. The likely error in the stress at a place, from the cells at it and all round it."""
    mesh, cells = stresses.mesh, stresses.copy_at(place)
    images = place[None]
    if mirrors := mesh.mirrors:
        images = mirrors.centre + mirrors.signs * (place - mirrors.centre)
    total = _weighted_sum(images, cells.centres, cells.sizes, cells.misfits, mesh.dimension + 2)
    return float(total / _EVEN_SUM[mesh.dimension])


@compiled
def _weighted_sum(places: Floats, centres: Floats, sizes: Floats, misfits: Floats, power: int) -> float:
    total = 0.0
    for x, y, z in places:
        for cell in range(len(sizes)):
            square = (centres[cell, 0] - x) ** 2 + (centres[cell, 1] - y) ** 2 + (centres[cell, 2] - z) ** 2
            total += misfits[cell] * (sizes[cell] / (np.sqrt(square) + sizes[cell])) ** power
    return total


def culprits(stresses: RecoveredStress, place: Floats, targets: Floats) -> ErrorContributions:
    """For a peak at `place` that could also lie at any of the `targets` (n, 3), such as along a fillet."""
    mesh, cells = stresses.mesh, stresses.copy_at(place)
    centres = mesh.folded(cells.centres)
    distances = KDTree(np.unique(mesh.folded(targets), axis=0)).query(centres, eps=0.2)[0]
    # Between the fall from a point and that from a line.
    weights = (cells.sizes / (distances + cells.sizes)) ** (mesh.dimension + 1.5)
    return ErrorContributions(centres, cells.sizes, cells.misfits * weights)


def excess_stiffness(stresses: RecoveredStress) -> float:
    """The likely share by which the mesh is too stiff, from Zienkiewicz and Zhu's estimate of its energy."""
    error = sum(cells.weights @ cells.misfits**2 for cells in stresses.copies)
    return float(error / (sum(cells.weights @ cells.squares for cells in stresses.copies) or 1.0) / 2)


def stiffest(stresses: RecoveredStress) -> ErrorContributions:
    """The cells' shares of that excess."""
    first, shares = stresses.copies[0], sum(cells.weights * cells.misfits**2 for cells in stresses.copies)
    return ErrorContributions(first.centres, first.sizes, np.asarray(shares))
