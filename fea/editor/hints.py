"""What the schema's type hints tell of a key: its unit, its shape and its choices."""

import dataclasses
from collections.abc import Iterator, Mapping
from typing import Any, Literal, get_args, get_origin

from fea.case.fields import FIELDS
from fea.case.grades import LIBRARY
from fea.case.keys import Route
from fea.case.load_types import LOAD_TYPES
from fea.case.schema import Case, PartFile
from fea.case.table import Table, hints_of
from fea.case.units import KINDS
from fea.case.values import Name, choices_of, fold, parameters, tag_of
from geometries import part_types


def choices_for(kind: str, key: Route, hint: Any) -> tuple[str, ...]:
    """What a key may be, if that is a list of words."""
    if (kind, key) == ("material", ("name",)):
        return ("", *(grade.name for grade in LIBRARY))
    if (kind, key) == ("quantity", ("field",)):
        return tuple(FIELDS)
    if hint is bool:
        return ("true", "false")
    literals = [each for each in choices_of(hint) if get_origin(each) is Literal]
    return tuple(map(str, get_args(literals[0]))) if literals and not measure_of(hint) else ()


def table_class(kind: str) -> type[Table]:
    """The schema's class for the entries under a heading, other than [part]."""
    found: type[Table] = next(_tables_in(hints_of(Case, {})[kind]))
    return found


def default_of(kind: str, key: Route) -> Any:
    """The schema's default for a key of an entry."""
    fields = {} if kind == "part" or key[1:] else table_class(kind).model_fields
    return fields[str(key[0])].default if key[0] in fields else None


def _tables_in(hint: Any) -> Iterator[Any]:
    if isinstance(hint, type) and (issubclass(hint, Table) or dataclasses.is_dataclass(hint)):
        yield hint
    for inner in get_args(hint):
        yield from _tables_in(inner)


def hint_at(kind: str, entry: Mapping[str, Any], key: Route) -> Any:
    """The type hint of a key within an entry. `Any` for one that the schema lacks."""
    name = fold(entry.get("type"))
    hint: Any = table_class(kind) if kind != "part" else part_types(name).get(name, PartFile)
    # Only the type and the field decide what the other keys take.
    given = {"type": name} if name in LOAD_TYPES else {}
    given |= {"field": fold(entry["field"])} if fold(entry.get("field")) in FIELDS else {}
    for step in (step for step in key if isinstance(step, str)):
        if table := next(_tables_in(hint), None):
            hint = (hints_of(table, given) if issubclass(table, Table) else parameters(table)).get(
                fold(step), Any
            )
        else:
            hint = next((get_args(each)[1] for each in choices_of(hint) if get_origin(each) is dict), Any)
    return hint


def measure_of(hint: Any) -> str | None:
    """The kind of unit that a hint's numbers have."""
    if (tag := tag_of(hint)) is not None:
        return tag if tag in KINDS else None
    return (
        next(filter(None, map(measure_of, get_args(hint))), None) if get_origin(hint) is not Literal else None
    )


def is_vector(hint: Any) -> bool:
    """Whether it is of three components."""
    return any(get_origin(each) is tuple and len(get_args(each)) == 3 for each in choices_of(hint))


def is_names(hint: Any) -> bool:
    """Whether it is of a list of words."""
    items = [get_args(each)[0] for each in choices_of(hint) if get_origin(each) is tuple]
    return any(item == Name or get_origin(item) is Literal for item in items)
