"""The next mesh's sizes: finer where the quantities need it, and a little finer everywhere."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fea.analysis.solution import Solution
from fea.arrays import Floats, Ints
from fea.convergence.history import PLUNGE, ConvergenceHistory
from fea.meshing.mesh import Mesh
from fea.meshing.sizing import SizeField
from fea.meshing.surface import element_sizes
from fea.quantities.contact_patch import ContactPatch
from fea.quantities.points import into_model
from fea.recovery.indicators import ErrorContributions, culprits, stiffest
from fea.recovery.stresses import RecoveredStress

# By dimension: what all sizes are multiplied by. The far field's error at a peak falls as size⁴.
_EVERYWHERE = {2: 0.8, 3: 0.87}
_SLIGHTLY = {2: 0.9, 3: 0.96}
_FALL = 3.0  # the power of the size that a cell's share falls as: 2 at the peak, 4 far from it
_ACROSS_PATCH = {2: 5.0, 3: 2.0}  # elements in a contact's half-width before its results count


@dataclass(frozen=True)
class Refinement:
    sizing: SizeField
    shrunk: Mapping[str, float]
    """For each quantity, what its element size is multiplied by."""


def refine(
    sizing: SizeField, tracks: Sequence[ConvergenceHistory], stresses: Mapping[str | None, RecoveredStress]
) -> Refinement:
    steps = {track.quantity.name: track.wanted_step for track in tracks}
    # Without an indicator of its own, a quantity shows the far field's error only by its trend.
    blind = any(
        steps[track.quantity.name] not in (None, PLUNGE)
        and len(track.reading.targets)
        and not track.reading.pollution
        for track in tracks
    )
    mesh, balls = stresses[None].mesh, [track.probe_balls() for track in tracks]
    everywhere = (_EVERYWHERE if blind else _SLIGHTLY)[mesh.dimension]
    shrunk = {}
    for track in tracks:
        step, reading, own = steps[track.quantity.name], track.reading, stresses[track.quantity.group]
        targets = track.targets
        if step:
            balls.append(_shrunk(sizing, targets, step))
        if step and reading.pollution and reading.location is not None:
            cells = culprits(own, into_model(mesh, tuple(reading.location))[0], targets[:, :3])
            balls.append(_marked(sizing, cells, step, everywhere, mesh.dimension))
        if step and track.needs_whole_part:
            balls.append(_marked(sizing, stiffest(own), max(step, 0.65), everywhere, mesh.dimension, 0.45))
        shrunk[track.quantity.name] = (
            step if step and (len(targets) or track.needs_whole_part) else everywhere
        )
    return Refinement(_add(scaled(sizing, everywhere), mesh, np.vstack(balls)), shrunk)


def scaled(sizing: SizeField, factor: float, growth: float | None = None) -> SizeField:
    balls = sizing.balls * [1, 1, 1, 1, factor]
    largest, growth = sizing.largest * factor, sizing.growth * (growth or factor)
    return replace(sizing, largest=largest, growth=growth, per_circle=sizing.per_circle / factor, balls=balls)


def find_patches(sizing: SizeField, solution: Solution) -> SizeField | None:
    """Sizes that resolve each small contact patch and the material below it. None when these do."""
    mesh, balls, settled = solution.mesh, [np.zeros((0, 5))], True
    most = max((touch.normal_force for touch in solution.touches), default=0.0)
    for touch in solution.touches:
        if touch.conforming or touch.normal_force <= 0.02 * most:
            continue
        patch = ContactPatch(mesh, touch)
        facets = mesh.facets[patch.pressed]
        sizes, wanted = element_sizes(mesh.points, facets), patch.breadth / _ACROSS_PATCH[mesh.dimension]
        settled &= bool(
            np.average(sizes, weights=touch.pressure[facets].mean(axis=1) * sizes) < 1.15 * wanted
        )
        if np.isfinite(wanted):
            points = mesh.points[np.unique(facets[touch.pressure[facets] > 0])]
            size = min(0.85 * wanted, float(sizes.max()))
            balls.append(np.column_stack([points, np.full((len(points), 2), [0.6 * patch.breadth, size])]))
    return None if settled else _add(replace(sizing, balls=np.zeros((0, 5))), mesh, np.vstack(balls))


def _marked(
    sizing: SizeField,
    cells: ErrorContributions,
    step: float,
    everywhere: float,
    dimension: int,
    least: float | None = None,
) -> Floats:
    """The fewest cells that make an error fall as fast as it would if all were refined by `step`."""

    def factors(level: float) -> Floats:
        wanted = (np.exp(level) / shares) ** (1 / (dimension + _FALL))
        return np.asarray(wanted).clip(min(least or step, everywhere), everywhere)

    shares = cells.shares / (cells.shares.max() or 1.0) + 1e-30
    low, high = -30.0, 0.0
    for _ in range(10):
        middle = (low + high) / 2
        enough = np.average(factors(middle) ** _FALL, weights=shares) < step**2.4
        low, high = (middle, high) if enough else (low, middle)
    marked = factors(low) < 0.92 * everywhere
    balls = np.column_stack([cells.centres, cells.sizes / 3, cells.sizes])
    return _shrunk(sizing, balls[marked], factors(low)[marked])


def _shrunk(sizing: SizeField, targets: Floats, step: Floats | float) -> Floats:
    """The size that was asked for is steadier than the measured one, unless curvature made the mesh finer."""
    asked, measured = sizing.at(targets[:, :3]), targets[:, 4]
    return np.column_stack([targets[:, :4], step * np.where(measured > 0.75 * asked, asked, measured)])


def _add(sizing: SizeField, mesh: Mesh, balls: Floats) -> SizeField:
    """With mirrors, only the sector is meshed, so each ball is folded into it."""
    balls = np.column_stack([mesh.folded(balls[:, :3]), balls[:, 3:]])
    first: Ints = np.unique(balls.astype(np.float32), axis=0, return_index=True)[1]
    return sizing.with_balls(balls[first])


def dof_growth(before: SizeField, after: SizeField, stresses: RecoveredStress) -> float:
    """About how many times more unknowns the next mesh will have."""
    mesh, centres, measured = stresses.mesh, stresses.copies[0].centres[::5], stresses.copies[0].sizes[::5]
    now = np.minimum(before.at(centres), measured)
    ratios = np.maximum(now / after.at(centres), after.per_circle / before.per_circle)
    return float((ratios**mesh.dimension).mean())
