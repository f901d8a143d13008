"""Our speed beside CalculiX, NGSolve and plain scikit-fem, on the same meshes.

`python benchmarks/speed.py` needs Debian's calculix-ccx, the `benchmarks` extra and an idle machine.
It prints Markdown, and exits 1 if any two answers differ. Name parts to run only those.
"""

import json
import pickle
import shutil
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path

import numpy as np
from peers.calculix import DIRECT, ITERATIVE, calculix
from peers.jobs import Job, Timing, in_process, job_of, timed

import fea
from fea.fem.materials import elasticity_of
from fea.fem.stiffness_kernel import tuned_stiffness
from fea.linalg.blocks import multiply
from fea.runtime.threads import thread_count

CASES = Path(__file__).resolve().parents[1] / "tests" / "acceptance"
FEA = [sys.executable, "-m", "fea"]
FOLDER = Path(tempfile.mkdtemp(prefix="fea-speed-"))
# Of the largest displacement. CalculiX integrates curved elements and contact more roughly than we do.
AGREE = {False: 5e-3, True: 3e-2}
disagreements: list[str] = []


@cache
def keyed(dofs: int) -> Job:
    return job_of(fea.load_case(CASES / "keyed.toml"), dofs)


def ours(job: Job) -> Timing:
    return in_process("fea", "ours", job, FOLDER)


def table(title: str, job: Job, own: Timing, *peers: Timing) -> None:
    print(f"\n### {title}: {job.dofs:,} DOF\n")
    print("| Solver | Seconds | Times ours | Peak GB | Difference | Note |\n|---|---|---|---|---|---|")
    for run in (own, *peers):
        difference = run.differs_from(own)
        # CalculiX's iterative solver has no tolerance to set and stops early, which only flatters its time.
        if difference > AGREE[bool(job.case.contacts)] and "iterative" not in run.solver:
            disagreements.append(f"{title}: {run.solver}")
        shown = "" if run is own or np.isnan(difference) else f"{difference:.0e}"
        figures = f"{run.seconds:.1f} | {run.seconds / own.seconds:.1f} | {run.gigabytes:.2f}"
        print(f"| {run.solver} | {figures} | {shown} | {run.note} |", flush=True)


def whole_process(*arguments: str | Path) -> float:
    seconds, _, code = timed([*FEA, *arguments], FOLDER)
    if code > 1:
        sys.exit((FOLDER / "output.txt").read_text())
    return seconds


def study(case: str | Path) -> float:
    return whole_process("run", case, "--no-report", "--out", "result")


def shaft() -> None:
    job = keyed(700_000)
    own = ours(job)
    peer = in_process("NGSolve, with our two-level method", "with_ngsolve", job, FOLDER, "two-level")
    decks = [calculix(job, FOLDER, solver) for solver in (ITERATIVE, DIRECT)]
    table("The keyed shaft", job, own, peer, *decks)
    text = (CASES / "keyed.toml").read_text()
    (FOLDER / "deck.toml").write_text('[part]\nfile = "deck.inp"\n\n' + text[text.index("[material]") :])
    best, from_file, whole = (
        min(run.seconds for run in decks),
        study("deck.toml"),
        study(CASES / "keyed.toml"),
    )
    dofs = json.loads((FOLDER / "result" / "result.json").read_text())["mesh"]["dofs"]
    print(
        f"\nFrom that deck, `fea run` takes {from_file:.1f} s; CalculiX takes {best / from_file:.1f}× that."
    )
    print(f"The whole study, to {dofs:,} DOF, takes {whole:.1f} s: {whole / best:.2f} of that solve.")


def scaling() -> None:
    small, large = keyed(300_000), keyed(3_000_000)
    first, second = ours(small), ours(large)
    table("The keyed shaft", small, first)
    table("The keyed shaft", large, second)
    growth = f"{large.dofs / small.dofs:.1f}× the DOF take {second.seconds / first.seconds:.1f}×"
    print(f"\n{growth} the time, in {1e6 * second.gigabytes / large.dofs:.2f} kB a DOF.")


def built_in() -> None:
    """The peers' own preconditioners, which take too long on the large mesh."""
    job = keyed(100_000)
    bddc = in_process("NGSolve, BDDC", "with_ngsolve", job, FOLDER, "bddc")
    table("The keyed shaft", job, ours(job), bddc, in_process("scikit-fem, PyAMG", "with_skfem", job, FOLDER))


def others() -> None:
    for name, dofs in (
        ("tubular-shaft", 150_000),
        ("gearbox-final", 150_000),
        ("gate-wheel-3d", 130_000),
    ):
        case = fea.load_case(name)
        job = job_of(case.under(case.final_states[0]), dofs)
        own = ours(job)
        # A peer that needs many times our time has lost already.
        patience = max(40.0, 5 * own.seconds)
        table(name, job, own, *(calculix(job, FOLDER, solver, patience) for solver in (DIRECT, ITERATIVE)))


def quick() -> None:
    section = min(study(CASES / "keyed-section.toml") for _ in range(3))
    hand = min(whole_process("hand", "keyed-shaft-42") for _ in range(3))
    print(f"\nAs whole processes, a section study takes {section:.1f} s and `fea hand` {hand:.1f} s.")


def bandwidth() -> None:
    def quickest(work: Callable[[], object]) -> float:
        marks = [time.perf_counter(), *((work(), time.perf_counter())[1] for _ in range(8))]
        return float(np.diff(marks).min())

    job = keyed(700_000)
    mesh, elasticity = job.mesh, elasticity_of(job.case, job.mesh.bodies)
    matrix = tuned_stiffness(mesh, elasticity, len(mesh.cells), len(mesh.points))
    product = (matrix.data.nbytes + matrix.indices.nbytes) / quickest(lambda: multiply(matrix, mesh.points))
    with ThreadPoolExecutor(thread_count()) as pool:
        pieces = np.array_split(matrix.data.reshape(-1).view(np.int64), thread_count())
        reading = matrix.data.nbytes / quickest(lambda: list(pool.map(np.max, pieces)))
    print(f"\nA matrix product moves {product / 1e9:.0f} GB/s, and plain reading {reading / 1e9:.0f} GB/s.")


PARTS = {part.__name__: part for part in (quick, shaft, bandwidth, scaling, built_in, others)}

if __name__ == "__main__":
    try:
        (FOLDER / "small.pickle").write_bytes(pickle.dumps(keyed(100_000)))
        study(CASES / "keyed-section.toml")
        for name in sys.argv[1:] or PARTS:
            PARTS[name]()
    finally:
        shutil.rmtree(FOLDER)
    sys.exit(f"The answers differ: {'; '.join(disagreements)}" if disagreements else 0)
