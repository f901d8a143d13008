"""Which function reads which field."""

from collections.abc import Callable
from dataclasses import replace

from fea.analysis.section import height_of
from fea.case.fields import DISPLACEMENT_FIELDS, FIELDS, STRESS_FIELDS
from fea.case.schema import Quantity
from fea.meshing.outline import Outline
from fea.quantities import contact, motion
from fea.quantities.exclusion import ExclusionZone
from fea.quantities.points import into_model, model_note
from fea.quantities.reading import Reading
from fea.quantities.stress import read_stress
from fea.quantities.welds.hot_spot import read_hot_spot
from fea.quantities.welds.linearisation import read_linearised
from fea.recovery.indicators import pollution
from fea.recovery.stresses import RecoveredStress

READERS: dict[str, Callable[[RecoveredStress, Quantity], Reading]] = {
    **dict.fromkeys(DISPLACEMENT_FIELDS, motion.read_displacement),
    **dict.fromkeys(("twist", "slope"), motion.read_rotation),
    **{name: motion.read_reaction for name in FIELDS if name.startswith("reaction_")},
    **dict.fromkeys(("contact_half_width", "contact_half_length"), contact.read_half_size),
    "contact_force": contact.read_force,
    "contact_approach": contact.read_approach,
    **dict.fromkeys(("subsurface_shear", "subsurface_shear_depth"), contact.read_subsurface),
    "hot_spot_stress": read_hot_spot,
    **dict.fromkeys(("membrane_stress", "membrane_bending_stress"), read_linearised),
}

_ON_AXIS = 16.0  # cells on the axis have almost no energy, so nothing keeps their error small
_LOCAL = (*STRESS_FIELDS, "subsurface_shear")


def read(
    stresses: RecoveredStress, quantity: Quantity, outline: Outline, aside: ExclusionZone | None = None
) -> Reading:
    mesh, solution = stresses.mesh, stresses.solution
    if mesh.model == "section" and quantity.field == "twist":
        length = height_of(outline, mesh, quantity.on) - solution.twist_origin
        note = f"As though all {abs(length):g} mm had the section at z = {mesh.points[0, 2]:g} mm."
        return Reading(solution.twist_rate * length, abs(solution.twist_rate) * mesh.extent, note=note)
    if quantity.field in STRESS_FIELDS:
        reading = read_stress(stresses, quantity, aside)
    elif quantity.field == "contact_pressure":
        reading = contact.read_pressure(stresses, quantity, aside)
    else:
        reading = READERS[quantity.field](stresses, quantity)
    if quantity.field in _LOCAL and reading.location is not None and reading.misfit:
        place = into_model(mesh, tuple(reading.location))[0]
        on_axis = (
            mesh.model == "axisymmetric" and place[0] < 1.5 * reading.size and quantity.field in STRESS_FIELDS
        )
        reading = replace(reading, pollution=pollution(stresses, place) * (_ON_AXIS if on_axis else 1))
    return replace(reading, note=" ".join(filter(None, [reading.note, model_note(mesh, quantity)])))
