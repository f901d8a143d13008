"""The fatigue proof of a part without welds by its local stresses, after the FKM guideline (2012).

Its figures are from secondary sources. Those marked unconfirmed were seen in none.
"""

import math
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from fea.handbook.estimate import Estimate, ProofStep, in_short
from fea.handbook.ranges import Bound, passed
from fea.handbook.sn_curves import ENDLESS, Life, SNCurve
from fea.handbook.strengths import Family
from fea.runtime.arrays import Floats

COLDEST = -40.0
"""°C, for this guideline and for DIN 743."""
Consequences = Literal["severe", "moderate", "light"]
SOURCE = "After FKM"
UNCONFIRMED = "After FKM, unconfirmed"


class Group(NamedTuple):
    """The constants of one group of materials."""

    reversed_share: float
    """fW"""
    shear_share: float
    """fWτ"""
    support: tuple[float, float]
    """aG and bG"""
    roughness: tuple[float, float]
    """aR and Rm,min"""
    mean: tuple[float, float]
    """aM and bM"""
    notch: float
    """The estimated notch factor, which lessens the effect of roughness."""
    hottest: float = 500.0
    """°C, unconfirmed."""


_STEEL = Group(0.45, 0.577, (0.5, 2700), (0.22, 400), (0.35, -0.1), 2.0)
GROUPS: dict[Family, Group] = {
    "steel": _STEEL,
    "structural_steel": _STEEL,
    "quenched_and_tempered_steel": _STEEL,
    "case_hardening_steel": _STEEL._replace(reversed_share=0.4),
    "stainless_steel": _STEEL._replace(reversed_share=0.4, support=(0.4, 2400), hottest=100),
    "cast_steel": Group(0.34, 0.577, (0.25, 2000), (0.2, 400), (0.35, 0.05), 2.0),
    "nodular_iron": Group(0.34, 0.65, (0.05, 3200), (0.16, 400), (0.35, 0.08), 1.5),
    "grey_iron": Group(0.34, 1.0, (-0.05, 3200), (0.06, 100), (0.0, 0.5), 1.0),
    "wrought_aluminium": Group(0.3, 0.577, (0.05, 850), (0.22, 133), (1.0, -0.04), 2.0, 200),
    "cast_aluminium": Group(0.3, 0.75, (-0.05, 3200), (0.2, 133), (1.0, 0.2), 1.2, 200),
}
_IRONS = {"nodular_iron": 1.6, "grey_iron": 1.0}
_CAST = (*_IRONS, "cast_steel", "cast_aluminium")
_FACTORS: dict[Consequences, tuple[float, float]] = {
    "severe": (1.5, 1.35),
    "moderate": (1.4, 1.25),
    "light": (1.3, 1.2),
}


def required_factor(family: Family, consequences: Consequences, *, inspected: bool) -> float:
    """jF, which regular inspection lowers, times jG = 1.4 for a casting that is not tested. Unconfirmed."""
    return round(_FACTORS[consequences][inspected] * (1.4 if family in _CAST else 1.0), 3)


def sn_curve(family: Family) -> SNCurve:
    """A knee at 10⁶ cycles. Aluminium and stainless steel, taken as austenitic, fall on to 10⁸."""
    curve = SNCurve.sloping(1e4, 1e6, 5, UNCONFIRMED, 1.0 if family in _IRONS else 0.3)
    if family in ("stainless_steel", "wrought_aluminium", "cast_aluminium"):
        return replace(curve, points=(*curve.points, (1e8, 100 ** (-1 / 15))), slope_below=15)
    return curve


@dataclass(frozen=True, kw_only=True)
class FkmRule:
    """The `LocalRule` of one material, in MPa."""

    family: Family
    tensile: float
    """Rm, of the part's size."""
    roughness: float
    """Rz, µm"""
    yielding: float | None = None
    reversed_strength: float | None = None
    """σW, in place of the estimate."""
    treatment: float = 1.0
    celsius: float = 20.0
    temperature_factor: float | None = None
    keeps_mean: bool = False
    """An overload raises the amplitude alone."""
    life: Life = ENDLESS
    inputs: tuple[ProofStep, ...] = ()
    """Where Rm and Rz are from."""
    has_support: bool = True

    @property
    def _group(self) -> Group:
        return GROUPS[self.family]

    @property
    def reference(self) -> float:
        """The part's reversed strength where there is no gradient."""
        return float(self._reversed(np.zeros(())) * self.life.share / self.life.peak)

    @property
    def mean_weight(self) -> float:
        """M, the sensitivity to mean stress."""
        slope, start = self._group.mean
        return max(slope * self.tensile / 1000 + start, 0.0)

    @property
    def principal_share(self) -> float:
        """q, which is 0 for steel and 1 for grey iron."""
        return max((3**0.5 - 1 / self._group.shear_share) / (3**0.5 - 1), 0.0)

    @property
    def basis(self) -> str:
        """The strength in a line."""
        return f"after FKM, from σW = {self._material:.4g} MPa and Rz = {self.roughness:.3g} µm"

    def support(self, gradient: Floats) -> Floats:
        """n, after Stieler, from the relative gradient in 1/mm."""
        gradient, (start, scale) = np.clip(gradient, 0, 100), self._group.support
        effect = np.minimum(np.minimum(gradient * 10**0.5, gradient**0.5), gradient**0.25)
        return np.asarray(1 + effect * 10 ** -(start + self.tensile / scale))

    def utilisation(self, amplitude: Floats, mean: Floats, gradient: Floats) -> Floats:
        """One over the safety factor."""
        return np.asarray(self.life.peak * amplitude / self._strength(amplitude, mean, gradient))

    def proof(self, amplitude: float, mean: float, gradient: float) -> Estimate:
        """The safety factor at one point, with every step."""
        point = np.array(amplitude), np.array(mean), np.array(gradient)
        reversed_, strength = float(self._reversed(point[2])), float(self._strength(*point))
        ratio = "mean" if self.keeps_mean else "stress ratio"
        steps = (
            ProofStep("σa", amplitude, "MPa", "Equivalent amplitude", "Finite elements"),
            ProofStep("σm", mean, "MPa", "Equivalent mean, at the same point", "Finite elements"),
            ProofStep("G", gradient, "1/mm", "Relative gradient below that point", "Finite elements"),
            *self.inputs,
            ProofStep("σW", self._material, "MPa", "The material's reversed strength", self._origin),
            ProofStep("KT", self._heat, "", f"Temperature factor at {self.celsius:.0f} °C", SOURCE),
            ProofStep("n", float(self.support(point[2])), "", "Support factor", SOURCE),
            ProofStep("KR", self._rough, "", "Roughness factor", SOURCE),
            ProofStep("KV", self.treatment, "", "Surface treatment", "As stated"),
            ProofStep("KWK", self._material * self._heat / reversed_, "", "Design factor", SOURCE),
            ProofStep("σWK", reversed_, "MPa", "The part's reversed strength", SOURCE),
            ProofStep("M", self.mean_weight, "", "Sensitivity to mean stress", SOURCE),
            ProofStep(
                "σAK", float(self._at_mean(*point)), "MPa", f"Amplitude, at a constant {ratio}", SOURCE
            ),
            *self.life.steps,
            ProofStep("σBK", strength, "MPa", "Amplitude for that life", UNCONFIRMED),
        )
        bounds = Bound("°C", self.celsius, COLDEST, self._group.hottest), Bound("Rz", self.roughness, 0, 200)
        hot = self.temperature_factor is not None
        return Estimate(
            source="fkm.local_stress",
            value=strength / (self.life.peak * amplitude) if amplitude else math.inf,
            unit="",
            predicts="Safety factor against fatigue, by the local stress",
            formula="S = σBK/σa; σWK = KT σW/KWK; KWK = [1 + (1/KR − 1)/K̃f]/(n KV)",
            worked=in_short(steps),
            reference="After the FKM guideline of 2012, through secondary sources",
            outside_range="; ".join(filter(None, [passed(*bounds[hot:]), self.life.outside_range])),
            steps=steps,
        )

    @property
    def _material(self) -> float:
        return self.reversed_strength or self._group.reversed_share * self.tensile

    @property
    def _origin(self) -> str:
        return "As stated" if self.reversed_strength else f"{SOURCE}: {self._group.reversed_share:g} Rm"

    @property
    def _heat(self) -> float:
        if self.temperature_factor is not None:
            return self.temperature_factor
        celsius = min(self.celsius, self._group.hottest)
        if self.family in _IRONS:
            return 1 - _IRONS[self.family] * (celsius / 1000) ** 2 * (celsius > 100)
        slope, start = (0.0012, 50) if self.family.endswith("aluminium") else (0.0014, 100)
        return 1 - slope * max(celsius - start, 0)

    @property
    def _rough(self) -> float:
        slope, least = self._group.roughness
        return min(1 - slope * math.log10(max(self.roughness, 1)) * math.log10(2 * self.tensile / least), 1.0)

    def _reversed(self, gradient: Floats) -> Floats:
        """σWK. Grey iron bends less steeply than Hooke's law has it, which KNL allows for."""
        nonlinear = 1.075 if self.tensile < 175 else 1.05 if self.tensile < 275 else 1.025
        gain = self.treatment * (nonlinear if self.family == "grey_iron" else 1.0)
        rough = 1 + (1 / self._rough - 1) / self._group.notch
        return np.asarray(self._material * self._heat * self.support(gradient) * gain / rough)

    def _at_mean(self, amplitude: Floats, mean: Floats, gradient: Floats) -> Floats:
        """σAK. Haigh's diagram is level past R = −∞ and 0.5, and has the slopes M and M/3 about R = 0."""
        reversed_, m = self._reversed(gradient), self.mean_weight
        if self.keeps_mean:
            share = self.life.peak * mean / reversed_
            lines = 1 - m * share, (3 + m) / (3 + 3 * m) - m * share / 3
            least = (3 + m) / (3 * (1 + m) ** 2)
            return np.asarray(reversed_ * np.clip(np.maximum(*lines), least, 1 / (1 - m)))
        ratio = np.clip(mean / np.maximum(amplitude, 1e-12), -1, 3)
        return np.asarray(
            reversed_ * np.where(ratio < 1, 1 / (1 + m * ratio), (3 + m) / ((1 + m) * (3 + m * ratio)))
        )

    def _strength(self, amplitude: Floats, mean: Floats, gradient: Floats) -> Floats:
        """σBK. A short life raises it to 0.75 Rp at the most, with no plastic support."""
        endless = self._at_mean(amplitude, mean, gradient)
        most = np.maximum(endless, 0.75 * (self.yielding or self.tensile))
        return np.asarray(np.minimum(self.life.share * endless, most))
