"""A disc or a tube that spins, conducts heat through its wall, or is heated between walls."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

from fea.case.load_types import Rotation, Temperature
from fea.case.schema import Case, Quantity
from fea.case.support_types import FixedSupport, RadialSupport
from fea.handbook import bars, discs
from fea.handbook.estimate import Estimate
from fea.handcalc.family import FormulaTable, SolvedQuantity
from fea.handcalc.lines import HandResult, hand_result
from fea.handcalc.thick_cylinder import ThickCylinder, component, is_plane_strain, scaled

_THIN = 0.2  # the most length of a disc, over its radial width
_LONG = 2.0  # the least length of a cylinder, over its diameter

Solution = Callable[..., discs.RingStress]


def applies(case: Case) -> bool:
    """Whether the part spins or is heated."""
    return any(isinstance(load.action, Rotation | Temperature) for load in case.loads)


def usual_quantities(case: Case) -> tuple[Quantity, ...]:
    """The hoop stress at the bore and the rim, or a restrained bar's axial stress; and the highest stress."""
    part = ThickCylinder.of(case)
    bore, rim = ((size / 2, 0.0, part.length / 2) for size in (part.bore, part.diameter))
    found = [Quantity(name="governing_stress", field="von_mises", on=(part.body,), clearance="auto")]
    if solutions := _solutions(case):
        expect = tuple(f"{name}.hoop" for name in solutions if len(case.loads) <= 2 and len(solutions) == 1)
        found += [
            Quantity(name=name, field="stress_tt", at=at, expect=expect)
            for name, at in (("bore_hoop" if bore[0] else "centre_stress", bore), ("rim_hoop", rim))
        ]
    if part.body == "disc" and _only_spins(case):
        found += [Quantity(name="rim_growth", field="displacement_x", at=rim, expect=("disc.displacement",))]
    if _even_rise(case):
        found += [Quantity(name="axial_stress", field="stress_zz", at=rim, expect=("bar.restrained",))]
    return tuple(found)


def estimates(case: Case, quantity: Quantity) -> FormulaTable:
    """The stress of the rotation or the conduction, a thin disc's growth, or a restrained bar's stress."""
    material = case.materials[0]
    if quantity.field in ("stress_zz", "stress_axial") and (rise := _even_rise(case)):
        found = bars.restrained(material.youngs_modulus, material.thermal_expansion or 0.0, rise)
        why = "A support keeps the bar from widening, which adds to its stress." if _is_gripped(case) else ""
        why = why or _other_loads(case, sum(isinstance(load.action, Temperature) for load in case.loads))
        return {"bar.restrained": lambda: replace(found, outside_range=why)}
    (name, share), radii = component(quantity), ThickCylinder.of(case).radii(quantity)
    known = {"disc": ["radial", "hoop"], "ring": ["radial", "hoop"]}
    if _is_thin(case):
        known["disc"].append("displacement")
    return {
        f"{kind}.{name}": partial(
            _extreme, case, quantity, solution, radii, 1 + (kind == "ring"), name, share
        )
        for kind, solution in _solutions(case).items()
        if radii and name in known[kind]
    }


def calculations(case: Case, results: Mapping[str, SolvedQuantity]) -> tuple[HandResult, ...]:
    """The speed at which a free, thin disc first yields."""
    part, material = ThickCylinder.of(case), case.materials[0]
    if not (_only_spins(case) and material.yield_strength and material.density) or _is_gripped(case):
        return ()
    speed = discs.yield_speed(
        part.bore, part.diameter, part.material, material.density, material.yield_strength
    )
    return (hand_result("yield_speed", speed, role="capacity"),)


def _is_gripped(case: Case) -> bool:
    return any(isinstance(support.condition, FixedSupport | RadialSupport) for support in case.supports)


def _is_thin(case: Case) -> bool:
    """Whether the part is in plane stress."""
    part = ThickCylinder.of(case)
    is_short = part.length <= _THIN * (part.diameter - part.bore) / 2
    return not is_plane_strain(case) and (is_short or case.study.model == "plane_stress")


def _only_spins(case: Case) -> bool:
    """Whether it is a thin disc, with no load but its rotation."""
    return len(case.loads) == 1 and "disc" in _solutions(case) and _is_thin(case)


def _temperatures(case: Case) -> dict[tuple[str, ...], float]:
    """By region, as the last step leaves them. Empty if any has a gradient."""
    in_order = sorted(case.loads, key=lambda each: each.step)
    loads = [each.action for each in in_order if isinstance(each.action, Temperature)]
    if any(load.radial_gradient or load.axial_gradient for load in loads):
        return {}
    body = ThickCylinder.of(case).body
    return {load.on or (body,): load.value for load in loads}


def _even_rise(case: Case) -> float:
    """The temperature rise of a bar that is heated all through, between walls. Zero for any other."""
    stated, body = _temperatures(case), ThickCylinder.of(case).body
    is_still = not any(any(support.prescribed.values()) or support.step > 1 for support in case.supports)
    if [*stated] != [(body,)] or not (is_plane_strain(case) and is_still):
        return 0.0
    return stated[body,] - case.study.reference_temperature


def _solutions(case: Case) -> dict[str, Solution]:
    part, material, stated = ThickCylinder.of(case), case.materials[0], _temperatures(case)
    shape, found = (part.bore, part.diameter, part.material), dict[str, Solution]()
    for load in (each.action for each in case.loads):
        if isinstance(load, Rotation) and not any((load.axis or (0, 0))[:2]):
            found["disc"] = partial(discs.spinning, *shape, material.density or 0.0, load.value)
    if stated.keys() == {part.inner[:1], part.outer[:1]}:
        difference = stated[part.inner[:1]] - stated[part.outer[:1]]
        found["ring"] = partial(discs.heated, *shape, material.thermal_expansion or 0.0, difference)
    return found


def _other_loads(case: Case, own: int) -> str:
    return "The part has other loads, which the formula leaves out." if len(case.loads) > own else ""


def _extreme(
    case: Case,
    quantity: Quantity,
    solution: Solution,
    radii: list[float],
    loads: int,
    name: str,
    share: float,
) -> Estimate:
    part, long, why = ThickCylinder.of(case), is_plane_strain(case), ""
    if not long and not _is_thin(case):
        long = part.length > part.diameter / 2
        is_inside = quantity.on == ("gauge",) or (quantity.at and 1 <= 3 * quantity.at[2] / part.length <= 2)
        if part.length < _LONG * part.diameter or not is_inside:
            why = "The part is no thin disc, and this is not the middle of a long cylinder."
    if _is_gripped(case) and (why or not long or case.study.model == "plane_strain"):
        why = "A support keeps the part from widening, and the formula is for a free one."
    found = [getattr(solution(radius=radius, long=long), name) for radius in radii]
    chosen: Estimate = (min if quantity.take == "min" else max)(found, key=lambda one: one.value)
    return replace(scaled(chosen, share), outside_range=why or _other_loads(case, loads))
