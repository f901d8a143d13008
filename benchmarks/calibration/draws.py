"""Random sizes, choices and materials for the seeded problems."""

import math
from typing import Any

import numpy as np

from fea.case.schema import Material

Random = np.random.Generator


def between(random: Random, low: float, high: float) -> float:
    return float(f"{math.exp(random.uniform(math.log(low), math.log(high))):.3g}")


def one_of(random: Random, *choices: Any) -> Any:
    return choices[random.integers(len(choices))]


def any_material(random: Random) -> Material:
    return Material(youngs_modulus=between(random, 7e4, 2.2e5), poisson_ratio=between(random, 0.2, 0.36))
