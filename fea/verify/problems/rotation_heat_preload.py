"""Rotation, heat and preload, on bodies for which the closed forms are exact."""

import math
from dataclasses import dataclass

from fea.case.schema import Case, Contact, Load, Material, Model, Quantity, Study, Support
from fea.handbook import bars, bolts, discs
from fea.verify.problems.lame import Ring
from fea.verify.problems.problem import STEEL, Problem, elastic, label, rigid_body_support
from fea.verify.problems.solids import faces_at, kernel, tube
from geometries import Length, Part, Shape

_STEEL = STEEL.model_copy(update={"density": 7.85e-9, "thermal_expansion": 12e-6})
_ENDS = Support(type="symmetry", on=("end_a", "end_b"))


def _ring(model: Model, part: Ring, loads: tuple[Load, ...], *more: Quantity) -> Case:
    """In 3D and axisymmetric, held ends make plane strain exact."""
    middle = ((part.inner + part.outer) / 2, 0, part.length / 2)
    across = Support(type="remote", on=("outer",), hold=("x", "y", "rz"))
    return Case(
        part=part,
        materials=(_STEEL,),
        supports=(rigid_body_support("outer"),) if model.startswith("plane") else (_ENDS, across),
        loads=loads,
        quantities=(
            Quantity(name="hoop", field="stress_tt", at=(part.inner, 0, part.length / 2)),
            Quantity(name="radial", field="stress_rr", at=middle),
            *more,
        ),
        study=Study(model=model),
    )


def spinning_disc(
    model: Model = "plane_stress", inner: float = 50.0, outer: float = 200.0, speed: float = 600.0
) -> Problem:
    """A disc with a bore, by its radii and its speed in rad/s."""
    case = _ring(
        model, Ring(inner=inner, outer=outer, length=outer / 5), (Load(type="rotation", value=speed),)
    )
    bore, middle = (
        discs.spinning(
            2 * inner, 2 * outer, elastic(_STEEL), 7.85e-9, speed, radius=r, long=model != "plane_stress"
        )
        for r in (inner, (inner + outer) / 2)
    )
    return Problem(
        label("Spinning disc", model), case, {"hoop": bore.hoop.value, "radial": middle.radial.value}
    )


def heated_ring(
    model: Model = "plane_stress",
    inner: float = 50.0,
    outer: float = 150.0,
    hot: float = 160.0,
    cold: float = 40.0,
) -> Problem:
    """A ring whose bore and rim are held at two temperatures, in °C."""
    radius, length = (inner + outer) / 2, outer / 5
    loads = (
        Load(type="temperature", on=("inner",), value=hot),
        Load(type="temperature", on=("outer",), value=cold),
    )
    probe = Quantity(name="temperature", field="temperature", at=(radius, 0, length / 2))
    bore, middle = (
        discs.heated(
            2 * inner, 2 * outer, elastic(_STEEL), 12e-6, hot - cold, radius=r, long=model != "plane_stress"
        )
        for r in (inner, radius)
    )
    exact = {
        "hoop": bore.hoop.value,
        "radial": middle.radial.value,
        "temperature": cold + (hot - cold) * math.log(outer / radius) / math.log(outer / inner),
    }
    return Problem(
        label("Heated ring", model),
        _ring(model, Ring(inner=inner, outer=outer, length=length), loads, probe),
        exact,
    )


def locked_bolt(model: Model = "axisymmetric", preload: float = 30e3, rise: float = 50.0) -> Problem:
    """A hollow bolt is tightened between rigid walls, locked, and then heated: a restrained bar."""
    inner, outer, length = 2.0, 6.0, 40.0
    area, heated = bars.area(2 * outer, 2 * inner), bars.restrained(_STEEL.youngs_modulus, 12e-6, rise).value
    case = Case(
        part=Ring(inner=inner, outer=outer, length=length),
        materials=(_STEEL,),
        supports=(_ENDS,),
        loads=(
            Load(type="preload", on=("outer",), value=preload),
            Load(type="temperature", value=20 + rise, step=2),
        ),
        quantities=(
            Quantity(name="tightened", field="stress_zz", at=(outer, 0, length / 2), step=1),
            Quantity(name="heated", field="stress_zz", on=("ring",)),
            Quantity(name="force", field="bolt_force", on=("outer",)),
        ),
        study=Study(model=model),
    )
    exact = {"tightened": preload / area, "heated": preload / area + heated, "force": preload + heated * area}
    return Problem(label("Locked bolt, heated", model), case, exact)


@dataclass(frozen=True, kw_only=True)
class SleevedBolt(Part):
    """A rod between two round plates, inside a loose sleeve of the same length. By their radii."""

    rod: Length
    bore: Length
    outer: Length
    grip: Length

    def build(self) -> Shape:
        """The bodies `rod`, `plates` and `sleeve`, with `shank`, `top`, `base` and the faces in contact."""
        occ, wall, grip = kernel(), (self.bore + self.outer) / 2, self.grip
        plates = [(3, occ.addCylinder(0, 0, z, 0, 0, self.outer, self.outer)) for z in (-self.outer, grip)]
        made = occ.fragment([(3, tube(0, self.rod, grip))], plates)[1]
        (rod, nut, head), sleeve = (each[0][1] for each in made), tube(self.bore, self.outer, grip)
        faces = {
            "shank": faces_at(rod, (self.rod, 0, grip / 2)),
            "top": faces_at(head, (0, 0, grip + self.outer)),
            "base": faces_at(nut, (0, 0, -self.outer)),
            "head": faces_at(head, (wall, 0, grip)),
            "nut": faces_at(nut, (wall, 0, 0)),
            "upper": faces_at(sleeve, (wall, 0, grip)),
            "lower": faces_at(sleeve, (wall, 0, 0)),
        }
        return Shape({"rod": [rod], "plates": [nut, head], "sleeve": [sleeve]}, faces)


def bolted_sleeve(model: Model = "axisymmetric", preload: float = 30e3, load: float = 20e3) -> Problem:
    """The joint diagram. With ν = 0 and plates a thousand times as stiff, rod and sleeve are two springs."""
    part, bar = SleevedBolt(rod=6.0, bore=7.0, outer=12.0, grip=40.0), {"poisson_ratio": 0.0}
    diagram = bolts.joint_diagram(preload, load, part.rod**2 / (part.rod**2 + part.outer**2 - part.bore**2))
    case = Case(
        part=part,
        materials=(
            _STEEL.model_copy(update=bar),
            Material(youngs_modulus=210e6, poisson_ratio=0.0, on=("plates",)),
        ),
        supports=(rigid_body_support("base"),),
        loads=(
            Load(type="preload", on=("shank",), value=preload),
            Load(type="force", on=("top",), value=(0, 0, load), step=2),
        ),
        contacts=(Contact(between=("upper", "head")), Contact(between=("lower", "nut"))),
        quantities=(
            Quantity(name="force", field="bolt_force", on=("shank",)),
            Quantity(name="clamp", field="contact_normal_force", on=("upper",)),
        ),
        study=Study(model=model),
    )
    exact = {"force": diagram.force.value, "clamp": diagram.clamp_force.value}
    return Problem(label("Bolted sleeve", model), case, exact, known_to=1e-3)
