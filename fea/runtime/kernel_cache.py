"""The folder in which numba keeps the compiled kernels.

numba renews a kernel when its own file changes, but a kernel holds the code of those it calls in other files.
So the folder is named by a digest of all the kernels' sources.
"""

import hashlib
import os
import pickle
import re
import shutil
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path

from platformdirs import user_cache_path

_PACKAGE = Path(__file__).parents[1]
_KERNEL_SOURCE = re.compile(rb"@compiled|@inlined|(from|import) numba")
_ROOM = 50_000_000  # bytes, a few times what all the kernels take


def kernel_sources() -> list[Path]:
    """The files that kernels are compiled from. A kernel may read the constants of these files alone."""
    return [file for file in sorted(_PACKAGE.rglob("*.py")) if _KERNEL_SOURCE.search(file.read_bytes())]


@cache
def cache_folder() -> Path | None:
    """A folder in NUMBA_CACHE_DIR, or else beside the package or in the user's cache, if any is writable."""
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    bases = [Path(chosen)] if chosen else [_PACKAGE / "__pycache__", user_cache_path("fea-verify")]
    if sys.platform == "win32":  # within site-packages, numba's names may pass the limit of 260 characters
        bases.reverse()
    install = f"kernels-{_digest(os.fsencode(_PACKAGE))}"
    version = _digest(b"".join(file.read_bytes() for file in kernel_sources()))
    for base in bases:
        with suppress(OSError):
            (folder := base.absolute() / install / version).mkdir(parents=True, exist_ok=True)
            _remove_stale(folder)
            has_room = any(folder.iterdir()) or shutil.disk_usage(folder).free > _ROOM
            if has_room and os.access(folder, os.W_OK):
                return folder
    return None


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:12]


def _remove_stale(folder: Path) -> None:
    """Remove the kernels of other sources, and the files that a crash has cut short."""
    for other in set(folder.parent.iterdir()) - {folder}:
        shutil.rmtree(other, ignore_errors=True)
    for file in folder.rglob("*.nb[ic]"):
        if not file.read_bytes().endswith(pickle.STOP):
            file.unlink(missing_ok=True)
