"""A tube or a disc that spins, conducts heat through its wall, or is heated between walls."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

from fea.case.schema import Case, Load, Quantity
from fea.handbook import bars, discs
from fea.handbook.elastic import Elastic
from fea.handbook.estimate import Estimate
from fea.handcalc.family import SolvedQuantity
from fea.handcalc.lines import HandResult
from fea.handcalc.press_fit import ThickCylinder, is_plane_strain, radii_of
from geometries.tubular_shaft import TubularShaft

_THIN = 0.2  # the most length of a disc, over its radial width
_LONG = 2.0  # the least length of a cylinder, over its diameter
_COMPONENTS = {"stress_rr": "radial", "stress_tt": "hoop"}

Solution = Callable[..., discs.RingStress]


def applies(case: Case) -> bool:
    """Whether the tube spins or is heated."""
    return any(load.type in ("rotation", "temperature") for load in case.loads)


def usual_quantities(case: Case) -> tuple[Quantity, ...]:
    """The hoop stress at the bore and the rim, or a restrained bar's axial stress; and the highest stress."""
    part = _tube(case)
    bore, rim = ((size / 2, 0.0, part.length / 2) for size in (part.inner_diameter, part.outer_diameter))
    found = [Quantity(name="governing_stress", field="von_mises", on=("shaft",), clearance="auto")]
    if solutions := _solutions(case):
        expect = tuple(f"{name}.hoop" for name in solutions if len(case.loads) <= 2 and len(solutions) == 1)
        found += [
            Quantity(name=name, field="stress_tt", at=at, expect=expect)
            for name, at in (("bore_hoop" if bore[0] else "centre_stress", bore), ("rim_hoop", rim))
        ]
    if _even_rise(case):
        found += [Quantity(name="axial_stress", field="stress_zz", at=rim, expect=("bar.restrained",))]
    return tuple(found)


def estimates(case: Case, quantity: Quantity) -> Mapping[str, Callable[[], Estimate]]:
    """The radial or hoop stress of the rotation and of the conduction, or a restrained bar's axial stress."""
    part, material = _tube(case), case.materials[0]
    if quantity.field in ("stress_zz", "stress_axial") and (rise := _even_rise(case)):
        found = bars.restrained(material.youngs_modulus, material.thermal_expansion or 0.0, rise)
        grips = any(support.type in ("fixed", "radial") for support in case.supports)
        why = "A support keeps the bar from widening, which adds to its stress." * grips
        return {
            "bar.restrained": lambda: replace(
                found,
                outside_range=why
                or _other_loads(case, sum(load.type == "temperature" for load in case.loads)),
            )
        }
    inner, outer = part.inner_diameter / 2, part.outer_diameter / 2
    wall = ThickCylinder(
        2 * inner, 2 * outer, _elastic(case), 0, 0, {"inner": inner, "outer": outer, "gauge": outer}
    )
    if quantity.field not in _COMPONENTS or not (radii := radii_of(wall, quantity)):
        return {}
    return {
        f"{name}.{_COMPONENTS[quantity.field]}": partial(
            _extreme, case, quantity, solution, radii, 1 + (name == "ring")
        )
        for name, solution in _solutions(case).items()
    }


def calculations(case: Case, results: Mapping[str, SolvedQuantity]) -> tuple[HandResult, ...]:
    """None: each formula belongs to a quantity."""
    return ()


def _tube(case: Case) -> TubularShaft:
    assert isinstance(case.part, TubularShaft)
    return case.part


def _elastic(case: Case) -> Elastic:
    return Elastic(case.materials[0].youngs_modulus, case.materials[0].poisson_ratio)


def _temperatures(case: Case) -> dict[tuple[str, ...], float]:
    """By region, as the last step leaves them. Empty if any has a gradient."""
    loads: list[Load] = sorted(
        (each for each in case.loads if each.type == "temperature"), key=lambda each: each.step
    )
    if any(load.radial_gradient or load.axial_gradient for load in loads):
        return {}
    return {load.on or ("shaft",): load.value for load in loads if isinstance(load.value, float)}


def _even_rise(case: Case) -> float:
    """Of a bar that is heated all through, between walls. Zero for any other."""
    stated = _temperatures(case)
    is_still = not any(any(support.prescribed.values()) or support.step > 1 for support in case.supports)
    if [*stated] != [("shaft",)] or not (is_plane_strain(case) and is_still):
        return 0.0
    return stated["shaft",] - case.study.reference_temperature


def _solutions(case: Case) -> dict[str, Solution]:
    part, material, stated = _tube(case), case.materials[0], _temperatures(case)
    shape, found = (part.inner_diameter, part.outer_diameter, _elastic(case)), dict[str, Solution]()
    for load in case.loads:
        if load.type == "rotation" and isinstance(load.value, float) and not any((load.axis or (0, 0))[:2]):
            found["disc"] = partial(discs.spinning, *shape, material.density or 0.0, load.value)
    if stated.keys() == {("inner",), ("outer",)}:
        difference = stated["inner",] - stated["outer",]
        found["ring"] = partial(discs.heated, *shape, material.thermal_expansion or 0.0, difference)
    return found


def _other_loads(case: Case, own: int) -> str:
    return "The part has other loads, which the formula leaves out." * (len(case.loads) > own)


def _extreme(case: Case, quantity: Quantity, solution: Solution, radii: list[float], loads: int) -> Estimate:
    part, long, why = _tube(case), is_plane_strain(case), ""
    width = (part.outer_diameter - part.inner_diameter) / 2
    if not long and case.study.model != "plane_stress" and part.length > _THIN * width:
        long = part.length > part.outer_diameter / 2
        is_inside = quantity.on == ("gauge",) or (quantity.at and 1 <= 3 * quantity.at[2] / part.length <= 2)
        if part.length < _LONG * part.outer_diameter or not is_inside:
            why = "The part is no thin disc, and this is not the middle of a long cylinder."
    if any(support.type in ("fixed", "radial") for support in case.supports) and (
        why or not long or case.study.model == "plane_strain"
    ):
        why = "A support keeps the part from widening, and the formula is for a free one."
    found = [getattr(solution(radius=radius, long=long), _COMPONENTS[quantity.field]) for radius in radii]
    chosen: Estimate = (min if quantity.take == "min" else max)(found, key=lambda one: one.value)
    return replace(chosen, outside_range=why or _other_loads(case, loads))
