"""A build123d or CadQuery object as a STEP file, written by its own library. Neither is imported here."""

import hashlib
import re
import sys
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from fea.errors import InputError

# The time of writing, and the count of this process's exports, which OpenCASCADE puts in the file.
_VARYING = re.compile(rb"'\d{4}-\d\d-\d\dT[\d:.+-]+'|(?<=STEP translator )\d+\.\d+ [\d.]+")


def library_of(value: object) -> str | None:
    """`build123d` or `cadquery`, if the value is of one of their classes."""
    roots = {cls.__module__.partition(".")[0] for cls in type(value).__mro__}
    return min(roots & {"build123d", "cadquery"}, default=None)


def step_file_of(solid: Any) -> Path:
    """The object's solids, in a file that lasts as long as this process. Equal objects give the same file."""
    name = library_of(solid)
    with TemporaryDirectory(prefix="fea-") as scratch:
        file = Path(scratch, f"{name}.step")
        try:
            if name == "cadquery":
                solid.export(str(file))
            else:  # a BuildPart holds its solid
                sys.modules["build123d"].export_step(getattr(solid, "part", solid), str(file))
            content = file.read_bytes()
        except Exception as error:  # the libraries raise all kinds
            raise InputError(
                f"{name} cannot export this {type(solid).__name__} ({type(error).__name__}: {error}). "
                "Give a finished solid, or an assembly of them."
            ) from error
    content = _VARYING.sub(lambda found: b"''" if found[0].startswith(b"'") else b"1", content)
    kept = Path(_folder().name, hashlib.sha256(content).hexdigest()[:16], file.name)
    if not kept.exists():
        kept.parent.mkdir(exist_ok=True)
        kept.write_bytes(content)
    return kept


@cache
def _folder() -> TemporaryDirectory[str]:
    return TemporaryDirectory(prefix="fea-solids-")
