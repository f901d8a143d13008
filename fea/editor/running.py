"""`fea run` on the case file, in a process of its own that can be stopped."""

import subprocess
import threading
import time
from pathlib import Path
from typing import Literal

from fea.results.store import RESULT
from fea.runtime.processes import end_with_children, start_module
from fea.runtime.terminal import FAULTY

Status = Literal["running", "stopped", "failed", "solved"]


class Run:
    """It starts at once, and writes in `folder`. `revision` is that of the case which it solves."""

    def __init__(self, file: Path, folder: Path, revision: str) -> None:
        self.folder, self.revision, self.started = folder, revision, time.time()
        self.status: Status = "running"
        self.message = "Starting"
        """The last line of progress, or the error."""
        self._file, self._earlier, self._is_stopped = file, self._written(), False
        self._process = start_module(
            "fea",
            *("run", str(file), "--out", str(folder), "--no-report"),
            variables={"PYTHONIOENCODING": "utf-8"},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
        )
        self._follower = threading.Thread(target=self._follow, daemon=True)
        self._follower.start()

    def stop(self) -> None:
        """End it, if it still runs. An earlier result stays as it is."""
        self._is_stopped = True
        end_with_children(self._process)
        self._follower.join()

    def _written(self) -> int | None:
        file = self.folder / RESULT
        return file.stat().st_mtime_ns if file.is_file() else None

    def _follow(self) -> None:
        assert self._process.stderr
        error = ""
        with self._process.stderr as lines:
            for line in (each.decode(errors="replace").strip() for each in lines):
                if error or line.startswith("Error: "):
                    error = f"{error} {line}".strip()
                elif line:
                    self.message = line
        code = self._process.wait()
        if self._written() != self._earlier and not error and code in (0, FAULTY):
            self.status = "solved"
        elif self._is_stopped:
            self.message, self.status = "Stopped.", "stopped"
        else:
            cause = error.removeprefix("Error: ").removeprefix(f"{self._file}: ")
            self.message, self.status = cause or f"The run ended with code {code}: {self.message}", "failed"
