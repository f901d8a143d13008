"""One point as it travels to a worker, and the fingerprint by which a second run knows it."""

import hashlib
import inspect
import json
import os
import pickle
import tempfile
import uuid
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Literal

import geometries
from fea.case.reading import case_tables
from fea.case.schema import Case, PartFile
from fea.errors import InputError
from fea.importers.inp_cards import Card, cards_of
from fea.importers.reading import LARGEST_MESH, about, content_of, format_of
from fea.results.record import Record
from fea.runtime.messages import explain, is_out_of_memory
from fea.runtime.resources import limit_resident_memory, memory_headroom
from fea.sweeps.user_code import Sources, importable, pickle_by_value, user_classes

_WORKER_LIMIT = "the Dask worker's --memory-limit"


@dataclass(frozen=True)
class Failure:
    """Why a point has no record: `refused` is bad input, and `failed` is anything else."""

    status: Literal["refused", "failed"]
    message: str


@dataclass(frozen=True)
class Geometry:
    """A part's file as it was when the sweep began. A deck has the files that it includes within it."""

    content: bytes
    digest: str

    @classmethod
    def read(cls, file: Path) -> "Geometry":
        """The file's content, and the SHA-256 digest of its name and content."""
        with about(file):
            kind, content = format_of(file), content_of(file, LARGEST_MESH)
            if kind == "inp":
                content = "".join(map(_self_contained, cards_of(file, content))).encode()
        return cls(content, _digest(file.name.encode(), content))


@dataclass(frozen=True)
class Job:
    """All that a worker needs to solve one point: its case, its geometry file and the user's modules."""

    case: Case
    geometry: Geometry | None
    sources: Sources = field(default_factory=dict)

    @property
    def fingerprint(self) -> str:
        """A hash of the case, its geometry file, its part's code and fea's own."""
        tables = case_tables(self.case)
        for key in ("title", "notes"):
            tables.pop(key, None)
        if not self.case.study.states_tolerance:
            del tables["study"]["tolerance"]
        if self.geometry:
            tables["part"]["file"] = self.geometry.digest
        stated = json.dumps(tables, sort_keys=True).encode()
        classes = map(_source_of, user_classes(type(self.case.part)))
        return _digest(stated, _own_code().encode(), *classes, *self.sources.values())[:20]

    def packed(self) -> bytes:
        """The pickled job, with its part's code, which another machine cannot import."""
        return pickle.dumps((self.sources, pickle_by_value(self, type(self.case.part), self.sources)))


def solve_point(packed: bytes, senders_version: str) -> Record | Failure:
    """The convergence study of one packed job. It runs on a worker, and never raises."""
    os.environ.setdefault("FEA_THREADS", "1")  # the cores are shared out by point
    try:
        if (here := version("fea-verify")) != senders_version:
            return Failure("failed", f"A worker has fea-verify {here}. Install {senders_version} there too.")
        _respect_worker_limit()
        sources, job = pickle.loads(packed)
        with importable(sources):
            return _solve(job)
    except Exception as error:
        too_small = isinstance(error, MemoryError) and memory_headroom().limit == _WORKER_LIMIT
        return Failure(
            "refused" if isinstance(error, InputError) and not too_small else "failed", explain(error)
        )


def _respect_worker_limit() -> None:
    """Dask's nanny kills a worker near its limit, and the study's finished meshes with it."""
    import dask.config
    from distributed import get_worker

    with suppress(ValueError):  # not on a worker
        worker = get_worker()
        if worker.nanny and (limit := worker.memory_manager.memory_limit):
            share = dask.config.get("distributed.worker.memory.terminate")
            limit_resident_memory(_WORKER_LIMIT, int(limit * (share or 1)))


def _solve(pickled: bytes) -> Record | Failure:
    from fea.study.running import run_study

    try:
        job: Job = pickle.loads(pickled)
    except Exception as error:
        if is_out_of_memory(error):
            raise
        return Failure(
            "failed",
            f"A worker cannot import the part's code ({type(error).__name__}: {error}). "
            "Your own .py files are sent to it; install the packages that they need there.",
        )
    if not (job.geometry and isinstance(job.case.part, PartFile)):
        return run_study(job.case, lambda _: None)[0]
    with tempfile.TemporaryDirectory(prefix="fea-") as scratch:
        part = job.case.part.model_copy(update={"file": Path(scratch, job.case.part.file.name)})
        part.file.write_bytes(job.geometry.content)
        record = run_study(job.case.model_copy(update={"part": part}), lambda _: None)[0]
    return record.model_copy(update={"case": case_tables(job.case)})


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
