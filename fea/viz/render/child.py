"""Run one drawing job in a child process, since VTK can abort a process that has no OpenGL."""

import os
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, Generic, Self, TypeVar

from fea.errors import AnalysisError
from fea.runtime.processes import start_module

Answer = TypeVar("Answer")

INSTALL = "Pictures need OpenGL 3.2. " + (
    "On Debian or Ubuntu: sudo apt-get install libegl1 libgl1-mesa-dri libosmesa6"
    if sys.platform == "linux"
    else "Install the graphics card's driver, which a remote desktop or a virtual machine often lacks."
)
TIMEOUT = 600  # seconds


class RenderError(AnalysisError):
    """No picture could be drawn. The result itself is unharmed."""


class Child(Generic[Answer]):
    """A process for one drawing job. It starts at once, so that VTK loads while the job is prepared."""

    def __init__(self) -> None:
        self._scratch = tempfile.TemporaryDirectory(prefix="fea-", ignore_cleanup_errors=True)
        self._folder = Path(self._scratch.name)
        with (self._folder / "log").open("wb") as log:
            self._process = start_module(
                __name__, self._scratch.name, stdin=subprocess.PIPE, stdout=log, stderr=log
            )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._process.kill()
        if self._process.stdin:
            self._process.stdin.close()
        self._process.wait()
        self._scratch.cleanup()

    def submit(self, function: Callable[..., Answer], *arguments: Any) -> None:
        """Start `function(canvas, *arguments)` in the child. Both must pickle."""
        with (self._folder / "job").open("wb") as stream:
            pickle.dump((function, arguments), stream, pickle.HIGHEST_PROTOCOL)
        if self._process.stdin:
            self._process.stdin.close()  # the sign to begin

    def answer(self) -> Answer:
        """Wait for what the job returns. Raises RenderError when the child fails or passes `TIMEOUT`."""
        try:
            code = self._process.wait(TIMEOUT)
        except subprocess.TimeoutExpired as error:
            raise RenderError(f"Drawing was given up after {TIMEOUT} s.") from error
        if code == 0:
            answer: Answer = pickle.loads((self._folder / "answer").read_bytes())
            return answer
        if not (self._folder / "has-opengl").exists():
            raise RenderError(f"No picture could be drawn, because OpenGL did not start. {INSTALL}")
        said = (self._folder / "log").read_text(errors="replace").strip().splitlines()
        cause = said[-1] if said and code > 0 else f"it ended with code {code}"
        raise RenderError(f"No picture could be drawn, because the renderer failed: {cause}")


def in_child(function: Callable[..., Answer], *arguments: Any) -> Answer:
    """`function(canvas, *arguments)`, with an off-screen `Canvas`."""
    with Child[Answer]() as child:
        child.submit(function, *arguments)
        return child.answer()


def _serve(folder: Path) -> None:
    from fea.viz.render.canvas import Canvas

    canvas = Canvas()
    (folder / "has-opengl").touch()
    sys.stdin.read()
    function, arguments = pickle.loads((folder / "job").read_bytes())
    (folder / "answer").write_bytes(pickle.dumps(function(canvas, *arguments)))
    os._exit(0)  # some drivers crash while they shut down


if __name__ == "__main__":
    _serve(Path(sys.argv[1]))
