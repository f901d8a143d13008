"""The discrete contact constraints, g(u) ≥ 0, p ≥ 0 and p g = 0, in augmented-Lagrangian form."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import brentq

from fea.arrays import Flags, Floats
from fea.contact.settings import NEWTON
from fea.errors import AnalysisError


@dataclass(frozen=True, eq=False)
class ContactConstraints:
    """All the contacts' mortar rows together. The weighted gap is g = g₀ + G u."""

    rows: Any
    """G: (rows, 3 × nodes)"""
    initial: Floats
    """g₀, mm"""
    area: Floats
    """A, mm²"""
    penalty: Floats
    """ε, MPa/mm"""
    bonded: Flags
    """The rows that carry tension too."""

    def gap(self, displacement: Floats) -> Floats:
        """g(u) in mm, for u (nodes, 3)."""
        return np.asarray(self.initial + self.rows @ displacement.reshape(-1))

    def pressure(self, multiplier: Floats, gap: Floats) -> Floats:
        """p = max(0, λ − ε g), MPa."""
        trial = multiplier - self.penalty * gap
        return np.where(self.bonded, trial, trial.clip(min=0))

    def forces(self, pressure: Floats) -> Floats:
        """The nodal contact forces Gᵀ A p: (nodes, 3) N."""
        return np.asarray(self.rows.T @ (self.area * pressure)).reshape(-1, 3)

    def stiffness(self, active: Flags) -> Any:
        """The tangent stiffness Gᵀ A ε G of an active set."""
        rows = self.rows[np.flatnonzero(active)]
        return rows.T @ sparse.diags_array((self.area * self.penalty)[active]) @ rows

    def relative(self, change: Floats, pressure: Floats) -> float:
        """A change in pressure over the pressure, in the L¹ norm."""
        return float(self.area @ np.abs(change) / (self.area @ np.abs(pressure) or 1.0))

    def line_search(
        self, multiplier: Floats, gap: Floats, opening: Floats, slope: float, curvature: float
    ) -> float:
        """The exact line search: the step length at which the convex potential energy is least.

        `opening` is G Δu. `slope` and `curvature` are the elastic terms Δu·(K u − f) and Δu·K Δu.
        """

        def derivative(length: float) -> float:
            pressure = self.pressure(multiplier, gap + length * opening)
            return float(slope + length * curvature - (self.area * pressure) @ opening)

        far = next((length for length in 2.0 ** np.arange(24) if derivative(length) > 0), None)
        if far is None or derivative(0) >= 0:
            return 1.0
        return float(brentq(derivative, 0, far, xtol=1e-14, rtol=1e-9))


@dataclass(frozen=True, eq=False)
class ContactIterate:
    """A displacement and its contact pressure: where a Newton solve starts, or where it ends."""

    displacement: Floats
    """(nodes, 3) mm"""
    pressure: Floats
    """(rows,) MPa"""
    remaining: float = 0.0
    """The share by which further multiplier updates could still change the pressure."""


def not_converged() -> AnalysisError:
    """The error of a Newton solve that ran out of steps."""
    return AnalysisError(
        f"The contact did not converge in {NEWTON.most_steps} Newton steps. Leave `penalty` out if it is "
        "set, and check that the loads press the bodies together and do not tip them over."
    )
