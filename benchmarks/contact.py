"""A study with other penalties, and slave and master swapped.

Run: python benchmarks/contact.py [CASE]
"""

import sys
from unittest import mock

import fea
from fea.analysis import contact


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
    choices(*sys.argv[1:])
