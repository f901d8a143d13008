"""Thick cylinders, spheres and press fits. Lamé's solutions are exact for these finite bodies."""

import math
from dataclasses import dataclass

from fea.case.schema import Case, Contact, Load, Material, Model, Quantity, Study, Support
from fea.handbook import lame
from fea.verify.problems.problem import STEEL, Problem, elastic, label, rigid_body_support
from fea.verify.problems.solids import difference, faces_at, kernel, tube
from geometries import Length, Part, Shape


@dataclass(frozen=True, kw_only=True)
class Ring(Part):
    """A thick-walled cylinder along z, by its radii."""

    inner: Length
    outer: Length
    length: Length

    def build(self) -> Shape:
        """The body `ring`, with the faces `inner`, `outer`, `end_a` and `end_b`."""
        ring, wall = tube(self.inner, self.outer, self.length), (self.inner + self.outer) / 2
        places = {
            "inner": (self.inner, 0, self.length / 2),
            "outer": (self.outer, 0, self.length / 2),
            "end_a": (wall, 0, 0),
            "end_b": (wall, 0, self.length),
        }
        return Shape({"ring": [ring]}, {name: faces_at(ring, place) for name, place in places.items()})


@dataclass(frozen=True, kw_only=True)
class HollowSphere(Part):
    """A thick-walled sphere about the origin, by its radii."""

    inner: Length
    outer: Length

    def build(self) -> Shape:
        """The body `shell`, with the faces `inner` and `outer`."""
        ball = difference(3, kernel().addSphere(0, 0, 0, self.outer), kernel().addSphere(0, 0, 0, self.inner))
        faces = {"inner": faces_at(ball, (0, self.inner, 0)), "outer": faces_at(ball, (0, self.outer, 0))}
        return Shape({"shell": [ball]}, faces)


@dataclass(frozen=True, kw_only=True)
class ShaftInHub(Part):
    """Two bodies of one length that touch at the radius `seat`."""

    bore: Length
    seat: Length
    outer: Length
    length: Length

    def build(self) -> Shape:
        """The bodies `shaft` and `hub`, with the faces `seat`, `hub_bore`, `hub_rim` and any `bore`."""
        shaft, hub = tube(self.bore, self.seat, self.length), tube(self.seat, self.outer, self.length)
        joint = (self.seat, 0, self.length / 2)
        faces = {
            "seat": faces_at(shaft, joint),
            "hub_bore": faces_at(hub, joint),
            "hub_rim": faces_at(hub, (self.outer, 0, self.length / 2)),
        }
        if self.bore:
            faces["bore"] = faces_at(shaft, (self.bore, 0, self.length / 2))
        return Shape({"shaft": [shaft], "hub": [hub]}, faces)


def cylinder(
    model: Model = "plane_strain",
    inner: float = 20.0,
    outer: float = 50.0,
    length: float = 20.0,
    pressure: float = 100.0,
    material: Material = STEEL,
) -> Problem:
    """Lamé's thick cylinder under internal pressure, by its radii.

    With free ends, plane stress is exact for a cylinder of any length.
    """
    bore, rim = (
        lame.cylinder(
            2 * inner,
            2 * outer,
            elastic(material),
            radius=radius,
            inner_pressure=pressure,
            plane_strain=model == "plane_strain",
        )
        for radius in (inner, outer)
    )
    case = Case(
        part=Ring(inner=inner, outer=outer, length=length),
        materials=(material,),
        supports=(rigid_body_support("outer"),),
        loads=(Load(type="pressure", on=("inner",), value=pressure),),
        quantities=(
            Quantity(name="hoop", field="stress_tt", on=("inner",)),
            Quantity(name="von_mises", field="von_mises", on=("ring",)),
            Quantity(name="rim_hoop", field="stress_yy", at=(outer, 0, length / 2)),
            Quantity(name="widening", field="displacement_x", at=(inner, 0, length / 2)),
        ),
        study=Study(model=model),
    )
    exact = {
        "hoop": bore.hoop.value,
        "von_mises": bore.von_mises.value,
        "rim_hoop": rim.hoop.value,
        "widening": bore.displacement.value,
    }
    return Problem(label("Lamé cylinder", model), case, exact)


def sphere(
    model: Model = "axisymmetric",
    inner: float = 20.0,
    outer: float = 40.0,
    pressure: float = 100.0,
    material: Material = STEEL,
) -> Problem:
    """Lamé's thick sphere under internal pressure. At the bore, σθ = p (a³ + b³/2) / (b³ − a³)."""
    hoop = pressure * (inner**3 + outer**3 / 2) / (outer**3 - inner**3)
    strain = (hoop - material.poisson_ratio * (hoop - pressure)) / material.youngs_modulus
    case = Case(
        part=HollowSphere(inner=inner, outer=outer),
        materials=(material,),
        supports=(rigid_body_support("outer"),),
        loads=(Load(type="pressure", on=("inner",), value=pressure),),
        quantities=(
            Quantity(name="hoop", field="principal_1", on=("inner",)),
            Quantity(name="von_mises", field="von_mises", at=(inner / math.sqrt(2), 0, inner / math.sqrt(2))),
            Quantity(name="widening", field="displacement", on=("inner",), take="mean"),
        ),
        study=Study(model=model),
    )
    exact = {"hoop": hoop, "von_mises": hoop + pressure, "widening": strain * inner}
    return Problem(label("Lamé sphere", model), case, exact)


def press_fit(
    model: Model = "axisymmetric",
    seat: float = 25.0,
    outer: float = 45.0,
    bore: float = 0.0,
    length: float = 20.0,
    interference: float = 0.02,
    shaft: Material = STEEL,
    hub: Material = STEEL,
) -> Problem:
    """Lamé's press fit, by its radii and the radial interference.

    Without friction, plane stress is exact up to the free ends.
    """
    fit = lame.press_fit(
        interference,
        2 * seat,
        2 * outer,
        elastic(shaft),
        elastic(hub),
        bore=2 * bore,
        plane_strain=model == "plane_strain",
    )
    case = Case(
        part=ShaftInHub(bore=bore, seat=seat, outer=outer, length=length),
        materials=(shaft.model_copy(update={"on": ("shaft",)}), hub),
        supports=(rigid_body_support("hub_rim"), Support(type="remote", on=("seat",), hold=("z", "rz"))),
        contacts=(Contact(between=("seat", "hub_bore"), interference=interference),),
        quantities=(
            Quantity(name="pressure", field="contact_pressure", on=("seat",)),
            Quantity(name="hoop", field="stress_tt", on=("hub_bore",)),
        ),
        study=Study(model=model),
    )
    return Problem(
        label("Press fit", model), case, {"pressure": fit.pressure.value, "hoop": fit.hub.hoop.value}
    )


def liner(
    model: Model = "axisymmetric",
    bore: float = 20.0,
    seat: float = 25.0,
    outer: float = 45.0,
    length: float = 20.0,
    clearance: float = 0.95,
    material: Material = STEEL,
) -> Problem:
    """A pressurised liner that closes a clearance, which is this share of its free widening.

    What is left of the widening acts as an interference, so an error in stiffness is magnified in the hub.
    """
    solid, is_plane_strain, pressure = elastic(material), model == "plane_strain", 100.0
    widening = lame.cylinder(
        2 * bore, 2 * seat, solid, radius=seat, inner_pressure=pressure, plane_strain=is_plane_strain
    ).displacement.value
    fit = press_fit(model, seat, outer, bore, length, (1 - clearance) * widening, material, material)
    loose = {
        "contacts": (Contact(between=("seat", "hub_bore"), interference=-clearance * widening),),
        "loads": (Load(type="pressure", on=("bore",), value=pressure),),
    }
    return Problem(label("Liner with clearance", model), fit.case.model_copy(update=loose), fit.exact)
