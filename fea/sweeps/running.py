"""From a case's `[sweep]` to the result at every point."""

import json
from collections.abc import Callable, Mapping
from contextlib import closing
from dataclasses import replace
from functools import cache
from typing import Any, Protocol

from fea.case.grid import Amount, combinations, point_case, values_at
from fea.case.schema import Case, PartFile
from fea.case.units import KINDS, convert
from fea.errors import AnalysisError, InputError
from fea.results.record import Record
from fea.sweeps.cluster import answers, require_dask
from fea.sweeps.job import Failure, Geometry, Job
from fea.sweeps.outcome import Setting, Sweep, SweepPoint
from fea.sweeps.user_code import user_sources


class Finished(Protocol):
    """Where solved points are kept between runs, by their fingerprints."""

    def get(self, fingerprint: str, /) -> Record | None:
        """The record kept under this fingerprint, if there is one."""

    def __setitem__(self, fingerprint: str, record: Record, /) -> None: ...


def run_sweep(
    case: Case,
    finished: Finished,
    scheduler: str | None,
    workers: int | None,
    progress: Callable[[str], None],
) -> Sweep:
    """Solve each point of the full-factorial grid that `finished` lacks, and keep it there."""
    if workers is not None and (workers < 1 or scheduler):
        raise InputError("--workers counts local processes. Give 1 or more, and no --scheduler beside it.")
    require_dask()
    points, jobs, places = _plan(case)
    for point in points:
        if point.status == "refused":
            progress(f"{point.label}: refused. {point.message}")

    def conclude(fingerprint: str, **outcome: Any) -> None:
        for index in places[fingerprint]:
            points[index] = replace(points[index], **outcome)
        del jobs[fingerprint]

    for fingerprint in list(jobs):
        if (record := finished.get(fingerprint)) and not _deserves_another_try(record):
            record = record.model_copy(update={"title": case.title, "notes": case.notes})
            conclude(fingerprint, status="solved", record=record, reused=True)
    if reused := sum(point.reused for point in points):
        progress(f"{reused} of {len(points)} points are kept from an earlier run")

    interrupted = False
    try:
        if jobs:
            with closing(answers(dict(jobs), scheduler, workers, progress)) as coming:
                for fingerprint, answer in coming:
                    if isinstance(answer, Failure):
                        conclude(fingerprint, status=answer.status, message=answer.message)
                    else:
                        finished[fingerprint] = answer
                        conclude(fingerprint, status="solved", record=answer)
                    progress(_news(points, points[places[fingerprint][0]]))
    except KeyboardInterrupt:
        interrupted = True
    except AnalysisError as error:
        for fingerprint in list(jobs):
            conclude(fingerprint, status="failed", message=str(error))
    if all(point.status == "refused" for point in points):
        raise _all_refused(points)
    return Sweep(case.title, case.notes, case.study.units, tuple(points), interrupted)


def _plan(case: Case) -> tuple[list[SweepPoint], dict[str, Job], dict[str, list[int]]]:
    """The points, one job for each that differs from the others, and the points that each job stands for."""
    points: list[SweepPoint] = []
    jobs: dict[str, Job] = {}
    places: dict[str, list[int]] = {}
    read, sources = cache(Geometry.read), cache(user_sources)
    for index, typed in enumerate(combinations(case)):
        try:
            one = point_case(case, typed)
            geometry = read(one.part.file) if isinstance(one.part, PartFile) else None
            job = Job(one, geometry, sources(type(one.part)))
            points.append(SweepPoint(_settings(typed, values_at(one, list(typed)))))
        except InputError as error:
            points.append(SweepPoint(_settings(typed, {}), "refused", message=str(error)))
            continue
        jobs[fingerprint := job.fingerprint] = job
        places.setdefault(fingerprint, []).append(index)
    if not jobs:
        raise _all_refused(points)
    # A value that was refused beside one value of another key may have been read beside the next.
    known = {
        (key, s.text): s for point in points for key, s in point.settings.items() if s.number is not None
    }
    for index, point in enumerate(points):
        settings = {key: known.get((key, setting.text), setting) for key, setting in point.settings.items()}
        points[index] = replace(point, settings=settings)
    return points, jobs, places


def _settings(typed: Mapping[str, Any], held: Mapping[str, Any]) -> dict[str, Setting]:
    found = {}
    for key, value in typed.items():
        text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False, default=str)
        match held.get(key):
            case Amount(number, "share"):
                found[key] = Setting(text, 100 * number, "%")
            case Amount(number, kind):
                found[key] = Setting(text, *convert(number, KINDS[kind].inner, "si"))
            case int(number) if not isinstance(number, bool):
                found[key] = Setting(text, number)
            case _:
                found[key] = Setting(text)
    return found


def _deserves_another_try(record: Record) -> bool:
    """What stopped it may have been the other points, or the machine that it ran on."""
    return record.stop_code in ("memory_limit", "failed")


def _news(points: list[SweepPoint], point: SweepPoint) -> str:
    done = sum(one.status != "not_run" for one in points)
    doubts = point.record.verdict.doubts if point.record else ()
    outcome = (
        f"{point.status}. {point.message}" if point.message else "; ".join(point.faults + doubts) or "passes"
    )
    return f"[{done}/{len(points)}] {point.label}: {outcome}"


def _all_refused(points: list[SweepPoint]) -> InputError:
    return InputError(f"sweep: no point can be used. At {points[0].label}: {points[0].message}")
