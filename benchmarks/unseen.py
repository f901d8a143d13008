"""Does the band hold on solids that have no closed form? Run: python benchmarks/unseen.py [CASE ...]

Each seeded solid, and each case file given, is studied at 5 % and at 2 %, and held against its own study at
0.5 %. With --confirm, NGSolve checks the first few of those. It exits 1 when a target is missed.
"""

import argparse
import json
import math
import os
import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import asdict
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import numpy as np
from calibrate import Trial, report
from calibration import high_order
from calibration.unseen import FAMILIES

import fea
from fea.assessment.entries import QuantityResult
from fea.case.schema import Case, Study

_LOOSE, _TIGHT, _MOST_DOFS = (0.05, 0.02), 0.005, 1_200_000


def trials_of(job: int | Path, confirmed: range) -> list[Trial]:
    """A seed's or a file's loose values, each against the tight one."""
    if isinstance(job, Path):
        name, group, case = job.stem, "real CAD", fea.load_case(job)
    else:
        family = FAMILIES[job % len(FAMILIES)]
        group, case = family.__name__.replace("_", " "), family(np.random.default_rng(job))
        name = f"{group} {job}"
    tight, trials = _studied(case, _TIGHT), []
    for tolerance in _LOOSE:
        for key, one in _studied(case, tolerance).items():
            true = tight.get(key)
            # A reference that ran out of DOF counts only while it is much the surer of the two.
            if true and true.value and (true.status == "converged" or true.error < (one.error or 0) / 2):
                trials.append(_trial(f"{name} at {tolerance:.0%}", key, group, one, true))
    for key, value in high_order.values(case, tight).items() if job in confirmed else ():
        ours = tight[key]
        print(f"{name}: {key} is {ours.value:.5g} ± {ours.error:.2g}, and NGSolve's {value:.5g}", flush=True)
    return trials


def _studied(case: Case, tolerance: float) -> dict[str, QuantityResult]:
    study = Study(**vars(case.study) | {"tolerance": tolerance, "max_dofs": _MOST_DOFS})
    return dict(fea.run(case.model_copy(update={"study": study})).quantities)


def _trial(name: str, key: str, group: str, one: QuantityResult, true: QuantityResult) -> Trial:
    """The two bands add as squares, since the two studies have meshes of their own."""
    if one.value is None:
        return Trial(name, key, group, one.status, False)
    band, other = one.error / abs(true.value), true.error / abs(true.value)
    error = one.value / true.value - 1
    return Trial(name, key, group, one.status, False, error, band, math.hypot(band, other) - band)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", type=Path)
    parser.add_argument("--count", type=int, default=35)
    parser.add_argument("--first-seed", type=int, default=700)
    parser.add_argument("--confirm", type=int, default=0, metavar="COUNT")
    parser.add_argument("--jobs", type=int, default=min(os.cpu_count() or 1, 4))
    parser.add_argument("--out", type=Path, help="a JSON file for every trial")
    arguments, trials = parser.parse_args(), []
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.count)
    os.environ["FEA_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"
    with ProcessPoolExecutor(arguments.jobs, get_context("spawn")) as pool:
        jobs = [*arguments.cases, *seeds]
        for job, found in zip(
            jobs, pool.map(partial(trials_of, confirmed=seeds[: arguments.confirm]), jobs), strict=True
        ):
            print(job, *(f"{trial.miss:.2f}" for trial in found if trial.band), file=sys.stderr, flush=True)
            trials += found
    if arguments.out:
        arguments.out.write_text(json.dumps([asdict(trial) for trial in trials], indent=1))
    return 0 if report(trials) else 1


if __name__ == "__main__":
    sys.exit(main())
