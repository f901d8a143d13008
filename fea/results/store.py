"""A result's folder. Files appear whole or not at all, and an earlier result is kept."""

import codecs
import json
import os
import secrets
import shutil
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from pydantic import ValidationError
from pydantic_core import to_json

from fea.assessment.entries import Verdict
from fea.errors import InputError
from fea.handcalc.lines import HandResult
from fea.results.migration import migrated
from fea.results.record import FORMAT, Field, Record
from fea.results.vtu import SIGNATURE, read_vtu, write_vtu

RESULT, FIELD, REPORT, EARLIER = "result.json", "field.vtu", "report.html", "earlier"
SWEEP, DESIGN, CONVERGENCE = "sweep.csv", "design.json", "convergence.csv"
_ELSEWHERE = "Choose another folder with --out."


def check_folder(folder: Path) -> None:
    """Refuse a folder that cannot be written, or that has someone else's files under our names."""
    try:
        existing = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
        for path in (existing, folder / EARLIER):
            if os.path.lexists(path) and not path.is_dir():
                raise InputError(f"Cannot write results in '{folder}': '{path}' is a file. {_ELSEWHERE}")
        tempfile.TemporaryFile(dir=existing).close()
        for name in (RESULT, FIELD, REPORT):
            check_ours(folder / name)
    except OSError as error:
        raise InputError(f"Cannot write results in '{folder}': {error.strerror}. {_ELSEWHERE}") from error


def check_ours(file: Path) -> None:
    """Refuse to take the place of a file that fea did not write."""
    if os.path.lexists(file) and not _is_ours(file):
        raise InputError(f"'{file}' was not written by fea, so it is left alone. Move it. {_ELSEWHERE}")


def save(record: Record, field: Field, folder: Path) -> None:
    """Write result.json and field.vtu. What the folder held before moves to `earlier/N`."""
    check_folder(folder)
    with staging(folder) as stage:
        (stage / RESULT).write_text(as_json(record) + "\n", encoding="utf-8")
        write_vtu(field, stage / FIELD)
        _sync(stage)
        shelve(folder)
        # result.json leaves first and comes last, so it never stands beside another run's field.
        for name in (FIELD, RESULT):
            (stage / name).replace(folder / name)


def as_json(record: Record) -> str:
    """The text of result.json. An endless fatigue life is the string "Infinity", which JSON allows."""
    return to_json(record.model_dump(), indent=2, inf_nan_mode="strings").decode()


def hand_as_json(title: str, lines: Sequence[HandResult], verdict: Verdict) -> str:
    """What `fea hand --json` prints. Its `hand` and `verdict` are as in result.json."""
    content = {
        "format": FORMAT,
        "title": title,
        "hand": [line.model_dump() for line in lines],
        "verdict": verdict.model_dump(),
    }
    return to_json(content, indent=2, inf_nan_mode="strings").decode()


def load(folder: Path) -> tuple[Record, Field]:
    """Bring a stored result back whole, from its folder or from one of its files."""
    record, folder = load_record(folder)
    with _reading(_stored(folder, FIELD)):
        return record, read_vtu(folder / FIELD)


def load_record(folder: Path) -> tuple[Record, Path]:
    """A stored result without its field, and the folder that it is in."""
    if folder.name in (RESULT, FIELD, REPORT) and folder.is_file():
        folder = folder.parent
    with _reading(_stored(folder, RESULT)):
        return read_record(folder / RESULT), folder


def _stored(folder: Path, name: str) -> Path:
    if not (folder / name).is_file():
        raise InputError(f"There is no {name} in '{folder}'. Name a folder that `fea run` wrote.")
    return folder / name


def picture_format(file: Path) -> str:
    """Pillow's name for the format of a .png or .jpg file. Any other ending is an `InputError`."""
    kinds = {".png": "PNG", ".jpg": "JPEG", ".jpeg": "JPEG"}
    if file.suffix.lower() not in kinds:
        raise InputError(f"Cannot write a picture as '{file}'. End its name with .png or .jpg.")
    return kinds[file.suffix.lower()]


def write_whole(file: Path, content: bytes) -> None:
    """An atomic write: the file has all of the content, or stays as it was."""
    with staging(file.parent) as stage:
        (stage / file.name).write_bytes(content)
        _sync(stage)
        if file.exists():
            shutil.copymode(file, stage / file.name)
        (stage / file.name).replace(file)


@contextmanager
def staging(folder: Path) -> Iterator[Path]:
    """A scratch folder on the same disk, from which finished files are renamed into place."""
    with _writing(folder):
        # Not by `tempfile`: on Windows its folder's files stay private to their owner, wherever they move.
        (stage := folder / f".writing-{secrets.token_hex(4)}").mkdir(parents=True)
        try:
            yield stage
        finally:
            shutil.rmtree(stage, ignore_errors=True)


@contextmanager
def _writing(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        fix = "Choose another place."
        if sys.platform == "win32" and isinstance(error, PermissionError):
            fix = "Close its files in other programs, such as Excel, or choose another place."
        raise InputError(f"Cannot write in '{folder}': {error.strerror}. {fix}") from error


def _is_ours(file: Path) -> bool:
    if not file.is_file():
        return False
    if file.suffix == ".csv":
        with file.open("rb") as stream:
            head = b"quantity,load_case,mesh," if file.name == CONVERGENCE else b"point,status,passed,"
            return stream.read(100).removeprefix(codecs.BOM_UTF8).startswith(head)
    if file.suffix != ".json":
        with file.open("rb") as stream:
            return SIGNATURE.encode() in stream.read(400)
    try:
        content = json.loads(file.read_bytes())
    except ValueError:
        return False
    keys = {"format", "between", "trials"} if file.name == DESIGN else {"format", "quantities", "equilibrium"}
    return isinstance(content, dict) and keys <= content.keys()


def _sync(folder: Path) -> None:
    for file in folder.iterdir():
        with file.open("rb+") as stream:
            os.fsync(stream.fileno())


def shelve(folder: Path) -> None:
    """Move the last run's, sweep's or design search's files to `earlier/N`."""
    with _writing(folder):
        names = [
            name for name in (RESULT, SWEEP, DESIGN, REPORT, FIELD, CONVERGENCE) if _is_ours(folder / name)
        ]
        if not names:
            return
        taken = [int(path.name) for path in (folder / EARLIER).glob("*") if path.name.isdecimal()]
        shelf = folder / EARLIER / str(max(taken, default=0) + 1)
        shelf.mkdir(parents=True)
        for name in names:
            (folder / name).replace(shelf / name)


def read_record(file: Path) -> Record:
    """Read a result.json. Raises ValueError if it is damaged, and InputError if its format is newer."""
    content = json.loads(file.read_bytes())
    written = content.get("format") if isinstance(content, dict) else None
    if not isinstance(written, int):
        raise ValueError("it states no format")
    if written > FORMAT:
        raise InputError(
            f"'{file}' has format {written}, and this version of fea reads up to {FORMAT}. "
            "Upgrade fea-verify."
        )
    try:
        return migrated(Record.model_validate(content))
    except ValidationError as error:
        first = error.errors()[0]
        raise ValueError(f"{'.'.join(map(str, first['loc']))}: {first['msg']}") from error


@contextmanager
def _reading(file: Path) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"Cannot read '{file}': {error.strerror}.") from error
    except ValueError as error:
        raise InputError(f"'{file}' is damaged ({error}). Restore it, or run the case again.") from error
