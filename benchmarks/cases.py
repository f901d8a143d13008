"""Each built-in case's time and memory, as a whole process. Run: python benchmarks/cases.py [NAME ...]"""

import argparse
import json
import sys
from pathlib import Path

from peers.jobs import timed

import fea
from fea.case.reading import builtin_cases

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("names", nargs="*", default=[name for name in builtin_cases() if "sweep" not in name])
parser.add_argument("--out", type=Path, default=Path("results"), help="where the results are kept")
arguments = parser.parse_args()

print("| Case | Tolerance | Meshes | DOF | Seconds | Peak GB | Converged |\n|---|---|---|---|---|---|---|")
for name in arguments.names:
    arguments.out.mkdir(parents=True, exist_ok=True)
    command = [sys.executable, "-m", "fea", "run", name, "--no-report", "--out", name]
    seconds, gigabytes, code = timed(command, arguments.out, log=f"{name}.txt")
    if code not in (0, 1):
        print(f"| `{name}` | failed: see {name}.txt | | | {seconds:.0f} | | |", flush=True)
        continue
    record = json.loads((arguments.out / name / "result.json").read_text())
    quantities = list(record["quantities"].values())
    done = f"{sum(each['status'] == 'converged' for each in quantities)} of {len(quantities)}"
    study = f"{100 * fea.load_case(name).study.tolerance:g} % | {len(quantities[0]['history'])}"
    print(
        f"| `{name}` | {study} | {record['mesh']['dofs']:,} | {seconds:.0f} | {gigabytes:.1f} | {done} |",
        flush=True,
    )
