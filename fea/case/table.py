"""What all tables of a case share: they read what people type, and write themselves back."""

import dataclasses
import math
import numbers
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Annotated, Any, ClassVar, get_args, get_origin

from pydantic import BaseModel, ConfigDict

from fea.case.units import KINDS, exact_text
from fea.case.values import KeyedError, choices_of, defaults, folded, parameters, read_keys, tag_of
from geometries import Part


class Table(BaseModel):
    """Takes strings with units, and raises `InputError` with the key at fault."""

    model_config = ConfigDict(frozen=True, extra="forbid", arbitrary_types_allowed=True, defer_build=True)

    file_keys: ClassVar[Mapping[str, str]] = {}
    """The key in a case file, for each attribute that is named otherwise."""
    newer_keys: ClassVar[tuple[str, ...]] = ("step", "friction", "reference_temperature", "surface_factors")
    """Not written while they have their default, so that a stored sweep still knows its finished cases."""

    def __init__(self, /, **stated: Any) -> None:
        given = folded(stated)
        for name, key in self.file_keys.items():
            if name in given and key in given:
                raise KeyedError(name, f"is given as '{key}' too. Keep one.")
        typed = {self._key(name): value for name, value in given.items()}
        given = self._prepare(dict(typed))
        fields = type(self).model_fields
        required = [self._key(name) for name, field in fields.items() if field.is_required()]
        values = read_keys(given, self._hints(given), required)
        super().__init__(**{name: values[self._key(name)] for name in fields if self._key(name) in values})
        # What was filled in, as from the material library, does not count as stated.
        self.model_fields_set.difference_update(name for name in fields if self._key(name) not in typed)
        self._check()

    @classmethod
    def _key(cls, name: str) -> str:
        return cls.file_keys.get(name, name)

    @classmethod
    def _prepare(cls, given: dict[str, Any]) -> dict[str, Any]:
        """Fill in or reshape the keys before they are read."""
        return given

    @classmethod
    def _hints(cls, given: Mapping[str, Any]) -> dict[str, Any]:
        """The type of each key, which may depend on the other keys."""
        return {cls._key(name): field.rebuild_annotation() for name, field in cls.model_fields.items()}

    def _check(self) -> None:
        """Refuse keys that do not fit together."""


def hints_of(table: type[Table], given: Mapping[str, Any]) -> dict[str, Any]:
    """The type of each of a table's keys, beside these other keys."""
    return table._hints(given)


def part_name(part: Part) -> str:
    """The `type` of a built-in part, or the full name of a user's own class."""
    cls = type(part)
    built_in = cls.__module__ == f"geometries.{cls.type_name}"
    return cls.type_name if built_in else f"{cls.__module__}.{cls.__qualname__}"


def write(
    value: Any, hint: Any = Any, *, number: Callable[[float, str], Any] = exact_text, unset: bool = False
) -> Any:
    """A value as JSON-safe tables and lists, with `number` writing each value of a kind.

    Keys that hold nothing are left out, unless `unset` is true.
    """

    def inner(item: Any, item_hint: Any) -> Any:
        return write(item, item_hint, number=number, unset=unset)

    hints = [get_args(one)[0] if get_origin(one) is Annotated else one for one in choices_of(hint)]
    if isinstance(value, Table) or (dataclasses.is_dataclass(value) and not isinstance(value, type)):
        head = {"type": part_name(value)} if isinstance(value, Part) else {}
        return head | {
            key: inner(item, item_hint)
            for key, item, item_hint, default in _entries(value)
            if unset or not (item == default and (_is_empty(item) or key in getattr(value, "newer_keys", ())))
        }
    if isinstance(value, Mapping):
        item_hint = next((get_args(one)[1] for one in hints if get_origin(one) is dict), Any)
        return {str(key): inner(item, item_hint) for key, item in value.items()}
    if isinstance(value, tuple | list):
        each = next((get_args(one) for one in hints if get_origin(one) is tuple), ())
        if ... in each or len(each) != len(value):
            each = (each[0] if each else Any,) * len(value)
        return [inner(item, item_hint) for item, item_hint in zip(value, each, strict=True)]
    if isinstance(value, numbers.Real) and not isinstance(value, bool) and math.isfinite(value):
        if kind := next((tag for tag in map(tag_of, choices_of(hint)) if tag in KINDS), None):
            return number(float(value), kind)
        return int(value) if isinstance(value, numbers.Integral) else float(value)
    if isinstance(value, Path):
        return value.as_posix()
    return value if value is None or isinstance(value, str | bool) else repr(value)


def _is_empty(value: Any) -> bool:
    return value is None or (isinstance(value, tuple | dict | str) and not value)


def _entries(table: Any) -> list[tuple[str, Any, Any, Any]]:
    """The key, value, type hint and default of each attribute."""
    if not isinstance(table, Table):
        usual = defaults(type(table))
        hints = parameters(type(table))
        return [(name, getattr(table, name), hint, usual.get(name, ...)) for name, hint in hints.items()]
    hints = table._hints(vars(table))
    return [
        (table._key(name), getattr(table, name), hints[table._key(name)], field.default)
        for name, field in type(table).model_fields.items()
    ]
