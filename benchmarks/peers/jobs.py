"""One mesh with its case, and a run of some solver on it in a process of its own."""

import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fea.cad.geometry import PartGeometry
from fea.case.schema import Case
from fea.convergence.refinement import scaled
from fea.fem.symmetry import usable_symmetry_planes
from fea.importers.opening import open_source
from fea.meshing.mesh import Mesh
from fea.runtime.arrays import Floats
from fea.runtime.threads import thread_count


@dataclass(frozen=True)
class Job:
    case: Case
    mesh: Mesh
    """Whole, with no mirrors: every solver gets all the DOF."""
    geometry: PartGeometry

    @property
    def dofs(self) -> int:
        return self.mesh.points.size


@dataclass(frozen=True)
class Timing:
    solver: str
    seconds: float
    gigabytes: float
    displacement: Floats | None = None
    """(nodes, 3), NaN where the solver gives none. None when it did not finish."""
    note: str = ""

    def differs_from(self, other: "Timing") -> float:
        """The largest difference in displacement, as a share of the largest displacement."""
        if self.displacement is None or other.displacement is None:
            return np.nan
        return float(
            np.nanmax(np.abs(self.displacement - other.displacement)) / np.abs(other.displacement).max()
        )


def job_of(case: Case, dofs: int) -> Job:
    """The study's first mesh, graded as it is, and scaled to within a tenth of this many DOF."""
    with closing(open_source(case)) as source:
        first, factor = source.first_sizing("solid"), 1.0
        # The factor is sought on a sector, which meshes several times faster.
        for _ in range(6):
            sizing = scaled(first, factor, factor**0.5)
            ratio = (
                source.mesh(sizing, "solid", usable_symmetry_planes(case, source.geometry)).points.size / dofs
            )
            if abs(ratio - 1) < 0.06:
                break
            factor *= ratio**0.4
        return Job(case, source.mesh(sizing, "solid"), source.geometry)


def timed(
    command: Sequence[str | Path], folder: Path, patience: float = 1800, log: str = "output.txt"
) -> tuple[float, float, int]:
    """Seconds, peak GB and exit code of a whole process, on as many cores as we use.

    The peak is never below this process's own, so it says nothing of a small run.
    """
    threads = dict.fromkeys(("OMP_NUM_THREADS", "CCX_NPROC_EQUATION_SOLVER"), str(thread_count()))
    environment = os.environ | threads | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
    with (folder / log).open("w") as output:
        start = time.perf_counter()
        process = subprocess.Popen(command, cwd=folder, env=environment, stdout=output, stderr=output)
        (timer := threading.Timer(patience, process.kill)).start()
        _, status, usage = os.wait4(process.pid, 0)
        timer.cancel()
    return time.perf_counter() - start, usage.ru_maxrss * 1024 / 1e9, os.waitstatus_to_exitcode(status)


def in_process(solver: str, module: str, job: Job, folder: Path, *arguments: str) -> Timing:
    """Run peers/MODULE.py, which times its own assembly, solve and stress recovery."""
    (folder / "job.pickle").write_bytes(pickle.dumps(job))
    _, gigabytes, code = timed([sys.executable, "-m", f"peers.{module}", *arguments], folder)
    if code:
        return Timing(solver, np.inf, gigabytes, note="failed: " + (folder / "output.txt").read_text()[-300:])
    seconds, displacement, note = pickle.loads((folder / "answer.pickle").read_bytes())
    return Timing(solver, seconds, gigabytes, displacement, note)


def received() -> Job:
    job: Job = pickle.loads(Path("job.pickle").read_bytes())
    return job


def answer(seconds: float, displacement: Floats, note: str = "") -> None:
    Path("answer.pickle").write_bytes(pickle.dumps((seconds, displacement, note)))
