"""From a case to its record and its field."""

from collections.abc import Callable
from contextlib import ExitStack, closing

from fea.analysis.static import StaticAnalysis
from fea.case.loads import LoadState
from fea.case.schema import Case, PartFile
from fea.convergence.loop import AdaptiveStudy
from fea.importers.opening import open_source
from fea.results.record import Field, Record
from fea.runtime.clock import Clock
from fea.runtime.threads import single_threaded_blas
from fea.study.bodies import Bodies
from fea.study.decision import chosen_stresses
from fea.study.field import field_of
from fea.study.planning import (
    check_groups,
    check_names,
    expectations,
    optional_quantities,
    with_usual_quantities,
)
from fea.study.recording import record_of
from fea.study.screening import WholePart


def run_study(stated: Case, progress: Callable[[str], None]) -> tuple[Record, Field]:
    """Complete the case, converge its quantities, and record the result."""
    clock = Clock()
    progress(f"Reading {stated.part.file.name}" if isinstance(stated.part, PartFile) else "Building the part")
    with ExitStack() as stack:
        with clock("mesh"):
            source = stack.enter_context(closing(open_source(stated)))
            check_names(case := with_usual_quantities(stated, source.geometry), source.geometry)
            check_groups(case, source.geometry)
        stack.enter_context(single_threaded_blas())
        expected = expectations(case)
        analysis = StaticAnalysis(case, source.geometry, clock)
        whole = WholePart(case, Bodies(case, source.geometry), chosen_stresses(stated, case))
        run = AdaptiveStudy(case, source, analysis, progress, clock, optional_quantities(stated, case), whole)
        run.converge()
        record = record_of(run, whole, stated, expected)
        shown = LoadState(record.load_case)
        return record, field_of(run.case.under(shown), run.stresses[shown])
