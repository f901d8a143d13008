"""The one stress that a formula gives on a free surface, as the field that a quantity reads."""

import math
from dataclasses import replace

from fea.handbook.estimate import Estimate

NEGLIGIBLE = 0.01
"""A load that changes the stress by less than this share may be left out."""


def as_field(estimate: Estimate, field: str) -> Estimate:
    """A shear as von Mises stress, or a normal stress as the largest shear. Any other is unchanged."""
    if estimate.is_shear and field == "von_mises":
        factor, note = math.sqrt(3), "The formula gives a shear stress. The von Mises stress is √3 times it."
    elif not estimate.is_shear and field == "max_shear":
        factor, note = 0.5, "The formula gives a normal stress. The largest shear stress is half of it."
    else:
        return estimate
    note = f"{note} {estimate.note}".strip()
    return replace(estimate, value=factor * abs(estimate.value), note=note, is_shear=field == "max_shear")
