"""What each command does, as a function."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fea.assessment.entries import QuantityResult, Verdict
from fea.case.grid import with_own_figures
from fea.case.reading import load_case, names_case
from fea.case.schema import Case, PartFile
from fea.handcalc.lines import HandResult
from fea.results.record import Field, Record
from fea.sweeps.design import Design
from fea.sweeps.outcome import Sweep

if TYPE_CHECKING:
    import pandas
    import pyvista

    from fea.report.inspection import Inspection
    from fea.results.sampling import Coordinates, Sampler
    from fea.runtime.arrays import Floats

Progress = Callable[[str], None]


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """A finished study. Values are in mm, N, MPa, N·m and rad."""

    record: Record
    """All that result.json holds."""
    field: Field
    """The finest mesh, with its displacement and stress."""

    @property
    def quantities(self) -> Mapping[str, QuantityResult]:
        """Each quantity's value, error band, status and checks, by its name."""
        return self.record.quantities

    @property
    def verdict(self) -> Verdict:
        """Whether the part holds: its `status`, the failure mode that `governs`, and each of the `modes`."""
        return self.record.verdict

    @property
    def equilibrium(self) -> float:
        """The equilibrium residual: loads plus reactions, relative to the loads."""
        return self.record.equilibrium

    @property
    def seconds(self) -> Mapping[str, float]:
        """The wall time of each stage: `mesh`, `assemble`, `solve` and `recover`."""
        return self.record.seconds

    @property
    def passed(self) -> bool:
        """False when `fea run` would exit 1. `record.faults` says why."""
        return self.record.passed

    @property
    def interrupted(self) -> bool:
        """Ctrl-C ended the study, and the result is that of the meshes finished by then."""
        return self.record.stop_code == "interrupted"

    def save(self, folder: str | Path, *, report: bool = True) -> list[str]:
        """Write result.json, field.vtu and report.html. Returns any warnings about the report."""
        from fea.results.store import save

        save(self.record, self.field, Path(folder))
        return self.write_report(folder) if report else []

    def write_report(self, folder: str | Path) -> list[str]:
        """Write report.html alone. Returns any warnings about it."""
        from fea.report.html import write_report

        return write_report(self.record, self.field, Path(folder))

    def plot(self, name: str = "von_mises", **options: Any) -> Any:
        """Show a field in a window or a notebook, or write it with `screenshot=`. See docs/results.md."""
        from fea.viz.view import plot

        return plot(self.record, self.field, name, **options)

    def probe(self, point: "Coordinates", field: str = "von_mises", *, body: str | None = None) -> float:
        """A field's value at a point (x, y, z), on the finest mesh and with no error band.

        Coordinates are in mm, or text with units. `body` picks the side of an interface; by default the
        larger value counts. Raises InputError for a point outside the part, and warns beside a singular edge.
        """
        return self._sampler.probe(point, field, body)

    def along(
        self,
        start: "Coordinates",
        end: "Coordinates",
        field: str = "von_mises",
        *,
        count: int = 101,
        body: str | None = None,
    ) -> "Floats":
        """(count,) A field's values at even steps on a line, ends included. NaN where it crosses a gap."""
        return self._sampler.along(start, end, field, count, body)

    def to_pyvista(self, *, whole: bool = False) -> "pyvista.UnstructuredGrid":
        """The finest mesh, of quadratic cells, with every field. `whole` makes a 2D model into its solid."""
        from fea.viz.grid import unstructured_grid

        return unstructured_grid(self.field, self.record.mesh, whole=whole)

    def to_dataframe(self, *, history: bool = False) -> "pandas.DataFrame":
        """The quantities, by name. With `history`, a row for each quantity on each mesh."""
        import pandas

        from fea.results.tables import history_rows, quantity_rows

        if history:
            return pandas.DataFrame(history_rows(self.record))
        return pandas.DataFrame(quantity_rows(self.record), index=list(self.quantities))

    @cached_property
    def _sampler(self) -> "Sampler":
        from fea.results.sampling import Sampler

        return Sampler(self.field, self.record.mesh)

    def _repr_html_(self) -> str:
        from fea.report.html import summary_html

        return summary_html(self.record)

    def __str__(self) -> str:
        from fea.report.summary import summary_text

        return summary_text(self.record)

    def __repr__(self) -> str:
        lines = (
            f"{name}: singular"
            if q.value is None
            else f"{name}: {q.value:.5g} ± {q.error or 0:.2g} {q.unit}, {q.status}"
            for name, q in self.quantities.items()
        )
        return f"<Result {'; '.join(lines)}>"


def run(case: Case | str | Path, *, progress: Progress | None = None) -> Result:
    """Converge every quantity of the case and compare it with its hand values. Nothing is written.

    Raises InputError for a case that cannot be used, and AnalysisError when not even one mesh can be solved.
    """
    from fea.study.running import run_study

    return Result(*run_study(with_own_figures(_loaded(case)), progress or _silent))


def hand(case: Case | str | Path) -> tuple[HandResult, ...]:
    """The case's hand calculations alone, with no mesh."""
    from fea.handcalc import all_by_hand

    return all_by_hand(with_own_figures(_loaded(case)))


def sweep(
    case: Case | str | Path,
    out: str | Path | None = None,
    *,
    scheduler: str | None = None,
    workers: int | None = None,
    report: bool = True,
    progress: Progress | None = None,
) -> Sweep:
    """Run every combination in the case's `sweep`. A point that fails is recorded, and the rest go on.

    Args:
        out: A folder for sweep.csv and report.html. The points already finished there are not solved again.
        scheduler: A Dask scheduler's address. Without it, worker processes start on this machine.
        workers: How many start. Default: as many as cores and memory allow.
    """
    from fea.sweeps.report import write_sweep_report
    from fea.sweeps.running import Finished, run_sweep
    from fea.sweeps.store import StoredPoints, save_sweep

    finished: Finished = dict[str, Record]() if out is None else StoredPoints(Path(out))
    found = run_sweep(_loaded(case), finished, scheduler, workers, progress or _silent)
    if out is not None:
        save_sweep(found, Path(out))
        if report:
            write_sweep_report(found, Path(out))
    return found


def design(
    case: Case | str | Path,
    vary: str,
    between: Sequence[str | float],
    out: str | Path | None = None,
    *,
    report: bool = True,
    progress: Progress | None = None,
) -> Design:
    """Find the value of a dotted key at which the case just meets its limits, error bands included.

    Args:
        between: The two ends of the range, as a case file would state them.
        out: A folder for design.json and report.html. The studies already finished there are not run again.
    """
    from fea.sweeps.design_report import save_design
    from fea.sweeps.running import Finished
    from fea.sweeps.search import find_design
    from fea.sweeps.store import StoredPoints

    finished: Finished = dict[str, Record]() if out is None else StoredPoints(Path(out))
    found = find_design(_loaded(case), vary, between, finished, progress or _silent)
    if out is not None:
        save_design(found, Path(out), report=report)
    return found


def export(case: Case | str | Path, file: str | Path, *, load_case: str | None = None) -> list[str]:
    """Write a CalculiX deck (.inp), a mesh (.msh) or the solid (.step). Returns any warnings.

    With `load_case`, a deck holds that one alone.
    """
    from fea.exporters import export as write

    return write(_loaded(case), Path(file), load_case)


def inspect(subject: Case | PartFile | str | Path) -> "Inspection":
    """The size, mass, bodies, faces and regions of a case's part, or of a geometry file. No solve."""
    from fea.report.inspection import inspect as survey

    if isinstance(subject, PartFile):
        return survey(subject)
    if isinstance(subject, Case) or names_case(subject):
        return survey(_loaded(subject))
    return survey(PartFile(file=Path(subject)))


def load_result(folder: str | Path) -> Result:
    """A result that `fea run` or `Result.save` wrote."""
    from fea.results.store import load

    return Result(*load(Path(folder)))


def _loaded(case: Case | str | Path) -> Case:
    return case if isinstance(case, Case) else load_case(case)


def _silent(_: str) -> None:
    pass
