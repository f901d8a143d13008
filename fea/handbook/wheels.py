"""The checks of a gate wheel on its track, as Correard 2006 applies NBR 8883 (1996)."""

from dataclasses import dataclass, replace

from fea.errors import InputError, nearest
from fea.handbook.estimate import Estimate
from fea.handbook.ranges import Bound, passed, require_positive

ALLOWED_PRESSURE = {"normal": 1471.0, "occasional": 1647.0}


@dataclass(frozen=True, kw_only=True)
class Requirement:
    """A design rule: its limit, the actual value, and whether the rule is met."""

    limit: Estimate
    actual: float
    """In the limit's unit."""
    holds: bool


def pressure(
    hertz_pressure: float, load_case: str = "normal", wheel_strength: float | None = None
) -> Requirement:
    """The allowed Hertz pressure of NBR 8883, in MPa. It is known only for the thesis's steel.

    `wheel_strength` is the tensile strength.
    """
    if load_case not in ALLOWED_PRESSURE:
        raise InputError(
            f"No pressure limit for the load case '{load_case}'. {nearest(load_case, ALLOWED_PRESSURE)}"
        )
    allowed = ALLOWED_PRESSURE[load_case]
    limit = Estimate(
        source="nbr8883.pressure",
        value=allowed,
        unit="MPa",
        predicts=f"Largest Hertz pressure allowed in the {load_case} load case",
        formula="p₀ ≤ p_allowed",
        worked=f"{hertz_pressure:.5g} MPa against {allowed:g} MPa",
        reference="NBR 8883 (1996), as given in Correard 2006, table 3",
        valid_for="Under 100 movements a year; a wheel of 795 MPa tensile strength or more",
    )
    if wheel_strength is not None:
        limit = replace(limit, outside_range=passed(Bound("tensile strength", wheel_strength, 795)))
    return Requirement(limit=limit, actual=hertz_pressure, holds=hertz_pressure <= allowed)


def track_hardness(track: float, wheel: float) -> Requirement:
    """The hardness rule HB_track ≥ HB_wheel + 25, in Brinell."""
    require_positive(track=track, wheel=wheel)
    limit = Estimate(
        source="nbr8883.track_hardness",
        value=wheel + 25,
        unit="HB",
        predicts="Least hardness of the track",
        formula="HB_track ≥ HB_wheel + 25",
        worked=f"{wheel:g} + 25 = {wheel + 25:g} HB",
        reference="Erbisti 2002, as used beside NBR 8883 in Correard 2006",
    )
    return Requirement(limit=limit, actual=track, holds=track >= limit.value)


def track_thickness(thickness: float, shear_depth: float) -> Requirement:
    """The thickness rule t ≥ 2 × the depth of the maximum shear, in mm. It serves for the wheel's rim too."""
    require_positive(thickness=thickness, shear_depth=shear_depth)
    limit = Estimate(
        source="nbr8883.track_thickness",
        value=2 * shear_depth,
        unit="mm",
        predicts="Least thickness of the track",
        formula="t ≥ 2 × the depth of the largest shear stress",
        worked=f"2 × {shear_depth:.4g} = {2 * shear_depth:.4g} mm",
        reference="Juvinall 1967, as used beside NBR 8883 in Correard 2006",
    )
    return Requirement(limit=limit, actual=thickness, holds=thickness >= limit.value)
