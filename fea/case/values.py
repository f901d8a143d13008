"""Reading a value by its type hint. One reader serves the schema's tables and every part's dataclass."""

import dataclasses
import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin, get_type_hints

from pydantic import BaseModel

from fea.case.units import KINDS, parse
from fea.errors import InputError, nearest
from geometries import GeometryError, Length

Name = Annotated[str, "name"]
"""The name of a region, body or group. Held in lower case."""
Names = tuple[Name, ...]
Vector = tuple[float, float, float]
Point = tuple[Length, Length, Length]
Formula = Annotated[str, "formula"]
Direction = Annotated[tuple[float, float, float], "direction"]
"""A vector of any length, which may be typed as `"x"` or `"-z"`."""


class KeyedError(InputError):
    """Bad input, with the dotted key that holds it."""

    def __init__(self, key: str, reason: str) -> None:
        super().__init__(key, reason)
        self.key = key
        self.reason = reason

    def __str__(self) -> str:
        return f"{self.key}: {self.reason}"


@contextmanager
def under(key: str) -> Iterator[None]:
    """Put `key` before the key of any bad input found inside."""
    try:
        yield
    except KeyedError as error:
        raise KeyedError(f"{key}.{error.key}", error.reason) from None
    except GeometryError as error:
        raise KeyedError(f"{key}.{error.parameter}", error.message) from None
    except InputError as error:
        raise KeyedError(key, str(error)) from None


def fold(key: object) -> str:
    """A key or a choice without its letter case, and with `_` for spaces and hyphens."""
    return re.sub(r"[\s-]+", "_", unicodedata.normalize("NFKC", str(key)).strip().lower())


def folded(table: Mapping[Any, Any]) -> dict[str, Any]:
    """A table with each key normalised by `fold`. Raises `KeyedError` if two then coincide."""
    found: dict[str, Any] = {}
    for key, value in table.items():
        if fold(key) in found:
            raise KeyedError(str(key), "is given twice, in different spellings. Keep one.")
        found[fold(key)] = value
    return found


def read_keys(table: Mapping[str, Any], hints: Mapping[str, Any], required: Iterable[str]) -> dict[str, Any]:
    """Each key's value, read by its hint. Unknown keys come first: they explain missing ones."""
    names = {fold(name): name for name in hints}
    given = folded(table)
    for key in given:
        if key not in names:
            on_top = key in ("title", "notes", "assumed", "format")
            fix = "Move it above the first [heading]." if on_top else nearest(key, hints)
            raise KeyedError(key, f"unknown key. {fix}")
    values = {}
    for key, value in given.items():
        with under(key):
            values[names[key]] = read(value, hints[names[key]])
    if missing := [name for name in required if name not in values]:
        raise KeyedError(missing[0], f"is missing. Add {', '.join(missing)}.")
    return values


def parameters(cls: type) -> dict[str, Any]:
    """The type hint of each argument of a dataclass."""
    fields = [field for field in dataclasses.fields(cls) if field.init]
    try:
        hints = get_type_hints(cls, include_extras=True)
    except NameError:  # a user's class may name types that exist only where it was defined
        hints = {field.name: Any if isinstance(field.type, str) else field.type for field in fields}
    return {field.name: hints[field.name] for field in fields}


def defaults(cls: type) -> dict[str, Any]:
    """The default of each argument of a dataclass that has one."""
    found = {}
    for field in dataclasses.fields(cls):
        if field.default is not dataclasses.MISSING:
            found[field.name] = field.default
        elif field.default_factory is not dataclasses.MISSING:
            found[field.name] = field.default_factory()
    return found


def tag_of(hint: Any) -> str | None:
    """The kind of value, or of name, that an annotated hint carries."""
    if hint is float:
        return "ratio"
    if get_origin(hint) is not Annotated:
        return None
    return next((tag for tag in get_args(hint)[1:] if isinstance(tag, str)), None)


def is_numeric(hint: Any) -> bool:
    """Whether a hint is of numbers or of tables, and takes no plain text."""
    if get_origin(hint) is Literal or hint in (str, Path):
        return False
    parts = get_args(hint)
    return tag_of(hint) in KINDS or _is_table(hint) or (str not in parts and any(map(is_numeric, parts)))


def choices_of(hint: Any) -> tuple[Any, ...]:
    """The members of a union, or the hint alone."""
    return get_args(hint) if get_origin(hint) in (Union, UnionType) else (hint,)


def read(value: Any, hint: Any) -> Any:
    """`value` as the type `hint`, in inner units. A hint that is not understood takes any value."""
    origin, tag = get_origin(hint), tag_of(hint)
    if len(choices_of(hint)) > 1:
        return _either(value, choices_of(hint))
    if tag in KINDS:
        return parse(value, tag)
    if tag in ("name", "formula"):
        return _name(value, tag)
    if tag == "direction":
        return _direction(value)
    if origin is Annotated:
        return read(value, get_args(hint)[0])
    if origin is Literal:
        return _choice(value, get_args(hint))
    if origin is tuple:
        return _tuple(value, get_args(hint))
    if origin is dict:
        return _dict(value, *get_args(hint))
    if hint is bool:
        return _choice({"yes": True, "no": False}.get(fold(value), value), (True, False))
    if hint is int:
        return _whole(value)
    if hint in (str, Path):
        if not isinstance(value, str | hint):
            raise InputError(f"{value!r} is not text. Write one text, in quotes.")
        return hint(value)
    return _table(value, hint) if _is_table(hint) else value


def _is_table(hint: Any) -> bool:
    return isinstance(hint, type) and (issubclass(hint, BaseModel) or dataclasses.is_dataclass(hint))


def _is_list(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | Mapping | BaseModel)


def _either(value: Any, hints: tuple[Any, ...]) -> Any:
    # TOML has no null, so the word stands for it wherever it cannot be meant as text.
    takes_text = any(hint is str or hint == Name or "none" in get_args(hint) for hint in hints)
    if NoneType in hints and (value is None or (fold(value) == "none" and not takes_text)):
        return None
    hints = tuple(hint for hint in hints if hint is not NoneType)
    tables = [hint for hint in hints if get_origin(hint) is dict or _is_table(hint)]
    is_table = isinstance(value, Mapping) or _is_table(type(value))
    fitting = [hint for hint in hints if (hint in tables) == is_table]
    *first, last = fitting or hints
    for hint in first:
        try:
            return read(value, hint)
        except InputError:
            continue
    return read(value, last)


def _name(value: Any, tag: str) -> str:
    is_part_number = tag == "name" and type(value) is int and value >= 100
    name = str(value).strip().lower() if isinstance(value, str) or is_part_number else ""
    if not name or (tag == "formula" and (not name[0].isalpha() or name.split()[0] in ("nan", "inf"))):
        raise InputError(f"{value!r} is not a name. Write one, in quotes.")
    return name


def _direction(value: Any) -> tuple[float, ...]:
    if _is_list(value):
        if any(vector := _tuple(value, (float, float, float))):
            return vector
    elif named := re.fullmatch(r"([+\-−]?)\s*([xyz])", str(value).strip().lower()):
        sign = 1.0 if named[1] in ("", "+") else -1.0
        return tuple(sign if name == named[2] else 0.0 for name in "xyz")
    raise InputError(f'{value!r} is not a direction. Write "x", "y", "z", or a vector such as [1, 1, 0].')


def _choice(value: Any, options: tuple[Any, ...]) -> Any:
    named = {fold(option): option for option in options}
    if fold(value) not in named:
        raise InputError(f"{value!r} is not a choice here. {nearest(fold(value), named)}")
    return named[fold(value)]


def _whole(value: Any) -> int:
    number = parse(value, "ratio")
    if not number.is_integer():
        raise InputError(f"{value!r} is not a whole number. Write one, such as {round(number)}.")
    return int(number)


def _tuple(value: Any, hints: tuple[Any, ...]) -> tuple[Any, ...]:
    items = list(value) if _is_list(value) else [value]
    if hints[-1] is ...:
        one_point = get_origin(hints[0]) is tuple and items and not any(map(_is_list, items))
        if one_point or not _is_list(value):
            return (read(items if one_point else value, hints[0]),)
        hints = (hints[0],) * len(items)
    if len(items) != len(hints):
        shape = "[x, y, z]" if len(hints) == 3 else "square brackets"
        raise InputError(
            f"needs {len(hints)} values, not {len(items)}. Write them in {shape}, "
            "with quotes round any that has a unit or a decimal comma."
        )
    found = []
    for number, (item, hint) in enumerate(zip(items, hints, strict=True), 1):
        with under(str(number)):
            found.append(read(item, hint))
    return tuple(found)


def _dict(value: Any, key_hint: Any, value_hint: Any) -> dict[Any, Any]:
    if not isinstance(value, Mapping):
        raise InputError("must be a table of names and values. Write it as { name = value }.")
    found = {}
    for key, item in value.items():
        with under(str(key)):
            name = read(key, key_hint)
            if name in found:
                raise InputError("is given twice, in different spellings. Keep one.")
            found[name] = read(item, value_hint)
    return found


def _table(value: Any, cls: type) -> Any:
    if isinstance(value, cls):
        return value
    if not isinstance(value, Mapping):
        cause = "is given as a list" if _is_list(value) else f"is {value!r}"
        raise InputError(f"{cause}, but must be one table. Write its keys under one [heading].")
    if issubclass(cls, BaseModel):
        return cls(**folded(value))
    hints, optional = parameters(cls), defaults(cls)
    return cls(**read_keys(value, hints, [name for name in hints if name not in optional]))
