"""A part's fatigue strength at one diameter, and its safety factor."""

from dataclasses import dataclass, replace

from fea.case.schema import Case, Fatigue
from fea.case.strength import WROUGHT_STEELS, family_of, strength_of
from fea.errors import InputError
from fea.handbook import endurance, fatigue
from fea.handbook.estimate import Estimate

_NOT_STEEL = "The estimate of the endurance limit is for wrought steel: state material.endurance_limit."


@dataclass(frozen=True)
class FatigueStrength:
    """The fatigue strength at one diameter, by the case's `[fatigue]` settings. In MPa and mm."""

    settings: Fatigue
    tensile: float
    yielding: float | None
    diameter: float
    specimen: float | None = None
    """The material's own endurance limit."""
    is_steel: bool = True

    @classmethod
    def of(cls, case: Case, diameter: float, size: float, body: str = "shaft") -> "FatigueStrength":
        """One body's fatigue strength, for its ruling `size`. Raises InputError if a strength is missing."""
        material = case.material_of(body)
        assert case.fatigue
        if not material or not material.tensile_strength:
            raise InputError("material.tensile_strength: the shaft has none. Add it, or remove [fatigue].")
        if case.fatigue.criterion == "soderberg" and not material.yield_strength:
            raise InputError(
                "material.yield_strength: Soderberg's line ends there. Add it, or use Goodman's."
            )
        static, is_steel = strength_of(material, size), family_of(material) in WROUGHT_STEELS
        tensile = static.tensile or material.tensile_strength
        return cls(case.fatigue, tensile, static.yielding, diameter, material.endurance_limit, is_steel)

    @property
    def follows_teixeira(self) -> bool:
        """Whether the case selects the method of Teixeira 2017: its S-N line, Le's fits and q = 1."""
        return self.settings.life_curve == "teixeira"

    @property
    def basquin(self) -> "FatigueStrength":
        """This strength with Basquin's S-N curve."""
        return replace(self, settings=self.settings.model_copy(update={"life_curve": "basquin"}))

    @property
    def marin(self) -> endurance.Marin:
        """Marin's modifying factors, with the case's own temperature factor."""
        found = endurance.marin(
            self.tensile,
            self.diameter,
            self.settings.surface,
            reliability=self.settings.reliability,
            newer_surfaces=self.settings.surface_factors == "newer",
        )
        return replace(found, temperature=self.settings.temperature_factor, specimen=self.specimen)

    @property
    def amplitude(self) -> Estimate:
        """The fully reversed fatigue strength at the stated life; with none, the endurance limit."""
        if self.settings.cycles is None:
            found = endurance.endurance_limit(self.tensile, self.marin)
        else:
            curve = endurance.teixeira_strength if self.follows_teixeira else endurance.basquin_strength
            found = curve(self.tensile, self.marin, self.settings.cycles)
        if self.is_steel or self.specimen:
            return found
        return replace(found, outside_range=f"{_NOT_STEEL} {found.outside_range}".strip())

    @property
    def basis(self) -> str:
        """The fatigue strength, with the factors behind it."""
        found, line = self.amplitude, self.settings.criterion.title()
        return f"{found.formula}: {found.worked}; Sut = {self.tensile:.4g} MPa, on {line}'s line"

    def sensitivity(self, radius: float, *, torsion: bool) -> float:
        """Neuber's notch sensitivity q at a root radius. 1 if sharp, by Teixeira, and for other metals."""
        if self.follows_teixeira or not radius or not self.is_steel:
            return 1.0
        return fatigue.notch_sensitivity(radius, self.tensile, torsion=torsion).value

    def factor(self, amplitude: float, mean: float) -> Estimate:
        """The safety factor on an alternating and a mean stress, by Soderberg, Goodman or Gerber."""
        strength = self.amplitude
        if self.settings.criterion == "soderberg":
            found = fatigue.soderberg(amplitude, mean, strength.value, self.yielding or self.tensile)
        else:
            line = fatigue.goodman if self.settings.criterion == "goodman" else fatigue.gerber
            found = line(amplitude, mean, strength.value, self.tensile)
        return replace(found, outside_range=strength.outside_range)
