"""A Dask cluster on this machine's loopback address, for the length of one sweep.

The workers are plain subprocesses. Dask's own way to start them runs the user's script again in each.
"""

import asyncio
import ctypes
import math
import os
import subprocess
import sys
import tempfile
import threading
import time

from fea.case.schema import Case
from fea.errors import AnalysisError
from fea.meshing.limits import BYTES_PER_DOF
from fea.runtime.processes import end_with_children, start_module, while_alive
from fea.runtime.resources import available_cores, shared_memory
from fea.runtime.threads import thread_count

_LOOPBACK = "127.0.0.1"
_IDLE_BYTES = 600_000_000  # Python, the compiled kernels and Gmsh
_USUAL_DOFS = {"solid": 1_000_000}
_ONE_THREAD = dict.fromkeys(
    ("FEA_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1"
)


def worker_count(cases: list[Case]) -> int:
    """The default number of workers: at most one for each core and point, as far as memory allows."""
    dofs = max(min(case.study.max_dofs, _USUAL_DOFS.get(case.study.model, 200_000)) for case in cases)
    capacity = shared_memory() // (_IDLE_BYTES + dofs * BYTES_PER_DOF)
    return max(
        min(thread_count() if "FEA_THREADS" in os.environ else available_cores(), capacity, len(cases)), 1
    )


def set_clock_under_wine() -> None:
    """On Windows before Python 3.13, Dask sets its clock by waiting for the system's to stand still.

    Wine's never does, so there it is set here.
    """
    if (
        sys.platform == "win32"
        and sys.version_info < (3, 13)
        and hasattr(ctypes.windll.ntdll, "wine_get_version")
    ):
        from distributed import metrics

        clock = metrics.time.__self__
        clock.delta, clock.next_resync = time.time() - time.perf_counter(), math.inf


class LocalWorkers:
    """A scheduler in this process, and `count` single-threaded worker processes."""

    def __init__(self, count: int, most_restarts: int) -> None:
        from distributed import LocalCluster

        self._cluster = LocalCluster(
            n_workers=0,
            host=_LOOPBACK,
            protocol="tcp://",
            dashboard_address=f"{_LOOPBACK}:0",
            scheduler_kwargs={"dashboard": False, "worker_ttl": None},
            silence_logs=False,
        )
        self.address: str = self._cluster.scheduler_address
        self._scratch = tempfile.TemporaryDirectory(prefix="fea-sweep-", ignore_cleanup_errors=True)
        self._log = tempfile.TemporaryFile()  # noqa: SIM115
        self._restarts_left = most_restarts
        self._processes = [self._start() for _ in range(count)]

    def restart_dead(self) -> None:
        """Replace each worker that has died."""
        for index, process in enumerate(self._processes):
            if process.poll() is None:
                continue
            if not self._restarts_left:
                self._log.seek(0)
                said = self._log.read().decode(errors="replace").strip().splitlines() or ["no message"]
                raise AnalysisError(f"The workers keep dying ({said[-1]}). Try fewer, with --workers.")
            end_with_children(process)
            self._processes[index], self._restarts_left = self._start(), self._restarts_left - 1

    def close(self) -> None:
        """End the workers and the scheduler, and remove their temporary files."""
        for process in self._processes:
            end_with_children(process)
        self._cluster.close()
        self._log.close()
        self._scratch.cleanup()

    def _start(self) -> subprocess.Popen[bytes]:
        return start_module(
            __name__,
            self.address,
            str(os.getpid()),
            variables={**_ONE_THREAD, "TMPDIR": self._scratch.name},
            stdin=subprocess.DEVNULL,
            stdout=self._log,
            stderr=self._log,
        )


def _follow(parent: int) -> None:
    for _ in while_alive(parent):
        pass
    os._exit(0)


async def _serve(address: str) -> None:
    import dask.config
    from distributed import Worker

    dask.config.set({"distributed.worker.http.routes": [], "distributed.worker.profile.enabled": False})
    # Each study watches memory itself, and stops with its finished meshes.
    options = {
        "host": _LOOPBACK,
        "dashboard_address": f"{_LOOPBACK}:0",
        "dashboard": False,
        "memory_limit": 0,
    }
    async with Worker(address, nthreads=1, **options) as worker:  # type: ignore[arg-type]
        await worker.finished()


if __name__ == "__main__":
    threading.Thread(target=_follow, args=(int(sys.argv[2]),), daemon=True).start()
    set_clock_under_wine()
    asyncio.run(_serve(sys.argv[1]))
