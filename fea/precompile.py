"""Compile the kernels ahead of the first study, in two processes. Run: python -m fea.precompile"""

import sys
import time
from concurrent.futures import ProcessPoolExecutor, wait
from multiprocessing import get_context

_REPORT_EVERY = 3.0  # seconds


def _solver_kernels() -> None:
    """One solve that is large enough for multigrid."""
    from contextlib import closing

    import fea
    from fea.analysis.static import StaticAnalysis
    from fea.convergence.first_mesh import first_sizing
    from fea.fem.symmetry import usable_symmetry_planes
    from fea.importers.opening import open_source

    case = fea.load_case("keyed-shaft-42")
    case = case.model_copy(update={"quantities": case.quantities[:1]})
    with closing(open_source(case)) as source:
        mirrors = usable_symmetry_planes(case, source.geometry)
        source.mesh(first_sizing(case, source), "solid", mirrors)  # it has cells to repair
        StaticAnalysis(case, source.geometry).solve(
            source.mesh(source.first_sizing("solid"), "solid", mirrors)
        )


def _other_kernels() -> None:
    """Recovery first, by way of the plain solver, and then contact."""
    import fea

    fea.run(fea.load_case("tubular-shaft", {"part.length": "100 mm", "study.solver": "plain"}))
    fea.run(fea.load_case("gate-wheel-390", {"study.tolerance": "20 %"}))


def precompile() -> None:
    """Fill numba's cache, and say on standard error how long it has taken so far."""
    start = time.monotonic()
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        jobs = [pool.submit(job) for job in (_solver_kernels, _other_kernels)]
        while waiting := wait(jobs, _REPORT_EVERY).not_done:
            seconds, done = time.monotonic() - start, len(jobs) - len(waiting)
            print(
                f"Compiling the kernels: {done} of {len(jobs)} parts done, {seconds:.0f} s", file=sys.stderr
            )
        for job in jobs:
            job.result()


if __name__ == "__main__":
    precompile()
