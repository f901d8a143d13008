"""Jobs on Dask's workers: each answer as it comes, whatever becomes of a worker."""

import logging
import time
import uuid
from collections.abc import Callable, Generator, Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager, suppress
from importlib.metadata import version
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any, NamedTuple

from fea.errors import AnalysisError, InputError
from fea.results.record import Record
from fea.runtime.process_state import SharedContext, restore_sigpipe
from fea.sweeps.job import Failure, Job, solve_point
from fea.sweeps.local import LocalWorkers, set_clock_under_wine, worker_count

if TYPE_CHECKING:
    from distributed import Client, Future

Answers = Generator[tuple[str, Record | Failure], None, None]

_TRIES = 3  # workers that one point may take down with it, on the local cluster
_JOIN_TIMEOUT = 600.0  # seconds with no worker at all
_PAUSE_TIMEOUT = 20.0  # seconds with every worker paused and idle, in which Dask may spill data and resume
_HEARTBEAT_LAG = 6.0  # seconds after which the scheduler surely knows that a task has started
_SETTINGS = {
    "distributed.scheduler.allowed-failures": _TRIES - 1,
    "distributed.scheduler.http.routes": [],
    "distributed.worker.profile.enabled": False,
    "distributed.admin.large-graph-warning-threshold": "100 GB",  # a geometry file travels with each job
}
_configured = SharedContext[None]()


class _Workers(NamedTuple):
    """What the scheduler knows of its workers."""

    threads: int
    """The threads of the workers that take tasks."""
    busy: bool
    """Some task is executing, ours or another client's."""
    paused_limits: list[int]
    """The memory limit, in bytes, of each worker that is paused."""
    stranded: set[str]
    """The keys of the tasks that are assigned to a worker that is paused and idle."""


def require_dask() -> None:
    """Raise InputError, with the command that installs it, if Dask is missing."""
    if find_spec("distributed") is None:
        raise InputError(
            'A sweep needs Dask, which is not installed. Run: pip install "dask[distributed]", '
            'or install fea-verify with its extra, as "fea-verify[cluster]".'
        )


def answers(
    jobs: Mapping[str, Job], scheduler: str | None, workers: int | None, progress: Callable[[str], None]
) -> Answers:
    """Each job's name with its record or failure, in the order in which they finish.

    Raises AnalysisError when the cluster as a whole is lost. Close the generator after use.
    """
    restore_sigpipe()  # Dask writes to the sockets of workers that may have died
    set_clock_under_wine()
    with _configured.use(_configuration), ExitStack() as stack:
        if scheduler:
            progress(f"Joining the scheduler at {scheduler}")
            yield from _gather(stack.enter_context(_join(scheduler)), jobs, lambda: None, progress)
            return
        count = min(workers or worker_count([job.case for job in jobs.values()]), len(jobs))
        progress(f"Starting {count} workers" if count > 1 else "Starting 1 worker")
        local = stack.enter_context(closing(LocalWorkers(count, most_restarts=_TRIES * (count + 3))))
        yield from _gather(
            stack.enter_context(_join(local.address)), jobs, local.restart_dead, lambda _: None
        )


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
    client: "Client",
    jobs: Mapping[str, Job],
    restart_dead: Callable[[], None],
    progress: Callable[[str], None],
) -> Answers:
    """One job for each thread at a time: a point that kills its worker takes no queued point with it."""
    from distributed import wait

    waiting, ours = list(jobs), version("fea-verify")
    running: dict[Future[Any], str] = {}
    stranded_since: dict[str, float] = {}
    alone_since = paused_since = None
    while waiting or running:
        restart_dead()
        workers, now = _workers(client), time.monotonic()
        if workers.threads or workers.busy or workers.paused_limits:
            alone_since = None
        elif alone_since is None:
            alone_since = now
            progress("Waiting for a worker to join the scheduler")
        elif now - alone_since > _JOIN_TIMEOUT:
            raise AnalysisError(
                f"No worker has joined in {_JOIN_TIMEOUT:.0f} s. Start one with `dask worker`."
            )
        if workers.threads or workers.busy or not workers.paused_limits:
            paused_since = None
        elif paused_since is None:
            paused_since = now
            progress("Waiting for a worker that Dask has paused for lack of memory")
        elif now - paused_since > _PAUSE_TIMEOUT:
            megabytes = max(workers.paused_limits) / 1e6
            raise AnalysisError(
                f"Dask has paused every worker near its memory limit of {megabytes:,.0f} MB. "
                "Start them with a larger --memory-limit, or 0 for none, and run the sweep again."
            )
        # Dask leaves a task with a paused worker, however idle the others are.
        stranded_since = {key: stranded_since.get(key, now) for key in workers.stranded}
        for future in list(running):
            if now - stranded_since.get(str(future.key), now) > _HEARTBEAT_LAG:
                future.cancel()
                waiting.insert(0, running.pop(future))
        # A cluster that scales by itself needs to see work.
        while waiting and len(running) < max(workers.threads, 1):
            name = waiting.pop(0)
            key = f"fea-{name}-{uuid.uuid4().hex[:8]}"
            running[client.submit(solve_point, jobs[name].packed(), ours, key=key)] = name
        # Dask raises for a cancelled job, which is read below as any other failure is.
        with suppress(Exception):
            wait(list(running), timeout=0.5, return_when="FIRST_COMPLETED")
        for future in [future for future in running if future.done()]:
            if (answer := _answer(future)) is not None:
                yield running.pop(future), answer


def _workers(client: "Client") -> _Workers:
    if client.status == "running" and client.scheduler:
        with suppress(Exception):
            # `client.scheduler_info()` lists only some of the workers in some versions.
            workers = client.sync(client.scheduler.identity)["workers"]
            busy = {
                at for at, one in workers.items() if one["metrics"].get("task_counts", {}).get("executing")
            }
            paused = {at for at, one in workers.items() if one["status"] == "paused"}
            idle = paused - busy
            assigned = client.processing() if idle else {}
            return _Workers(
                threads=sum(one["nthreads"] for one in workers.values() if one["status"] == "running"),
                busy=bool(busy),
                paused_limits=[workers[at]["memory_limit"] or 0 for at in paused],
                stranded={str(key) for at in idle for key in assigned.get(at, ())},
            )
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
            "failed",
            "Each worker that took this point died. If memory ran out, lower study.max_dofs, "
            "or raise the workers' --memory-limit.",
        )
    except Exception as error:
        fix = "Check that it runs, with the same Python and fea-verify on each of its machines."
        return Failure("failed", f"The cluster could not run this point ({error!r}). {fix}")
    return answer


@contextmanager
def _configuration() -> Iterator[None]:
    """Our settings, and no log: Dask logs each lost worker at length, and the sweep says what came of it."""
    import dask.config
    import distributed

    names = (distributed.__name__, "distributed.client")  # Dask gives each a level of its own
    with dask.config.set(_SETTINGS), ExitStack() as stack:
        for logger in map(logging.getLogger, names):
            stack.callback(logger.setLevel, logger.level)
            logger.setLevel(logging.CRITICAL + 1)
        yield
