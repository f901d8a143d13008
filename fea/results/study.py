"""From a case to its record and its field."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

from fea.case.schema import Case, PartFile
from fea.clock import Clock
from fea.meshing.worker import start_early
from fea.results.record import Field, Record


def run_study(stated: Case, progress: Callable[[str], None]) -> tuple[Record, Field]:
    """Complete the case, converge its quantities, and record the result."""
    clock = Clock()
    progress(f"Reading {stated.part.file.name}" if isinstance(stated.part, PartFile) else "Building the part")
    with clock("mesh"), ThreadPoolExecutor(1) as pool:
        start_early()
        from fea.importers.opening import open_source

        opening = pool.submit(open_source, stated)
        # Gmsh starts and builds the part in its own process while these load.
        from fea.convergence.loop import AdaptiveStudy
        from fea.results.field import field_of
        from fea.results.planning import check_names, expectations, with_usual_quantities
        from fea.results.recording import record_of
        from fea.threads import single_threaded_blas

    with closing(opening.result()) as source, single_threaded_blas():
        case = with_usual_quantities(stated, source.outline)
        check_names(case, source.outline)
        expected = expectations(case)
        run = AdaptiveStudy(case, source, progress, clock)
        run.converge()
        with clock("recover"):
            field = field_of(case, run.stresses[None])
        return record_of(run, stated, expected), field
