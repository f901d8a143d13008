"""Why a call in the Gmsh process failed: the geometry, the user's code, or the machine."""

import re
import signal
import sys
import traceback
from pathlib import Path

from fea.errors import AnalysisError, InputError
from fea.runtime.import_paths import is_user_file
from fea.runtime.messages import explain, is_out_of_memory

LIBRARIES = "libglu1-mesa libgl1 libxrender1 libxcursor1 libxft2 libxinerama1 libgomp1"

REMODEL = (
    "Look there in CAD for a sliver, a very thin wall or edges that graze, remodel it, and export again."
)
_SLIVERS = "Look for sliver faces or fillets that do not fit, or set a smaller study.first_size."
_COLLISIONS = "Look for sliver faces or fillets that run into each other, and remove or resize them."


class MeshingError(AnalysisError):
    """A failure that the geometry may have caused, so another algorithm or another export may not meet it."""

    def __init__(self, cause: str, fix: str, surfaces: tuple[int, ...] = ()) -> None:
        """`surfaces` are those that it failed on, by their tags in the model that was being meshed."""
        super().__init__(cause, fix, surfaces)
        self.cause, self.fix, self.surfaces = cause, fix, surfaces

    def __str__(self) -> str:
        return f"{self.cause}. {self.fix}"


def start_error(error: BaseException) -> Exception:
    """The error to raise when Gmsh's library does not load."""
    if is_out_of_memory(error):
        return _no_memory("loading Gmsh")
    lacks_libraries = isinstance(error, OSError) and sys.platform == "linux"
    fix = f"sudo apt-get install {LIBRARIES}" if lacks_libraries else "pip install gmsh"
    return AnalysisError(f"Gmsh cannot load ({_described(error)}). Run: {fix}")


def import_error(error: BaseException) -> Exception:
    """The error to raise when a request cannot be unpickled, which imports the part's module."""
    if is_out_of_memory(error):
        return _no_memory("importing the part's code")
    return AnalysisError(
        f"The part's code cannot be imported in the process that builds it ({_described(error)}"
        f"{_place_in_user_code(error)}). Its module, and those that it imports, must import in a new Python."
    )


def call_error(error: BaseException, doing: str) -> Exception:
    """The error to raise for an exception in the Gmsh process."""
    if isinstance(error, InputError | AnalysisError):
        return error
    # Gmsh's API raises a bare Exception, and has no message for a failed allocation.
    from_gmsh = type(error) is Exception and Path(_frames(error)[-1].filename).name == "gmsh.py"
    said = str(error).strip().rstrip(".")
    if is_out_of_memory(error) or (from_gmsh and said in ("", "Could not get last error")):
        return _no_memory(doing)
    if place := _place_in_user_code(error):
        what = f"Gmsh refused a call: {said}" if from_gmsh else _described(error)
        return AnalysisError(f"The part's own code failed while {doing} ({what}{place}). Correct it there.")
    if isinstance(error, OSError):
        return AnalysisError(f"Failed while {doing}. {explain(error)}")
    if from_gmsh or type(error) is RuntimeError:  # the second is our own check of what Gmsh made
        return MeshingError(f"Gmsh failed while {doing}: {said}", _SLIVERS)
    last = _frames(error)[-1]
    cause = f"fea itself failed while {doing} ({_described(error)}, in {last.filename}, line {last.lineno})"
    if isinstance(error, ImportError):
        return AnalysisError(f"{cause}. Install fea-verify again, with its dependencies.")
    return MeshingError(cause, "If the geometry is sound, report this with the case file.")


def exit_error(code: int, output: str, doing: str, *, started: bool) -> Exception:
    """The error to raise when the Gmsh process ends by itself, from its exit code and its last output."""
    from fea.cad.watchdog import overrun

    # Gmsh logs each surface as it starts on it.
    steps = re.findall(r"Meshing (?:surface (\d+)|curve|3D)|Done meshing", output)
    surfaces = tuple(int(tag) for tag in steps[-1:] if tag)
    if (seconds := overrun(output)) is not None:
        return timeout_error(seconds, doing, surfaces)
    if is_out_of_memory(output):
        return _no_memory(doing)
    if -code == getattr(signal, "SIGKILL", None):
        return MemoryError(f"Gmsh was killed while {doing}, as happens when memory runs out.")
    if not started:
        last = (output.strip().splitlines() or [f"exit code {code}"])[-1]
        return AnalysisError(
            f"The Python process for meshing did not start ({last}). Check the installation."
        )
    how = (signal.strsignal(-code) or f"signal {-code}") if code < 0 else f"exit code {code}"
    return MeshingError(f"Gmsh crashed while {doing} ({how})", _COLLISIONS, surfaces)


def timeout_error(seconds: float, doing: str, surfaces: tuple[int, ...] = ()) -> Exception:
    """The error to raise when a call does not return."""
    return MeshingError(f"Gmsh did not finish {doing} in {seconds:.0f} s", _COLLISIONS, surfaces)


def _no_memory(doing: str) -> MemoryError:
    return MemoryError(f"Memory ran out while {doing}.")


def _described(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}".strip().rstrip(".:")


def _frames(error: BaseException) -> traceback.StackSummary:
    return traceback.extract_tb(error.__traceback__)


def _place_in_user_code(error: BaseException) -> str:
    """The innermost line that the user wrote: in a file of theirs, on stdin or in a notebook's cell."""
    for frame, line in reversed(list(traceback.walk_tb(error.__traceback__))):
        # Code that was pickled by value loses its file name, but keeps that of its module.
        module, file = frame.f_globals.get("__name__"), str(frame.f_globals.get("__file__", "<typed>"))
        if module == "__main__" and file.startswith("<"):
            return f", in {frame.f_code.co_name}(), line {line}"
        if module != "gmsh" and is_user_file(file):
            return f", in {file}, line {line}"
    return ""
