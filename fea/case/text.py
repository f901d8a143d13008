"""From a case file's bytes to its tables, forgiving what editors and word processors do to text."""

import re
import tomllib
from contextlib import suppress
from pathlib import Path
from typing import Any

from fea.errors import InputError
from fea.runtime.encoding import encoding_of

LARGEST_FILE = 1_000_000
"""Bytes."""
DEEPEST = 12
"""Levels of tables and lists within each other."""

# Western text has neither long runs of accented letters nor UTF-8's pairs of bytes.
_NOT_WESTERN = re.compile(
    rb"[\xc0-\xff]{4}|(?:[\x81-\x9f][\x40-\xfc]){3}|[\xa1-\xfe]{6}|[\xc2\xc3][\xa0-\xbf]"
)
_TOKEN = re.compile(
    r"(?P<file>(?i:\bfile)[^\S\n]*=[^\S\n]*)[\"“”„](?!\")(?P<path>[^\"“”\n]*)[\"“”]"
    r"|(?P<heading>(?m:^)[ \t]{0,20}\[\[?[A-Za-z]+)"
    r"|(?P<kept>\"\"\"[\s\S]*?\"\"\"|'''[\s\S]*?'''|\"(?:[^\"\\\n]|\\.)*\"|'[^'\n]*'|#[^\n]*)"
    r"|[“”„]{3}(?P<long>[^“”]*)[“”]{3}"
    r"|[\"“”„«](?P<double>[^\"“”»\n]*)[\"“”»]"
    r"|['‘’‚](?P<single>[^'‘’\n]*)['‘’]"
    r"|(?P<minus>[−–])|(?P<unseen>[\u200b-\u200f\u2060\ufeff\x1a])|[^\S\n]"
)


def read_text(path: Path) -> str:
    """A case file's text, from UTF-8, UTF-16, UTF-32 or Windows-1252, with plain line ends."""
    try:
        with path.open("rb") as file:
            data = file.read(LARGEST_FILE + 1)
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror}). Check the path and its permissions.") from None
    if len(data) > LARGEST_FILE:
        fix = "Give a TOML case file; geometry goes in its [part] table, as `file`."
        raise InputError(f"is over {LARGEST_FILE // 10**6} MB, the limit for a case file. {fix}")
    not_text = "is not text in UTF-8, UTF-16 or Windows-1252. Give a TOML case file, saved as UTF-8."
    try:
        text = data.decode(encoding := encoding_of(data))
    except UnicodeDecodeError:
        raise InputError(not_text) from None
    if "\0" in text:
        raise InputError(not_text)
    if encoding == "Windows-1252" and (foreign := _NOT_WESTERN.search(data)):
        line = data.count(b"\n", 0, foreign.start()) + 1
        raise InputError(f"line {line} is in an unknown code page, or mixes two. Save the file as UTF-8.")
    return re.sub(r"\r+\n?", "\n", text.lstrip("\ufeff"))


def parse_toml(text: str) -> dict[str, Any]:
    """The tables of a TOML text, which may have curly quotes. InputError names a faulty line and its fix."""
    try:
        tables = tomllib.loads(_TOKEN.sub(_normalise, text))
        _check_depth(tables, 0)
    except tomllib.TOMLDecodeError as error:
        raise InputError(_explain(str(error), text)) from None
    except (RecursionError, ValueError):
        raise InputError(
            f"holds a number too long, or is nested over {DEEPEST} deep. Check its dots and brackets."
        ) from None
    return tables


def as_toml(text: str) -> str:
    """A case file's text for a strict parser: as it is if that reads alike, or with its slips mended."""
    with suppress(tomllib.TOMLDecodeError):
        if tomllib.loads(text) == parse_toml(text):
            return text
    return _TOKEN.sub(_normalise, text)


def _check_depth(value: Any, depth: int) -> None:
    if depth > DEEPEST:
        raise RecursionError
    for item in value.values() if isinstance(value, dict) else value if isinstance(value, list) else ():
        _check_depth(item, depth + 1)


def _normalise(token: re.Match[str]) -> str:
    """Strings and comments stay as typed. Outside them, curly quotes and odd spaces become plain ones."""
    if (path := token["path"]) is not None:
        # In "new\table.step" TOML would read a tab. A path that is escaped throughout is left alone.
        escaped = "\\" not in re.sub(r"\\\\|\\u[0-9a-fA-F]{4}", "", path)
        return (
            token["file"].split("=")[0].strip()
            + ' = "'
            + (path if escaped else path.replace("\\", "/"))
            + '"'
        )
    if token["heading"]:
        return token["heading"].lower()  # so that [Part] and [[part.step]] are one table
    for name, quote in (("kept", ""), ("long", '"""'), ("double", '"'), ("single", "'")):
        if token[name] is not None:
            return f"{quote}{token[name]}{quote}"
    return "-" if token["minus"] else "" if token["unseen"] else " "


def _explain(fault: str, text: str) -> str:
    place = re.search(r" \(at line (\d+), column \d+\)", fault)
    if not place:
        return f"is not valid TOML: {fault}. Close any open quote or bracket."
    line = text.split("\n")[int(place[1]) - 1].strip()
    if "twice" in fault or "overwrite" in fault:
        fix = "Give each key once, and write a table that repeats in double brackets, like [[load]]."
    elif line.startswith(("ISO-10303", "$MeshFormat", "DBRep", "CASCADE", "*", "<")):
        fix = "Geometry or a mesh is no case: name it in a case file's [part] table, as `file`."
    elif "\\" in line:
        fix = "Put text that holds a backslash in single quotes."
    elif "=" in line:
        fix = 'Put names, units and decimal commas in quotes, like "0,3 mm"; true and false are lower case.'
    else:
        fix = "Each line is a [heading], a key = value, or a comment that starts with #."
    return f"line {place[1]}, {line[:80]!r}, is not valid TOML: {fault[: place.start()]}. {fix}"
