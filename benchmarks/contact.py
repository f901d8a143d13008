"""Contact's speed beside an earlier release, and its independence of the solver's own choices.

python benchmarks/contact.py speed [COMMIT]    `keyed-joint` as whole processes; needs an idle machine
python benchmarks/contact.py choices [NAME]    a study with other penalties, and slave and master swapped
"""

import sys
import tempfile
from pathlib import Path
from unittest import mock

from releases import ROOT, checked_out, study

import fea
from fea.analysis import contact


def speed(commit: str = "1ff1e57") -> None:
    with tempfile.TemporaryDirectory() as name:
        old = checked_out(commit, Path(name))
        for source in (old, ROOT):  # compiles the kernels
            study(source, old / "cases" / "gate-wheel-3d.toml", "--set", "study.max_dofs=110000")
        print("| Code | Case file | Seconds | Share | Peak GB | DOF | Fillet, MPa |\n" + "|---" * 7 + "|")
        first = None
        for source, cases in ((old, old), (ROOT, old), (ROOT, ROOT)):
            run = study(source, cases / "cases" / "keyed-joint.toml")
            seconds, gigabytes, record = run.seconds, run.gigabytes, run.record
            first, fillet = first or seconds, record["quantities"]["fillet_von_mises"]
            which = " | ".join(commit if each is old else "This" for each in (source, cases))
            print(
                f"| {which} | {seconds:.0f} | {seconds / first:.2f} | {gigabytes:.1f} | "
                f"{record['mesh']['dofs']:,} | {fillet['value']:.0f} ± {fillet['error']:.0f} |",
                flush=True,
            )


def choices(name: str = "keyed-joint") -> None:
    case, sides, penalties = fea.load_case(name), contact.sides, contact.NEWTON.penalty
    variants = {
        "As it is": mock.patch.dict(penalties, {}),
        "A tenth of the penalty": mock.patch.dict(penalties, {d: each / 10 for d, each in penalties.items()}),
        "Ten times the penalty": mock.patch.dict(penalties, {d: each * 10 for d, each in penalties.items()}),
        "Slave and master swapped": mock.patch.object(contact, "sides", lambda *given: sides(*given)[::-1]),
    }
    print(f"| `{name}` | {' | '.join(f'`{each.name}`' for each in case.quantities)} |")
    print("|---" * (1 + len(case.quantities)) + "|")
    for title, variant in variants.items():
        with variant:
            found = fea.run(case).quantities.values()
        print(
            f"| {title} | {' | '.join(f'{each.value:.5g} ± {each.error:.2g}' for each in found)} |",
            flush=True,
        )


if __name__ == "__main__":
    {"speed": speed, "choices": choices}[sys.argv[1]](*sys.argv[2:])
