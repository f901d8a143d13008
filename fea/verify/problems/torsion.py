"""Saint-Venant torsion of bars, as a section or as a solid that is read away from its ends."""

import math
from abc import abstractmethod
from dataclasses import dataclass

from fea.case.schema import Case, Load, Material, Model, Quantity, Study
from fea.verify.problems import solids
from fea.verify.problems.problem import STEEL, Problem, elastic, label, rigid_body_support
from geometries import Length, Part, Shape

# In widths of the section. The slowest end effect, a flat bar's warping, falls by e⁴ in each.
_MARGIN, _GAUGE = 2.5, 0.5
_END_EFFECT = 2e-4


@dataclass(frozen=True, kw_only=True)
class Bar(Part):
    """A prism along z from `end_a` to `end_b`. `gauge` is its sides, clear of the ends."""

    width: Length
    """The section's greatest size."""

    @property
    def length(self) -> float:
        """The length in mm: the gauge, and a margin at each end in which end effects die away."""
        return (2 * _MARGIN + _GAUGE) * self.width

    @abstractmethod
    def section(self) -> int:
        """Add the section as a surface in z = 0."""

    def build(self) -> Shape:
        """The body `bar`, with the faces `end_a`, `gauge` and `end_b`."""
        import gmsh

        margin, occ = _MARGIN * self.width, solids.kernel()
        bar = solids.prism(self.section(), self.length, rings=(margin, self.length - margin))
        occ.synchronize()
        heights = {
            int(face): occ.getCenterOfMass(2, face)[2] for face in gmsh.model.getAdjacencies(3, bar)[1]
        }
        faces = {
            name: [face for face, z in heights.items() if abs(z - level) < 0.01 * self.width]
            for name, level in (("end_a", 0), ("gauge", self.length / 2), ("end_b", self.length))
        }
        return Shape({"bar": [bar]}, faces)


@dataclass(frozen=True, kw_only=True)
class EllipticalBar(Bar):
    """A bar of elliptical section, with the axes `width` along x and `height` along y."""

    height: Length

    def section(self) -> int:
        """Add the ellipse in z = 0, and return its surface tag."""
        return solids.ellipse(self.width / 2, self.height / 2)


@dataclass(frozen=True, kw_only=True)
class RectangularBar(Bar):
    """A bar of rectangular section, `width` along x by `height` along y."""

    height: Length

    def section(self) -> int:
        """Add the rectangle in z = 0, and return its surface tag."""
        x, y = self.width / 2, self.height / 2
        return solids.polygon([(-x, -y), (x, -y), (x, y), (-x, y)])


@dataclass(frozen=True, kw_only=True)
class GroovedBar(Bar):
    """A round bar with a round groove, whose centre is on the bar's surface."""

    groove: Length

    def section(self) -> int:
        """Add the grooved circle in z = 0, and return its surface tag."""
        groove = solids.kernel().addDisk(self.width / 2, 0, 0, self.groove, self.groove)
        return solids.difference(2, solids.ellipse(self.width / 2, self.width / 2), groove)


def twisted(bar: Bar, model: Model, torque: float, material: Material) -> Case:
    """A bar under `torque`, in N·m. Only a section is asked for its twist: a solid's has end effects."""
    shear = Quantity(name="shear", field="max_shear", on=("gauge",))
    return Case(
        part=bar,
        materials=(material,),
        supports=(rigid_body_support("end_a"),),
        loads=(Load.model_validate({"type": "torque", "on": "end_b", "value": f"{torque!r} N*m"}),),
        quantities=(shear, Quantity(name="twist", field="twist", on=("end_b",)))[: 1 + (model == "section")],
        study=Study(model=model),
    )


def _problem(
    title: str,
    bar: Bar,
    model: Model,
    torque: float,
    material: Material,
    torsion_constant: float,
    effective_radius: float,
) -> Problem:
    """The peak shear is T · effective_radius / J, and the twist T L / (G J)."""
    exact = {"shear": abs(1e3 * torque) * effective_radius / torsion_constant}
    if model == "section":
        exact["twist"] = 1e3 * torque * bar.length / (elastic(material).shear_modulus * torsion_constant)
    case = twisted(bar, model, torque, material)
    return Problem(label(title, model), case, exact, 0.0 if model == "section" else _END_EFFECT)


def ellipse(
    model: Model = "section",
    width: float = 40.0,
    height: float = 24.0,
    torque: float = 300.0,
    material: Material = STEEL,
) -> Problem:
    """Torsion of an elliptical bar: J = π a³b³ / (a² + b²) and τ = 2T / (π a b²). `torque` is in N·m."""
    a, b = max(width, height) / 2, min(width, height) / 2
    torsion_constant, effective_radius = math.pi * a**3 * b**3 / (a**2 + b**2), 2 * a**2 * b / (a**2 + b**2)
    bar = EllipticalBar(width=2 * a, height=2 * b)
    return _problem("Torsion of an ellipse", bar, model, torque, material, torsion_constant, effective_radius)


def rectangle(
    model: Model = "section",
    width: float = 40.0,
    height: float = 20.0,
    torque: float = 300.0,
    material: Material = STEEL,
) -> Problem:
    """Torsion of a rectangular bar, by Saint-Venant's series for J and the peak shear. `torque` is in N·m."""
    long, short = max(width, height), min(width, height)
    terms = [(n, min(n * math.pi * long / (2 * short), 700)) for n in range(1, 400, 2)]
    shape_factor = 1 - 192 * short / (math.pi**5 * long) * sum(math.tanh(x) / n**5 for n, x in terms)
    effective_radius = short * (1 - 8 / math.pi**2 * sum(1 / (n**2 * math.cosh(x)) for n, x in terms))
    bar = RectangularBar(width=long, height=short)
    return _problem(
        "Torsion of a rectangle",
        bar,
        model,
        torque,
        material,
        shape_factor * long * short**3 / 3,
        effective_radius,
    )


def grooved_circle(
    model: Model = "section",
    diameter: float = 40.0,
    groove: float = 4.0,
    torque: float = 300.0,
    material: Material = STEEL,
) -> Problem:
    """Weber's solution: about the groove's centre, Prandtl's function is (r² − b²)(D cos ψ − r)/2r."""
    from scipy.integrate import dblquad

    def twice_prandtl(r: float, angle: float) -> float:
        return (r**2 - groove**2) * (diameter * math.cos(angle) - r)

    rim = math.acos(groove / diameter)
    torsion_constant = dblquad(twice_prandtl, -rim, rim, groove, lambda angle: diameter * math.cos(angle))[0]
    bar, title = (
        GroovedBar(width=diameter, groove=groove),
        f"Torsion of a circle with a {groove:.3g} mm groove",
    )
    return _problem(title, bar, model, torque, material, torsion_constant, diameter - groove)
