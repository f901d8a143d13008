"""Whether the deflections are small enough for linear theory."""

import numpy as np

from fea.analysis.second_order import second_order_stress, unrelieved_stress
from fea.analysis.solution import Solution
from fea.case.schema import Case
from fea.recovery.stresses import RecoveredStress

MOST_STIFFENING = 0.1
"""A clamped plate reaches this at a deflection of about half its thickness, the textbooks' limit."""


def stiffening(case: Case, finest: RecoveredStress, coarse: Solution, step: int) -> float:
    """The share by which stretching would stiffen the part, or 0 where that is plainly small.

    It is twice the energy of the second-order stress over that of the linear one. A `coarse` solution of the
    same load state gives the shape, since it is quick to solve again.
    """
    moved = [np.abs(each.displacement).max() for each in (finest.solution, coarse)]
    if coarse.mesh.model == "section" or not (all(moved) and finest.scale):
        return 0.0

    def share(stress: float) -> float:
        return float(2 * (stress * (moved[0] / moved[1]) ** 2 / finest.scale) ** 2)

    if share(unrelieved_stress(coarse)) < MOST_STIFFENING / 2:
        return 0.0
    return share(second_order_stress(case, coarse, step))
