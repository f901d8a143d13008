"""A notch's peak stress, as the field that a quantity asks for."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from fea.errors import InputError
from fea.handbook import bars, combined
from fea.handbook.beams import SectionForces
from fea.handbook.estimate import Estimate
from fea.handbook.notches import Loading
from fea.handcalc.shaft.notches import LOADINGS, Fits, Notch
from fea.handcalc.shaft.notes import remarked
from fea.handcalc.shaft.saint_venant import near_a_notch
from fea.handcalc.shaft.statics import Statics

SLIGHT = 0.01
"""A load that changes the stress by less than this share may be left out."""
PEAK_FIELDS = {"von_mises": "max", "max_shear": "max", "principal_1": "max", "principal_3": "min"}
LOAD_WORDS = {"tension": "axial force", "bending": "bending moment", "torsion": "torque"}
FACING = math.cos(math.radians(15))


@dataclass(frozen=True)
class Peak:
    value: float
    normal: float
    shear: float
    parts: dict[Loading, Estimate]
    z: float
    forces: SectionForces

    def askew(self, notch: Notch) -> str:
        """Says so when the notch is not where the bending stress is largest."""
        share = facing_share(notch, self.forces)
        if "bending" not in self.parts or share >= FACING:
            return ""
        return (
            f"The notch lies {math.degrees(math.acos(share)):.0f}° from the plane of bending, "
            "and the fit is for one in that plane."
        )


def facing_share(notch: Notch, forces: SectionForces) -> float:
    """The share of the bending moment that stresses the notch, as it stands."""
    return min(max(map(abs, _facing_moments(notch, forces))) / forces.moment, 1.0) if forces.moment else 1.0


def _facing_moments(notch: Notch, forces: SectionForces) -> list[float]:
    """Positive where the notch is in tension."""
    found = [forces.moment_x * math.cos(angle) + forces.moment_y * math.sin(angle) for angle in notch.facing]
    return found or [forces.moment, -forces.moment]


def alone(fits: Fits, loading: Loading, forces: SectionForces, notch: Notch, bore: float) -> Estimate:
    """One load's peak. A keyway has no fit for axial force, and borrows that for bending."""
    load = {"tension": forces.axial, "bending": forces.moment, "torsion": forces.torque}[loading]
    if loading in fits:
        return fits[loading](load)
    bent, nominal = fits["bending"](1.0), bars.tension(load, notch.diameter, bore).value
    borrowed = replace(bent, value=(bent.factor or 1.0) * nominal, nominal=nominal)
    return remarked(borrowed, "The axial force has no fit of its own, and takes the factor for bending.")


def worst(statics: Statics, notch: Notch, fits: Fits, field: str, loadings: Sequence[Loading]) -> Peak:
    """Over the notch's sections, and round each. The loads' peaks are taken to lie in one place."""
    found = []
    sections = notch.sections if statics.cut is None else (statics.cut, statics.cut)
    for z, forces in statics.along(*sections):
        parts = {one: alone(fits, one, forces, notch, statics.layout.bore_diameter) for one in loadings}
        parts = {one: part for one, part in parts.items() if part.value}
        axial, bending, shear = (parts[one].value if one in parts else 0.0 for one in LOADINGS)
        for moment in _facing_moments(notch, forces):
            normal = axial + (bending * moment / forces.moment if bending else 0.0)
            states = [(normal, shear)]
            if notch.is_hole:
                states = [(edge, 0.0) for edge in combined.round_a_hole(normal, shear)]
            found += [Peak(combined.stress(field, *state), *state, parts, z, forces) for state in states]
    return max(found, key=lambda peak: abs(peak.value))


def of_one_load(statics: Statics, notch: Notch, family: str, loading: Loading, field: str) -> Estimate:
    """Refused unless it turns exactly into this field, and the other loads are slight."""
    fits = notch.families[family]
    whole, peak = (worst(statics, notch, fits, field, some) for some in (LOADINGS, [loading]))
    if loading not in peak.parts:
        raise InputError(f"{notch.label} carries no {LOAD_WORDS[loading]}.")
    if abs(whole.value - peak.value) > SLIGHT * abs(whole.value):
        others = " and ".join(LOAD_WORDS[one] for one in whole.parts if one != loading)
        raise InputError(f"It leaves out the {others} at {notch.label}; a `group` can set loads apart.")
    if field == "von_mises" and peak.normal:
        raise InputError("It gives a principal stress, and the von Mises stress in a notch is lower.")
    _require_this_side(statics, notch, fits, peak, field)
    part = peak.parts[loading]
    ratio = peak.value / part.value
    if abs(ratio - 1) > 1e-4:
        times = "√3" if abs(ratio**2 - 3) < 1e-9 else f"{ratio:.4g}".replace("-", "−")
        given = "a shear stress" if peak.shear else "a principal stress"
        part = replace(
            remarked(
                part, f"The fit gives {given} of {part.value:.4g} MPa; here {field} is {times} times it."
            ),
            formula=f"{times} × {part.formula}",
            worked=f"{part.worked}; × {times} = {peak.value:.5g} MPa",
        )
    return _in_place(statics, notch, peak, replace(part, value=peak.value))


def of_all_loads(statics: Statics, notch: Notch, family: str, field: str) -> Estimate:
    """Where one load's own formula says as much, it is that formula."""
    peak = worst(statics, notch, notch.families[family], field, LOADINGS)
    if not peak.parts:
        raise InputError(f"{notch.label} carries no load.")
    for loading in (one for one in peak.parts if one in notch.families[family]):
        try:
            return of_one_load(statics, notch, family, loading, field)
        except InputError:
            continue
    _require_this_side(statics, notch, notch.families[family], peak, field)
    estimate = combined.together(f"{family}_combined", field, peak.normal, peak.shear, *peak.parts.values())
    notes = []
    if notch.is_hole:
        estimate = replace(
            estimate, formula=f"{combined.formula(field)}; σ = a/3 ± √(4a²/9 + b²), τ = 0; {_HOLE}"
        )
    elif len(peak.parts) > 1:
        notes.append("The loads' peaks are added as if they lay in one place.")
    if field == "von_mises" and peak.normal:
        notes.append("It leaves out the stress across the notch, which lowers von Mises by up to 13 %.")
    return _in_place(statics, notch, peak, remarked(estimate, *notes))


_HOLE = "a from axial force and bending, b from torsion"


def _require_this_side(statics: Statics, notch: Notch, fits: Fits, peak: Peak, field: str) -> None:
    """A fit knows the peak, not the small stress of the other sign beside it."""
    largest = combined.stress("max_shear", peak.normal, peak.shear)
    if notch.is_hole:
        largest = worst(statics, notch, fits, "max_shear", LOADINGS).value
    if field.startswith("principal") and abs(peak.value) <= 0.9 * largest:
        state, mend = (
            ("compression", 'principal_3 with take = "min"')
            if field == "principal_1"
            else ("tension", "principal_1")
        )
        raise InputError(f"{notch.label} is mostly in {state}, so its peak is {mend}.")


def _in_place(statics: Statics, notch: Notch, peak: Peak, estimate: Estimate) -> Estimate:
    outside, near = near_a_notch(statics, notch.name, *notch.extent, notch.diameter)
    doubt = statics.doubt if peak.forces.moment else ""
    return replace(
        remarked(
            estimate,
            notch.note,
            near,
            sheared(notch, peak.forces),
            outside=(notch.outside, outside, peak.askew(notch), doubt),
        ),
        worked=f"{section_text(peak.z, peak.forces)}; {estimate.worked}",
    )


def sheared(notch: Notch, forces: SectionForces) -> str:
    """Says so when the moment changes by over half of itself in one diameter."""
    change = forces.shear * notch.diameter
    if change <= max(forces.moment, abs(forces.torque) / 5) / 2:
        return ""
    return f"The fit is for pure bending, and leaves out a transverse force of {forces.shear:.5g} N."


def section_text(z: float, forces: SectionForces) -> str:
    each = (("F", forces.axial, "N"), ("M", forces.moment / 1e3, "N·m"), ("T", forces.torque / 1e3, "N·m"))
    acting = ", ".join(f"{symbol} = {value:.6g} {unit}" for symbol, value, unit in each if value)
    return f"at z = {round(z, 3):g} mm, {acting or 'no load'}"
