"""One point as it travels to a worker, and the fingerprint by which a second run knows it."""

import hashlib
import inspect
import json
import os
import pickle
import sys
import tempfile
import uuid
from contextlib import ExitStack
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Literal

import cloudpickle

import geometries
from fea.case.reading import case_tables
from fea.case.schema import Case, PartFile
from fea.errors import InputError
from fea.importers.inp_cards import Card, cards_of
from fea.importers.reading import LARGEST_MESH, about, content_of, format_of
from fea.messages import explain
from fea.results.record import Record
from geometries import Part


@dataclass(frozen=True)
class Failure:
    status: Literal["refused", "failed"]
    message: str


@dataclass(frozen=True)
class Geometry:
    """A part's file as it was when the sweep began. A deck has the files that it includes within it."""

    content: bytes
    digest: str

    @classmethod
    def read(cls, file: Path) -> "Geometry":
        with about(file):
            kind, content = format_of(file), content_of(file, LARGEST_MESH)
            if kind == "inp":
                content = "".join(map(_self_contained, cards_of(file, content))).encode()
        return cls(content, _digest(file.name.encode(), content))


@dataclass(frozen=True)
class Job:
    case: Case
    geometry: Geometry | None

    @property
    def fingerprint(self) -> str:
        """Changes with the case, its geometry file, its part's code and fea's own."""
        tables = case_tables(self.case)
        for key in ("title", "notes"):
            tables.pop(key, None)
        if self.geometry:
            tables["part"]["file"] = self.geometry.digest
        stated = json.dumps(tables, sort_keys=True).encode()
        return _digest(stated, _own_code().encode(), *map(_source_of, self._own_classes))[:20]

    def packed(self) -> bytes:
        """Another machine cannot import the module of a user's part, so its code goes along."""
        names = {cls.__module__ for cls in self._own_classes} & sys.modules.keys()
        with ExitStack() as stack:
            for name in names - cloudpickle.list_registry_pickle_by_value():
                cloudpickle.register_pickle_by_value(sys.modules[name])
                stack.callback(cloudpickle.unregister_pickle_by_value, sys.modules[name])
            return bytes(cloudpickle.dumps(self))

    @property
    def _own_classes(self) -> list[type]:
        """Those behind a part that the user wrote."""
        parts = (cls for cls in type(self.case.part).__mro__ if issubclass(cls, Part))
        return [cls for cls in parts if not cls.__module__.startswith("geometries.")]


def solve_point(packed: bytes, senders_version: str) -> Record | Failure:
    """Runs on a worker, and never raises."""
    os.environ.setdefault("FEA_THREADS", "1")  # the cores are shared out by point
    try:
        if (here := version("fea-verify")) != senders_version:
            return Failure("failed", f"A worker has fea-verify {here}. Install {senders_version} there too.")
        from fea.results.study import run_study

        job: Job = pickle.loads(packed)
        if not (job.geometry and isinstance(job.case.part, PartFile)):
            return run_study(job.case, lambda _: None)[0]
        with tempfile.TemporaryDirectory(prefix="fea-") as scratch:
            part = job.case.part.model_copy(update={"file": Path(scratch, job.case.part.file.name)})
            part.file.write_bytes(job.geometry.content)
            record = run_study(job.case.model_copy(update={"part": part}), lambda _: None)[0]
        return record.model_copy(update={"case": case_tables(job.case)})
    except Exception as error:
        return Failure("refused" if isinstance(error, InputError) else "failed", explain(error))


def _self_contained(card: Card) -> str:
    options = (f'{key}="{value}"' if value else key for key, value in card.options.items() if key != "INPUT")
    data = card.data.strip("\n")
    return f"*{', '.join([card.keyword, *options])}\n{data}\n"


def _digest(*pieces: bytes) -> str:
    return hashlib.sha256(b"".join(hashlib.sha256(piece).digest() for piece in pieces)).hexdigest()


@cache
def _own_code() -> str:
    roots = (Path(__file__).parents[1], Path(geometries.__file__).parent)
    return _digest(*(file.read_bytes() for root in roots for file in sorted(root.rglob("*.py"))))


def _source_of(cls: type) -> bytes:
    """The whole module, since a part may call anything in it."""
    try:
        return Path(inspect.getfile(cls)).read_bytes()
    except (OSError, TypeError):  # typed into a notebook, where nothing tells whether it has changed
        return uuid.uuid4().bytes
