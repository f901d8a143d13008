"""Seeded problems for weld stresses, depths, `governing_stress`, friction, duty and flat bars."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from calibration import references
from calibration.draws import Random, any_material, between, one_of
from calibration.sample import PLANE, TURNED, notch

from fea.case.schema import Case, Load, Quantity, Region, Study, Support
from fea.handbook import hertz as handbook
from fea.verify.problems import friction, hertz, lame
from fea.verify.problems.problem import Problem, elastic, label
from fea.verify.problems.rotation_heat_preload import bolted_sleeve, heated_ring, spinning_disc
from fea.verify.problems.solids import faces_at, polygon, prism
from geometries import Length, Part, Shape


@dataclass(frozen=True, kw_only=True)
class Tee(Part):
    """A plate along x with its top at y = 0, and a stem on it whose toe is at x = 0."""

    reach: Length
    thickness: Length
    stem: Length
    width: Length

    def corners(self) -> list[tuple[float, float]]:
        """Anticlockwise, from the lower corner of the root."""
        far, low, high = self.reach, -self.thickness, 4 * self.thickness
        plate = [(-far, low), (far, low), (far, 0.0), (0.0, 0.0)]
        return [*plate, (0.0, high), (-self.stem, high), (-self.stem, 0.0), (-far, 0.0)]

    def build(self) -> Shape:
        tee, t, z = prism(polygon(self.corners()), self.width), self.thickness, self.width / 2
        places = {"root": (-self.reach, -t / 2), "tip": (self.reach, -t / 2), "top": (t, 0), "flank": (0, t)}
        return Shape({"tee": [tee]}, {name: faces_at(tee, (*place, z)) for name, place in places.items()})


def _tee(random: Random) -> Problem:
    """With no lateral contraction, the solid is a plane problem too."""
    t, model = between(random, 5, 40), one_of(random, "plane_stress", "solid")
    part = Tee(reach=t * between(random, 5, 10), thickness=t, stem=t * between(random, 0.5, 1.5), width=2 * t)
    material = any_material(random)
    material = material.model_copy(update={"poisson_ratio": material.poisson_ratio * (model != "solid")})
    pull, shear = between(random, 10, 100), between(random, 0.5, 5)  # MPa, on the tip
    toe = {"at": (0, 0, t), "direction": (1, 0, 0)}
    case = Case(
        part=part,
        materials=(material,),
        regions={"toe": Region(between=("top", "flank"))},
        supports=(Support(type="fixed", on=("root",)),),
        loads=(Load(type="force", on=("tip",), value=(2 * t * t * pull, -2 * t * t * shear, 0)),),
        quantities=(
            Quantity(name="hot_spot", field="hot_spot_stress", on=("toe",), thickness=t),
            Quantity(name="bending", field="membrane_bending_stress", **toe),
        ),
        study=Study(model=model),
    )
    near, far = references.along_plate(part.corners(), (pull, -shear), material.poisson_ratio, [0.4 * t, t])
    exact = {"hot_spot": (5 * near - 2 * far) / 3, "bending": pull + 6 * shear * part.reach / t}
    return Problem(label("tee", model), case, exact, references.KNOWN_TO)


def _wall(random: Random) -> Problem:
    """Lamé's hoop stress A + B/r², linearised through the wall."""
    a, model = between(random, 5, 200), one_of(random, *PLANE, *TURNED)
    b = a * between(random, 1.1, 2.5)
    ring = lame.cylinder(model, a, b, a, 100.0, any_material(random))
    membrane, strength = 100 * a / (b - a), 100 * (a * b) ** 2 / (b**2 - a**2)
    bending = 6 * strength * ((a + b) / 2 * (1 / a - 1 / b) - math.log(b / a)) / (b - a) ** 2
    exact = {"membrane_stress": membrane, "membrane_bending_stress": membrane + bending}
    quantities = tuple(Quantity(name=key, field=key, at=(a, 0, a / 2), direction=(0, 1, 0)) for key in exact)
    return Problem(
        label("linearised wall", model), ring.case.model_copy(update={"quantities": quantities}), exact
    )


def _depth(random: Random) -> Problem:
    radius, material = between(random, 10, 300), any_material(random)
    patch, stiffness = radius * between(random, 4e-4, 1.5e-3), material.youngs_modulus / 1.8
    bodies = (radius, math.inf), elastic(material), elastic(material)
    if random.random() < 0.5:
        load = math.pi * stiffness * patch**2 / (4 * radius)
        found, contact = hertz.line(radius, load, material), handbook.line(load, 1.0, *bodies)
    else:
        load = 4 * stiffness * patch**3 / (3 * radius)
        found, contact = hertz.sphere("axisymmetric", radius, load, material), handbook.sphere(load, *bodies)
    depth = Quantity(name="depth", field="subsurface_shear_depth", on=("tread",))
    case = found.case.model_copy(update={"quantities": (depth,)})
    return replace(found, case=case, exact={"depth": contact.shear_depth.value})


def _governing(random: Random) -> Problem:
    """A clamped shaft's highest finite stress, which is in its notch."""
    found = notch(random, one_of(random, *TURNED), one_of(random, "shoulder", "groove"), ("von_mises",))
    peak = Quantity(name="governing_stress", field="von_mises", on=("shaft",), clearance="auto")
    case = found.case.model_copy(update={"quantities": (peak,)})
    return replace(found, case=case, exact={peak.name: found.exact["peak"]})


def _friction(random: Random) -> Problem:
    size, coefficient = between(random, 10, 200), between(random, 0.1, 0.6)
    if random.random() < 0.4:
        return friction.slipping_fit(one_of(random, *PLANE), size, size, coefficient / 2)
    load = size * between(random, 0.05, 0.2)
    return friction.partial_slip(size, load, coefficient, between(random, 0.3, 0.7))


def _duty(random: Random) -> Problem:
    kind, outer = one_of(random, "spin", "heat", "heat", "bolt"), between(random, 20, 400)
    model, inner = one_of(random, *TURNED, *PLANE), outer * between(random, 0.1, 0.7)
    if kind == "spin":
        return spinning_disc(model, inner, outer, between(random, 100, 1000))
    if kind == "heat":
        return heated_ring(model, inner, outer, between(random, 100, 300), between(random, 1, 90))
    return bolted_sleeve(one_of(random, *TURNED), 30e3, between(random, 2e3, 35e3))


def _flat_bar(random: Random) -> Problem:
    kind, width, bent = (
        one_of(random, "hole", "notch", "step"),
        between(random, 10, 200),
        random.random() < 0.5,
    )
    depth = width * between(random, 0.03, 0.35)
    radius = depth if kind == "hole" else depth / between(random, 1.1, 15)
    end, thickness = width - 2 * depth * (kind == "step"), width * between(random, 0.02, 0.3)
    feature = {
        "hole": {"diameter": 2 * radius},
        "notch": {"depth": depth, "radius": radius},
        "step": {"width": end, "fillet_radius": radius},
    }[kind]
    pull, moment = [100 * end * thickness, 0, 0], [0, 0, f"{100 * thickness * end**2 / 6} N*mm"]
    case = Case(
        part={
            "type": "flat_bar",
            "length": 6 * width,
            "width": width,
            "thickness": thickness,
            kind: [feature],
        },
        materials=(any_material(random),),
        supports=(Support(type="fixed", on=("end_a",)),),
        loads=(Load(type="moment" if bent else "force", on=("end_b",), value=moment if bent else pull),),
        quantities=(
            Quantity(name="peak", field="principal_1", on=(f"{kind.replace('step', 'shoulder')}_1",)),
        ),
        study=Study(model=one_of(random, *PLANE)),
    )
    exact = {"peak": 100 * references.flat_bar(kind, width, depth, radius, bent=bent)}
    return Problem(label(f"flat bar, {kind}", case.study.model), case, exact, references.KNOWN_TO)


FAMILIES: tuple[Callable[[Random], Problem], ...] = (
    _tee,
    _wall,
    _depth,
    _governing,
    _friction,
    _duty,
    _flat_bar,
)
