"""Dimension checks that the parts share. Each raises `GeometryError`."""

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from geometries.part import GeometryError

THINNEST = 0.01
"""The narrowest face or wall that is built, in mm."""


def require(holds: bool, parameter: str, message: str) -> None:
    """Refuse the parameter unless the condition holds."""
    if not holds:
        raise GeometryError(parameter, message)


def positive(**lengths: float | None) -> None:
    """Refuse any given length that is too small to build."""
    for name, value in lengths.items():
        if value is not None:
            require(
                THINNEST <= value < math.inf, name, f"{value:g} mm is no size. Give {THINNEST} mm or more."
            )


def zero_or_positive(**lengths: float | None) -> None:
    """Refuse any given length that is neither 0 nor large enough to build."""
    for name, value in lengths.items():
        if value:
            require(
                THINNEST <= value < math.inf,
                name,
                f"{value:g} mm is no size. Give 0, or {THINNEST} mm or more.",
            )


def finite(**values: float | None) -> None:
    """Refuse any given position or angle that is not a number."""
    for name, value in values.items():
        require(value is None or math.isfinite(value), name, f"{value} is no position. Give a finite number.")


@contextmanager
def within(table: str) -> Iterator[None]:
    """Say which feature, such as `keyway.2`, a refusal is about."""
    try:
        yield
    except GeometryError as error:
        raise GeometryError(f"{table}.{error.parameter}", error.message) from None


@contextmanager
def renamed(parameters: Mapping[str, str]) -> Iterator[None]:
    """Blame the parameter that the user wrote, when one part is checked as another."""
    try:
        yield
    except GeometryError as error:
        name = error.parameter.rpartition(".")[2]
        raise GeometryError(parameters.get(name, name), error.message) from None
