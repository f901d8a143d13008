"""Which function reads which field."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fea.analysis.section import height_of
from fea.cad.geometry import PartGeometry
from fea.case.fields import CONTACT_FIELDS, DISPLACEMENT_FIELDS, FIELDS, STRESS_FIELDS
from fea.case.schema import Quantity
from fea.meshing.axes import own_axis
from fea.meshing.locate import nearest_on_facets
from fea.quantities import contact, motion
from fea.quantities.bolts import read_bolt_force
from fea.quantities.exclusion import ExclusionZone
from fea.quantities.points import model_note, onto_mesh, section_words
from fea.quantities.reading import Reading
from fea.quantities.settings import PEAKS
from fea.quantities.stress import read_stress
from fea.quantities.structural import read_structural
from fea.quantities.temperature import read_temperature
from fea.quantities.welds.hot_spot import read_hot_spot
from fea.quantities.welds.linearisation import read_linearised
from fea.recovery.fields import sensitivity
from fea.recovery.indicators import pollution
from fea.recovery.settings import RECOVERY
from fea.recovery.stresses import RecoveredStress
from fea.recovery.tractions import unknown_traction

Reader = Callable[[RecoveredStress, Quantity, ExclusionZone], Reading]

READERS: dict[str, Reader] = {
    **dict.fromkeys(STRESS_FIELDS, read_stress),
    **dict.fromkeys(CONTACT_FIELDS, contact.read_field),
    **dict.fromkeys(DISPLACEMENT_FIELDS, motion.read_displacement),
    **dict.fromkeys(("twist", "slope"), motion.read_rotation),
    **{name: motion.read_reaction for name in FIELDS if name.startswith("reaction_")},
    **dict.fromkeys(
        ("contact_half_width", "contact_half_length", "stick_half_width"), contact.read_half_size
    ),
    **dict.fromkeys(("contact_force", "contact_torque"), contact.read_force),
    "contact_normal_force": contact.read_normal_force,
    "contact_approach": contact.read_approach,
    **dict.fromkeys(("subsurface_shear", "subsurface_shear_depth"), contact.read_subsurface),
    "temperature": read_temperature,
    "bolt_force": read_bolt_force,
    "hot_spot_stress": read_hot_spot,
    "structural_stress": read_structural,
    **dict.fromkeys(("membrane_stress", "membrane_bending_stress"), read_linearised),
}


def read(
    stresses: RecoveredStress, quantity: Quantity, geometry: PartGeometry, exclusion: ExclusionZone
) -> Reading:
    """A quantity's value on one mesh, with its error indicators."""
    mesh, solution = stresses.mesh, stresses.solution
    if mesh.model == "section" and quantity.field == "twist":
        length = height_of(geometry, mesh, quantity.on) - solution.twist_origin
        note = f"As though all {abs(length):g} mm had the section at {section_words(mesh)}."
        sense = own_axis(mesh, quantity.axis, quantity.on).direction[2]
        return Reading(
            sense * solution.twist_rate * length, abs(solution.twist_rate) * mesh.extent, note=note
        )
    reading = READERS[quantity.field](stresses, quantity, exclusion)
    note = " ".join(filter(None, [reading.note, model_note(mesh, quantity)]))
    reading = replace(reading, pollution=_indicator(stresses, quantity, reading), note=note)
    if reading.pollution and reading.location is not None:
        distance = stresses.singular_edges.distance(onto_mesh(mesh, reading.location)[0])
        reading = replace(reading, is_near_singularity=bool(distance < PEAKS.near_edge * reading.size))
    return (
        contact.with_overshoot(stresses, quantity, reading)
        if quantity.field == "contact_pressure"
        else reading
    )


def _indicator(stresses: RecoveredStress, quantity: Quantity, reading: Reading) -> float:
    """The pollution error of a local stress or pressure. Zero for any other value."""
    mesh = stresses.mesh
    if reading.location is None:
        return 0.0
    place = onto_mesh(mesh, reading.location)[0]
    if quantity.field == "contact_pressure":
        return contact.pressure_indicator(stresses, quantity, reading, pollution(stresses, place))
    if quantity.field not in (*STRESS_FIELDS, "subsurface_shear") or not reading.recovery_error:
        return 0.0
    on_axis = (
        mesh.model == "axisymmetric" and place[0] < 1.5 * reading.size and quantity.field in STRESS_FIELDS
    )
    factor = RECOVERY.on_axis if on_axis else 1
    held = np.flatnonzero(unknown_traction(stresses.solution, stresses.bonds))
    held = held[np.linalg.norm(mesh.points[mesh.facets[held, 0]] - place, axis=1) < 3 * reading.size]
    if len(held):
        is_held = nearest_on_facets(mesh, held, place)[2][0] < RECOVERY.on_surface * reading.size
        factor *= RECOVERY.unknown_traction[mesh.dimension] if is_held else 1
    return factor * sensitivity(quantity.field) * pollution(stresses, place)
