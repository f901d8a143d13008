"""Jobs on Dask's workers: each answer as it comes, whatever becomes of a worker."""

import logging
import time
import uuid
from collections.abc import Callable, Generator, Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager, suppress
from importlib.metadata import version
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from fea.errors import AnalysisError, InputError
from fea.results.record import Record
from fea.sweeps.job import Failure, Job, solve_point
from fea.sweeps.local import LocalWorkers, worker_count

if TYPE_CHECKING:
    from distributed import Client, Future

Answers = Generator[tuple[str, Record | Failure], None, None]

_TRIES = 3  # workers that one point may take down with it, on the local cluster
_PATIENCE = 600.0  # seconds with no worker at all
_SETTINGS = {
    "distributed.scheduler.allowed-failures": _TRIES - 1,
    "distributed.scheduler.http.routes": [],
    "distributed.worker.profile.enabled": False,
    "distributed.admin.large-graph-warning-threshold": "100 GB",  # a geometry file travels with each job
}


def require_dask() -> None:
    if find_spec("distributed") is None:
        raise InputError(
            'A sweep needs Dask, which is not installed. Run: pip install "dask[distributed]", '
            'or install fea-verify with its extra, as "fea-verify[cluster]".'
        )


def answers(
    jobs: Mapping[str, Job], scheduler: str | None, workers: int | None, progress: Callable[[str], None]
) -> Answers:
    """Raises AnalysisError when the cluster as a whole is lost. Close it after use."""
    import dask.config

    with ExitStack() as stack:
        stack.enter_context(_quiet())
        stack.enter_context(dask.config.set(_SETTINGS))
        if scheduler:
            progress(f"Joining the scheduler at {scheduler}")
            yield from _gather(stack.enter_context(_join(scheduler)), jobs, lambda: None, progress)
            return
        count = min(workers or worker_count([job.case for job in jobs.values()]), len(jobs))
        progress(f"Starting {count} worker{'s' * (count > 1)}")
        local = stack.enter_context(closing(LocalWorkers(count, most_losses=_TRIES * (count + 3))))
        yield from _gather(stack.enter_context(_join(local.address)), jobs, local.revive, lambda _: None)


def _join(address: str) -> "Client":
    from distributed import Client

    try:
        return Client(address, timeout=15, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(
            f"--scheduler: no Dask scheduler answers at '{address}' ({error}). "
            "Give the address that `dask scheduler` prints, as tcp://HOST:PORT."
        ) from None


def _gather(
    client: "Client", jobs: Mapping[str, Job], revive: Callable[[], None], progress: Callable[[str], None]
) -> Answers:
    """One job for each thread at a time: a point that kills its worker takes no queued point with it."""
    from distributed import wait

    waiting, run, ours = list(jobs), uuid.uuid4().hex[:8], version("fea-verify")
    running: dict[Future[Any], str] = {}
    alone_since = None
    while waiting or running:
        revive()
        threads = _threads(client)
        if threads:
            alone_since = None
        elif alone_since is None:
            alone_since = time.monotonic()
            progress("Waiting for a worker to join the scheduler")
        elif time.monotonic() - alone_since > _PATIENCE:
            raise AnalysisError(f"No worker has joined in {_PATIENCE:.0f} s. Start one with `dask worker`.")
        while waiting and len(running) < max(threads, 1):  # a cluster that scales by itself needs to see work
            name = waiting.pop(0)
            running[client.submit(solve_point, jobs[name].packed(), ours, key=f"fea-{name}-{run}")] = name
        # Dask raises for a cancelled job, which is read below as any other failure is.
        with suppress(Exception):
            wait(list(running), timeout=0.5, return_when="FIRST_COMPLETED")
        for future in [future for future in running if future.done()]:
            if (answer := _answer(future)) is not None:
                yield running.pop(future), answer


def _threads(client: "Client") -> int:
    if client.status == "running":
        with suppress(Exception):
            return sum(client.nthreads().values())
    raise AnalysisError("The scheduler was lost. Run the sweep again to go on from the finished points.")


def _answer(future: "Future[Any]") -> Record | Failure | None:
    """None when the worker died with the answer, which Dask is now working out again."""
    from distributed import KilledWorker

    try:
        answer: Record | Failure = future.result(timeout=5)
    except TimeoutError:
        return None
    except KilledWorker:
        return Failure(
            "failed", "Each worker that took this point died. If memory ran out, lower study.max_dofs."
        )
    except Exception as error:
        mend = "Check that it runs, with the same Python and fea-verify on each of its machines."
        return Failure("failed", f"The cluster could not run this point ({error!r}). {mend}")
    return answer


@contextmanager
def _quiet() -> Iterator[None]:
    """Dask logs each lost worker at length. The sweep says what came of it."""
    import distributed

    names = (distributed.__name__, "distributed.client")  # Dask gives each a level of its own
    with ExitStack() as stack:
        for logger in map(logging.getLogger, names):
            stack.callback(logger.setLevel, logger.level)
            logger.setLevel(logging.CRITICAL + 1)
        yield
