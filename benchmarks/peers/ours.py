"""Our assembly, solve and stress recovery. As for the peers, loading the program is not timed."""

import pickle
import time
from pathlib import Path

from peers.jobs import Job, answer, received

from fea.analysis.static import StaticAnalysis
from fea.case.loads import ALL_LOADS
from fea.recovery.stresses import RecoveredStress
from fea.runtime.clock import Clock


def analyse(job: Job) -> None:
    clock, start = Clock(), time.perf_counter()
    solution = StaticAnalysis(job.case, job.geometry, clock).solve(job.mesh)[ALL_LOADS]
    with clock("recover"):
        _ = RecoveredStress(solution).nodal
    stages = ", ".join(f"{stage} {seconds:.1f} s" for stage, seconds in clock.seconds.items() if seconds)
    answer(time.perf_counter() - start, solution.displacement, stages)


analyse(pickle.loads(Path("small.pickle").read_bytes()))  # compiled code loads on first use
analyse(received())
