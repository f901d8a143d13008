"""A shaft's fatigue strength at one diameter, and its safety factor."""

from dataclasses import dataclass, replace

from fea.case.schema import Case, Fatigue
from fea.errors import InputError
from fea.handbook import endurance, fatigue
from fea.handbook.estimate import Estimate


@dataclass(frozen=True)
class Strength:
    asked: Fatigue
    tensile: float
    yielding: float | None
    diameter: float

    @classmethod
    def of(cls, case: Case, diameter: float) -> "Strength":
        material = case.material_of("shaft")
        assert case.fatigue
        if not material or not material.tensile_strength:
            raise InputError("material.tensile_strength: the shaft has none. Add it, or remove [fatigue].")
        if case.fatigue.criterion == "soderberg" and not material.yield_strength:
            raise InputError(
                "material.yield_strength: Soderberg's line ends there. Add it, or use Goodman's."
            )
        return cls(case.fatigue, material.tensile_strength, material.yield_strength, diameter)

    @property
    def follows_teixeira(self) -> bool:
        return self.asked.life_curve == "teixeira"

    @property
    def usual(self) -> "Strength":
        return replace(self, asked=self.asked.model_copy(update={"life_curve": "basquin"}))

    @property
    def marin(self) -> endurance.Marin:
        found = endurance.marin(
            self.tensile, self.diameter, self.asked.surface, reliability=self.asked.reliability
        )
        return replace(found, temperature=self.asked.temperature_factor)

    @property
    def amplitude(self) -> Estimate:
        """What it bears, fully reversed, for the life asked."""
        if self.asked.cycles is None:
            return endurance.endurance_limit(self.tensile, self.marin)
        curve = endurance.teixeira_strength if self.follows_teixeira else endurance.basquin_strength
        return curve(self.tensile, self.marin, self.asked.cycles)

    def sensitivity(self, radius: float, *, torsion: bool) -> float:
        """Teixeira lets the whole peak count."""
        if self.follows_teixeira or not radius:
            return 1.0
        return fatigue.notch_sensitivity(radius, self.tensile, torsion=torsion).value

    def factor(self, amplitude: float, mean: float) -> Estimate:
        strength = self.amplitude
        if self.asked.criterion == "soderberg":
            found = fatigue.soderberg(amplitude, mean, strength.value, self.yielding or self.tensile)
        else:
            line = fatigue.goodman if self.asked.criterion == "goodman" else fatigue.gerber
            found = line(amplitude, mean, strength.value, self.tensile)
        return replace(found, outside_range=strength.outside_range)
