"""Ends the Gmsh process when it overruns a budget, or when its parent has gone.

Gmsh cannot be interrupted, but it releases the GIL, so a thread can watch it.
"""

import os
import re
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

import psutil

from fea.runtime.processes import while_alive

_LAST_WORDS = re.compile(r"fea: over the budget of (\d+) s")

_budgets: list[tuple[float, float]] = []  # the processor time at which each ends, and its length


@contextmanager
def budget(seconds: float) -> Iterator[None]:
    """Allow a block this much processor time. Unlike the wall time, that is the same on a busy machine."""
    _budgets.append((time.process_time() + seconds, seconds))
    try:
        yield
    finally:
        _budgets.pop()


def overrun(output: str) -> int | None:
    """The budget that ended a process, in seconds, from its last output. None if it ended otherwise."""
    found = _LAST_WORDS.search(output)
    return int(found[1]) if found else None


def watch(parent: int) -> None:
    """Start watching this process. A parent that is killed has no chance to end it."""
    threading.Thread(target=_watch, args=(parent,), daemon=True).start()


def _watch(parent: int) -> None:
    for _ in while_alive(parent):
        if spent := [seconds for end, seconds in _budgets[:] if time.process_time() > end]:
            os.write(2, f"\nfea: over the budget of {spent[0]:.0f} s\n".encode())
            break
    psutil.Process().kill()
