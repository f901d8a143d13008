"""The joint diagram of a preloaded bolt: two springs in parallel, loaded under the head and the nut."""

import math
from dataclasses import dataclass

from fea.handbook.estimate import Estimate
from fea.handbook.ranges import require_positive

_CONE = math.tan(math.radians(30))
_SHIGLEY = "Shigley's joint diagram, with 30° pressure cones under a head of 1.5 d, recalled"


@dataclass(frozen=True, kw_only=True)
class JointDiagram:
    """One bolt's share of a joint, in N."""

    force: Estimate
    clamp_force: Estimate
    opening_load: Estimate


def joint_constant(diameter: float, grip: float, bolt_modulus: float, member_modulus: float) -> Estimate:
    """C = kb/(kb + km), for a plain shank of `diameter` that clamps a length `grip` of wide plates."""
    require_positive(diameter=diameter, grip=grip, bolt_modulus=bolt_modulus, member_modulus=member_modulus)
    bolt = bolt_modulus * math.pi / 4 * diameter**2 / grip
    spread = 5 * (grip * _CONE + 0.5 * diameter) / (grip * _CONE + 2.5 * diameter)
    members = math.pi * member_modulus * diameter * _CONE / (2 * math.log(spread))
    return Estimate(
        source="bolt.joint_constant",
        value=(value := bolt / (bolt + members)),
        unit="",
        predicts="The share of an outer load that the bolt takes",
        formula="C = kb/(kb + km); kb = AE/l, km = 0.5774πEd/(2 ln(5(0.5774l + 0.5d)/(0.5774l + 2.5d)))",
        worked=f"{bolt:.5g} / ({bolt:.5g} + {members:.5g}) = {value:.4f}",
        reference=_SHIGLEY,
    )


def joint_diagram(preload: float, load: float, constant: float) -> JointDiagram:
    """The forces under an outer tension `load`, for the joint constant C. An open joint's bolt takes all."""
    require_positive(preload=preload)

    def estimate(name: str, value: float, predicts: str, formula: str, numbers: str) -> Estimate:
        return Estimate(
            source=f"bolt.{name}",
            value=value,
            unit="N",
            predicts=predicts,
            formula=formula,
            worked=f"{numbers} = {value:.5g} N",
            reference=_SHIGLEY,
            valid_for="A load along the bolt, brought in under its head and nut, with no prying",
        )

    return JointDiagram(
        force=estimate(
            "force",
            max(preload + constant * load, load),
            "Tension in the bolt",
            "Fb = max(Fi + CP, P)",
            f"max({preload:.5g} + {constant:.4f} × {load:.5g}, {load:.5g})",
        ),
        clamp_force=estimate(
            "clamp_force",
            max(preload - (1 - constant) * load, 0.0),
            "Clamp force that is left, for each bolt",
            "Fm = max(Fi − (1 − C)P, 0)",
            f"max({preload:.5g} − {1 - constant:.4f} × {load:.5g}, 0)",
        ),
        opening_load=estimate(
            "opening_load",
            preload / (1 - constant),
            "Outer load on each bolt at which the joint opens",
            "P₀ = Fi/(1 − C)",
            f"{preload:.5g} / {1 - constant:.4f}",
        ),
    )
