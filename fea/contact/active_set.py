"""Penalty contact by a semi-smooth Newton method, with the pressure carried over to take up the penetration.

The pressure is max(0, carried − penalty × gap). Once the touching set has settled, the pressure found
becomes the carried one (an augmented Lagrangian), so the answer does not depend on the penalty.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import brentq

from fea.arrays import Flags, Floats
from fea.contact.stabilisation import Floating
from fea.errors import AnalysisError
from fea.fem.assembly import as_blocks
from fea.fem.system import Problem
from fea.linalg.cg import Layout, LinearSolver, multiply

_MOST_STEPS = 120
_STEP_ACCURACY = 0.01  # of a step; the next one corrects it
# Near an edge, pressure can creep between nodes that hold nearly the same gap. That is the mesh's noise, so
# at this rate the iteration ends sooner, and what is left goes into the error band.
_CREEPING = 0.7
_HELD_BACK = 1.7  # a step that had to be this much longer was held back by the steadying springs
_STALE = 0.1  # the share of the touching set that may change under one preconditioner
_LAST_ACCURACY = 1e-3


@dataclass(frozen=True, eq=False)
class Gaps:
    """All the contacts' rows together."""

    rows: Any
    initial: Floats
    area: Floats
    penalty: Floats
    """MPa/mm"""
    bonded: Flags

    def pressure(self, carried: Floats, gap: Floats) -> Floats:
        trial = carried - self.penalty * gap
        return np.where(self.bonded, trial, trial.clip(min=0))

    def forces(self, pressure: Floats) -> Floats:
        return np.asarray(self.rows.T @ (self.area * pressure)).reshape(-1, 3)

    def stiffness(self, touching: Flags) -> Any:
        rows = self.rows[np.flatnonzero(touching)]
        return rows.T @ sparse.diags_array((self.area * self.penalty)[touching]) @ rows

    def share(self, change: Floats, pressure: Floats) -> float:
        """A change in pressure over the pressure, both as forces."""
        return float(self.area @ np.abs(change) / (self.area @ np.abs(pressure) or 1.0))


def settle(
    problem: Problem,
    gaps: Gaps,
    floating: Floating,
    forces: Floats,
    motion: Floats,
    guess: Floats,
    tolerance: float,
    plain: bool,
) -> tuple[Floats, Floats, float]:
    """The displacement, the pressure, and the share by which the pressure could still change."""
    matrix, sector = problem.matrix, problem.sector
    springs, damping = sparse.diags_array(np.repeat(floating.springs, 3)), 1.0

    def tangent(touching: Flags) -> Any:
        return as_blocks(matrix + as_blocks(gaps.stiffness(touching) + damping * springs))

    cells = sector.mesh.cells[: sector.cells]
    layout = Layout(sector.mesh.points[: sector.nodes], cells, tangent(np.ones_like(gaps.bonded)), plain)
    carried, gap = guess, gaps.initial + gaps.rows @ motion.reshape(-1)
    touching = gaps.bonded | (guess > 0) if guess.any() else gaps.bonded | (gap <= 1e-9 * sector.mesh.extent)
    pressure = np.where(touching, carried - gaps.penalty * gap, 0.0)
    internal = multiply(matrix, motion)
    solver, factored, changes, nearly = None, touching, [np.inf], False
    for turn in range(_MOST_STEPS):
        if solver is None or (touching != factored).sum() > _STALE * touching.sum():
            del solver  # its memory is needed for the next
            solver = LinearSolver(layout, tangent(touching), problem.holds, floating.means, problem.springs)
            factored = touching
        flipped = touching != factored
        solver.added = gaps.stiffness(touching & flipped) - gaps.stiffness(factored & flipped)
        step = solver.solve(
            forces + gaps.forces(pressure) - internal, _LAST_ACCURACY if nearly else _STEP_ACCURACY
        )
        response, opening = multiply(matrix, step), gaps.rows @ step.reshape(-1)
        # The first step from a guess is taken whole: its pressure belongs to a displacement not yet made.
        elastic = float(np.vdot(step, internal - forces)), float(np.vdot(step, response))
        length = 1.0 if turn == 0 and guess.any() else _step_length(gaps, carried, gap, opening, *elastic)
        expected = np.where(touching, carried - gaps.penalty * (gap + opening), 0.0)
        motion, internal, gap = motion + length * step, internal + length * response, gap + length * opening
        pressure = gaps.pressure(carried, gap)
        surprise, change = gaps.share(pressure - expected, pressure), gaps.share(pressure - carried, pressure)
        if (surprise < max(0.3 * change, tolerance) and 0.3 < length < 10) or not step.any():
            rate = min(change / changes[-1], _CREEPING)
            remaining, enough = change / (1 - rate), tolerance * (10 if rate == _CREEPING else 1)
            balanced = np.vdot(step, response) <= tolerance**2 * 100 * abs(np.vdot(motion, internal))
            if max(remaining, surprise) < enough and balanced and nearly:
                return motion, pressure, remaining
            nearly = remaining < 2.5 * enough
            changes.append(change or np.inf)
            carried = pressure
            pressure = gaps.pressure(carried, gap)
        if turn > 2 and length > _HELD_BACK and damping > 1e-3:
            damping, solver = damping / 40, None
        touching = gaps.bonded | (pressure > 0)
    raise AnalysisError(
        f"The contact did not settle in {_MOST_STEPS} steps. Leave `penalty` out if it is set, and check "
        "that the loads press the bodies together and do not tip them over."
    )


def _step_length(
    gaps: Gaps, carried: Floats, gap: Floats, opening: Floats, slope: float, curvature: float
) -> float:
    """Where the energy is least along a step. It is convex, so this is where its slope is zero."""

    def rise(length: float) -> float:
        pressure = gaps.pressure(carried, gap + length * opening)
        return float(slope + length * curvature - (gaps.area * pressure) @ opening)

    far = next((length for length in 2.0 ** np.arange(24) if rise(length) > 0), None)
    if far is None or rise(0) >= 0:
        return 1.0
    return float(brentq(rise, 0, far, xtol=1e-14, rtol=1e-9))
