"""The Meander carrier by hand: its web and ribs as one tapered beam that stands on the base."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from fea.case.load_types import Force, Gravity
from fea.case.schema import Case, Quantity
from fea.handbook.estimate import Estimate
from fea.handcalc.lines import HandResult, hand_result
from geometries.meander_carrier import MeanderCarrier

_STEPS = 400
_RIBBED = (
    "The web is too wide and thin, and the ribs taper too fast, for their sections to stay plane. "
    "Windows are left out."
)


@dataclass(frozen=True)
class TaperedCantilever:
    """The web and ribs as an Euler-Bernoulli cantilever along y, clamped at the base. In mm, N and MPa."""

    part: MeanderCarrier
    forces: tuple[tuple[float, float], ...]
    """The y of each force along z, and its size."""
    modulus: float

    def moment(self, y: float) -> float:
        """Bending moment at y of the forces above it, in N·mm."""
        return sum(force * (level - y) for level, force in self.forces if level > y)

    def section(self, y: float) -> tuple[float, float, float]:
        """The second moment of area, and the neutral axis's distances to the web's and the ribs' faces."""
        part, flank = self.part, self.part.flank
        width = 2 * (flank.distance - y * math.sin(flank.angle)) / math.cos(flank.angle)
        web, rib = part.web_thickness, 0.0
        (heel, foot), (root, _), (_, tip), (nose, _) = part.rib_outline
        if part.ribbed and y < tip:
            rib = root - heel + (heel - nose) * (y - foot) / (tip - foot)
        # Each is a breadth, a depth, and its middle's distance from the web's gear side.
        plates = [(width, web, web / 2), (2 * part.rib_thickness, rib, web + rib / 2)]
        neutral = sum(b * h * at for b, h, at in plates) / sum(b * h for b, h, _ in plates)
        inertia = sum(b * h**3 / 12 + b * h * (at - neutral) ** 2 for b, h, at in plates)
        return inertia, neutral, web + rib - neutral

    def stress(self, y: float, *, web_side: bool = False) -> Estimate:
        """Bending stress σ = Mc/I at y: at the extreme fibre, or on the web's face if `web_side`."""
        inertia, near, far = self.section(y)
        moment, fibre = abs(self.moment(y)), near if web_side else max(near, far)
        value = moment * fibre / inertia
        return Estimate(
            source="plate.strip_stress",
            value=value,
            unit="MPa",
            predicts=f"Bending stress at y = {y:.4g} mm, as a mean across the width and without notches",
            formula="σ = Mc/I",
            worked=f"{moment:.6g} × {fibre:.4g} / {inertia:.6g} = {value:.5g} MPa",
            reference="Euler-Bernoulli beam theory",
            outside_range=_RIBBED * self.part.ribbed,
        )

    def deflection(self) -> Estimate:
        """Deflection at the top of a rigid disc, by the unit-load method: w = ∫M (y_top − y)/(EI) dy."""
        foot, rim = self.part.base_top, self.part.disc_diameter / 2
        step = (-rim - foot) / _STEPS
        levels = (foot + (n + 0.5) * step for n in range(_STEPS))
        value = (
            abs(sum(self.moment(y) * (rim - y) / self.section(y)[0] for y in levels)) * step / self.modulus
        )
        return Estimate(
            source="plate.strip_deflection",
            value=value,
            unit="mm",
            predicts="Deflection at the top of the disc, with the disc and the base taken as rigid",
            formula="w = ∫M (y_top − y)/(EI) dy",
            worked=f"summed from y = {foot:g} to {-rim:g} mm = {value:.5g} mm",
            reference="Euler-Bernoulli beam theory",
            outside_range=_RIBBED * self.part.ribbed,
        )


def cantilever_of(case: Case, part: MeanderCarrier) -> TaperedCantilever | None:
    """The carrier's beam model. None unless it is supported at the guide alone, and loaded along z.

    The forces must act on the nut or the disc.
    """
    levels = {"nut_thread": -part.screw_distance, "bearing_shoulder": 0.0}
    material = case.material_of("carrier")
    if not material or any(support.on != ("guide_seat",) for support in case.supports):
        return None
    forces = []
    for load in (each.action for each in case.loads if not isinstance(each.action, Gravity)):
        if not isinstance(load, Force) or len(load.on) > 1 or load.on[0] not in levels or load.at:
            return None
        if any(load.value[:2]):
            return None
        forces.append((levels[load.on[0]], load.value[2]))
    return TaperedCantilever(part, tuple(forces), material.youngs_modulus) if forces else None


def usual_quantities(part: MeanderCarrier) -> tuple[Quantity, ...]:
    """Peak von Mises stress clear of the toes, hot-spot stress at the web's toe, and deflection."""
    web = part.web_thickness
    return (
        Quantity(name="carrier_stress", field="von_mises", on=("carrier",), clearance=web / 2),
        Quantity(name="web_toe_hot_spot", field="hot_spot_stress", on=("web_toe",)),
        Quantity(name="deflection", field="displacement", on=("disc",)),
    )


def estimates(case: Case, part: MeanderCarrier, quantity: Quantity) -> Mapping[str, Callable[[], Estimate]]:
    """Beam deflection for the disc, and beam stress for the web between its foot and the disc."""
    if not (cantilever := cantilever_of(case, part)):
        return {}
    if quantity.field == "displacement" and "disc" in quantity.on and quantity.take == "max":
        return {"plate.strip_deflection": cantilever.deflection}
    if quantity.on not in ((), ("web_toe",)) or quantity.take != "max":
        return {}
    y, z = quantity.at[1:] if quantity.at else (part.base_top, 0.0)
    if not part.base_top - 1e-6 <= y <= -part.disc_diameter / 2:
        return {}
    on_gear_side = z > -part.web_thickness / 2
    if quantity.at and (quantity.field in ("hot_spot_stress", "stress_yy") or quantity.direction):
        sign = math.copysign(1, cantilever.moment(y)) * (-1 if on_gear_side else 1)
    else:
        sign = 1
    if quantity.field not in ("hot_spot_stress", "stress_yy", "von_mises", "membrane_bending_stress"):
        return {}
    found = cantilever.stress(y, web_side=on_gear_side and bool(quantity.at))
    return {"plate.strip_stress": lambda: replace(found, value=sign * found.value)}


def calculations(case: Case, part: MeanderCarrier) -> tuple[HandResult, ...]:
    """Beam stress at the foot, the nut and the disc, and the beam's deflection."""
    if not (cantilever := cantilever_of(case, part)):
        return ()
    levels = {"foot": part.base_top, "nut": -part.screw_distance, "disc": -part.disc_diameter / 2}
    return (
        *(hand_result(f"beam_stress_at_{name}", cantilever.stress(y)) for name, y in levels.items()),
        hand_result("beam_deflection", cantilever.deflection()),
    )
