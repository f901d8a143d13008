"""How much finer a quantity's next meshes must be, so that it converges on as few of them as it can."""

from dataclasses import dataclass

import numpy as np

from fea.convergence.history import ConvergenceHistory
from fea.convergence.settings import REFINEMENT


@dataclass(frozen=True)
class Forecast:
    """What one quantity still needs. A ratio multiplies the element size."""

    meshes: int = 0
    """How many more."""
    local_ratio: float | None = None
    """At its targets, on the next mesh. None when it needs no more than the whole mesh gets."""
    whole_ratio: float = 1.0
    """Of the cells with most energy error, from this mesh to the last."""
    is_resolved: bool = True
    """Whether its error falls at the asymptotic rate yet."""


def forecast(history: ConvergenceHistory) -> Forecast:
    """Even steps to the size at which the band is expected to meet the tolerance."""
    if history.singular or history.is_precise or history.peak_is_under_test:
        return Forecast()
    reading, entry, dimension = history.reading, history.entries[-1], history.dimension
    least = max(REFINEMENT.least_meshes - len(history.entries), 1)
    if not len(reading.targets):
        share = _share_to_aim_at(history, REFINEMENT.aim)
        return Forecast(least, None, min(share ** (1 / REFINEMENT.energy_order), _most(history)))
    excess = history.energy_share / (REFINEMENT.energy_share * history.tolerance)
    whole = float(max(excess / REFINEMENT.aim, 1) ** (-1 / REFINEMENT.energy_order)) if excess > 1 else 1.0
    if reading.recovery_error > REFINEMENT.unresolved * max(abs(reading.value), history.scale):
        # Richardson's extrapolation needs three meshes that resolve the field.
        meshes = max(least, 2) if reading.pollution else REFINEMENT.least_meshes
        return Forecast(meshes, REFINEMENT.least_ratio, whole, is_resolved=False)
    way = _way(history, REFINEMENT.aim)
    meshes = max(least, int(np.ceil(np.log(way) / np.log(REFINEMENT.least_ratio))))
    # Where a few more cells may spare a whole mesh, aim well inside the tolerance.
    if dimension == 2 or len(reading.targets) * REFINEMENT.dofs_per_target < entry.dofs:
        way = _way(history, REFINEMENT.cheap_aim)
    ratio = np.clip(way ** (1 / meshes), REFINEMENT.least_ratio, REFINEMENT.most_ratio[dimension])
    return Forecast(meshes, float(ratio), whole)


def _way(history: ConvergenceHistory, aim: float) -> float:
    """The ratio from this mesh to one on which the band is `aim` times the tolerance."""
    order = (
        REFINEMENT.indicator_order[history.dimension] if history.reading.pollution else REFINEMENT.plain_order
    )
    return float(_share_to_aim_at(history, aim) ** (1 / order))


def _most(history: ConvergenceHistory) -> float:
    """A value that still misses its tolerance when the fit expects it not to is refined all the same."""
    is_late = len(history.entries) >= REFINEMENT.least_meshes
    return REFINEMENT.most_ratio[history.dimension] if is_late else 1.0


def _share_to_aim_at(history: ConvergenceHistory, aim: float) -> float:
    """The share of its indicator at which the fit's band would be `aim` times the tolerance."""
    for share in np.geomspace(1, 0.01, 60):
        if history.expected_band(float(share)) <= aim * history.allowed:
            return float(share)
    return 0.01
