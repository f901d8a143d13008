"""Does the printed band hold the true answer? Run: python benchmarks/calibrate.py

It studies seeded problems with independent answers, prints the share of bands that hold, and exits 1 when
a target is missed. The estimator was tuned on seeds below 26000, so judge it on later ones.
"""

import argparse
import json
import os
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing
from dataclasses import asdict, dataclass
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import numpy as np
from calibration.modes import FAMILIES as MODES
from calibration.more import FAMILIES as MORE
from calibration.sample import problem

import fea
from fea.convergence.first_mesh import first_sizing
from fea.importers.opening import open_source

_ROUNDING = 1e-5  # an answer this exact says nothing about how tight a band is


@dataclass(frozen=True)
class Trial:
    """One quantity of one problem. Errors and bands are shares of the true value."""

    problem: str
    quantity: str
    group: str
    status: str
    singular: bool
    error: float | None = None
    band: float | None = None
    known_to: float = 0.0

    @property
    def miss(self) -> float:
        """The error that the reference's own uncertainty does not explain, in bands."""
        assert self.error is not None and self.band
        return max(abs(self.error) - self.known_to, 0.0) / self.band


def study(seed: int, more: bool = False, modes: bool = False) -> list[Trial]:
    families = MODES if modes else MORE if more else ()
    known, coarseness = problem(seed, families) if families else problem(seed)
    model = known.case.study.model
    group = ("3D" if model == "solid" else "2D") + (" contact" if known.case.contacts else "")
    group = families[seed % len(families)].__name__.strip("_") if families else group
    try:
        with closing(open_source(known.case)) as source:
            first = coarseness * first_sizing(known.case, source).largest
        found = fea.run(known.with_study(first_size=first).case).quantities
    except (fea.AnalysisError, fea.InputError) as error:
        return [Trial(known.name, str(error), group, "failed", False)]
    trials = [Trial(known.name, name, group, found[name].status, True) for name in known.exponents]
    for name, exact in known.exact.items():
        value, band = found[name].value, found[name].error
        shares = (None, None) if value is None else (value / exact - 1, band / abs(exact))
        trials.append(Trial(known.name, name, group, found[name].status, False, *shares, known.known_to))
    return trials


def figures(trials: list[Trial]) -> tuple[int, float, float, float]:
    """The count, the share held, the worst error in bands, and the median of band over error."""
    banded = [trial for trial in trials if trial.band]
    misses = np.array([trial.miss for trial in banded])
    # Only a reference that is much surer than the band can show how tight the band is.
    sure = [trial for trial in banded if trial.band > max(5 * trial.known_to, _ROUNDING)]
    widths = [trial.band / max(abs(trial.error), 1e-12) for trial in sure]
    return len(banded), float((misses <= 1).mean()), float(misses.max()), float(np.median(widths or [np.nan]))


def report(trials: list[Trial]) -> bool:
    print("| Problems | Bands | Hold the truth | Worst error, in bands | Median band ÷ error |")
    print("|---|---|---|---|---|")
    for group in (*sorted({trial.group for trial in trials if trial.band}), "All"):
        count, held, worst, width = figures([trial for trial in trials if group in ("All", trial.group)])
        print(f"| {group} | {count} | {held:.1%} | {worst:.2f} | {width:.1f} |")
    wrong = [t for t in trials if t.status != ("singular" if t.singular else "converged")]
    singular = sum(trial.singular for trial in trials)
    print(f"\n{singular} singular peaks; {len(wrong)} quantities have another status than is due")
    for trial in wrong:
        print(f"{trial.problem}: {trial.quantity} is {trial.status}")
    for trial in (trial for trial in trials if trial.band and trial.miss > 1):
        print(
            f"{trial.problem}: {trial.quantity} is off by {trial.error:+.3%}, with a band of {trial.band:.3%}"
        )
    return held >= 0.98 and worst <= 2 and width <= 4 and all(t.status == "unconverged" for t in wrong)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=600)
    parser.add_argument("--first-seed", type=int, default=26000)
    parser.add_argument("--jobs", type=int, default=min(os.cpu_count() or 1, 4))
    parser.add_argument("--out", type=Path, help="a JSON file for every trial")
    parser.add_argument(
        "--more", action="store_true", help="weld stresses, depths, governing_stress, friction and duty"
    )
    parser.add_argument("--modes", action="store_true", help="frequencies and buckling factors")
    arguments, start, trials = parser.parse_args(), time.monotonic(), []
    os.environ["FEA_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"
    with ProcessPoolExecutor(arguments.jobs, get_context("spawn")) as pool:
        seeds = range(arguments.first_seed, arguments.first_seed + arguments.count)
        for found in pool.map(partial(study, more=arguments.more, modes=arguments.modes), seeds):
            trials += found
            misses = " ".join(f"{trial.miss:.2f}" if trial.band else trial.status for trial in found)
            print(
                f"{time.monotonic() - start:5.0f} s  {found[0].problem}  {misses}",
                file=sys.stderr,
                flush=True,
            )
    if arguments.out:
        arguments.out.write_text(json.dumps([asdict(trial) for trial in trials], indent=1))
    return 0 if report(trials) else 1


if __name__ == "__main__":
    sys.exit(main())
