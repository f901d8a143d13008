"""The case file that `fea edit` opens for a case, a built-in name or a user's own part."""

from pathlib import Path

from fea.case.reading import names_case, part_from_table
from fea.case.schema import PartFile
from fea.case.template import template, write_new
from fea.editor.document import tables_of
from fea.editor.editing import Editing
from fea.editor.forms import entries_of
from fea.errors import InputError
from fea.report.new_case import bare_case


def open_editing(subject: str, out: Path | None = None) -> Editing:
    """Open a case file. For a built-in name or a geometry file that is `out`, by default NAME.toml.

    It is written first if there is none, once the part has proved sound.
    """
    named = Path(subject.strip())
    is_own_case = names_case(named) and (named.is_file() or bool(named.suffix))
    if is_own_case and out:
        raise InputError("--out is for a new case file, and this one is changed in place. Leave it out.")
    editing = Editing(file := named if is_own_case else out or Path(f"{named.stem}.toml"))
    try:
        if is_own_case or file.exists():
            tables = tables_of(editing.file.read())
            if not names_case(named):
                _check_is_of(named, file, entries_of(tables, "part").get(("part",), {}))
        else:
            text = template(subject) if names_case(named) else bare_case(named, file.parent)
            editing.open_part(tables_of(text))
            if editing.part_error:
                raise editing.part_error
            write_new(file, text)
        editing.refresh()
    except BaseException:
        editing.close()
        raise
    return editing


def _check_is_of(geometry: Path, file: Path, table: dict[str, object]) -> None:
    part = part_from_table(table, file.parent) if "file" in table else None
    if not (isinstance(part, PartFile) and part.file == geometry.resolve()):
        raise InputError(
            f"'{file}' is the case of another part, so it is left alone. Name a new one with --out."
        )
