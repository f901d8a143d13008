"""The highest value of a recovered field, and every place that could yet prove higher."""

from collections.abc import Callable
from dataclasses import replace
from itertools import product

import numpy as np
from scipy.spatial import KDTree

from fea.meshing.elements import shape_values
from fea.meshing.mesh import Mesh
from fea.meshing.spheres import Spheres
from fea.meshing.surface import element_sizes
from fea.quantities.clearance import Clearance
from fea.quantities.exclusion import ExclusionZone, exclusion_zone
from fea.quantities.reading import EdgeValues, Reading
from fea.quantities.ridges import fitted_peak
from fea.quantities.settings import PEAKS
from fea.recovery.settings import RECOVERY
from fea.recovery.singular_edges import Cause, SingularEdges
from fea.recovery.stresses import RecoveredStress
from fea.runtime.arrays import Flags, Floats, Ints

Measure = Callable[[Floats, Floats], Floats]
"""From data (..., k) at points (..., 3) to the scalar that is to be greatest."""


def highest(points: Floats, data: Floats, measure: Measure, zooms: int = 5) -> tuple[Floats, Floats]:
    """Each element's greatest value and its place, from its nodes (elements, nodes, 3) and data on them."""
    dim = {3: 1, 6: 2, 10: 3}[points.shape[1]]
    steps = np.array(list(product(np.linspace(-1, 1, 5), repeat=dim)))
    centres, rows = np.full((len(points), dim), 0.5), np.arange(len(points))
    for zoom in range(zooms):
        local = (centres[:, None] + 0.5 * 0.4**zoom * steps).clip(min=0)
        local /= np.maximum(local.sum(axis=2, keepdims=True), 1)
        shapes = shape_values(local)
        places = shapes @ points
        values = measure(shapes @ data, places)
        best = values.argmax(axis=1)
        centres = local[rows, best]
    return values[rows, best], places[rows, best]


def surface_peak(
    mesh: Mesh,
    facets: Ints,
    data: Floats,
    recovery_error: Floats,
    measure: Measure,
    clear: Clearance,
    slots: Ints | None = None,
    exclusion: ExclusionZone | None = None,
) -> Reading:
    """The peak of data at the facets' nodes (facets, nodes, k), or on each one's side that `slots` picks."""
    nodes = mesh.facets[facets]
    if slots is not None:
        nodes, data = (
            np.take_along_axis(nodes, slots, axis=1),
            np.take_along_axis(data, slots[..., None], axis=1),
        )
    points, sizes = mesh.points[nodes], element_sizes(mesh.points, mesh.facets[facets])
    nodal, centres = measure(data, points), points.mean(axis=1)
    cleared = clear.at_nodes(nodal, nodes, mesh.points)
    allowed = cleared.copy()
    if exclusion and len(exclusion.radii):
        # What was excluded counts again only if it stands clear above all the rest.
        held = np.flatnonzero(exclusion.contains(centres))
        rest = np.delete(allowed, held, axis=0).max(initial=-np.inf)
        highest_held = allowed[held].max(axis=1) - PEAKS.margin * recovery_error[held]
        allowed[held[highest_held < rest * (1 + PEAKS.comeback * np.sign(rest))]] = -np.inf
    tops, places = allowed.max(axis=1), points[np.arange(len(points)), allowed.argmax(axis=1)]
    if not np.isfinite(tops).any():
        return Reading(-np.inf, 0.0)

    def search(rows: Ints, zooms: int) -> None:
        values, found = highest(
            points[rows], data[rows], lambda at, where: clear(measure(at, where), where), zooms
        )
        places[rows] = np.where((values > tops[rows])[:, None], found, places[rows])
        tops[rows] = np.maximum(tops[rows], values)

    # A peak lies between nodes, and where the clearance cuts a facet it lies on the cut.
    upper_bounds = np.where(np.isfinite(tops), nodal.max(axis=1) + 3 * recovery_error, -np.inf)
    high = np.flatnonzero(upper_bounds >= tops.max())
    search(high[np.argsort(-nodal[high].max(axis=1))[: PEAKS.searched]], 5 if clear else 2)
    search(high[np.argsort(tops[high])[-40:]], 8)

    def around(place: Floats) -> tuple[Flags, float]:
        own = np.linalg.norm(places - place, axis=1).argmin()
        near = np.linalg.norm(centres - place, axis=1) < 1.5 * sizes[own]
        near[own] = True
        return near, float(np.sqrt((recovery_error[near] ** 2).mean()))

    # A coarse place that is higher by less than its own error is a candidate, and not yet the peak.
    on_edge = np.isin(nodes[tops.argmax()], clear.singular_edges.nodes).any()
    near, local_error = around(places[(tops - (not on_edge) * recovery_error).argmax()])
    coarser = (recovery_error > 2 * local_error) & (sizes > PEAKS.coarser * sizes[near].mean()) & ~near
    high = np.union1d(high[~coarser[high]], np.flatnonzero(near & np.isfinite(tops)))
    # A fit to the candidates alone would see only the noise that errs upwards, and gaps where it does not.
    crest = np.flatnonzero(~coarser & (tops >= tops[high].max() - PEAKS.fitted * local_error))
    used = np.union1d(high, crest)
    peak = fitted_peak(places[used], tops[used], sizes[used], recovery_error[used], np.isin(used, high))
    near, local_error = around(peak.place)
    hidden, resolving = _hidden_in_notches(mesh, facets, sizes, tops)
    wanted = (tops + hidden + PEAKS.margin * recovery_error >= peak.value) | (near & np.isfinite(tops))
    # On a ridge's flanks, the candidates are islands. With what lies between, they are judged as part of it.
    ridge = wanted | (tops + PEAKS.margin * (recovery_error + local_error) >= peak.value)
    level_edge = mesh.dimension == 2 and sizes[wanted].sum() > PEAKS.level_length * sizes[near].mean()
    excess = float((tops + RECOVERY.noise * recovery_error - tops[high].max())[coarser].max(initial=0))
    excess = max(excess, float((tops + hidden - peak.value)[hidden > 0].max(initial=0)))
    face = mesh.facet_face[facets] == mesh.facet_face[facets[near.argmax()]]
    # By the facets' means, since all the facets of a coarse fillet reach its ridge.
    level = nodal.mean(axis=1) + PEAKS.margin * (recovery_error + local_error) >= peak.value
    is_plateau = mesh.dimension == 3 and np.average(level[face], weights=sizes[face] ** 2) > PEAKS.plateau
    return Reading(
        value=peak.value,
        scale=float(np.abs(data[near]).max()),
        size=float(sizes[near].mean()),
        location=peak.place,
        body=int(mesh.facet_body[facets[np.where(near, tops, -np.inf).argmax()]]),
        recovery_error=local_error,
        noise=max(peak.noise, PEAKS.level_edge * local_error * level_edge),
        overshoot=local_error if is_plateau else 0.0,
        coarse_excess=excess,
        targets=Spheres(centres, sizes / 2, resolving)[wanted],
        excludable=exclusion_zone(mesh, places[ridge], tops[ridge], sizes[ridge], recovery_error[ridge]),
        edges=_along_singular_edges(clear.left_in, nodes, points, cleared, sizes),
    )


def _hidden_in_notches(mesh: Mesh, facets: Ints, sizes: Floats, tops: Floats) -> tuple[Floats, Floats]:
    """How much higher each facet's top may be than it reads, and the size that would begin to show it.

    To elements much longer than its radius, a fillet is a sharp corner, whose stress grows at most as the
    root of their size falls (Williams 1952).
    """
    radii = np.full(mesh.facet_face.max() + 1, np.inf)
    for number in np.unique(mesh.facet_face[facets]).tolist():
        radii[number] = mesh.faces[number].notch_radius if number in mesh.faces else np.inf
    resolving = np.minimum(sizes, PEAKS.resolves_notch * radii[mesh.facet_face[facets]])
    return tops.clip(min=0) * (np.sqrt(sizes / resolving) - 1), resolving


def _along_singular_edges(
    singular_edges: SingularEdges, nodes: Ints, points: Floats, nodal: Floats, sizes: Floats
) -> EdgeValues | None:
    if not len(singular_edges.nodes):
        return None
    count = max(nodes.max(), singular_edges.nodes.max()) + 1
    values, size = np.full(count, -np.inf), np.zeros(count)
    np.maximum.at(values, nodes, nodal)
    size[nodes] = sizes[:, None]
    ends = singular_edges.nodes.copy()
    if (punch := (singular_edges.cause == Cause.PUNCH) & ~np.isfinite(values[ends]).any(axis=1)).any():
        # An edge that presses into this face is on the other body, so it shares no node with it.
        distance, nearest = KDTree(points.reshape(-1, 3)).query(singular_edges.points[punch])
        under = nodes.ravel()[nearest]
        ends[punch] = np.where(distance < 0.5 * size[under], under, ends[punch])
    best = np.take_along_axis(ends, values[ends].argmax(axis=1)[:, None], axis=1)[:, 0]
    kept = np.isfinite(values[best])
    place = np.take_along_axis(singular_edges.points, values[ends].argmax(axis=1)[:, None, None], axis=1)
    found = replace(singular_edges, points=np.repeat(place, 3, axis=1)).only(kept)
    return EdgeValues(found, values[best[kept]], size[best[kept]]) if kept.any() else None


def inner_peak(
    stresses: RecoveredStress, bodies: frozenset[int], measure: Measure, clear: Clearance, to_beat: float
) -> Reading | None:
    """A peak below the surface, as under a contact, if there is one near or above `to_beat`."""
    mesh = stresses.mesh
    nodes, cells, stress = stresses.nodal
    inner = np.zeros(len(nodes), dtype=bool)
    body = np.zeros(len(nodes), dtype=int)
    own = np.isin(mesh.cell_body, list(bodies))
    corners = cells[own, : mesh.dimension + 1]
    inner[corners], body[corners] = True, mesh.cell_body[own, None]
    on_surface = np.zeros(len(mesh.points), dtype=bool)
    on_surface[mesh.facets] = True
    rows = np.flatnonzero(inner & ~on_surface[nodes])
    values = measure(stress[rows], mesh.points[nodes[rows]])
    high = values > to_beat - 0.1 * abs(to_beat)
    rows, values = rows[high], clear(values[high], mesh.points[nodes[rows[high]]])
    if not np.isfinite(values).any():
        return None
    top = rows[values.argmax()]
    around = np.flatnonzero((cells[:, : mesh.dimension + 1] == top).any(axis=1))
    points = mesh.points[mesh.cells[around]]
    fit = stresses.fit_near(mesh.points[nodes[top]], int(body[top]))
    # Halfway to the neighbours: beyond that, their own fits are better.
    points = (points + mesh.points[nodes[top]]) / 2
    data = fit(points.reshape(-1, 3)).reshape(*points.shape[:2], 6)
    values_near, places = highest(points, data, lambda at, where: clear(measure(at, where), where))
    candidates = rows[values > values.max() - fit.recovery_error]
    targets = Spheres.at(mesh.points[nodes[candidates]], fit.size, fit.size)
    value, place, scale = float(values_near.max()), places[values_near.argmax()], float(np.abs(data).max())
    return Reading(
        value,
        scale,
        fit.size,
        place,
        fit.recovery_error,
        RECOVERY.noise * fit.recovery_error,
        targets=targets,
        body=int(body[top]),
    )
