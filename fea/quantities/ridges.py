"""The height of a ridge along a fillet, or of a plateau on a plain face, without the mesh's noise.

The highest of many noisy values is too high, while their running mean is not.
"""

from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np
from scipy.spatial import KDTree

from fea.quantities.settings import PEAKS
from fea.recovery.settings import RECOVERY
from fea.runtime.arrays import Flags, Floats


@dataclass(frozen=True)
class FittedPeak:
    """The top of a fitted curve or surface, and its standard deviation."""

    value: float
    place: Floats
    noise: float


def fitted_peak(
    places: Floats, values: Floats, sizes: Floats, recovery_errors: Floats, candidates: Flags | bool = True
) -> FittedPeak:
    """The peak, from the place (n, 3), value, size and recovery error of each nearby facet's top.

    It is sought round the `candidates`. The others only support the fits.
    """
    tree, waiting = KDTree(places), np.full(len(values), candidates)
    best = FittedPeak(-np.inf, places[0], 0.0)
    for top in np.argsort(-values):
        if values[top] <= best.value:
            break
        if not waiting[top]:
            continue
        close = tree.query_ball_point(places[top], 2 * sizes[top])
        size, recovery_error = (
            float(sizes[close].mean()),
            float(np.sqrt((recovery_errors[close] ** 2).mean())),
        )
        found = FittedPeak(float(values[top]), places[top], RECOVERY.noise * recovery_error)
        # Each window is a half-length, in elements.
        for window, fit in ((32, _along), (16, _along), (8, _across), (8, _along), (4, _across)):
            near = np.array(tree.query_ball_point(places[top], window * size))
            near = near[values[near] >= values[top] - PEAKS.fitted * recovery_error]
            if level := fit(places[near], values[near], found, size, window * size):
                found = level
                waiting[near[np.linalg.norm(places[near] - places[top], axis=1) < window * size / 2]] = False
                break
        best = max(best, found, key=lambda each: each.value)
    return best


def _along(places: Floats, values: Floats, top: FittedPeak, size: float, reach: float) -> FittedPeak | None:
    """The top of a parabola through the crest, if these points form a long, level ridge."""
    spread, axes = (
        np.linalg.eigh(np.cov(places.T)) if len(places) > 8 and top.noise else (np.ones(3), np.eye(3))
    )
    if spread[2] < 9 * spread[1]:
        return None
    run = (places - top.place) @ axes[:, 2]
    bins = np.round(run / size).astype(int)
    order = np.lexsort((values, bins))
    crest = order[np.append(np.diff(bins[order]) > 0, True)]
    if len(crest) < 0.9 * reach / size or len(crest) < 0.9 * np.ptp(bins):
        return None
    fitted = np.polyval(np.polyfit(run[crest], values[crest], 2), run[crest])
    # The middle of a fitted parabola varies as the mean of 4/9 of its points does.
    inner = np.abs(run[crest]) <= reach / 2 + size
    return _levelled(places[crest], values[crest], fitted, inner, top, len(crest) / (2.25 * PEAKS.correlated))


def _across(places: Floats, values: Floats, top: FittedPeak, size: float, reach: float) -> FittedPeak | None:
    """The top of a quadratic through all the points, if they form a level plateau."""
    offsets = np.column_stack([np.ones(len(places)), (places - top.place) / reach])
    terms = np.column_stack([a * b for a, b in combinations_with_replacement(offsets.T, 2)])
    fit, _, rank, _ = np.linalg.lstsq(terms, values, rcond=1e-3)
    distances = np.linalg.norm(offsets[:, 1:], axis=1)
    if len(values) < 3 * rank or (distances > 0.7).mean() < 0.2:
        return None
    independent = np.sqrt(len(values) * reach / size) / (rank * PEAKS.correlated / 2)
    return _levelled(places, values, terms @ fit, distances <= 0.6, top, independent)


def _levelled(
    places: Floats, values: Floats, fitted: Floats, inner: Flags, top: FittedPeak, independent: float
) -> FittedPeak | None:
    """The fit's top among the inner points, unless what it leaves out is more than noise."""
    scatter, recovery_error = float(np.std(values - fitted)), top.noise / RECOVERY.noise
    highest = np.where(inner, fitted, -np.inf).argmax()
    if (
        scatter > recovery_error
        or np.ptp(fitted[inner]) > PEAKS.level * recovery_error
        or top.value - fitted[highest] > 4 * scatter
    ):
        return None
    noise = max(scatter, top.noise / 2) / np.sqrt(max(independent, 1))
    return FittedPeak(float(fitted[highest]), places[highest], float(noise))
