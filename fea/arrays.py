"""Array types, and the decorators for compiled kernels."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from fea.stages import stage

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Flags = NDArray[np.bool_]

Function = TypeVar("Function", bound=Callable[..., Any])

_unloaded: list[Any] = []


def _with_cache(kernel: Any) -> Any:
    """Give a numba kernel its cache on disk, as far as that can be read and written."""
    _note_compilation()
    with suppress(Exception):  # no folder for the cache, or NUMBA_DISABLE_JIT
        kernel.enable_caching()
        kernel._cache = _OptionalCache(kernel._cache)
    return kernel


def compiled(function: Function) -> Function:
    """Compile with numba on first use. The GIL is released."""
    _unloaded.append(kernel := _with_cache(_jitted(function)))
    return cast(Function, kernel)


def inlined(function: Function) -> Function:
    """A part of kernels, which Python does not call. It is compiled into each, and needs no loading."""
    return cast(Function, _jitted(function, no_cfunc_wrapper=True))


def _jitted(function: Callable[..., Any], **options: bool) -> Any:
    import numba

    fast = {"contract", "reassoc", "arcp", "nsz"}  # not "nnan": a failed solve must still show as NaN
    # Each caller holds its own copy of a kernel, rounded in its own way. Unless that is inlined, all callers
    # are linked to the copy that was loaded first, and the result depends on the order of loading.
    return numba.njit(nogil=True, fastmath=fast, error_model="numpy", forceinline=True, **options)(function)


def c_callback(function: Callable[..., Any], signature: Any) -> Any:
    """`numba.cfunc` with our cache: compile a function now, for a C library to call at its `address`."""
    from numba.core.ccallback import CFunc

    callback = _with_cache(CFunc(function, (signature.args, signature.return_type), locals={}, options={}))
    callback.compile()
    return callback


@contextmanager
def loading_kernels() -> Iterator[None]:
    """Load cached kernels in a thread, during a block that mostly waits. Each takes about 5 ms."""
    ended = threading.Event()

    def load() -> None:
        with suppress(Exception):  # a kernel that is left out loads when it is first called
            while not ended.is_set():
                kernel = _unloaded.pop(0)
                for signature in kernel._cache.signatures(kernel.targetctx.codegen()):
                    kernel.compile(signature)

    (thread := threading.Thread(target=load)).start()
    try:
        yield
    finally:
        ended.set()
        thread.join()


@cache
def _note_compilation() -> None:
    """numba sends this event only when its cache misses, and for one thread at a time."""
    from numba.core import event

    class Listener(event.Listener):  # type: ignore[misc]
        def __init__(self) -> None:
            self._nested: list[ExitStack] = []

        def on_start(self, _: object) -> None:
            self._nested.append(ExitStack())
            self._nested[-1].enter_context(stage("compiling kernels, on the first run only"))

        def on_end(self, _: object) -> None:
            if self._nested:
                self._nested.pop().close()

    event.register("numba:compile", Listener())


class _OptionalCache:
    """numba's cache of one kernel, in which a damaged file or a full disk is only a miss."""

    _has_warned = False

    def __init__(self, cache: Any) -> None:
        self._cache = cache

    def __getattr__(self, name: str) -> Any:
        return getattr(self._cache, name)

    def signatures(self, codegen: Any) -> list[Any]:
        """Those that the cache holds for this processor and this source."""
        keys = self._cache._cache_file._load_index()
        return [key[0] for key in keys if key == self._cache._index_key(key[0], codegen)]

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            if not hasattr(self._cache, "_load_overload"):
                return self._cache.load_overload(signature, context)
            # Machine code needs only numba's runtime. Its own loader spends 0.3 s on starting the compiler.
            from numba.core.runtime import rtsys

            rtsys.initialize(context)
            return self._cache._load_overload(signature, context)
        except MemoryError:
            raise
        except Exception:  # a damaged pickle can raise anything
            self.discard()
            return None

    def save_overload(self, *arguments: Any) -> None:
        try:
            self._cache.save_overload(*arguments)
        except Exception as error:
            # numba writes the index first. Left there, it could name the machine code of an older source.
            self.discard()
            if not _OptionalCache._has_warned:
                _OptionalCache._has_warned = True
                logging.getLogger("fea").warning(
                    "Warning: the compiled kernels cannot be kept in '%s' (%s), so each run compiles them "
                    "again. Free some space there, or set NUMBA_CACHE_DIR to another folder.",
                    self._cache.cache_path,
                    getattr(error, "strerror", None) or error,
                )

    def discard(self) -> None:
        with suppress(OSError):
            Path(self._cache._cache_file._index_path).unlink()
