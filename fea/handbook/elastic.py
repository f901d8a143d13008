"""An isotropic material's constants, and the equivalent stresses."""

import math
from dataclasses import dataclass

from fea.errors import InputError
from fea.handbook.ranges import require_positive


@dataclass(frozen=True)
class Elastic:
    """The constants of an isotropic, linear elastic material."""

    youngs_modulus: float
    """MPa."""
    poisson_ratio: float

    def __post_init__(self) -> None:
        require_positive(youngs_modulus=self.youngs_modulus)
        if not -1 < self.poisson_ratio <= 0.5:
            raise InputError(f"poisson_ratio is {self.poisson_ratio:g}: give a value between -1 and 0.5.")

    @property
    def shear_modulus(self) -> float:
        """Shear modulus G = E/(2(1 + ν)), in MPa."""
        return self.youngs_modulus / (2 * (1 + self.poisson_ratio))

    @property
    def plane_strain_modulus(self) -> float:
        """Plane-strain modulus E′ = E/(1 − ν²), in MPa."""
        return self.youngs_modulus / (1 - self.poisson_ratio**2)


def von_mises(first: float, second: float, third: float) -> float:
    """Von Mises stress √(((σ₁ − σ₂)² + (σ₂ − σ₃)² + (σ₃ − σ₁)²)/2), from principal stresses in any order."""
    return math.hypot(first - second, second - third, third - first) / math.sqrt(2)
