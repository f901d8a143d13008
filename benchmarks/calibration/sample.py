"""Seeded problems whose answers are known without our solver."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from calibration import references
from calibration.draws import Random, any_material, between, one_of

from fea.case.schema import Case, Load, Material, Model, Quantity, Study, Support
from fea.verify.problems import corners, hertz, holes, lame, torsion
from fea.verify.problems.problem import Problem, label
from geometries import KeyedShaft, Part
from geometries.shaft import Groove, Shaft, Step

PLANE: tuple[Model, ...] = ("plane_strain", "plane_stress")
TURNED: tuple[Model, ...] = ("axisymmetric", "solid")


def _shaft_case(part: Part, load: Load, material: Material, model: Model, *quantities: Quantity) -> Case:
    held = (Support(type="fixed", on=("end_a",)),)
    study = Study(model=model)
    return Case(
        part=part, materials=(material,), supports=held, loads=(load,), quantities=quantities, study=study
    )


def _end_load(loading: references.Loading, diameter: float) -> Load:
    """For a nominal stress of 100 MPa."""
    moment = 100 * math.pi * diameter**3 / 32
    kind, value = {
        "tension": ("force", [0, 0, 100 * math.pi * diameter**2 / 4]),
        "torsion": ("torque", f"{2 * moment!r} N*mm"),
        "bending": ("moment", [f"{moment!r} N*mm", "0 N*mm", "0 N*mm"]),
    }[loading]
    return Load.model_validate({"type": kind, "on": "end_b", "value": value})


def notch(
    random: Random, model: Model, kind: str, fields: tuple[str, ...] = ("principal_1", "von_mises")
) -> Problem:
    loading = one_of(random, "tension", "torsion", *(["bending"] if model == "solid" else []))
    material, size, field = (
        any_material(random),
        between(random, 20, 200),
        one_of(random, *fields),
    )
    radius = max(size * between(random, 0.015 if model == "solid" else 0.0005, 0.08), 0.011)
    depth = min(radius * between(random, 1.1, 4 if model == "solid" else 30), 0.2 * size)
    if kind == "shoulder":
        end = size - 2 * depth
        steps = (
            Step(diameter=size, length=3 * size),
            Step(diameter=end, length=3 * size, fillet_radius=radius),
        )
        part, peaks = (
            Shaft(step=steps),
            references.shoulder(size, end, radius, loading, material.poisson_ratio),
        )
    else:
        end, groove = size, Groove(z=3 * size, depth=depth, radius=radius)
        part = Shaft(step=(Step(diameter=size, length=6 * size),), groove=(groove,))
        peaks = references.groove(size, depth, radius, loading, material.poisson_ratio)
    peak = Quantity(name="peak", field=field, on=(f"{kind}_1",))
    case = _shaft_case(part, _end_load(loading, end), material, model, peak)
    return Problem(
        label(f"{kind} in {loading}", model), case, {"peak": 100 * peaks[field]}, references.KNOWN_TO
    )


def _keyway(random: Random) -> Problem:
    diameter, count = between(random, 15, 150), one_of(random, 1, 2)
    width = diameter * between(random, 0.2, 0.33)
    depth, radius = (
        width * between(random, 0.36, 0.6),
        one_of(random, 0.0, *[max(width * between(random, 0.001, 0.1), 0.011)] * 7),
    )
    sizes = {"keyway_width": width, "keyway_depth": depth, "fillet_radius": radius}
    part = KeyedShaft(
        diameter=diameter, length=4 * diameter, keyway_length=2 * diameter, keyways=count, **sizes
    )
    fillet = Quantity(name="fillet", field="max_shear", on=("keyway_fillet",))
    floor = Quantity(name="floor", field="max_shear", at=(0, diameter / 2 - depth, 2 * diameter))
    case = _shaft_case(part, _end_load("torsion", diameter), any_material(random), "section", fillet, floor)
    if not radius:
        return Problem("sharp keyway, section", case, {}, exponents={"fillet": -1 / 3}).only("fillet")
    torque, shears = (
        100 * math.pi * diameter**3 / 16,
        references.keyway(diameter, width, depth, radius, count),
    )
    exact = {name: torque * shear for name, shear in shears.items()}
    return Problem("keyway, section", case, exact, references.KNOWN_TO)


def _sharp_shoulder(random: Random) -> Problem:
    size, model = between(random, 20, 200), one_of(random, *TURNED)
    end = size * between(random, 0.6, 0.95)
    part = Shaft(step=(Step(diameter=size, length=size), Step(diameter=end, length=size)))
    peak = Quantity(name="peak", field="von_mises", on=(one_of(random, "shoulder_1", "step_2"),))
    loading = one_of(random, "tension", "torsion")
    case = _shaft_case(part, _end_load(loading, end), any_material(random), model, peak)
    exponent = -1 / 3 if loading == "torsion" else -0.4555
    return Problem(label("sharp shoulder", model), case, {}, exponents={"peak": exponent})


def _corner(random: Random) -> Problem:
    angle, width = random.uniform(215, 340), between(random, 5, 300)
    return one_of(
        random,
        corners.notch_in_torsion(angle, width=width),
        corners.notch_in_tension(angle, one_of(random, *PLANE), width),
        corners.clamped_edge(one_of(random, *PLANE), width, any_material(random)),
    )


def _lame(random: Random) -> Problem:
    inner, material = between(random, 5, 200), any_material(random)
    outer = inner * between(random, 1.2, 4)
    if random.random() < 0.35:
        return lame.sphere(one_of(random, *TURNED), inner, outer, material=material)
    length = inner * between(random, 0.3, 2)
    return lame.cylinder(one_of(random, *PLANE, *TURNED), inner, outer, length, material=material)


def _hole(random: Random) -> Problem:
    size, material = between(random, 1, 30), any_material(random)
    if random.random() < 0.4:
        return holes.cavity(one_of(random, *TURNED), size, material=material)
    return holes.hole(one_of(random, *PLANE), size, size * between(random, 0.2, 2), material=material)


def _bar(random: Random) -> Problem:
    model, width = one_of(random, "section", "section", "solid"), between(random, 10, 200)
    shape, share = one_of(
        random,
        (torsion.ellipse, between(random, 0.35, 0.9)),
        (torsion.rectangle, between(random, 0.3, 1)),
        (torsion.grooved_circle, between(random, 0.06 if model == "solid" else 0.001, 0.25)),
    )
    return shape(model, width, share * width, material=any_material(random))


def _contact(random: Random) -> Problem:
    """The loads are light, so that the patch is small and Hertz's half-spaces hold to about 0.1 %."""
    radius, material = between(random, 10, 300), any_material(random)
    patch, stiffness = radius * between(random, 4e-4, 1.5e-3), material.youngs_modulus / 1.8
    force, kind = 4 * stiffness * patch**3 / (3 * radius), random.random()
    if kind < 0.35:
        return hertz.line(radius, math.pi * stiffness * patch**2 / (4 * radius), material)
    if kind < 0.6:
        return hertz.sphere("axisymmetric", radius, force, material)
    if kind < 0.75:
        return hertz.ellipse(radius, radius * between(random, 1, 4), force, material)
    model, outer, bore = (
        one_of(random, "plane_strain", *TURNED),
        between(random, 1.3, 3),
        one_of(random, 0, 0.5),
    )
    sizes = radius, outer * radius, bore * radius, radius / 2, 5e-4 * radius
    return lame.press_fit(model, *sizes, material, any_material(random))


FAMILIES: tuple[Callable[[Random], Problem], ...] = (
    lambda random: notch(random, "axisymmetric", one_of(random, "shoulder", "groove")),
    lambda random: notch(random, "solid", "shoulder"),
    lambda random: notch(random, "solid", "groove"),
    _keyway,
    _lame,
    _hole,
    _bar,
    _contact,
    _contact,
    lambda random: _corner(random) if random.random() < 0.65 else _sharp_shoulder(random),
)


def problem(seed: int, families: Sequence[Callable[[Random], Problem]] = FAMILIES) -> tuple[Problem, float]:
    """The problem, and what the element size of its first mesh is multiplied by."""
    random = np.random.default_rng(seed)
    found = families[seed % len(families)](random)
    solid = found.case.study.model == "solid"
    tolerance = one_of(random, 0.01, 0.01, 0.02, 0.05) if solid else one_of(random, 0.002, 0.005, 0.01, 0.02)
    return replace(found.with_study(tolerance=tolerance), name=f"{seed}: {found.name}"), between(
        random, 0.7, 1.5
    )
