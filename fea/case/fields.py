"""The fields a quantity can ask for, and what kind of value each is."""

from typing import Literal

Kind = Literal["stress", "length", "angle", "force", "moment", "temperature"]

CARTESIAN = ("xx", "yy", "zz", "xy", "yz", "xz")
CYLINDRICAL = ("rr", "tt", "zz", "rt", "tz", "rz")

STRESS_FIELDS = (
    "von_mises",
    "max_shear",
    "principal_1",
    "principal_2",
    "principal_3",
    *dict.fromkeys(f"stress_{pair}" for pair in CARTESIAN + CYLINDRICAL),
    "stress_axial",
)
AXIAL_FIELDS = (
    *(f"stress_{pair}" for pair in CYLINDRICAL if pair not in CARTESIAN),
    "stress_axial",
    "twist",
    "slope",
    "contact_torque",
)
"""The fields that refer to the part's axis."""
DISPLACEMENT_FIELDS = ("displacement", "displacement_x", "displacement_y", "displacement_z")
CONTACT_FIELDS = ("contact_pressure", "contact_shear", "contact_slip")
"""The fields that have a value at each point of a contact."""
FRICTION_FIELDS = ("contact_shear", "contact_slip", "stick_half_width")

FIELDS: dict[str, Kind] = {
    **dict.fromkeys(STRESS_FIELDS, "stress"),
    **dict.fromkeys(DISPLACEMENT_FIELDS, "length"),
    "twist": "angle",
    "slope": "angle",
    **{f"reaction_force_{axis}": "force" for axis in "xyz"},
    **{f"reaction_moment_{axis}": "moment" for axis in "xyz"},
    "contact_pressure": "stress",
    "contact_shear": "stress",
    "contact_slip": "length",
    "stick_half_width": "length",
    "contact_half_width": "length",
    "contact_half_length": "length",
    "contact_force": "force",
    "contact_normal_force": "force",
    "contact_torque": "moment",
    "contact_approach": "length",
    "subsurface_shear": "stress",
    "subsurface_shear_depth": "length",
    "hot_spot_stress": "stress",
    "membrane_stress": "stress",
    "membrane_bending_stress": "stress",
    "structural_stress": "stress",
    "temperature": "temperature",
    "bolt_force": "force",
}

RESULT_UNITS: dict[Kind, tuple[str, float]] = {
    "stress": ("MPa", 1.0),
    "length": ("mm", 1.0),
    "angle": ("rad", 1.0),
    "force": ("N", 1.0),
    "moment": ("N·m", 1e-3),
    "temperature": ("°C", 1.0),
}
"""The unit a result is given in, and the factor from the inner unit to it."""


def field_title(name: str) -> str:
    """A field's name as a title: `stress_tt` is `Stress θθ`."""
    kind, _, which = name.partition("_")
    if kind == "principal":
        return f"Principal stress {which}"
    if which == "axial":
        return "Axial stress"
    if kind == "stress":
        return f"Stress {which.replace('t', 'θ')}"
    titles = {"von_mises": "von Mises stress", "max_shear": "Maximum shear stress"}
    return titles.get(name, name.replace("_", " ").capitalize())
