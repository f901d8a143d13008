"""Make docs/gallery.md and docs/pictures: `python docs/make_gallery.py --results FOLDER`."""

import argparse
import io
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from PIL import Image

import fea
from fea.case.reading import builtin_cases
from fea.errors import AnalysisError, InputError
from fea.report.shots import close_ups, contact_views
from fea.viz.render.child import in_child
from fea.viz.render.jobs import render_images
from fea.viz.scene.compose import View, compose
from fea.viz.scene.stage import Stage

DOCS = Path(__file__).resolve().parent
PICTURES = DOCS / "pictures"
MOST_BYTES = 150_000
README_CASE = "keyed-shaft-42"
# The case whose part stands for each type.
PARTS = {
    "tubular_shaft": "tubular-shaft",
    "keyed_shaft": "keyed-shaft-42",
    "keyed_joint": "keyed-joint",
    "shaft": "hoist-shaft-s2",
    "wheel_on_rail": "gate-wheel-3d",
    "meander_carrier": "meander-carrier",
    "gearbox_housing": "gearbox-final",
    "flat_bar": "stepped-flat-bar",
    "pin_in_lug": "pin-in-lug",
    "press_fit": "press-fit",
    "bolted_flange": "bolted-flange",
    "disc": "spinning-disc",
    "revolved": "dished-cover",
    "extruded": "c-frame",
}
# Changes by which every region of a part can be seen.
SHOWN: dict[str, dict[str, object]] = {
    "tubular_shaft": {"part.length": "500 mm"},
    "flat_bar": {
        "part.hole": [{"x": 25, "diameter": 16}],
        "part.slot": [{"x": 75, "length": 40, "width": 12}],
        "part.notch": [{"x": 185, "depth": 8, "radius": 4}],
    },
    "pin_in_lug": {"part.pin_length": "30 mm"},
    "press_fit": {"part.length": "130 mm", "part.bore_diameter": "20 mm"},
}
OPENING = """# Gallery

The built-in cases. `fea run NAME` solves one and writes its [report](results.md#the-report), which has these
pictures and more. A label with ± is a converged value. Magenta marks a stress singularity, off the scale.

`python docs/make_gallery.py` makes this page and the manual's pictures of results and regions.
`--results FOLDER` keeps the results there and reuses them.
"""


def main() -> int:
    """Draw the pictures asked for, and write the page. Returns the exit code."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--results", type=Path, default=Path("results"), help="holds a folder for each case")
    parser.add_argument("--skip-missing", action="store_true", help="solve nothing")
    parser.add_argument("--only", nargs="*", metavar="NAME", help="draw these cases and part types alone")
    options = parser.parse_args()
    cases = {name: fea.load_case(name) for name in builtin_cases()}
    solved = [name for name, case in cases.items() if not case.sweep]
    names = [*solved, *PARTS] if options.only is None else options.only
    if unknown := set(names) - {*solved, *PARTS}:
        parser.error(f"no case or part type to draw is called {', '.join(sorted(unknown))}")

    PICTURES.mkdir(exist_ok=True)
    failed = False
    for name in names:
        folder = options.results / name
        try:
            if name in PARTS:
                draw_regions(name)
            elif (folder / "result.json").exists():
                draw_case(name, fea.load_result(folder))
            elif options.skip_missing:
                print(f"{name}: no result, skipped", flush=True)
                continue
            else:
                result = fea.run(cases[name])
                result.save(folder, report=False)
                draw_case(name, result)
            print(f"{name}: drawn", flush=True)
        except (AnalysisError, InputError) as error:
            print(f"{name}: {error}", file=sys.stderr)
            failed = True
    (DOCS / "gallery.md").write_text(page(cases), encoding="utf-8")
    return int(failed)


def draw_case(name: str, result: fea.Result) -> None:
    """The whole part, beside a close-up on its highest stress."""
    stage = Stage(result.record, result.field)
    whole = next((view for _, view in contact_views(stage)), View("von_mises"))
    detail = next((view for _, view in close_ups(stage)), View("displacement", deformed=True))
    if detail.close_up and not whole.hidden:
        whole = replace(whole, name=detail.name if detail.name != "contact_pressure" else whole.name)
    if name == README_CASE:  # a cut shows the fillet's shape
        detail = replace(detail, section=(2, None), edges=False)
    pictures = in_child(render_images, [compose(stage, whole), compose(stage, detail)], "PNG")
    sheet = side_by_side([Image.open(io.BytesIO(picture)) for picture in pictures])
    save(sheet, PICTURES / f"{name}.webp")
    if name == README_CASE:
        narrowed(sheet, 1500).save(PICTURES / "readme.png", optimize=True)


def draw_regions(part: str) -> None:
    """The labelled regions of a part type, as `fea inspect` draws them."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "regions.png"
        if warnings := fea.inspect(fea.load_case(PARTS[part], SHOWN.get(part))).picture(file):
            raise AnalysisError(" ".join(warnings))
        with Image.open(file) as sheet:
            save(sheet, PICTURES / f"regions-{part}.webp")


def side_by_side(images: Sequence[Image.Image]) -> Image.Image:
    """Images of one size, joined from left to right."""
    width, height = images[0].size
    sheet = Image.new("RGB", (len(images) * width, height), "white")
    for index, image in enumerate(images):
        sheet.paste(image, (index * width, 0))
    return sheet


def narrowed(image: Image.Image, width: int) -> Image.Image:
    """The image, scaled down to at most `width` pixels."""
    width = min(width, image.width)
    return image.resize((width, round(image.height * width / image.width)), Image.Resampling.LANCZOS)


def save(image: Image.Image, file: Path) -> None:
    """Write the image at the best quality that fits in `MOST_BYTES`."""
    image = narrowed(image, 1800)
    for quality in (85, 70, 50):
        image.save(file, quality=quality)
        if file.stat().st_size <= MOST_BYTES:
            return


def page(cases: dict[str, fea.Case]) -> str:
    """The text of gallery.md. A case that has no picture yet keeps its line."""
    sections = [OPENING]
    for name, case in cases.items():
        sections.append(f"## `{name}`\n\n{case.title}.")
        if case.sweep:
            sections[-1] += f" It is a [sweep](sweeps.md): `fea sweep {name}`."
        elif (PICTURES / f"{name}.webp").exists():
            sections[-1] += f"\n\n![{case.title}](pictures/{name}.webp)"
        sections[-1] += "\n"
    return "\n".join(sections)


if __name__ == "__main__":
    sys.exit(main())
