"""From what is typed in a field to the case file's value, and back."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from fea.case.keys import Route
from fea.case.numerals import split_number
from fea.case.text import parse_toml
from fea.case.units import KINDS, Units, input_unit
from fea.case.values import choices_of
from fea.editor.document import inline_text
from fea.editor.hints import hint_at, is_names, measure_of
from fea.errors import InputError


def value_of(kind: str, entry: Mapping[str, Any], key: Route, texts: Sequence[str], units: Units) -> Any:
    """What was typed in a field, as the file states it. A bare number gets the unit that the field shows."""
    hint, typed = hint_at(kind, entry, key), [text.strip() for text in texts]
    if not any(typed):
        return None
    unit = input_unit(measure, units) if (measure := measure_of(hint)) else None
    if len(typed) > 1:
        return [_number(text or "0", unit) for text in typed]
    if typed[0].startswith(("[", "{")):
        with suppress(InputError):
            return parse_toml(f"value = {typed[0]}")["value"]
    if is_names(hint):
        names = [name.strip() for name in typed[0].split(",") if name.strip()]
        return names[0] if len(names) == 1 else names
    if hint is bool:
        return {"true": True, "false": False}.get(typed[0], typed[0])
    return _number(typed[0], "" if int in choices_of(hint) else unit)


def _number(text: str, unit: str | None) -> str | int | float:
    if unit == "" and re.fullmatch(r"-?\d{1,15}(\.\d{1,15})?", text, re.ASCII):
        return float(text) if "." in text else int(text)
    with suppress(InputError):
        if unit and not split_number(text)[1]:
            return f"{text} {unit}"
    return text


def text_of(value: Any, measure: str | None) -> str:
    """A bare number shows the unit in which it is read, which may not be the one that the field takes."""
    text = value if isinstance(value, str) else "" if value is None else inline_text(value)
    return str(_number(text, KINDS[measure].inner or None)) if measure and KINDS[measure].bare else text
