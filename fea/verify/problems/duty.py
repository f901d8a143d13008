"""Rotation, heat and preload, on bodies for which the closed forms are exact."""

import math

from fea.case.schema import Case, Load, Model, Quantity, Study, Support
from fea.handbook import bars, discs
from fea.verify.problems.lame import Ring
from fea.verify.problems.problem import STEEL, Problem, elastic, label, rigid_body_support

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
