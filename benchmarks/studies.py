"""Whole studies beside an earlier commit, on its case files. Run: python benchmarks/studies.py [CASE ...]

Further case files, such as those of your own STEP parts, are timed too, and stay out of the mean.
It needs an idle machine, and exits 1 when a study does not repeat exactly.
"""

import argparse
import statistics
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from releases import ROOT, Run, checked_out, study

CASES = (
    "keyed-shaft-42",
    "tubular-shaft",
    "gate-wheel-390",
    "keyed-joint-wall",
    "hoist-shaft-s1",
    "meander-carrier",
    "gearbox-final",
)


def in_turn(work: Callable[[Path], Run], old: Path, repeats: int) -> tuple[list[Run], list[Run]]:
    """The two alternate, so that a slow spell of the machine falls on both."""
    runs = [work(source) for _ in range(repeats) for source in (old, ROOT)]
    return runs[::2], runs[1::2]


def seconds(runs: list[Run]) -> float:
    return statistics.median(run.seconds for run in runs)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", type=Path)
    parser.add_argument("--commit", default="e5246ca")
    parser.add_argument("--repeats", type=int, default=3)
    arguments, ratios, sound = parser.parse_args(), {}, True
    if arguments.repeats < 2:
        parser.error("--repeats must be 2 or more, to show that a study repeats")
    with tempfile.TemporaryDirectory() as folder:
        old = checked_out(arguments.commit, Path(folder))
        files = [old / "cases" / f"{name}.toml" for name in CASES]
        for case in (files[0], files[2], files[5]):  # compiles the kernels and the bytecode
            in_turn(partial(study, case=case), old, 1)
        print("| Case | Seconds then | Now | Times as fast | DOF then | Now | GB then | Now | Repeats |")
        print("|---" * 9 + "|")
        for case in (*files, *(path.resolve() for path in arguments.cases)):
            sides = then, now = in_turn(partial(study, case=case), old, arguments.repeats)
            ratios[case] = seconds(then) / seconds(now)
            memory = [max(run.gigabytes for run in runs) for runs in sides]
            same = all(run.record["quantities"] == now[0].record["quantities"] for run in now)
            sound &= same
            print(
                f"| `{case.stem}` | {seconds(then):.1f} | {seconds(now):.1f} | {ratios[case]:.2f} | "
                f"{then[0].record['mesh']['dofs']:,} | {now[0].record['mesh']['dofs']:,} | "
                f"{memory[0]:.2f} | {memory[1]:.2f} | {'Exactly' if same else '**No**'} |",
                flush=True,
            )
    mean = statistics.geometric_mean(ratios[case] for case in files)
    print(f"\nThe geometric mean of the {len(files)} built-in cases is {mean:.2f} times as fast.")
    return 0 if sound else 1


if __name__ == "__main__":
    sys.exit(main())
