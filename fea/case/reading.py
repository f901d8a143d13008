"""Cases from files and tables, and back again."""

import copy
import dataclasses
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from fea.case.fatigue import OWN_KEYS
from fea.case.keys import assign, leaves, locate
from fea.case.numerals import has_decimal_comma, may_be_thousands
from fea.case.parts import part_path
from fea.case.schema import Case, PartFile, stated_part
from fea.case.table import part_name, write
from fea.case.text import parse_toml, read_text
from fea.case.units import shown_text
from fea.case.values import KeyedError, fold, folded, parameters, read, read_keys, under
from fea.errors import InputError, nearest
from geometries import Part

FORMAT = 1


def builtin_cases() -> dict[str, Path]:
    """The built-in case files by name: in the package once installed, beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    folder = package / "cases" if (package / "cases").is_dir() else package.parent / "cases"
    return dict(sorted((path.stem, path) for path in folder.glob("*.toml")))


def names_case(source: str | Path) -> bool:
    """Whether a name is that of a case, by its ending, and not that of a geometry file."""
    return Path(source).suffix.lower() in ("", ".toml", ".txt")


def load_case(source: str | Path, overrides: Mapping[str, Any] | None = None) -> Case:
    """Read a TOML case file, or the built-in case of that name.

    `overrides` maps dotted keys, such as `part.diameter` or `load.1.value`, to values as a file has them.
    """
    try:
        path = _find(source)
        tables = parse_toml(read_text(path))
        as_written = copy.deepcopy(tables)
        _override(tables, overrides or {})
        case = _resolve_sweep(case_from_tables(tables, path.parent), overrides or {}, path.parent)
        _check_decimal_points(as_written)
        if isinstance(case.part, PartFile) and not case.part.file.is_file():
            raise KeyedError(
                "part.file", f"there is no file {case.part.file}. Give its path from the case file's folder."
            )
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    return case


def case_from_tables(tables: Mapping[str, Any], folder: Path) -> Case:
    """The case that these tables of a case file state. A part's `file` is relative to `folder`."""
    given = folded(tables)
    with under("format"):
        version = read(given.pop("format", FORMAT), int)
        if version != FORMAT:
            fix = "Upgrade fea-verify" if version > FORMAT else f"Write format = {FORMAT}"
            raise InputError(f"the case is in format {version}, and this version reads {FORMAT}. {fix}.")
    given = {key: value if key == "sweep" else _as_typed(value) for key, value in given.items()}
    if isinstance(given.get("part"), Mapping):
        given["part"] = _with_path(given["part"], folder)
    return Case(**given)


def part_from_table(table: Mapping[str, Any], folder: Path) -> Part | PartFile:
    """The part that a case file's [part] states."""
    return stated_part(_with_path(_as_typed(table), folder))


def read_as_typed(value: Any, hint: Any) -> Any:
    """One table or value of a case file, by itself, as the type `hint`."""
    return read(_as_typed(value), hint)


def _with_path(table: Mapping[str, Any], folder: Path) -> dict[str, Any]:
    with under("part"):
        part = folded(table)
        if isinstance(part.get("file"), str):
            part["file"] = part_path(part["file"], Path(folder))
    return part


def case_tables(case: Case) -> dict[str, Any]:
    """JSON-safe tables that read back into an equal case.

    A user's own part class is recorded by its name and parameters, and is never read back.
    """
    return {"format": FORMAT, **write(case)}


def with_overrides(case: Case, overrides: Mapping[str, Any]) -> Case:
    """A case with some dotted keys changed, and checked anew."""
    tables = case_tables(case)
    # What the library filled in must follow a change of name.
    tables["material"] = [
        {key: value for key, value in table.items() if key in material.model_fields_set}
        for table, material in zip(tables["material"], case.materials, strict=True)
    ]
    if not case.study.states_tolerance:
        del tables["study"]["tolerance"]
    before = copy.deepcopy(tables["part"])
    _override(tables, overrides)
    after = tables["part"]
    if isinstance(case.part, Part) and isinstance(after, dict) and after.get("type") == part_name(case.part):
        changed = {key: value for key, value in after.items() if key not in before or value != before[key]}
        with under("part"):
            values = read_keys(_as_typed(changed), parameters(type(case.part)), ())
            tables["part"] = dataclasses.replace(case.part, **values)
    return case_from_tables(tables, Path.cwd())


def stated_inputs(case: Case) -> list[tuple[str, str, bool]]:
    """Each input's dotted key, its value in the display units, and whether it is assumed."""
    tables = write(case, number=lambda value, kind: shown_text(value, kind, case.study.units), unset=True)
    assumed = [locate(tables, key) for key in case.assumed]
    if isinstance(case.part, PartFile):
        tables["part"]["file"] = case.part.file.name
    found = []
    for key, route, value in leaves(tables):
        marked = any(route[: len(start)] == start[: len(route)] for start in assumed)
        if route[0] == "quantity":
            wanted = route[2:3] in (("limit",), ("at_least",), ("fat",))
        elif route[:2] == ("study", "reference_temperature"):
            wanted = case.is_heated
        elif route[0] == "fatigue" and case.fatigue and route[1:]:
            wanted = case.fatigue.method in OWN_KEYS.get(str(route[1]), (case.fatigue.method,))
        elif route[0] == "assembly":
            wanted = route[1] in case.assembly.model_fields_set
        elif route[0] == "contact" and route[-1] == "gap":
            wanted = case.contacts[int(route[1])].gap > 0
        elif route[0] == "study":
            wanted = route[1] in ("model", "tolerance", "sizes", "corner_radius")
        elif route[-1] in ("thermal_expansion", "conductivity"):
            wanted = case.is_heated
        else:
            wanted = route[0] not in ("title", "notes", "assumed", "sweep", "published", "document")
        if route in assumed or (wanted and value not in (None, [])):
            found.append((key, _display_text(value), marked))
    return found


def _find(source: str | Path) -> Path:
    path, built_in = Path(source), builtin_cases()
    name = fold(source).replace("_", "-")
    try:
        if path.is_file():
            return path
        if name in built_in:
            return built_in[name]
        if path.exists():
            raise InputError("is a folder or a device, not a file. Give the case file itself.")
    except OSError as error:
        raise InputError(f"cannot be reached ({error.strerror}). Check the path.") from None
    if path.suffix or len(path.parts) > 1:
        raise InputError("there is no such file. Check the path, or start a case with `fea new`.")
    if Path(f"{source}.toml").is_file():
        raise InputError(f"there is no such file or built-in case. Did you mean '{source}.toml'?")
    raise InputError(f"there is no such file or built-in case. {nearest(name, built_in)}")


def _override(tables: dict[str, Any], overrides: Mapping[str, Any]) -> None:
    for key, value in overrides.items():
        if isinstance(value, str) and value.lstrip().startswith(("[", "{", '"', "'")):
            try:
                value = parse_toml(f"value = {value}")["value"]
            except InputError:
                value = value.strip()  # text such as "[draft] shaft"; a broken list is refused by its key
        assign(tables, key, copy.deepcopy(value))


def _resolve_sweep(case: Case, overrides: Mapping[str, Any], folder: Path) -> Case:
    """An overridden key is swept over that one value. A swept file is found from the case's folder."""
    if not case.sweep:
        return case
    tables, sweep = write(case, unset=True), dict(case.sweep)
    pinned = {}
    for key, value in overrides.items():
        with suppress(InputError):  # such as `format`, which a case does not keep
            pinned[locate(tables, key)] = value
    for key in sweep:
        route = locate(tables, key)
        sweep[key] = (pinned[route],) if route in pinned else sweep[key]
        if route == ("part", "file"):
            with under("sweep.part"):
                sweep[key] = tuple(part_path(str(file), folder).as_posix() for file in sweep[key])
    return case.model_copy(update={"sweep": sweep})


def _check_decimal_points(tables: Mapping[str, Any]) -> None:
    """Whoever writes decimal commas may well write 1.790 for 1790."""
    texts = [
        (key, text)
        for key, route, value in leaves({fold(name): table for name, table in tables.items()})
        for text in (value if isinstance(value, list) else [value])
        if isinstance(text, str) and fold(route[-1]) not in ("title", "notes", "name", "source", "file")
    ]
    comma = next((text for _, text in texts if has_decimal_comma(text)), None)
    for key, text in texts:
        if comma and (digits := may_be_thousands(text)):
            raise KeyedError(
                key,
                f"{text!r} is ambiguous in a file that has decimal commas, as in {comma!r}. "
                f"Write {digits.replace('.', '')} if the point marks thousands, or else {digits}0.",
            )


def _as_typed(value: Any) -> Any:
    """Numbers become text, so that a file's rules for a bare number apply to them, not Python's."""
    if isinstance(value, Mapping):
        return {key: _as_typed(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_as_typed(item) for item in value]
    return str(value) if isinstance(value, int | float) and not isinstance(value, bool) else value


def _display_text(value: Any) -> str:
    if isinstance(value, list) and value:
        return ", ".join(
            f"({_display_text(item)})" if isinstance(item, list) else _display_text(item) for item in value
        )
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "default" if value in (None, []) else str(value)
