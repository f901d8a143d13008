"""Each case in some folders, as a first run on one thread: its outcome, and its time over keyed-shaft-42's.

Run: python benchmarks/folder.py FOLDER_OR_CASE ... [--set study.tolerance=3%]
"""

import argparse
import json
import os
import signal
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil
from releases import ROOT


def run(case: str, out: Path, more: list[str], patience: float) -> tuple[float, float, dict | str]:
    """The seconds, the peak GB with Gmsh's process, and the result or else the last line printed."""
    out.mkdir(parents=True, exist_ok=True)
    command = [sys.executable, "-m", "fea", "run", case, "--json", "--no-report", "--out", str(out), *more]
    answer, log = out.with_suffix(".json"), out.with_suffix(".log")
    with answer.open("w") as stdout, log.open("w") as stderr:
        start, peak = time.perf_counter(), 0
        environment = {**os.environ, "FEA_THREADS": "1"}
        process = psutil.Popen(command, cwd=ROOT, env=environment, stdout=stdout, stderr=stderr)
        while process.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, sum(each.memory_info().rss for each in (process, *process.children())))
            if time.perf_counter() - start > patience:
                process.send_signal(signal.SIGINT)  # it keeps the meshes that it has finished
                process.wait()
            time.sleep(0.05)
        seconds = time.perf_counter() - start
    text = answer.read_text()
    return seconds, peak / 1e9, json.loads(text) if text else log.read_text().splitlines()[-1]


def outcome(result: dict) -> tuple[bool, str]:
    """Whether there is a converged stress to size the part by, and the stresses in words."""
    peak, structural = (result["quantities"].get(name) for name in ("governing_stress", "structural_stress"))
    if not peak:
        return False, "the case asks for its own quantities"

    def words(one: dict) -> str:
        if one["value"] is None:
            return one["status"]
        return f"{one['value']:.4g} ± {one['error']:.2g}" + (
            "" if one["status"] == "converged" else " unconverged"
        )

    on_rim = "on_rim" in peak["caution_codes"]
    needed = [peak, structural] if on_rim or structural else [peak]
    text = f"{'rim' if on_rim else 'peak'} {words(peak)}" + (
        f", structural {words(structural)}" if structural else ""
    )
    return all(one and one["status"] == "converged" for one in needed), text


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="+", type=Path)
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE")
    parser.add_argument("--patience", type=float, default=120, help="seconds after which a run is stopped")
    parser.add_argument("--out", type=Path, default=ROOT / "results", help="where the results are kept")
    arguments = parser.parse_args()
    out, more = arguments.out.absolute(), [word for change in arguments.set for word in ("--set", change)]
    cases = [case for path in arguments.paths for case in (sorted(path.glob("*.toml")) or [path])]

    peer = min(run("keyed-shaft-42", out / "keyed-shaft-42", [], 600)[0] for _ in range(2))
    print(f"keyed-shaft-42 takes {peer:.1f} s.\n")
    print("| Case | Usable | Stress, MPa | Meshes | DOF | Seconds | Ratio | GB |\n" + "|---" * 8 + "|")
    usable = 0
    for case in cases:
        seconds, gigabytes, result = run(str(case.absolute()), out / case.stem, more, arguments.patience)
        if isinstance(result, str):
            good, text, size = False, result, " | "
        else:
            good, text = outcome(result)
            meshes = max(len(one["history"]) for one in result["quantities"].values())
            size = f"{meshes} | {result['mesh']['dofs']:,}"
        usable += good
        print(
            f"| {case.stem} | {'yes' if good else 'no'} | {text} | {size} | {seconds:.0f} | "
            f"{seconds / peer:.1f} | {gigabytes:.1f} |",
            flush=True,
        )
    print(f"\n{usable} of {len(cases)} give a usable stress.")


if __name__ == "__main__":
    main()
