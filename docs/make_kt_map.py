"""Write docs/kt-map.md: each stress concentration fit beside a converged solution, over its range.

python docs/make_kt_map.py              every point
python docs/make_kt_map.py --points 1   the first point of each table, printed and not written
"""

import argparse
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

import fea
from fea.handbook.notches import Loading, nominal_stress

Tables = dict[str, Any]

DIAMETER = 40.0
LOADS = {
    "tension": {"type": "force", "value": [0, 0, 1e4]},
    "bending": {"type": "moment", "value": ["10 N*m", 0, 0]},
    "torsion": {"type": "torque", "value": "10 N*m"},
}
UNSAFE = -0.05

HEAD = """\
# Stress concentration fits against converged solutions

Each cell is a fit's factor and how far it lies from ours. **Bold** is unsafe: over 5 % too low. Brackets
mark a point outside the fit's stated range. Tension and bending compare the largest principal stress, and
torsion the largest shear, except at a cross hole, where it is the principal stress too.

`python docs/make_kt_map.py` writes this page. The shafts are solid, with ν = 0.3, and their ends are one
and a half diameters or more from the notch. The ± is the study's error band.
"""


def shoulder(ratio: float, radius: float) -> tuple[Tables, str]:
    """A shouldered shaft of D/d = `ratio` and r/d = `radius`, and its fillet's region."""
    large = {"diameter": ratio * DIAMETER, "length": 1.5 * ratio * DIAMETER}
    small = {"diameter": DIAMETER, "length": 2 * DIAMETER, "fillet_radius": radius * DIAMETER}
    return {"step": [large, small]}, "shoulder_1"


def groove(ratio: float, radius: float) -> tuple[Tables, str]:
    """A U-grooved shaft of D/d = `ratio` and r/d = `radius`, and its groove's region."""
    large = ratio * DIAMETER
    cut = {"z": 2 * large, "depth": (large - DIAMETER) / 2, "radius": radius * DIAMETER}
    return {"step": [{"diameter": large, "length": 4 * large}], "groove": [cut]}, "groove_1"


def hole(size: float) -> tuple[Tables, str]:
    """A shaft with a cross hole of hole/D = `size`, and the hole's region."""
    cut = {"z": 2 * DIAMETER, "diameter": size * DIAMETER}
    return {"step": [{"diameter": DIAMETER, "length": 4 * DIAMETER}], "hole": [cut]}, "hole_1"


def keyway(count: int, depth: float, radius: float) -> tuple[Tables, str]:
    """A shaft with keyways of t/d = `depth` and r/d = `radius`, and their fillets' region."""
    sizes = {"width": DIAMETER / 4, "depth": depth * DIAMETER, "fillet_radius": radius * DIAMETER}
    cut = {"start": 1.5 * DIAMETER, "length": 1.5 * DIAMETER, "count": count, **sizes}
    return {"step": [{"diameter": DIAMETER, "length": 4.5 * DIAMETER}], "keyway": [cut]}, "keyway_1_fillet"


@dataclass(frozen=True)
class Map:
    """One table of the page: a notch, a loading, the points to solve and the fits to compare."""

    title: str
    shape: Callable[..., tuple[Tables, str]]
    loading: Loading
    model: str
    columns: tuple[str, ...]
    points: tuple[tuple[float, ...], ...]
    fits: tuple[str, ...]
    remark: str = ""


def maps() -> Iterator[Map]:
    """Every table of the page."""
    ratios, grid = ("D/d", "r/d"), tuple(product((1.1, 1.5, 2.5), (0.01, 0.04, 0.15)))
    for loading in ("tension", "torsion", "bending"):
        model, points = (
            ("solid", ((1.5, 0.15), (1.5, 0.04))) if loading == "bending" else ("axisymmetric", grid)
        )
        fits = (f"tipton.shoulder_{loading}", f"peterson.shoulder_{loading}")
        yield Map(f"Shoulder in {loading}", shoulder, loading, model, ratios, points, fits)
        yield Map(
            f"U-groove in {loading}", groove, loading, model, ratios, points, (f"peterson.groove_{loading}",)
        )
    for loading in ("tension", "torsion", "bending"):
        fits = (f"peterson.cross_hole_{loading}",)
        yield Map(f"Cross hole in {loading}", hole, loading, "solid", ("hole/D",), ((0.25,), (0.1,)), fits)
    slots = ("Keyways", "t/d", "r/d")
    remark = (
        "b/d = 1/4. The depth t is from the top of the circle; t/d = 0.141 is the chart's 1/8 at the wall."
    )
    points = tuple(product((1, 2), (0.11, 0.141), (0.005, 0.01, 0.02)))
    fits = ("peterson.keyseat_torsion", "le.keyseat_torsion")
    yield Map("Keyway in torsion", keyway, "torsion", "section", slots, points, fits, remark)
    fits = ("peterson.keyseat_bending", "le.keyseat_bending")
    yield Map("Keyway in bending", keyway, "bending", "solid", slots, ((1, 0.141, 0.02),), fits, remark)


def row(table: Map, point: tuple[float, ...]) -> str:
    """Solve one point. Returns its Markdown row: the converged Kt, and each fit beside it."""
    part, region = table.shape(*point)
    field = "max_shear" if table.loading == "torsion" and table.shape is not hole else "principal_1"
    case = fea.Case(
        part={"type": "shaft", **part},
        material={"name": "steel"},
        support=[{"type": "fixed", "on": "end_a"}],
        load=[{"on": "end_b", **LOADS[table.loading]}],
        quantity=[{"name": "peak", "field": field, "on": region, "expect": list(table.fits)}],
        study={"model": table.model, "tolerance": "2 %" if table.model == "solid" else "0.5 %"},
    )
    peak, nominal = fea.run(case).quantities["peak"], nominal_stress(table.loading, 1e4, DIAMETER).value
    if peak.value is None or peak.error is None:
        raise SystemExit(f"{table.title} at {point} is {peak.status}.")
    status = "" if peak.status == "converged" else f", {peak.status}"
    cells = [
        *(f"{value:g}" for value in point),
        f"{peak.value / nominal:.3f} ± {peak.error / nominal:.3f}{status}",
    ]
    for check in peak.checks:
        gap = check.expected / peak.value - 1
        cell = f"{check.expected / nominal:.2f}, {100 * gap:+.0f} %".replace("-", "−")
        cell = f"({cell})" if check.verdict == "outside_range" else cell
        cells.append(f"**{cell}**" if gap < UNSAFE else cell)
    print(table.title, *cells, file=sys.stderr, flush=True)
    return f"| {' | '.join(cells)} |"


def main() -> None:
    """Solve the points asked for, and write or print the page."""
    parser = argparse.ArgumentParser(description="Map each stress concentration fit against our values.")
    parser.add_argument("--points", type=int, help="print only this many points of each table")
    parser.add_argument("--only", default="", help="print only the tables whose title has this text")
    parser.add_argument("--jobs", type=int, default=2, help="points solved at once")
    asked = parser.parse_args()
    tables = [table for table in maps() if asked.only.lower() in table.title.lower()]
    tables.sort(key=lambda table: (shoulder, groove, hole, keyway).index(table.shape))
    with ProcessPoolExecutor(asked.jobs) as pool:
        rows = [
            [pool.submit(row, table, point) for point in table.points[: asked.points]] for table in tables
        ]
        lines = [HEAD]
        for table, pending in zip(tables, rows, strict=True):
            heads = [*table.columns, "Converged", *(f"`{fit}`" for fit in table.fits)]
            lines += [f"## {table.title}\n", f"The `{table.model}` model. {table.remark}".strip() + "\n"]
            lines += [
                f"| {' | '.join(heads)} |",
                "|---" * len(heads) + "|",
                *(one.result() for one in pending),
                "",
            ]
    if asked.points or asked.only:
        print("\n".join(lines))
    else:
        Path(__file__).with_name("kt-map.md").write_text("\n".join(lines), encoding="utf-8")


if __name__ == "__main__":
    main()
