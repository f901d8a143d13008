"""Dimension checks that the welded parts share. Each raises `GeometryError`."""

import math

from geometries.part import GeometryError


def require_positive(owner: object, *parameters: str, prefix: str = "") -> None:
    """Require each named length of `owner` to be finite and above zero. `prefix` starts its key."""
    for parameter in parameters:
        value = getattr(owner, parameter)
        if not 0 < value < math.inf:
            raise GeometryError(prefix + parameter, f"{value:g} mm is no size. Give a length above zero.")


def require_at_least(parameter: str, value: float, least: float, cause: str) -> None:
    """Require value ≥ least, in mm. `cause` says what goes wrong below it."""
    if not value >= least - 1e-9:
        raise GeometryError(parameter, f"at {value:g} mm, {cause}. Make it at least {least:g} mm.")


def require_at_most(parameter: str, value: float, most: float, cause: str) -> None:
    """Require value ≤ most, in mm. `cause` says what goes wrong above it."""
    if not value <= most + 1e-9:
        fix = f"Make it at most {most:g} mm" if most > 0 else "Make the pieces round it larger"
        raise GeometryError(parameter, f"at {value:g} mm, {cause}. {fix}.")
