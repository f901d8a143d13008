"""From a case to its record and its field."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from typing import TYPE_CHECKING

from fea.case.loads import LoadState
from fea.case.schema import Case, PartFile
from fea.clock import Clock
from fea.meshing.worker import start_early
from fea.results.record import Field, Record

if TYPE_CHECKING:
    from fea.meshing.source import MeshSource


def run_study(stated: Case, progress: Callable[[str], None]) -> tuple[Record, Field]:
    """Complete the case, converge its quantities, and record the result."""
    clock = Clock()
    progress(f"Reading {stated.part.file.name}" if isinstance(stated.part, PartFile) else "Building the part")
    with ExitStack() as stack:
        with clock("mesh"), ThreadPoolExecutor(1) as pool:
            start_early()
            # Gmsh builds the part and starts on its first mesh, in its own process, while the rest loads.
            from fea.importers.opening import open_source

            opening = pool.submit(lambda: stack.enter_context(closing(open_source(stated))))
            from fea.convergence.first_mesh import first_sizing
            from fea.fem.symmetry import usable_symmetry_planes
            from fea.results.planning import check_names, expectations, with_usual_quantities

            def begin() -> tuple[Case, "MeshSource"]:
                source = opening.result()
                check_names(case := with_usual_quantities(stated, source.outline), source.outline)
                if not case.study.sizes:
                    mirrors = usable_symmetry_planes(case, source.outline)
                    source.prefetch(first_sizing(case, source), case.study.model, mirrors)
                return case, source

            beginning = pool.submit(begin)
            from fea.convergence.loop import AdaptiveStudy
            from fea.results.field import field_of
            from fea.results.recording import record_of
            from fea.threads import single_threaded_blas

        case, source = beginning.result()
        stack.enter_context(single_threaded_blas())
        expected = expectations(case)
        run = AdaptiveStudy(case, source, progress, clock)
        run.converge()
        record = record_of(run, stated, expected)
        shown = LoadState(record.load_case)
        return record, field_of(case.under(shown), run.stresses[shown])
