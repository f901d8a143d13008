"""Supports as cones and loads as arrows."""

import numpy as np

from fea.results.record import Marker
from fea.runtime.arrays import Floats
from fea.viz.scene.picture import LOAD, SUPPORT, Callout, Camera, Patch
from fea.viz.scene.sight import axes_for, is_visible
from fea.viz.scene.surface import Surface, unit

_MOST, _ROUND = 40, 10
# Outlines to revolve: (distance behind the tip, radius), as shares of the glyph's length.
_CONE = np.array([[0, 0], [1, 0.4], [1, 0]])
_ARROW = np.array([[0, 0], [0.32, 0.11], [0.32, 0.035], [1, 0.035], [1, 0]])


def draw_marker(marker: Marker, surface: Surface, camera: Camera) -> tuple[Patch, Callout] | None:
    """The cones of a support or the arrows of a load, and their label. None when there is nothing to show."""
    strength = np.linalg.norm(marker.vectors, axis=1)
    chosen = np.flatnonzero(strength > 0.02 * strength.max(initial=0))
    if not len(chosen):
        return None
    chosen = chosen[farthest_point_sample(marker.points[chosen], _MOST)]
    points, directions = marker.points[chosen], unit(marker.vectors[chosen])
    size = min(0.16 * camera.height, 0.8 * float(np.linalg.norm(np.ptp(points, axis=0))) or np.inf)
    size = max(size, 0.08 * camera.height)
    if marker.kind == "support":
        colour, patch = SUPPORT, _revolved(_CONE, points, -directions, np.full(len(points), 0.3 * size))
    else:
        lengths = size * np.maximum(strength[chosen] / strength.max(), 0.25)
        # An arrow that would run into the part ends on it, so that it stays in sight.
        pushes = np.array(
            [surface.nearest(p)[1] @ way < -0.3 for p, way in zip(points, directions, strict=True)]
        )
        tips = points + np.where(pushes, 0, lengths)[:, None] * directions
        colour, patch = LOAD, _revolved(_ARROW, tips, directions, lengths)
    eye = camera.axes[2]
    nearest_first = points[np.argsort(-points @ eye)]
    anchor = next((p for p in nearest_first[:: 1 + len(points) // 5] if is_visible(surface, p, eye)), None)
    label = Callout(nearest_first[0] if anchor is None else anchor, marker.label, colour, anchor is None)
    return Patch(patch.points, patch.triangles, colour), label


def farthest_point_sample(points: Floats, most: int) -> list[int]:
    """The rows of some points, of which each is the farthest from those before it."""
    chosen, distance = [0], np.full(len(points), np.inf)
    while len(chosen) < min(most, len(points)):
        distance = np.minimum(distance, np.linalg.norm(points - points[chosen[-1]], axis=1))
        chosen.append(int(distance.argmax()))
    return chosen


def _revolved(outline: Floats, tips: Floats, directions: Floats, lengths: Floats) -> Patch:
    angle = np.linspace(0, 2 * np.pi, _ROUND, endpoint=False)
    shape = np.array([[r * np.cos(a), r * np.sin(a), -behind] for behind, r in outline for a in angle])
    here = np.arange(len(shape) - _ROUND)
    beside = here - here % _ROUND + (here + 1) % _ROUND
    pattern = np.concatenate(
        [[here, here + _ROUND, beside], [beside, here + _ROUND, beside + _ROUND]], axis=1
    ).T
    frames = np.array([axes_for(direction) for direction in directions])
    points = tips[:, None] + lengths[:, None, None] * (shape @ frames)
    triangles = len(shape) * np.arange(len(tips))[:, None, None] + pattern
    return Patch(points.reshape(-1, 3), triangles.reshape(-1, 3))
