"""Each built-in 3D case beside CalculiX, on one mesh. Run: python benchmarks/cross_check.py [NAME ...]

The mesh is the whole part, as coarse as a study starts it. The differences are in displacement at the nodes.
"""

import sys
import tempfile
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np
from peers.calculix import DIRECT, calculix
from peers.jobs import Job

import fea
from fea.analysis.static import solve
from fea.case.reading import builtin_cases
from fea.fem.symmetry import usable_symmetry_planes
from fea.importers.opening import open_source

PATIENCE = 100  # seconds


def compare(name: str, case: fea.Case) -> str:
    with closing(open_source(case)) as source:
        sizing = replace(source.first_sizing("solid"), asked=frozenset())
        job = Job(
            case, source.mesh(sizing, "solid", usable_symmetry_planes(case, source.outline)), source.outline
        )
    ours = solve(job.mesh, case, job.outline)[None].displacement
    with tempfile.TemporaryDirectory() as folder:
        theirs = calculix(job, Path(folder), DIRECT, PATIENCE)
    if theirs.displacement is None:
        return f"| `{name}` | {job.dofs:,} | CalculiX had no answer after {theirs.seconds:.0f} s | |"
    apart, largest = np.linalg.norm(theirs.displacement - ours, axis=1), np.linalg.norm(ours, axis=1).max()
    worst, typical = apart.max() / largest, np.sqrt((apart**2).mean()) / largest
    return f"| `{name}` | {job.dofs:,} | {worst:.3%} | {typical:.3%} |"


print("| Case | DOF | Largest difference | Root mean square |\n|---|---|---|---|")
for name in sys.argv[1:] or [name for name in builtin_cases() if "sweep" not in name]:
    if (case := fea.load_case(name)).study.model == "solid":
        print(compare(name, case), flush=True)
