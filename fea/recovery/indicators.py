"""Error indicators: the pollution error of a local stress, and the ZZ estimate of the energy error.

A fine strip along a fillet is not enough: coarse cells a radius away are too stiff, and bias the peak. A
cell's contribution is its recovery error times the mesh's error in the field of a unit strain at the peak,
which falls as distance to the power of the dimension plus two (a dual-weighted residual with a known dual).
Cells that are longer than their wall is thick lock in bending, so they count as the square of that ratio.
On a singular edge the dual is singular too, so its error there is of first order in the size, not of second.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import KDTree

from fea.analysis.solution import ModeState
from fea.recovery.settings import RECOVERY
from fea.recovery.singular_edges import Cause
from fea.recovery.stresses import RecoveredStress
from fea.runtime.arrays import Floats, Ints
from fea.runtime.kernels import compiled


@dataclass(frozen=True, eq=False)
class ErrorContributions:
    """Element error contributions, of cells folded into the meshed sector."""

    centres: Floats
    sizes: Floats
    shares: Floats


def pollution(stresses: RecoveredStress, place: Floats) -> float:
    """The pollution error at a place, MPa: Σ ηₑ (hₑ / (rₑ + hₑ))^(d + 2), scaled to η on a uniform mesh."""
    mesh, cells = stresses.mesh, stresses.copy_at(place)
    images = np.ascontiguousarray(mesh.images(place[None])[:, 0])
    errors, on_edge = cells.recovery_errors * _locking(stresses), _singular_cells(stresses)
    total = _weighted_sum(images, cells.centres, cells.sizes, errors, mesh.dimension + 2)
    singular = cells.centres[on_edge], cells.sizes[on_edge], cells.recovery_errors[on_edge]
    total += RECOVERY.on_singular_edge * _weighted_sum(images, *singular, mesh.dimension + 1)
    return float(total / RECOVERY.uniform_sum[mesh.dimension])


def _locking(stresses: RecoveredStress) -> Floats | float:
    """The factor on each cell of a solid's sector, for the locking that its recovered stress hardly shows."""
    mesh, sizes = stresses.mesh, stresses.copies[0].sizes

    def factors() -> Floats:
        slenderness = sizes / np.take(mesh.walls, mesh.cell_body[: len(sizes)])
        return np.asarray(1 + RECOVERY.locking * (slenderness**2 - 1).clip(min=0))

    return stresses.memoised("locking", factors) if mesh.dimension == 3 and mesh.walls else 1.0


def _singular_cells(stresses: RecoveredStress) -> Ints:
    """The cells of a solid's sector that touch a singular edge, in any of its copies."""
    mesh = stresses.mesh

    def cells() -> Ints:
        edges, is_on_edge = stresses.singular_edges, np.zeros(len(mesh.points), dtype=bool)
        is_on_edge[edges.nodes[edges.cause >= Cause.BOND]] = True
        return np.flatnonzero(is_on_edge[mesh.cells[:, :4]].reshape(mesh.copies, -1, 4).any(axis=(0, 2)))

    return stresses.memoised("singular cells", cells) if mesh.dimension == 3 else np.zeros(0, dtype=int)


@compiled
def _weighted_sum(
    places: Floats, centres: Floats, sizes: Floats, recovery_errors: Floats, power: int
) -> float:
    total = 0.0
    for x, y, z in places:
        for cell in range(len(sizes)):
            square = (centres[cell, 0] - x) ** 2 + (centres[cell, 1] - y) ** 2 + (centres[cell, 2] - z) ** 2
            total += recovery_errors[cell] * (sizes[cell] / (np.sqrt(square) + sizes[cell])) ** power
    return total


def error_contributions(stresses: RecoveredStress, place: Floats, targets: Floats) -> ErrorContributions:
    """Each cell's contribution to the error of a peak at `place`, which may also lie at `targets` (n, 3)."""
    mesh, cells = stresses.mesh, stresses.copy_at(place)
    centres = mesh.folded(cells.centres)
    distances = KDTree(np.unique(mesh.folded(targets), axis=0)).query(centres, eps=0.2)[0]
    nearness, on_edge = cells.sizes / (distances + cells.sizes), _singular_cells(stresses)
    # The powers lie between the fall from a point and that from a line.
    weights = _locking(stresses) * nearness ** (mesh.dimension + 1.5)
    weights[on_edge] += RECOVERY.on_singular_edge * nearness[on_edge] ** (mesh.dimension + 0.5)
    return ErrorContributions(centres, cells.sizes, cells.recovery_errors * weights)


def energy_error(stresses: RecoveredStress) -> float:
    """The relative error in strain energy, by Zienkiewicz and Zhu (1987): how much too stiff the mesh is.

    The same share of any conduction is added, since its error passes into the thermal strain.
    """
    return float(energy_error_contributions(stresses).shares.sum())


def energy_error_contributions(stresses: RecoveredStress) -> ErrorContributions:
    """Each cell's contribution to `energy_error`. For a mode, it is to the error of its eigenvalue."""
    own = _energy_contributions(stresses)
    if not (mode := stresses.solution.mode):
        return own
    return stresses.memoised("mode error", lambda: replace(own, shares=_with_rivals(mode, own.shares)))


def _with_rivals(mode: ModeState, shares: Floats) -> Floats:
    """A higher mode that this mesh overrates may be the lower one, so its error counts past the gap."""
    shares = mode.sensitivity * shares
    for rival in mode.rivals:
        assert rival.mode
        theirs = rival.mode.sensitivity * _energy_contributions(RecoveredStress(rival)).shares
        past = 1 - (rival.mode.value / mode.value - 1) / (RECOVERY.overrated * theirs.sum() or 1.0)
        shares = np.maximum(shares, past * theirs)
    return shares


def _energy_contributions(stresses: RecoveredStress) -> ErrorContributions:
    first, copies = stresses.copies[0], stresses.copies
    energy = stresses.scale**2 * sum(cells.weights.sum() for cells in copies)
    shares = sum(cells.weights * cells.recovery_errors**2 for cells in copies) / (2 * energy or 1.0)
    conduction = energy_error_contributions(stresses.heat_flux).shares if stresses.heat_flux else 0.0
    return ErrorContributions(first.centres, first.sizes, np.asarray(shares + conduction))
