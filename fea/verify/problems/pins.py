"""A pin in a hole with a little clearance, against Persson's solution (Ciavarella and Decuzzi 2001)."""

import math

from fea.case.schema import Case, Contact, Load, Quantity, Study, Support
from fea.verify.problems.lame import ShaftInHub
from fea.verify.problems.problem import STEEL, Problem, label, rigid_body_support


def persson(radius: float, clearance: float, young: float, half_angle: float) -> tuple[float, float]:
    """The load in N/mm that gives a contact this half-angle, and its peak pressure in MPa.

    It is for one material in plane stress, with the load at the pin's centre. `clearance` is radial.
    """
    b = math.tan(half_angle / 2)
    root = math.hypot(1, b)
    load = young * clearance * math.pi * (b * root) ** 2 / (2 - 2 * math.log(root) - 2 * b**4)
    shape = 2 * b / root + math.log((root + b) / (root - b)) / (2 * (b * root) ** 2)
    return load, load * shape / (math.pi * radius)


def pin_in_hole(radius: float = 30.0, clearance: float = 0.02, half_angle: float = 1.0) -> Problem:
    """Contact alone holds the pin. The plate is 50 radii wide, and the load enters by a hole of 1/50."""
    load, pressure = persson(radius, clearance, STEEL.youngs_modulus, half_angle)
    case = Case(
        part=ShaftInHub(bore=radius / 50, seat=radius, outer=50 * radius, length=radius),
        materials=(STEEL,),
        supports=(rigid_body_support("hub_rim"), Support(type="remote", on=("bore",), hold=("rz",))),
        loads=(Load(type="force", on=("bore",), value=(load * radius, 0, 0)),),
        contacts=(Contact(between=("seat", "hub_bore"), interference=-clearance),),
        quantities=(Quantity(name="pressure", field="contact_pressure", on=("seat",)),),
        study=Study(model="plane_stress"),
    )
    return Problem(label("Persson's pin", "plane_stress"), case, {"pressure": pressure}, 2e-3)
