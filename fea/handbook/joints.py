"""Mean pressures and shear in parallel keys, straight splines and bearing seats."""

import math
from dataclasses import replace

from fea.errors import InputError
from fea.handbook.estimate import Estimate
from fea.handbook.ranges import require_below, require_positive

# Two keys never bear alike, so they count as one and a half.
_EFFECTIVE_KEYS = {1: 1.0, 2: 1.5}


def key_pressure(
    torque: float,
    diameter: float,
    key_height: float,
    keyway_depth: float,
    length: float,
    keys: int = 1,
    *,
    effective_keys: float | None = None,
) -> Estimate:
    """Mean bearing pressure on a parallel key, p = 2T/(D (h − t₁) l k), in MPa, for k effective keys.

    `length` is the key's straight, bearing length. `effective_keys=2` is an exact pair, as in a model.
    """
    require_positive(diameter=diameter, length=length)
    require_below("keyway_depth", keyway_depth, "key_height", key_height)
    share = _share(keys, effective_keys)
    value = 2 * abs(torque) / (diameter * (key_height - keyway_depth) * length * share)
    return Estimate(
        source="key.pressure",
        value=value,
        unit="MPa",
        predicts="Mean pressure on the key's flank in the hub, not its peak",
        formula="p = 2T/(D (h − t₁) l k)",
        worked=f"2 × {abs(torque):.6g} / ({diameter:g} × ({key_height:g} − {keyway_depth:g}) × {length:g} × "
        f"{share:g}) = {value:.5g} MPa",
        reference="Dubbel, as given in Coelho 2008, equation 14",
        valid_for="Parallel keys short enough to bear evenly",
    )


def key_force(torque: float, diameter: float, keys: int = 1) -> Estimate:
    """The force F = 2T/(D n) on each of n keys that share alike, in N: the torque over the shaft's radius."""
    require_positive(diameter=diameter, keys=keys)
    value = 2 * abs(torque) / (diameter * keys)
    return Estimate(
        source="key.force",
        value=value,
        unit="N",
        predicts="Force that each key passes from the hub to the shaft",
        formula="F = 2T/(D n)",
        worked=f"2 × {abs(torque):.6g} / ({diameter:g} × {keys}) = {value:.5g} N",
        reference="Statics",
        valid_for="Keys that share alike, with no torque by friction in the bore",
    )


def key_torque(torque: float) -> Estimate:
    """The torque that the keys carry, in N·mm: all of it, since a bore without friction carries none."""
    return Estimate(
        source="key.torque",
        value=abs(torque),
        unit="N·mm",
        predicts="Torque that the keys carry: all of it, since a bore without friction carries none",
        formula="Tₖ = T",
        worked=f"Tₖ = {abs(torque):.5g} N·mm",
        reference="Statics",
        valid_for="A bore without friction",
    )


def key_shaft_pressure(
    torque: float, diameter: float, height: float, length: float, keys: int = 1
) -> Estimate:
    """The mean pressure p = 2T/(D n h l) in MPa, on the shaft's keyway wall of flat height h and length l."""
    require_positive(height=height, length=length)
    force = key_force(torque, diameter, keys)
    value = force.value / (height * length)
    return replace(
        force,
        source="key.shaft_pressure",
        value=value,
        unit="MPa",
        predicts="Mean pressure on the straight wall of the shaft's keyway, not its peak",
        formula="p = 2T/(D n h l)",
        worked=f"{force.value:.6g} / ({height:.4g} × {length:g}) = {value:.5g} MPa",
    )


def key_shear(
    torque: float,
    diameter: float,
    key_width: float,
    length: float,
    keys: int = 1,
    *,
    effective_keys: float | None = None,
) -> Estimate:
    """Mean shear stress in a parallel key, τ = 2T/(D b l k), in MPa, for k effective keys."""
    require_positive(diameter=diameter, key_width=key_width, length=length)
    share = _share(keys, effective_keys)
    value = 2 * abs(torque) / (diameter * key_width * length * share)
    return Estimate(
        source="key.shear",
        value=value,
        unit="MPa",
        predicts="Mean shear stress through the key, at the shaft's surface",
        formula="τ = 2T/(D b l k)",
        worked=f"2 × {abs(torque):.6g} / ({diameter:g} × {key_width:g} × {length:g} × {share:g}) = "
        f"{value:.5g} MPa",
        reference="Statics; Grilo 2013, equation 3.2.32",
        valid_for="Parallel keys short enough to bear evenly",
    )


def spline_pressure(
    torque: float, root_diameter: float, tip_diameter: float, teeth: int, length: float, share: float = 0.75
) -> Estimate:
    """Mean flank pressure of a straight-sided spline, p = 2T/(k Z dₘ h l), in MPa.

    A `share` k of the teeth carry the load: 0.75 in practice, 1 in an exact model.
    """
    require_positive(root_diameter=root_diameter, teeth=teeth, length=length, share=share)
    require_below("root_diameter", root_diameter, "tip_diameter", tip_diameter)
    mean, height = (tip_diameter + root_diameter) / 2, (tip_diameter - root_diameter) / 2
    value = 2 * abs(torque) / (share * teeth * mean * height * length)
    return Estimate(
        source="spline.pressure",
        value=value,
        unit="MPa",
        predicts="Mean pressure on the flanks of a straight spline",
        formula="p = 2T/(k Z dₘ h l)",
        worked=f"2 × {abs(torque):.6g} / ({share:g} × {teeth} × {mean:g} × {height:g} × {length:g}) = "
        f"{value:.5g} MPa",
        reference="Grilo 2013, equation 3.2.33",
        valid_for="Straight-sided splines short enough to bear evenly",
    )


def bearing_mean_pressure(force: float, diameter: float, width: float) -> Estimate:
    """Bearing pressure on the projected area, p = F/(Db), in MPa."""
    require_positive(diameter=diameter, width=width)
    value = abs(force) / (diameter * width)
    return Estimate(
        source="bearing.mean_pressure",
        value=value,
        unit="MPa",
        predicts="Pressure on a bore or seat, averaged over its projected area",
        formula="p = F/(Db)",
        worked=f"{abs(force):.6g} / ({diameter:g} × {width:g}) = {value:.5g} MPa",
        reference="Statics",
    )


def bearing_peak_pressure(force: float, diameter: float, width: float, arc: float = math.pi) -> Estimate:
    """Peak p₀ of the bearing pressure p = p₀ cos(πθ/arc), in MPa: 4F/(πDb) over half the circle."""
    if not 0 < arc <= math.pi * (1 + 1e-9):
        raise InputError(f"arc is {math.degrees(arc):g}°: give a loaded angle above 0° and up to 180°.")
    mean = bearing_mean_pressure(force, diameter, width).value
    # ∫ cos(πθ/arc) cos θ dθ over the arc, in a form that holds at 180° too.
    half_gap = (math.pi - arc) / 2
    integral = math.pi * arc / (math.pi + arc) * (math.sin(half_gap) / half_gap if half_gap else 1.0)
    factor = 2 / integral
    return Estimate(
        source="bearing.peak_pressure",
        value=factor * mean,
        unit="MPa",
        predicts="Peak of a cosine pressure on a bore or seat, on the line of the force",
        formula="p₀ = k F/(Db), k = 2/∫cos(πθ/arc) cos θ dθ, which is 4/π over half the circle",
        worked=f"{factor:.4g} × {abs(force):.6g} / ({diameter:g} × {width:g}) = {factor * mean:.5g} MPa",
        reference="Statics",
        nominal=mean,
        factor=factor,
        valid_for="A close fit, evenly loaded along its width",
    )


def _share(keys: int, effective_keys: float | None) -> float:
    if effective_keys is not None:
        require_positive(effective_keys=effective_keys)
        return effective_keys
    if keys not in _EFFECTIVE_KEYS:
        raise InputError(f"keys is {keys}: give 1 or 2, or say how many bear with effective_keys.")
    return _EFFECTIVE_KEYS[keys]
