"""A small part with every kind of parameter, and a case file that uses it."""

from dataclasses import dataclass
from typing import Literal

import pytest

from geometries import Angle, GeometryError, Length, Part


@dataclass(frozen=True, kw_only=True)
class Collar:
    """A ring round the pin."""

    diameter: Length
    """Over the ring."""
    turned: Angle = 0.0

    def __post_init__(self):
        if self.diameter <= 0:
            raise GeometryError("diameter", "must be above zero.")


@dataclass(frozen=True, kw_only=True)
class Pin(Part):
    """A pin with collars."""

    type_name = "pin"

    diameter: Length
    length: Length = 100.0
    """From end to end."""
    bore: Length | None = None
    flats: int = 0
    taper: float = 0.0
    hardened: bool = False
    label: str = ""
    end: Literal["flat", "half_round"] = "flat"
    ends: Literal[1, 2] = 1
    holes: tuple[Length, ...] = ()
    offset: tuple[Length, Angle] = (0.0, 0.0)
    head: Collar | None = None
    collar: tuple[Collar, ...] = ()

    def __post_init__(self):
        if self.bore and self.bore >= self.diameter:
            raise GeometryError("bore", "must be smaller than the diameter.")

    def build(self):
        raise AssertionError("reading a case builds nothing")


CASE = """\
title = "Secção Ø42"
assumed = ["part.length", "part.collar.2", "material.density"]

[part]
type = "pin"
diameter = "42 mm"

[[part.collar]]
diameter = "50 mm"

[[part.collar]]
diameter = "2 1/2 in"
turned = "90 deg"

[material]
name = "S235JR"

[[support]]
type = "fixed"
on = "end_a"

[[load]]
type = "torque"
on = "end_b"
value = "850 N*m"

[[load]]
type = "force"
on = "end_b"
value = [0, "-2 kN", 0]

[[quantity]]
name = "peak"
field = "max_shear"
on = "outer"
limit = "94 MPa"

[study]
tolerance = "0.5 %"
"""


@pytest.fixture
def pin():
    """The class, as a user's own part."""
    return Pin


@pytest.fixture
def case_text(monkeypatch):
    """The text of a case, with the pin standing in for the built-in parts."""
    monkeypatch.setattr("fea.case.parts.part_types", lambda only=None: {"pin": Pin})
    monkeypatch.setattr("fea.case.template.part_types", lambda: {"pin": Pin})
    return CASE


@pytest.fixture
def case_file(tmp_path, case_text):
    """Writes the case, with each (old, new) replaced, and gives its path."""

    def write(*edits, encoding="utf-8"):
        text = case_text
        for old, new in edits:
            assert old in text
            text = text.replace(old, new)
        path = tmp_path / "veio nº 1" / "case.toml"
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(text.encode(encoding))
        return path

    return write
