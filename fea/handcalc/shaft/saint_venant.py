"""Saint-Venant's principle: loads, supports and notches too near for a long-shaft formula to hold."""

from fea.handcalc.shaft.regions import ShaftRegion
from fea.handcalc.shaft.statics import Statics

_TOUCH = 1e-6


def _gap(start: float, end: float, low: float, high: float) -> float:
    """Negative where they overlap."""
    return max(low - end, start - high)


def _acting(statics: Statics) -> list[tuple[str, ShaftRegion, bool]]:
    found = [(f"The load on '{region.name}'", region, False) for region in statics.loaded]
    return found + [(f"The support on '{b.region.name}'", b.region, b.clamps) for b in statics.bearings]


def _features(statics: Statics) -> list[tuple[str, float, float]]:
    layout = statics.layout
    cuts = (*layout.keyways, *layout.splines, *layout.grooves, *layout.holes)
    corners = [
        (s.name, s.z + min(s.side, 0) * s.reach, s.z + max(s.side, 0) * s.reach) for s in layout.shoulders
    ]
    return [(cut.name, cut.start, cut.end) for cut in cuts] + corners


def notch_disturbances(
    statics: Statics, name: str, start: float, end: float, diameter: float
) -> tuple[str, str]:
    """Two texts: why a fit does not cover this notch, and else what nearby may shift its peak."""
    if statics.cut is not None:
        return "", ""
    notes = []
    for who, region, clamps in _acting(statics):
        gap = _gap(start, end, region.start, region.end)
        on_it = gap < -_TOUCH or (gap < _TOUCH and not region.length)
        if on_it or (clamps and gap < diameter / 2):
            where = "at" if on_it else "within half a diameter of"
            return f"{who} acts {where} this notch, and the fit is for loads that enter far from it.", ""
        if gap < diameter / 2:
            notes.append(f"{who} is within half a diameter and adds a stress of its own.")
    notes += [
        f"{other} is within half a diameter, and the fit is for a notch that stands alone."
        for other, low, high in _features(statics)
        if other != name and _gap(start, end, low, high) < diameter / 2
    ]
    return "", " ".join(list(dict.fromkeys(notes))[:2])


def nominal_disturbance(statics: Statics, start: float, end: float, diameter: float) -> str:
    """Why elementary theory does not hold in a z-range. Empty when it does."""
    reach = diameter * (1 - 1e-9) if statics.cut is None else 0.0
    only_torque = not any(any(load.force) or any(load.moment[:2]) for load in statics.beam.loads)
    for who, region, _ in _acting(statics) if statics.cut is None else ():
        # A round end face takes a torque just as Saint-Venant's solution has it.
        harmless = only_torque and region.kind == "face" and region.z in (0, statics.layout.length)
        if not harmless and _gap(start, end, region.start, region.end) < reach:
            return f"{who} is within a diameter, so elementary theory does not hold there."
    for name, low, high in _features(statics):
        if _gap(start, end, low, high) < reach:
            return f"{name} is within a diameter, so elementary theory does not hold there."
    return ""
