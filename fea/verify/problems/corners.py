"""Corners where the stress grows as a known power of the distance (Williams 1952).

On a mesh, the peak then grows as the same power of the element size. Angles are those of the material.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fea.case.schema import Case, Load, Material, Model, Quantity, Study, Support
from fea.verify.problems.problem import STEEL, Problem, label, rigid_body_support
from fea.verify.problems.solids import faces_at, polygon, prism
from fea.verify.problems.torsion import Bar, twisted
from geometries import Angle, Length, Part, Shape


def _notched(width: float, angle: float) -> tuple[list[tuple[float, float]], float]:
    """A square with a V-notch in its +x side, and the x of the notch's tip."""
    half, slope = width / 2, math.tan(math.pi - angle / 2)
    depth = width / 4 / max(slope, 1)
    notch = [(half, -depth * slope), (half - depth, 0), (half, depth * slope)]
    return [(-half, -half), (half, -half), *notch, (half, half), (-half, half)], half - depth


@dataclass(frozen=True, kw_only=True)
class NotchedBar(Bar):
    """A square bar with a sharp V-notch along it. `angle` is that of the material at the tip."""

    angle: Angle

    def section(self) -> int:
        """Add the notched square in z = 0, and return its surface tag."""
        return polygon(_notched(self.width, self.angle)[0])


@dataclass(frozen=True, kw_only=True)
class SquarePlate(Part):
    """A square plate, with a V-notch unless `angle` is straight."""

    width: Length
    angle: Angle = math.pi

    def build(self) -> Shape:
        """The body `plate`, with the faces `bottom` and `top`."""
        corners, half = _notched(self.width, self.angle)[0], self.width / 2
        plate = prism(polygon(corners if self.angle > math.pi else corners[:2] + corners[-2:]), half)
        faces = {"bottom": faces_at(plate, (0, -half, half / 2)), "top": faces_at(plate, (0, half, half / 2))}
        return Shape({"plate": [plate]}, faces)


def _first_root(equation: Callable[[float], float]) -> float:
    from scipy.optimize import brentq

    trials = np.linspace(0.3, 0.999, 700)
    at = np.flatnonzero(np.diff(np.sign([equation(trial) for trial in trials])))[0]
    return float(brentq(equation, trials[at], trials[at + 1]))


def notch_in_torsion(degrees: float = 270.0, model: Model = "section", width: float = 40.0) -> Problem:
    """A re-entrant corner of angle α in Saint-Venant torsion. The shear grows as r^(π/α − 1)."""
    angle = math.radians(degrees)
    case = twisted(NotchedBar(width=width, angle=angle), model, 300.0, STEEL)
    name = label(f"Corner of {degrees:.3g}° in torsion", model)
    return Problem(name, case, {}, exponents={"shear": math.pi / angle - 1}).only("shear")


def _pulled(
    part: SquarePlate, model: Model, material: Material, support: Support, on: tuple[str, ...]
) -> Case:
    return Case(
        part=part,
        materials=(material,),
        supports=(support,),
        loads=(Load(type="pressure", on=on, value=-20.0),),
        quantities=(Quantity(name="peak", field="principal_1", on=("plate",)),),
        study=Study(model=model),
    )


def notch_in_tension(degrees: float = 270.0, model: Model = "plane_strain", width: float = 40.0) -> Problem:
    """A re-entrant corner of angle α in mode I. The stress grows as r^(λ − 1), with sin λα = −λ sin α."""
    angle = math.radians(degrees)
    root = _first_root(lambda power: math.sin(power * angle) + power * math.sin(angle))
    case = _pulled(
        SquarePlate(width=width, angle=angle), model, STEEL, rigid_body_support("bottom"), ("top", "bottom")
    )
    return Problem(
        label(f"Corner of {degrees:.3g}° in tension", model), case, {}, exponents={"peak": root - 1}
    )


def clamped_edge(model: Model = "plane_strain", width: float = 40.0, material: Material = STEEL) -> Problem:
    """A right-angled corner between a clamped face and a free one."""
    poisson = material.poisson_ratio
    kolosov = (3 - poisson) / (1 + poisson) if model == "plane_stress" else 3 - 4 * poisson
    root = _first_root(
        lambda power: kolosov * math.sin(power * math.pi / 2) ** 2 + power**2 - (kolosov + 1) ** 2 / 4
    )
    case = _pulled(SquarePlate(width=width), model, material, Support(type="fixed", on=("bottom",)), ("top",))
    return Problem(label("Clamped edge", model), case, {}, exponents={"peak": root - 1})
