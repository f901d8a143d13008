"""The pressure over a contact and the stress below it, beside Hertz's or a key's by hand."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fea.analysis.solution import ContactState
from fea.cad.axis import direction_words
from fea.cad.round_faces import seat_of
from fea.case.schema import Case
from fea.handcalc.contact_curves import LoadedWall, hertz_below, hertz_pressure, loaded_wall, mindlin_shear
from fea.meshing.surface import element_sizes, sample
from fea.quantities.contact import nodal_values
from fea.quantities.contact_patch import ContactPatch
from fea.quantities.rays import cast_rays
from fea.recovery.fields import as_matrix, stress_field
from fea.recovery.stresses import RecoveredStress
from fea.runtime.arrays import Floats, Ints
from fea.runtime.entries import Curve, Profile
from fea.study.stress_profiles import curve, in_mpa

_BINS = 28
_MOST_POINTS = 400


def of_contact(case: Case, stresses: RecoveredStress, state: ContactState) -> Iterator[Profile]:
    """The profiles of one contact: along a key, round a fit, or over and below a small patch."""
    name, patch = " on ".join(state.contact.between), ContactPatch(stresses.mesh, state)
    if wall := loaded_wall(case):
        yield from _on_key(wall, stresses, state)
    elif state.conforming or np.isinf(patch.breadth):
        yield from _in_fit(name, stresses, state)
    else:
        for lengthwise in (False, True)[: stresses.mesh.dimension - 1]:
            yield from _over_patch(name, patch, case, lengthwise)
        yield from (_below(stresses, patch, case, side) for side in (state.facets, state.opposite))


def _over_patch(name: str, patch: ContactPatch, case: Case, lengthwise: bool) -> Iterator[Profile]:
    mesh, state, (centre, axes) = patch.mesh, patch.state, patch.frame
    way, across = axes[int(lengthwise)], axes[1 - lengthwise]
    facets = mesh.facets[patch.pressed]
    arms = mesh.points[facets[:, : mesh.dimension]] - centre
    on_line = np.abs(arms @ across).min(axis=1) < 0.5 * element_sizes(mesh.points, facets)
    # The mesh's own vertices are dense where the pressure is steep, as at an edge peak.
    own = np.unique(arms[on_line] @ way)
    own = own[:: 1 + len(own) // _MOST_POINTS]
    margin = 0.1 * np.ptp(own)
    x = np.union1d(own, np.linspace(own[0] - margin, own[-1] + margin, 61))
    reach = 0.3 * np.abs(x) + 0.1 * patch.breadth
    there = cast_rays(
        mesh, state.facets, centre + x[:, None] * way, np.tile(axes[2], (len(x), 1)), -reach, reach
    )
    pressure = (there.shapes * state.pressure[mesh.facets[there.facets]]).sum(axis=1)
    curves = [curve("FE", x[there.found], pressure[there.found])]
    if by_hand := hertz_pressure(case, lengthwise):
        curves.append(curve("Hertz", *by_hand, by_hand=True))
    title = f"{name}: pressure {'along' if lengthwise else 'across'} the patch"
    yield in_mpa(title, "Distance from its centre", "Pressure", *curves)
    if state.friction and not lengthwise:
        shear = (there.shapes * nodal_values(state, "contact_shear")[mesh.facets[there.facets]]).sum(axis=1)
        curves = [
            curve("Shear", x[there.found], shear[there.found]),
            curve(
                "μ p: it slips where the shear reaches this",
                x[there.found],
                state.contact.friction * pressure[there.found],
            ),
        ]
        if by_hand := mindlin_shear(case):
            curves.append(curve("Cattaneo and Mindlin", *by_hand, by_hand=True))
        yield in_mpa(
            f"{name}: stick and slip across the patch", "Distance from its centre", "Shear traction", *curves
        )


def _below(stresses: RecoveredStress, patch: ContactPatch, case: Case, side: Ints) -> Profile:
    mesh, (centre, axes) = stresses.mesh, patch.frame
    body = int(mesh.facet_body[side[0]])
    inward = -axes[2] if side is patch.state.facets else axes[2]
    own = np.flatnonzero(mesh.facet_body == body)
    far = cast_rays(mesh, own, centre[None], inward[None], np.zeros(1), np.full(1, mesh.extent))
    depths = (
        min(3 * patch.breadth, far.distances[0] if far.found[0] else np.inf) * np.linspace(0.02, 1, 25) ** 1.3
    )
    points = centre + depths[:, None] * inward
    stress = np.array([stresses.fit_near(point, body)(point[None])[0] for point in points])
    along, _, normal = np.einsum("ai,pij,aj->ap", axes, as_matrix(stress), axes)
    found = {
        "Normal to the surface": ("normal", normal),
        "Across the patch": ("along", along),
        "Largest shear": ("max_shear", stress_field("max_shear", stress, points)),
    }
    curves: list[Curve] = [curve(label, depths, values) for label, (_, values) in found.items()]
    if by_hand := hertz_below(case, mesh.bodies[body], depths):
        curves += [
            curve(f"{label}, Hertz", depths, by_hand[name], by_hand=True)
            for label, (name, _) in found.items()
        ]
    return in_mpa(f"Stress below the contact, in {mesh.bodies[body]}", "Depth", "Stress", *curves)


def _samples(
    stresses: RecoveredStress, state: ContactState, facets: Ints
) -> tuple[Floats, Floats, Floats, Floats]:
    """Points, normals, areas and pressures, spread evenly over each facet."""
    steps = (np.arange(8) + 1 / 3) / 8
    local = (np.arange(16)[:, None] + 0.5) / 16
    if stresses.mesh.dimension == 3:
        grid = np.array([(s, t) for s in steps for t in steps])
        local = np.vstack([grid, grid + 1 / 24])
        local = local[local.sum(axis=1) < 1]
    surface = sample(stresses.mesh, facets, local=local)
    pressure = surface.of(state.pressure[:, None]).ravel()
    return surface.points.reshape(-1, 3), surface.normals.reshape(-1, 3), surface.areas.ravel(), pressure


def _means(places: Floats, areas: Floats, pressure: Floats, label: str = "FE") -> Curve:
    force, edges = np.histogram(places, _BINS, weights=areas * pressure)
    area = np.histogram(places, edges, weights=areas)[0]
    return curve(label, (edges[1:] + edges[:-1]) / 2, force / np.where(area > 0, area, np.nan))


def _in_fit(name: str, stresses: RecoveredStress, state: ContactState) -> Iterator[Profile]:
    mesh = stresses.mesh
    points, normals, areas, pressure = _samples(stresses, state, state.facets)
    shear = _samples(stresses, replace(state, pressure=nodal_values(state, "contact_shear")), state.facets)[3]

    def charts(title: str, label: str, places: Floats, unit: str) -> Iterator[Profile]:
        yield in_mpa(
            f"{name}: pressure {title}", label, "Mean pressure", _means(places, areas, pressure), x_unit=unit
        )
        if state.friction:
            limit = _means(
                places, areas, state.contact.friction * pressure, "μ p: it slips where the shear reaches this"
            )
            curves = _means(places, areas, shear, "Shear"), limit
            yield in_mpa(
                f"{name}: stick and slip {title}", label, "Mean shear traction", *curves, x_unit=unit
            )

    seat = seat_of(
        {number: mesh.faces[number] for number in np.unique(mesh.facet_face[state.facets]).tolist()}
    )
    closed = np.linalg.norm(np.average(normals, axis=0, weights=areas)) < 0.05
    along = np.eye(3)[np.ptp(points, axis=0).argmax()]
    if seat and closed and mesh.model != "axisymmetric":
        axis = seat.axis.within(mesh.frame)
        x, y, _ = axis.frame.to_local(points).T
        start, along = direction_words(axis.frame.axes[0] @ mesh.frame.axes), axis.direction
        label = f"Angle from +{start}" if start.isalpha() else f"Angle from {start}"
        yield from charts("round the fit", label, np.arctan2(y, x), "rad")
    if np.linalg.norm(along[mesh.axes]) > 0.5:
        words = direction_words(along := along @ mesh.frame.axes)
        yield from charts(f"along {words}", words, mesh.frame.to_global(points) @ along, "mm")


def _on_key(wall: LoadedWall, stresses: RecoveredStress, state: ContactState) -> Iterator[Profile]:
    """On the shaft's loaded walls, where the uniform and the triangular load stand in for the keys."""
    mesh = stresses.mesh
    facets = np.intersect1d(
        mesh.facets_of(mesh.select([wall.region])), np.concatenate([state.facets, state.opposite])
    )
    if not len(facets):
        return
    points, _, areas, pressure = _samples(stresses, state, facets)
    if mesh.dimension == 3:
        along = _means(points[:, 2], areas, pressure)
        yield in_mpa(
            "Pressure along the key, on the shaft's wall", "z", "Mean over the height", along, *wall.along
        )
    up = _means(np.abs(points[:, 1]) - wall.floor, areas, pressure)
    yield in_mpa(
        "Pressure up the shaft's keyway wall", "Height above the floor", "Mean along the key", up, *wall.up
    )
