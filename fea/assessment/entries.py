"""The entries of result.json that the assessment fills."""

from typing import Literal, NamedTuple

from fea.runtime.entries import Entry, Point

Verdict = Literal["agrees", "differs", "undecided", "outside_range"]
WarningCode = Literal[
    "implausible_input",
    "geometry",
    "other_axis",
    "spread_force",
    "removed_mode",
    "above_yield",
    "large_strain",
    "large_motion",
    "unbalanced",
    "insulated_contact",
    "no_contact",
    "at_interface",
    "faceted",
    "on_rim",
    "peak_in_zone",
    "other",
]
"""docs/results.md explains each."""


class Notice(NamedTuple):
    """A warning: its code, which programs read, and its text, which people do."""

    code: WarningCode
    text: str


class Check(Entry):
    """A hand value set beside a converged one."""

    source: str
    expected: float
    difference: float | None
    """(FE − hand) / |hand|. None when the quantity is singular or the hand value is zero."""
    verdict: Verdict
    within: float = 0.05
    note: str = ""
    predicts: str = ""
    formula: str = ""
    worked: str = ""
    reference: str = ""


class Safety(Entry):
    """The safety factor, allowed / |value|, against a `limit` or else the material's yield strength."""

    against: Literal["limit", "yield"]
    allowed: float
    factor: float | None
    """None when the quantity is singular or zero."""
    exceeded: bool
    """The value itself is past the allowed one."""
    undecided: bool = False
    """The error band straddles the allowed value."""
    reference: float | None = None
    """The zero from which a temperature and its limit are measured. Any other limit bounds a value's size."""


class Yielding(Entry):
    """Neuber's estimate for an elastic peak above yield, in a material that does not harden."""

    stress: float
    """MPa"""
    plastic_strain: float
    extent: Literal["local", "surface", "section"] | None = None
    """Only the notch yields; the nominal stress does too; or the section's mean does. None if not found."""
    nominal: float | None = None
    """MPa, the stress linearised across the shortest section below the peak."""
    depth: float | None = None
    """mm, to which the elastic stress is above yield."""


class Bolt(Entry):
    """One bolt's tension in N: when tightened, and after the last step."""

    on: tuple[str, ...]
    location: Point
    preload: float
    force: float


class Joint(Entry):
    """The bolts of one load case, and the contact that they clamp, on the finest mesh."""

    load_case: str | None = None
    bolts: tuple[Bolt, ...]
    between: tuple[str, str] | None = None
    """The contact that loses the largest share of its force at a bolt. None where the bolts clamp none."""
    clamp_force: float | None = None
    """N that it still carries along the bolts."""
    is_open: bool = False
    opening_factor: float | None = None
    """On the later steps' loads, at which it opens at that bolt, if it goes on losing force as it has."""
    opening_load: float | None = None
    """N of outer tension, at that factor."""


class Spot(Entry):
    """A local maximum of the von Mises stress on the finest mesh. It has no error band."""

    location: Point
    body: str
    regions: tuple[str, ...]
    value: float | None
    """None at a stress singularity, where the mesh alone sets the number."""
    cause: str = ""
    """What causes the singularity."""
    untested: bool = False
    """It lies on an edge that may be singular, and no singularity test has told."""
