"""Child processes that run one of our modules, and end with their parent."""

import os
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

import psutil

from fea.runtime.import_paths import python_path

_TICK = 0.2  # seconds


def start_module(
    module: str, *arguments: str, variables: Mapping[str, str] | None = None, **streams: Any
) -> subprocess.Popen[bytes]:
    """`python -m module`, with this process's import path and these further environment variables.

    Ctrl-C does not reach it. That is for the parent, which keeps the work that is finished.
    """
    if sys.platform == "win32":
        streams["creationflags"] = subprocess.CREATE_NEW_PROCESS_GROUP
    return subprocess.Popen(
        [sys.executable, "-P", "-m", module, *arguments],
        env={**os.environ, "PYTHONPATH": python_path(), **(variables or {})},
        start_new_session=True,
        **streams,
    )


def end_with_children(process: subprocess.Popen[bytes]) -> None:
    """Kill a process and all that it has started, and wait for it."""
    if process.poll() is None:
        with suppress(psutil.Error):
            for child in psutil.Process(process.pid).children(recursive=True):
                child.kill()
    process.kill()
    process.wait()


def while_alive(pid: int) -> Iterator[None]:
    """Yield five times a second, until a process has gone.

    Waiting on a pipe instead would hang Windows, where a library cannot load while standard input is read.
    """
    with suppress(psutil.NoSuchProcess):
        process = psutil.Process(pid)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            yield
            time.sleep(_TICK)
