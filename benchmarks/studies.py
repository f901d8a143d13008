"""Whole studies beside an earlier commit, on its case files. Run: python benchmarks/studies.py [CASE ...]

With no case file it times the built-in solids that have no contact. It needs an idle machine, and exits 1
when a study does not repeat exactly.
"""

import argparse
import statistics
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from releases import ROOT, Run, checked_out, study

import fea
from fea.case.reading import builtin_cases


def plain_solids(old: Path) -> list[Path]:
    """That commit's built-in cases that are solid, with no contact and no sweep."""
    cases = {name: fea.load_case(name) for name in builtin_cases() if "sweep" not in name}
    names = [name for name, case in cases.items() if case.study.model == "solid" and not case.contacts]
    return [file for name in names if (file := old / "cases" / f"{name}.toml").exists()]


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
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE")
    arguments, ratios, sound = parser.parse_args(), {}, True
    more = [word for change in arguments.set for word in ("--set", change)]
    with tempfile.TemporaryDirectory() as folder:
        old = checked_out(arguments.commit, Path(folder))
        for name in ("keyed-shaft-42", "meander-carrier"):  # compiles the kernels and the bytecode
            in_turn(partial(study, case=old / "cases" / f"{name}.toml"), old, 1)
        print("| Case | Seconds then | Now | Times as fast | DOF then | Now | GB then | Now | Repeats |")
        print("|---" * 9 + "|")
        for case in [path.resolve() for path in arguments.cases] or plain_solids(old):
            sides = then, now = in_turn(partial(study, case=case, more=more), old, arguments.repeats)
            ratios[case] = seconds(then) / seconds(now)
            memory = [max(run.gigabytes for run in runs) for runs in sides]
            same = all(run.record["quantities"] == now[0].record["quantities"] for run in now)
            sound &= same
            repeats = "**No**" if not same else "Exactly" if len(now) > 1 else ""
            print(
                f"| `{case.stem}` | {seconds(then):.1f} | {seconds(now):.1f} | {ratios[case]:.2f} | "
                f"{then[0].record['mesh']['dofs']:,} | {now[0].record['mesh']['dofs']:,} | "
                f"{memory[0]:.2f} | {memory[1]:.2f} | {repeats} |",
                flush=True,
            )
    mean = statistics.geometric_mean(ratios.values())
    print(f"\nThe geometric mean of the {len(ratios)} cases is {mean:.2f} times as fast.")
    return 0 if sound else 1


if __name__ == "__main__":
    sys.exit(main())
