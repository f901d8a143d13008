"""Gmsh in a process of its own: it is one global state, and OpenCASCADE can crash or hang."""

import atexit
import contextlib
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any, BinaryIO, TypeVar

from fea.cad import failures
from fea.errors import InputError
from fea.runtime.import_paths import FileFinder, user_module_files
from fea.runtime.process_state import raise_gc_threshold, restore_sigpipe
from fea.runtime.processes import start_module
from fea.runtime.stages import observe_stages, stage

Answer = TypeVar("Answer")

TIMEOUT = 1800.0  # seconds for any one call, as of a user's code. Gmsh's own work has far smaller budgets
_READY = b"\0fea: the answers follow\n"
_OUTPUT_KEPT = 2000  # bytes


class _Child:
    """The process, and the end of what it has printed."""

    def __init__(self) -> None:
        pipe = subprocess.PIPE
        self.process = start_module(
            __name__,
            str(os.getpid()),
            variables={"OMP_NUM_THREADS": "1"},
            stdin=pipe,
            stdout=pipe,
            stderr=pipe,  # not a file, which a full disk would refuse
        )
        self.started, self._output = False, b""
        self._reader = threading.Thread(target=self._read_output, daemon=True)
        self._reader.start()

    def _read_output(self) -> None:
        assert self.process.stderr
        with self.process.stderr as stream:
            while more := os.read(stream.fileno(), 65536):
                self._output = (self._output + more)[-_OUTPUT_KEPT:]

    def send(self, message: object) -> None:
        assert self.process.stdin
        restore_sigpipe()
        pickle.dump(message, self.process.stdin)
        self.process.stdin.flush()

    def ask(self, doing: str, message: object) -> Any:
        assert self.process.stdout
        with stage(doing) as noted:
            # Whatever the interpreter prints as it starts, such as a site's banner, comes before the mark.
            self.started = self.started or any(line.endswith(_READY) for line in self.process.stdout)
            self._output = b"" if self.started else self._output
            self.send(message)
            while isinstance(reply := pickle.load(self.process.stdout), str):  # the child's own stage
                noted.text = reply or doing
        return reply

    def exit_error(self, doing: str) -> Exception:
        try:
            code = self.process.wait(5)
        except subprocess.TimeoutExpired:  # it lives on with its pipe broken
            code = 1
        self._reader.join(1)
        return failures.exit_error(code, self._output.decode(errors="replace"), doing, started=self.started)

    def end(self) -> None:
        self.process.kill()
        self.process.wait()
        for pipe in (self.process.stdin, self.process.stdout):
            with contextlib.suppress(OSError):
                assert pipe
                pipe.close()


# A process takes a second to start, so one is kept ready for each process, folder and import path.
_spare: dict[tuple[int, Path, tuple[str, ...]], _Child] = {}


def _setting() -> tuple[int, Path, tuple[str, ...]]:
    return os.getpid(), Path.cwd(), tuple(sys.path)


def _keep(child: _Child) -> None:
    _end_spares()
    if _spare.setdefault(_setting(), child) is not child:
        child.end()


@atexit.register
def _end_spares() -> None:
    for setting in list(_spare):
        if setting[0] == os.getpid() and (child := _spare.pop(setting, None)):
            child.end()


def start_early() -> None:
    """Start Gmsh now, so that it loads while this process does."""
    if _setting() not in _spare:
        _keep(_Child())


class GmshProcess:
    """Remote procedure calls to a child process that has Gmsh initialised."""

    def __init__(self, *, reusable: bool = True) -> None:
        """A process that runs a user's code is not reusable: it would miss later edits to that code."""
        spare = _spare.pop(_setting(), None)
        self._child = spare if spare and spare.process.poll() is None else _Child()
        self._lock, self._reusable, self._closed = threading.Lock(), reusable, False

    def call(self, doing: str, function: Callable[..., Answer], *arguments: Any) -> Answer:
        """`function(state, *arguments)` in the child, where `state` is a dict that lasts between calls.

        `doing` completes "Gmsh failed while …". `fea.cad.failures` has the errors that this raises.
        """
        import cloudpickle

        try:
            request = cloudpickle.dumps((function, arguments))
        except (pickle.PicklingError, TypeError) as error:
            raise InputError(
                f"part: it cannot be sent to the process that builds it ({error}). "
                "Keep open files, locks and the like out of the part and the global names that it uses."
            ) from None
        late = threading.Event()

        def give_up() -> None:
            late.set()
            self._child.process.kill()

        timer = threading.Timer(TIMEOUT, give_up)
        timer.daemon = True
        with self._lock:
            reusable, self._reusable = self._reusable, False  # until the call has ended well
            timer.start()
            try:
                failure, answer = self._child.ask(doing, (doing, user_module_files(), request))
            except (EOFError, OSError, pickle.UnpicklingError):
                failure = (
                    failures.timeout_error(TIMEOUT, doing) if late.is_set() else self._child.exit_error(doing)
                )
            finally:
                timer.cancel()
        if failure:
            raise failure
        self._reusable = reusable
        result: Answer = answer
        return result

    def close(self) -> None:
        """End the process, or reset it and keep it as the spare."""
        if self._closed:
            return
        self._closed = True
        if self._reusable:
            with contextlib.suppress(OSError):
                self._child.send(None)
                _keep(self._child)
                return
        self._child.end()


def _start_gmsh() -> None:
    import gmsh

    if not gmsh.isInitialized():
        gmsh.initialize(readConfigFiles=False, interruptible=False)
        gmsh.option.setNumber("General.Verbosity", 4)  # its log tells which face it was on, should it crash
        gmsh.option.setNumber("General.NumThreads", 1)  # on more, the same input gives different meshes


def _answer(state: dict[str, Any], doing: str, request: bytes) -> bytes:
    diagnose: Callable[[BaseException], Exception] = failures.start_error
    try:
        _start_gmsh()
        diagnose = failures.import_error
        function, arguments = pickle.loads(request)
        diagnose = lambda error: failures.call_error(error, doing)  # noqa: E731
        return pickle.dumps((None, function(state, *arguments)), pickle.HIGHEST_PROTOCOL)
    except (Exception, SystemExit) as error:
        return pickle.dumps((diagnose(error), None))


def _send(stream: BinaryIO, content: bytes) -> None:
    stream.write(content)
    stream.flush()


def _serve(parent: int) -> None:
    from fea.cad.watchdog import watch

    watch(parent)
    # OpenCASCADE prints to standard output, and a user's code may use either stream.
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    _send(answers, _READY)
    raise_gc_threshold()
    state: dict[str, Any] = {}
    sys.meta_path.insert(0, finder := FileFinder())
    with contextlib.suppress(Exception):  # the first call reports it
        _start_gmsh()
        import_module("fea.meshing.generate").gmsh_callback()
    observe_stages(lambda text: _send(answers, pickle.dumps(text)))
    while True:
        try:
            message = pickle.load(requests)
        except EOFError:
            return
        if message is None:
            state.clear()
            if (gmsh := sys.modules.get("gmsh")) and gmsh.isInitialized():
                gmsh.finalize()
            continue
        doing, finder.files, request = message
        _send(answers, _answer(state, doing, request))


if __name__ == "__main__":
    _serve(int(sys.argv[1]))
