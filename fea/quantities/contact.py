"""Reading a contact: its pressure, size, force and approach, and the shear below it."""

from dataclasses import replace

import numpy as np
from numpy.polynomial import Polynomial

from fea.analysis.solution import ContactState
from fea.arrays import Floats, Ints
from fea.case.schema import Quantity
from fea.errors import InputError
from fea.fem.rigid_body import resultant
from fea.meshing.elements import interpolate
from fea.meshing.surface import faces_named, quoted, sample
from fea.quantities.contact_patch import RIM_WINDOW, ContactPatch
from fea.quantities.exclusion import ExclusionZone
from fea.quantities.peaks import Clearance, surface_peak
from fea.quantities.reading import Reading, ball
from fea.quantities.ridges import NOISE
from fea.recovery.fields import stress_field
from fea.recovery.indicators import pollution
from fea.recovery.patch_recovery import recover
from fea.recovery.stresses import RecoveredStress

_SMALL_PATCH = 0.35  # the load fixes a small patch's whole pressure, which leaves less room for error
_CLOSE_FIT = {2: 1.0, 3: 1.5}  # facets that do not match leave high spots all over a close fit
_APART = "The bodies do not touch."


def touches_on(stresses: RecoveredStress, quantity: Quantity) -> tuple[Ints, list[ContactState]]:
    """The region's facets, and the contacts that it has a part in, the one with most force first."""
    facets = faces_named(stresses.mesh, quantity.on, f"quantity.{quantity.name}.on")
    touches = stresses.solution.touches
    found = [
        touch for touch in touches if np.isin(np.concatenate([touch.facets, touch.opposite]), facets).any()
    ]
    if not found:
        names = quoted([name for touch in touches for name in touch.contact.between])
        mend = f"Choose from {names}." if names else "Add a [[contact]]."
        raise InputError(
            f"quantity.{quantity.name}.on: {quoted(quantity.on)} is in no frictionless contact. {mend}"
        )
    return facets, sorted(found, key=lambda touch: -touch.normal_force)


def read_pressure(
    stresses: RecoveredStress, quantity: Quantity, aside: ExclusionZone | None = None
) -> Reading:
    mesh, (region, touches) = stresses.mesh, touches_on(stresses, quantity)
    pressure = np.max([touch.pressure for touch in touches], axis=0)
    if not pressure.any():
        return Reading(0.0, 1.0, note=_APART)
    if quantity.take == "mean":
        sides = np.concatenate([side for touch in touches for side in (touch.facets, touch.opposite)])
        surface = sample(mesh, np.intersect1d(region, sides))
        return Reading(float(surface.mean(surface.of(pressure[:, None]))[0]), float(pressure.max()))
    facets = np.unique(np.concatenate([_side_to_read(touch, region) for touch in touches]))
    surface = sample(mesh, facets)
    raw = surface.of(pressure[:, None])
    smooth = recover(mesh, facets, surface, raw)
    misfit = np.sqrt(((raw - interpolate(surface.values, smooth)) ** 2).mean(axis=(1, 2)))
    sign = 1 if quantity.take == "max" else -1
    clear = Clearance(stresses.creases, quantity.clearance)
    peak = surface_peak(
        mesh, facets, smooth, misfit, lambda data, _: sign * data[..., 0].clip(min=0), clear, aside=aside
    )
    if not peak.value:
        return Reading(0.0, float(pressure.max()))
    assert peak.location is not None
    share = _CLOSE_FIT[mesh.dimension] if touches[0].conforming else _SMALL_PATCH
    # A spike at an edge can be far narrower than the stress in the cells below it shows.
    likely = max(share * pollution(stresses, peak.location), 4 * peak.misfit)
    return replace(peak, value=sign * peak.value, pollution=likely)


def _side_to_read(touch: ContactState, region: Ints) -> Ints:
    """The side that carries the pressure has it most exactly, so it stands in for the whole of the other."""
    if np.isin(touch.opposite, region).all():
        return touch.facets
    return np.intersect1d(np.concatenate([touch.facets, touch.opposite]), region)


def read_half_size(stresses: RecoveredStress, quantity: Quantity) -> Reading:
    """Half the patch's extent through its centre: along its short axis, or for the length its long one."""
    mesh, touch = stresses.mesh, touches_on(stresses, quantity)[1][0]
    if not touch.normal_force:
        return Reading(0.0, 1.0, note=_APART)
    patch = ContactPatch(mesh, touch)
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
    targets = np.vstack([ball(point, 0.8 * RIM_WINDOW * near, near) for point, near in rims])
    return Reading(value, value, size, rims[0][0], noise=0.03 * size, targets=targets)


def read_force(stresses: RecoveredStress, quantity: Quantity) -> Reading:
    """The size of the resultant of the contact pressure on a region."""
    mesh, (region, touches) = stresses.mesh, touches_on(stresses, quantity)
    nodes = np.unique(mesh.facets[region])
    force = resultant(mesh, nodes, touches[0].forces[nodes], np.zeros(3))[:3]
    return Reading(float(np.linalg.norm(force)), touches[0].normal_force or 1.0)


def read_approach(stresses: RecoveredStress, quantity: Quantity) -> Reading:
    """How far the loaded or held faces of one body come nearer to those of the other."""
    mesh, solution, touch = stresses.mesh, stresses.solution, touches_on(stresses, quantity)[1][0]
    if not touch.normal_force:
        return Reading(0.0, 1.0, note=_APART)
    normal = ContactPatch(mesh, touch).frame[1][2]
    sides = np.concatenate([side for each in solution.touches for side in (each.facets, each.opposite)])
    in_use = np.isin(mesh.facet_face, list(solution.faces_in_use - set(mesh.facet_face[sides].tolist())))
    moved = []
    for side in (touch.facets, touch.opposite):
        own = np.isin(mesh.facet_body, mesh.facet_body[side])
        surface = sample(mesh, np.flatnonzero(own & in_use if (own & in_use).any() else own))
        moved.append(surface.mean(surface.of(solution.displacement)) @ normal)
    return Reading(float(moved[0] - moved[1]), float(np.abs(solution.displacement).max()))


def below_contact(stresses: RecoveredStress, quantity: Quantity) -> tuple[Floats, Floats, float, int]:
    """The patch's centre, the direction into the region's body, the patch's breadth, and that body."""
    mesh, (region, touches) = stresses.mesh, touches_on(stresses, quantity)
    patch = ContactPatch(mesh, touches[0])
    if not touches[0].normal_force or touches[0].conforming or np.isinf(patch.breadth):
        raise InputError(
            f"quantity.{quantity.name}.field: {quoted(quantity.on)} has no small contact patch to look "
            "below. Ask for `max_shear` on the body."
        )
    (centre, axes), pressed = patch.frame, np.isin(touches[0].facets, region).any()
    body = mesh.facet_body[(touches[0].facets if pressed else touches[0].opposite)[0]]
    return centre, -axes[2] if pressed else axes[2], patch.breadth, int(body)


def read_subsurface(stresses: RecoveredStress, quantity: Quantity) -> Reading:
    """The greatest shear on the line into the body below the patch's centre, or its depth."""
    centre, inward, breadth, body = below_contact(stresses, quantity)

    def shear(depths: Floats) -> tuple[Floats, float, float]:
        points = centre + depths[:, None] * inward
        fits = [stresses.fit_near(point, body) for point in points]
        stress = np.array([fit(point[None])[0] for fit, point in zip(fits, points, strict=True)])
        middle = fits[len(fits) // 2]
        return stress_field("max_shear", stress, points), middle.misfit, middle.size

    depths = breadth * np.linspace(0.2, 1.4, 7)
    depth = depths[shear(depths)[0].argmax()]
    for _ in range(2):
        # The maximum is flat, so a curve through many points places it better than the highest of them.
        values, misfit, size = shear(depths := depth * np.linspace(0.55, 1.45, 13))
        depths, curve = np.linspace(depths[0], depths[-1], 2001), Polynomial.fit(depths, values, 4)
        depth, peak = float(depths[curve(depths).argmax()]), float(curve(depths).max())
    place = centre + depth * inward
    targets = ball(place, 0.6 * depth, size)
    if quantity.field == "subsurface_shear":
        return Reading(peak, peak, size, place, misfit, NOISE * misfit / 2, targets=targets)
    return Reading(depth, depth, size, place, noise=depth * misfit / peak / 2, targets=targets)
