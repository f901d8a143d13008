"""Reading a contact: its pressure, size, force and approach."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fea.analysis.solution import ContactState
from fea.case.fields import FIELDS
from fea.case.schema import Quantity
from fea.errors import InputError
from fea.fem.rigid_body import resultant
from fea.meshing.axes import own_axis
from fea.meshing.elements import interpolate, shape_functions
from fea.meshing.locate import nearest_on_facets
from fea.meshing.mesh import Mesh
from fea.meshing.spheres import Spheres
from fea.meshing.surface import element_sizes, faces_named, quoted, sample
from fea.quantities.clearance import Clearance
from fea.quantities.contact_patch import ContactPatch
from fea.quantities.exclusion import ExclusionZone
from fea.quantities.peaks import surface_peak
from fea.quantities.points import into_model
from fea.quantities.reading import Reading
from fea.quantities.settings import CONTACT
from fea.recovery.patch_recovery import recover
from fea.recovery.settings import RECOVERY
from fea.recovery.stresses import RecoveredStress
from fea.runtime.arrays import Floats, Ints

_APART = Reading(0.0, 1.0, estimator="resultant", note="The bodies do not touch.")


def contacts_on(stresses: RecoveredStress, quantity: Quantity) -> tuple[Ints, list[ContactState]]:
    """The region's facets, and the contacts that it has a part in, the one with most force first."""
    mesh, key, rough = stresses.mesh, f"quantity.{quantity.name}", FIELDS[quantity.field].needs == "friction"
    facets = faces_named(mesh, quantity.on or mesh.bodies, f"{key}.on")
    contacts = [state for state in stresses.solution.contacts if state.friction or not rough]
    found = [
        state for state in contacts if np.isin(np.concatenate([state.facets, state.opposite]), facets).any()
    ]
    if not found:
        names = quoted([name for state in contacts for name in state.contact.between])
        fix = f"Choose from {names}." if names else "Add a [[contact]]."
        kind = "contact with friction" if rough else "contact that can part"
        raise InputError(f"{key}.on: {quoted(quantity.on or mesh.bodies)} is in no {kind}. {fix}")
    if quantity.at:
        point = into_model(mesh, quantity.at)[0]
        return facets, sorted(found, key=lambda state: nearest_on_facets(mesh, state.facets, point)[2][0])[:1]
    return facets, sorted(found, key=lambda state: -state.normal_force)


def nodal_values(state: ContactState, field: str) -> Floats:
    """The contact pressure, shear or slip at the nodes of both sides of a contact: (all nodes,)."""
    if field == "contact_pressure" or not state.friction:
        return state.pressure * (field == "contact_pressure")
    return state.friction.slip if field == "contact_slip" else np.linalg.norm(state.friction.shear, axis=1)


def read_field(stresses: RecoveredStress, quantity: Quantity, exclusion: ExclusionZone) -> Reading:
    """The contact pressure, shear or slip at a point, or its peak or mean on a region. MPa or mm."""
    mesh, (region, contacts) = stresses.mesh, contacts_on(stresses, quantity)
    values = np.max([nodal_values(state, quantity.field) for state in contacts], axis=0)
    if not any(state.normal_force for state in contacts):
        return _APART
    field, top = FIELDS[quantity.field], float(values.max())
    if field.kind == "stress":
        scale = max(_mean_pressure(mesh, state) for state in contacts)
        scale *= max(state.contact.friction for state in contacts) if field.needs == "friction" else 1
    else:
        scale = float(np.abs(stresses.solution.displacement).max()) * CONTACT.slip_scale
    if quantity.take == "mean" and not quantity.at:
        sides = [
            (state, np.intersect1d(region, side))
            for state in contacts
            for side in (state.facets, state.opposite)
        ]
        surface = sample(mesh, np.unique(np.concatenate([side for _, side in sides])))
        if field.needs == "friction":
            mean = float(surface.mean(surface.of(values[:, None]))[0])
        else:
            mean = _normal_force(mesh, sides) / float(surface.areas.sum())
        return Reading(mean, top, estimator="resultant", model_scale=scale)
    facets = np.unique(
        np.concatenate([s.facets if quantity.at else _side_to_read(s, region) for s in contacts])
    )
    surface = sample(mesh, facets)
    raw = surface.of(values[:, None])
    smooth = recover(mesh, facets, surface, raw, mesh.facet_face)
    recovery_error = np.sqrt(((raw - interpolate(surface.values, smooth)) ** 2).mean(axis=(1, 2)))
    if quantity.at:
        found = _at_point(mesh, quantity, contacts[0], facets, smooth[..., 0], recovery_error)
        return replace(found, model_scale=scale)
    sign = 1 if quantity.take == "max" else -1
    clear = Clearance.of(mesh, stresses.singular_edges, quantity.clearance)
    peak = surface_peak(
        mesh,
        facets,
        smooth,
        recovery_error,
        lambda data, _: sign * data[..., 0].clip(min=0),
        clear,
        exclusion=exclusion,
    )
    if not peak.value:
        return Reading(0.0, top, estimator="resultant", model_scale=scale)
    edges = peak.edges if field.kind == "stress" else None
    return replace(peak, value=sign * peak.value, edges=edges, model_scale=scale)


def _mean_pressure(mesh: Mesh, state: ContactState) -> float:
    """Over the facets that are pressed. The peak would be no scale, since it may be singular."""
    pressed = state.facets[state.pressure[mesh.facets[state.facets]].any(axis=1)]
    return float(state.normal_force / sample(mesh, pressed).areas.sum()) if len(pressed) else 0.0


def _at_point(
    mesh: Mesh, quantity: Quantity, state: ContactState, facets: Ints, nodal: Floats, recovery_error: Floats
) -> Reading:
    assert quantity.at
    point, turn = into_model(mesh, quantity.at)
    near, local, gaps = nearest_on_facets(mesh, facets, point)
    rows = np.searchsorted(facets, near[:4])
    size = float(element_sizes(mesh.points, mesh.facets[near[:1]])[0])
    if (
        gap := min(gaps[0], nearest_on_facets(mesh, state.opposite, point)[2][0])
    ) > 0.02 * size + 1e-4 * mesh.extent:
        raise InputError(
            f"quantity.{quantity.name}.at: {list(quantity.at)} is {gap:.3g} mm from the nearest contact. "
            "Give a point on one of its faces."
        )
    value = max(float(shape_functions(mesh.facets.shape[1], local[:1])[0][0] @ nodal[rows[0]]), 0.0)
    error = float(np.sqrt((recovery_error[rows] ** 2).mean()))
    return Reading(
        value,
        value,
        size,
        turn @ point,
        error,
        RECOVERY.noise * error,
        targets=Spheres.at(point, 2 * size, size),
    )


def with_indicator(stresses: RecoveredStress, quantity: Quantity, peak: Reading, of_stress: float) -> Reading:
    """A peak pressure with its error indicator, from the pollution error of the stress there.

    A spike narrower than its elements overshoots, as do a fit's high spots. No trend shows either.
    """
    dimension, conforming = stresses.mesh.dimension, contacts_on(stresses, quantity)[1][0].conforming
    share = CONTACT.close_fit[dimension] if conforming else CONTACT.small_patch
    indicator = max(share * of_stress, CONTACT.spike * peak.recovery_error)
    if indicator > CONTACT.resolved * abs(peak.value):
        excess = CONTACT.overshoot * indicator
    else:
        excess = CONTACT.high_spots * indicator if dimension == 3 and conforming else 0.0
    return replace(peak, pollution=indicator, coarse_excess=max(peak.coarse_excess, excess))


def _side_to_read(state: ContactState, region: Ints) -> Ints:
    """The side that carries the pressure has it most exactly, so it stands in for the whole of the other."""
    if np.isin(state.opposite, region).all():
        return state.facets
    return np.intersect1d(np.concatenate([state.facets, state.opposite]), region)


def read_half_size(stresses: RecoveredStress, quantity: Quantity, _: ExclusionZone) -> Reading:
    """Half the extent of the patch or its stick zone, along its short axis. A length is on the long one."""
    mesh, state = stresses.mesh, contacts_on(stresses, quantity)[1][0]
    if not state.normal_force:
        return _APART
    if quantity.field == "stick_half_width" and state.friction:
        if not state.friction.reserve[mesh.facets[state.facets]].any():
            return replace(_APART, note="The whole contact slips.")
        # At the rim of the stick zone, μ p − |t| falls as a square root, as the pressure does at the patch's.
        state = replace(state, pressure=state.friction.reserve)
    patch = ContactPatch(mesh, state)
    centre, axes = patch.frame
    lengthwise = quantity.field == "contact_half_length"
    round_patch = mesh.model == "axisymmetric" and centre[0] < 1e-6 * mesh.extent
    if lengthwise and mesh.dimension == 2 and not round_patch:
        raise InputError(
            f"quantity.{quantity.name}.field: a {mesh.model} model has no contact length. "
            "Use the solid model."
        )
    direction = np.array([1.0, 0, 0]) if round_patch else axes[int(lengthwise)]
    rims = [patch.rim(sign * direction) for sign in ((1,) if round_patch else (1, -1))]
    value = float(np.mean([abs((point - centre) @ direction) for point, _ in rims]))
    size = max(size for _, size in rims)
    targets = Spheres.joined(
        [Spheres.at(point, 0.8 * CONTACT.rim_window * near, near) for point, near in rims]
    )
    noise = CONTACT.rim_noise[mesh.dimension] * size
    noise *= CONTACT.long_axis if lengthwise and mesh.dimension == 3 else 1
    return Reading(value, value, size, rims[0][0], noise=noise, targets=targets)


def read_force(stresses: RecoveredStress, quantity: Quantity, _: ExclusionZone) -> Reading:
    """The size of the resultant of the contact tractions on a region, N."""
    nodes, forces, scale = _nodal_forces(stresses, quantity)
    return Reading(float(np.linalg.norm(resultant(stresses.mesh, nodes, forces, np.zeros(3))[:3])), scale)


def read_torque(stresses: RecoveredStress, quantity: Quantity, _: ExclusionZone) -> Reading:
    """The size of the torque of the contact tractions on a region, about the axis. N·mm."""
    mesh, (nodes, forces, scale) = stresses.mesh, _nodal_forces(stresses, quantity)
    axis = own_axis(mesh, quantity.axis, quantity.on)
    torque = resultant(mesh, nodes, forces, axis.point)[3:] @ axis.direction
    return Reading(abs(float(torque)), scale * float(axis.distance(mesh.points[nodes]).max()))


def _nodal_forces(stresses: RecoveredStress, quantity: Quantity) -> tuple[Ints, Floats, float]:
    """A region's nodes, the contact forces on them, and the largest contact's normal force."""
    region, contacts = contacts_on(stresses, quantity)
    nodes = np.unique(stresses.mesh.facets[region])
    return nodes, np.sum([state.forces[nodes] for state in contacts], axis=0), contacts[0].normal_force or 1.0


def read_normal_force(stresses: RecoveredStress, quantity: Quantity, _: ExclusionZone) -> Reading:
    """The integral ∫ p dA of the contact pressure over a region, N. A press fit has one, but no resultant."""
    region, contacts = contacts_on(stresses, quantity)
    # Both sides carry the same force, so a region that holds both counts it once.
    total = _normal_force(stresses.mesh, [(state, _side_to_read(state, region)) for state in contacts])
    return Reading(total, contacts[0].normal_force or 1.0, note="" if total else _APART.note)


def _normal_force(mesh: Mesh, sides: Sequence[tuple[ContactState, Ints]]) -> float:
    """∫ p dA over some facets of each contact, N. That of a whole side is known exactly."""
    total, pressure = 0.0, np.max([state.pressure for state, _ in sides], axis=0)
    whole, partial = np.zeros((2, len(mesh.facets)), dtype=bool)
    for state, side in sides:
        if any(np.isin(each, side).all() for each in (state.facets, state.opposite)):
            total, whole[side] = total + state.normal_force, True
        else:
            partial[side] = True  # once, since the pressure is that of all the contacts on a face
    if len(rest := np.flatnonzero(partial & ~whole)):
        surface = sample(mesh, rest)
        total += float((surface.of(pressure[:, None])[..., 0] * surface.areas).sum())
    return total


def read_approach(stresses: RecoveredStress, quantity: Quantity, _: ExclusionZone) -> Reading:
    """How far the loaded or held faces of one body come nearer to those of the other."""
    mesh, solution, state = stresses.mesh, stresses.solution, contacts_on(stresses, quantity)[1][0]
    if not state.normal_force:
        return replace(_APART, estimator=None)
    normal = ContactPatch(mesh, state).frame[1][2]
    sides = np.concatenate([side for each in solution.contacts for side in (each.facets, each.opposite)])
    in_use = np.isin(mesh.facet_face, list(solution.faces_in_use - set(mesh.facet_face[sides].tolist())))
    moved = []
    for side in (state.facets, state.opposite):
        own = np.isin(mesh.facet_body, mesh.facet_body[side])
        surface = sample(mesh, np.flatnonzero(own & in_use if (own & in_use).any() else own))
        moved.append(surface.mean(surface.of(solution.displacement)) @ normal)
    return Reading(float(moved[0] - moved[1]), float(np.abs(solution.displacement).max()))
