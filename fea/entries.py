"""The base of all that is stored in result.json, and the entries that several stages fill."""

from pydantic import BaseModel, ConfigDict

Point = tuple[float, float, float]


class Entry(BaseModel):
    """A frozen value that is written to JSON and read back."""

    model_config = ConfigDict(frozen=True)


class Figure(Entry):
    """A published value: context, with no verdict."""

    value: float
    source: str


class Curve(Entry):
    label: str
    x: tuple[float, ...]
    y: tuple[float, ...]
    by_hand: bool = False


class Profile(Entry):
    """Values along a path: round a fillet, through a wall, across or below a contact."""

    title: str
    x_label: str
    x_unit: str
    y_label: str
    y_unit: str
    curves: tuple[Curve, ...]
