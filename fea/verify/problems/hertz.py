"""Hertz contact. His answer is for half-spaces: here it holds to about the patch over the bodies in size."""

import math
from dataclasses import dataclass
from typing import Any

from fea.case.schema import Case, Contact, Load, Material, Model, Quantity, Study, Support
from fea.handbook import hertz
from fea.verify.problems.problem import STEEL, Problem, elastic, label
from fea.verify.problems.solids import faces_at, kernel, prism
from geometries import Length, Part, Shape

_CAP = math.radians(10)  # half the arc that carries the load


@dataclass(frozen=True, kw_only=True)
class RollerOnBlock(Part):
    """A cylinder along z that touches a square block from +y. `top` is a short arc opposite the contact."""

    radius: Length
    block: Length
    length: Length

    def build(self) -> Shape:
        """The bodies `roller` and `block`, with the faces `top`, `tread`, `track` and `base`."""
        occ, radius, z = kernel(), self.radius, self.length / 2

        def point(angle: float) -> int:
            return int(occ.addPoint(radius * math.sin(angle), radius * (1 + math.cos(angle)), 0))

        angles = [-_CAP, _CAP, math.pi / 2, 3 * math.pi / 2, 2 * math.pi - _CAP]
        ends = [point(angle) for angle in angles[:-1]]
        middles = [point((angles[side] + angles[side + 1]) / 2) for side in range(4)]
        arcs = [occ.addCircleArc(ends[n], middles[n], ends[(n + 1) % 4], center=False) for n in range(4)]
        occ.remove([(0, middle) for middle in middles])
        roller = prism(occ.addPlaneSurface([occ.addCurveLoop(arcs)]), self.length)
        block = occ.addBox(-self.block / 2, -self.block, 0, self.block, self.block, self.length)
        faces = {
            "top": faces_at(roller, (0, 2 * radius, z)),
            "tread": faces_at(roller, (0, 0, z)),
            "track": faces_at(block, (0, 0, z)),
            "base": faces_at(block, (0, -self.block, z)),
        }
        return Shape({"roller": [roller], "block": [block]}, faces)


@dataclass(frozen=True, kw_only=True)
class BallOnBlock(Part):
    """Half a ball that touches a round block from +z."""

    radius: Length

    def build(self) -> Shape:
        """The bodies `ball` and `block`, with the faces `top`, `tread`, `track` and `base`."""
        occ, radius = kernel(), self.radius
        ball = occ.addSphere(0, 0, radius, radius, angle2=0)
        block = occ.addCylinder(0, 0, -radius, 0, 0, radius, radius)
        faces = {
            "top": faces_at(ball, (0, 0, radius)),
            "tread": faces_at(ball, (0, 0, 0)),
            "track": faces_at(block, (0, 0, 0)),
            "base": faces_at(block, (0, 0, -radius)),
        }
        return Shape({"ball": [ball], "block": [block]}, faces)


def _readings(contact: hertz.HertzContact, on: str) -> tuple[tuple[Quantity, ...], dict[str, float]]:
    sizes = sorted(size.value for size in (contact.half_width, contact.half_length) if size)
    known = {
        "pressure": ("contact_pressure", contact.pressure.value),
        "half_width": ("contact_half_width", sizes[0]),
        "shear": ("subsurface_shear", contact.shear.value),
    }
    if len(sizes) > 1:
        known["half_length"] = ("contact_half_length", sizes[1])
    quantities = tuple(Quantity(name=name, field=field, on=(on,)) for name, (field, _) in known.items())
    return quantities, {name: value for name, (_, value) in known.items()}


def roller_case(
    part: RollerOnBlock,
    load: float,
    roller: Material,
    block: Material,
    quantities: tuple[Quantity, ...],
    friction: float = 0.0,
) -> Case:
    """A roller pressed on a block in plane strain, by `load` in N/mm. Contact alone supports it along y."""
    return Case(
        part=part,
        materials=(roller.model_copy(update={"on": ("roller",)}), block),
        supports=(Support(type="fixed", on=("base",)), Support(type="remote", on=("top",), hold=("x", "rz"))),
        loads=(Load(type="force", on=("top",), value=(0, -load * part.length, 0)),),
        contacts=(Contact(between=("tread", "track"), friction=friction),),
        quantities=quantities,
        study=Study(model="plane_strain"),
    )


def line(radius: float = 50.0, load: float = 20.0, material: Material = STEEL) -> Problem:
    """Hertz line contact in plane strain, with `load` in N/mm. Bulk stress moves the shear by about b/R."""
    contact = hertz.line(load, 1.0, (radius, math.inf), elastic(material), elastic(material))
    quantities, exact = _readings(contact, "tread")
    part = RollerOnBlock(radius=radius, block=4 * radius, length=radius)
    case = roller_case(part, load, material, material, quantities)
    return Problem(label("Hertz line", "plane_strain"), case, exact, exact["half_width"] / radius)


def sphere(
    model: Model = "axisymmetric", radius: float = 50.0, force: float = 10.0, material: Material = STEEL
) -> Problem:
    """Hertz point contact of a sphere on a flat, with `force` in N. The answer holds to about a/R."""
    contact = hertz.sphere(force, (radius, math.inf), elastic(material), elastic(material))
    quantities, exact = _readings(contact, "tread")
    case = Case(
        part=BallOnBlock(radius=radius),
        materials=(material,),
        supports=(
            Support(type="fixed", on=("base",)),
            Support(type="remote", on=("top",), hold=("x", "y", "rx", "ry", "rz")),
        ),
        loads=(Load(type="force", on=("top",), value=(0, 0, -force)),),
        contacts=(Contact(between=("tread", "track")),),
        quantities=quantities,
        study=Study(model=model),
    )
    return Problem(label("Hertz sphere", model), case, exact, exact["half_width"] / radius)


def ellipse(
    radius: float = 50.0, crown: float = 150.0, force: float = 20.0, material: Material = STEEL
) -> Problem:
    """Hertz elliptical contact of a crowned wheel on a flat rail. Both are about one `radius` thick."""
    contact = hertz.ellipse(
        force, (radius, math.inf), (crown, math.inf), elastic(material), elastic(material)
    )
    quantities, exact = _readings(contact, "tread")
    width = min(radius, crown)
    wheel: Any = {
        "type": "wheel_on_rail",
        "wheel_diameter": 2 * radius,
        "bore_diameter": radius / 2,
        "wheel_width": width,
        "crown_radius": crown,
        "rail_length": 2 * radius,
        "rail_width": 1.5 * width,
        "rail_height": radius,
    }
    case = Case(
        part=wheel,
        materials=(material,),
        supports=(
            Support(type="fixed", on=("rail_base",)),
            Support(type="remote", on=("bore",), hold=("x", "z", "rx", "ry", "rz")),
        ),
        loads=(Load(type="force", on=("bore",), value=(0, -force, 0)),),
        contacts=(Contact(between=("tread", "rail_top")),),
        quantities=quantities,
    )
    return Problem(label("Hertz ellipse", "solid"), case, exact, exact["half_width"] / width)
