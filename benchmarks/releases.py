"""Whole runs of an earlier commit and of this checkout, for benchmarks that set them side by side."""

import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import psutil

ROOT = Path(__file__).resolve().parents[1]


@dataclass(frozen=True)
class Run:
    seconds: float
    gigabytes: float
    """The peak of the command and its Gmsh process together."""
    record: dict


def checked_out(commit: str, folder: Path) -> Path:
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True, check=True).stdout
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder / commit, filter="data")
    return folder / commit


def command(source: Path, *arguments: str | Path) -> Run:
    """`fea` with these arguments, run from `source`, whose code then comes first on the path."""
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONDONTWRITEBYTECODE"}
    with tempfile.TemporaryFile("w+") as log:
        start, peak = time.perf_counter(), 0
        process = psutil.Popen(
            [sys.executable, "-m", "fea", *arguments], cwd=source, env=environment, stdout=log, stderr=log
        )
        ended = threading.Event()

        def watch() -> None:
            nonlocal peak
            while not ended.wait(0.1):
                with suppress(psutil.Error):
                    peak = max(peak, sum(each.memory_info().rss for each in (process, *process.children())))

        (watcher := threading.Thread(target=watch)).start()
        code = os.waitstatus_to_exitcode(os.waitpid(process.pid, 0)[1])
        seconds = time.perf_counter() - start
        ended.set()
        watcher.join()
        if code not in (0, 1):
            log.seek(0)
            sys.exit(log.read())
    return Run(seconds, peak / 1e9, {})


def study(source: Path, case: Path, more: Sequence[str] = ()) -> Run:
    with tempfile.TemporaryDirectory() as out:
        run = command(source, "run", case, "--no-report", "--out", out, *more)
        return replace(run, record=json.loads(Path(out, "result.json").read_text()))
