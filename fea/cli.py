"""The `fea` command: a thin layer on the Python API."""

import gc
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, nullcontext, suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

import fea
from fea.errors import AnalysisError, InputError
from fea.runtime import terminal
from fea.runtime.stages import stage
from fea.runtime.terminal import FAILED, FAULTY, INTERRUPTED

if TYPE_CHECKING:
    from fea.case.schema import Case
    from fea.results.record import Record

app = typer.Typer(
    help="From a machine part's dimensions to a converged stress, checked against the handbook.",
    epilog="Start with: fea run keyed-shaft-42",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)

_LOADING = "reading the case"

CaseName = Annotated[str, Argument(metavar="CASE", help="A TOML case file, or a built-in case's name.")]
Settings = Annotated[
    list[str] | None,
    Option("--set", metavar="KEY=VALUE", help='Change a key of the case, as in part.diameter="50 mm".'),
]
AsJson = Annotated[bool, Option("--json", help="Print JSON alone on standard output.")]
Out = Annotated[Path | None, Option(metavar="DIR", help="Where to write. Default: results/NAME.")]
NoReport = Annotated[bool, Option("--no-report", help="Leave out report.html.")]
Details = Annotated[bool, Option("--details", help="Print all the rest after the summary.")]
Convergence = Annotated[
    bool, Option("--convergence", help="Print each mesh's value, and write convergence.csv.")
]
Folder = Annotated[Path, Argument(metavar="DIR", help="A folder that `fea run` wrote.")]


def _version(asked: bool) -> None:
    if asked:
        terminal.print_text(f"fea-verify {fea.__version__}\n")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, Option("--version", callback=_version, help="Show the version.")] = False,
) -> None:
    pass


@app.command()
def run(
    case: CaseName,
    out: Out = None,
    json: AsJson = False,
    no_report: NoReport = False,
    settings: Settings = None,
    details: Details = False,
    convergence: Convergence = False,
) -> None:
    """Converge each quantity, and compare it with its hand values."""
    started = time.monotonic()
    with terminal.failures(case):
        with terminal.progress("working on the study", started) as progress:
            with stage(_LOADING):
                from fea.results.store import CONVERGENCE, check_folder, check_ours

                stated, folder = _load(case, settings), _folder(out, case)
            check_folder(folder)
            if convergence:
                check_ours(folder / CONVERGENCE)
            if stated.sweep:
                terminal.say(
                    "This runs the one design as it is written. `fea sweep` runs all of its [sweep]."
                )
            with _picturing_faults(folder / "faulty-faces.png"):
                result = fea.run(stated, progress=progress)
        try:
            with terminal.progress("writing the result", started):
                result.save(folder, report=False)
        finally:  # on a full disk, the numbers are still shown
            _print_record(result.record, json=json, details=details, convergence=convergence)
        if convergence:
            _write_convergence(result.record, folder)
        if not no_report and not result.interrupted:
            with terminal.progress("drawing the report", started) as progress:
                progress("Drawing the report")
                warnings = result.write_report(folder)
            terminal.warn(warnings)
        more = "" if json or details else f". For more: fea show {folder} --details"
        terminal.say(f"Written in {folder}{more}")
    raise SystemExit(INTERRUPTED if result.interrupted else 0 if result.passed else FAULTY)


@app.command()
def show(
    folder: Folder, json: AsJson = False, details: Details = False, convergence: Convergence = False
) -> None:
    """Print a stored result again."""
    with terminal.failures():
        from fea.results.store import load_record

        record, folder = load_record(folder)
        _print_record(record, json=json, details=details, convergence=convergence)
        if convergence:
            _write_convergence(record, folder)
    raise SystemExit(0 if record.passed else FAULTY)


@app.command()
def hand(case: CaseName, json: AsJson = False, settings: Settings = None, details: Details = False) -> None:
    """The hand calculations alone, at once."""
    with terminal.failures(case):
        with terminal.progress("working the hand calculations"):
            from fea.assessment.by_hand import hand_verdict
            from fea.case.plausibility import plausibility_warnings
            from fea.handcalc import completed
            from fea.report.summary import print_hand_summary
            from fea.report.table import print_working

            stated = _load(case, settings)
            lines = fea.hand(stated)
            verdict = hand_verdict(completed(stated), lines)
        if json:
            from fea.results.store import hand_as_json

            terminal.print_json(hand_as_json(stated.title, lines, verdict))
        else:
            terminal.print_rich(lambda console: print_hand_summary(stated, lines, console))
            if details:
                terminal.print_rich(lambda console: print_working(lines, console, stated.study.units))
            elif lines:
                terminal.say("--details shows the working.")
        terminal.warn(plausibility_warnings(stated))
    raise SystemExit(FAULTY if verdict.faults else 0)


@app.command("list")
def list_(
    topic: Annotated[str | None, Argument(help="Only cases, parts, materials or formulas.")] = None,
    json: AsJson = False,
) -> None:
    """Built-in cases, parts, materials and formulas."""
    with terminal.failures():
        from fea.report.listing import built_in, listing_as_json, print_listing

        topics = built_in(topic)
        if json:
            terminal.print_json(listing_as_json(topics))
        else:
            terminal.print_rich(lambda console: print_listing(topics, console))


@app.command()
def new(
    name: Annotated[str, Argument(metavar="NAME", help="A part, a built-in case, or your own STEP file.")],
    out: Annotated[Path | None, Option(metavar="FILE", help="Default: NAME.toml. `-` prints it.")] = None,
) -> None:
    """Write a commented case file to start from."""
    with terminal.failures():
        from fea.case.template import template, write_new

        own = Path(name.strip())
        file = out or Path(f"{own.stem}.toml")
        if own.suffix and own.suffix.lower() != ".toml":
            with terminal.progress("inspecting the part"):
                from fea.report.new_case import new_case

                found = fea.inspect(own)
            terminal.warn(found.warnings)
            text = new_case(own, found.geometry, file.parent)
        else:
            text = template(name)
        if file == Path("-"):
            terminal.print_text(text)
        else:
            write_new(file, text)
            terminal.say(f"Wrote {file}. Edit it, then: fea run {file}")


@app.command()
def edit(
    subject: Annotated[
        str, Argument(metavar="CASE_OR_FILE", help="A case, a built-in part, or your own STEP file.")
    ],
    out: Annotated[Path | None, Option(metavar="FILE", help="A new case's file. Default: NAME.toml.")] = None,
    port: Annotated[int, Option(min=0, max=65535, metavar="N", help="Default: any that is free.")] = 0,
    no_browser: Annotated[bool, Option("--no-browser", help="Only print the page's address.")] = False,
) -> None:
    """State or change a case in the browser, by pointing at its part."""
    with terminal.failures(subject):
        with terminal.progress("opening the part"):
            from fea.editor.opening import open_editing
            from fea.editor.server import serve

            editing = open_editing(subject, out)

        def announce(address: str) -> None:
            terminal.say(f"Editing {editing.file.path}. Each change is saved at once. Ctrl-C ends it.")
            terminal.print_text(f"{address}\n")

        with closing(editing):
            serve(editing, port, announce, opens_browser=not no_browser)


@app.command()
def inspect(
    subject: Annotated[
        str, Argument(metavar="CASE_OR_FILE", help="A case, or a STEP, IGES, BREP or mesh file.")
    ],
    picture: Annotated[Path | None, Option(metavar="FILE", help="Default: results/NAME/regions.png.")] = None,
    no_picture: Annotated[bool, Option("--no-picture", help="Leave out the picture.")] = False,
    json: AsJson = False,
    settings: Settings = None,
) -> None:
    """A part's size, mass, bodies, faces and regions. No solve."""
    started = time.monotonic()
    with terminal.failures(subject):
        with terminal.progress("inspecting the part", started):
            from fea.results.store import picture_format

            file = picture or _folder(None, subject) / "regions.png"
            picture_format(file)
            found = fea.inspect(_load(subject, settings) if settings else subject)
        if json:
            terminal.print_json(found.as_json())
        else:
            terminal.print_rich(found.print)
        pictures = [] if no_picture else [("labelled picture", file, found.picture)]
        if pictures and found.joints:
            pictures.append(
                ("picture of the joints", file.with_stem(f"{file.stem}-joints"), found.picture_joints)
            )
        from concurrent.futures import ThreadPoolExecutor

        with terminal.progress("drawing the pictures", started), ThreadPoolExecutor() as pool:
            warnings = list(pool.map(lambda picture: picture[2](picture[1]), pictures))
        for (words, path, _), own in zip(pictures, warnings, strict=True):
            terminal.warn(own)
            if path.is_file():
                terminal.say(f"The {words} is {path}")


@app.command()
def view(
    folder: Folder,
    field: Annotated[
        str, Option(metavar="NAME", help="A stress, a displacement, another field, or a mode's quantity.")
    ] = "von_mises",
    deformed: Annotated[bool, Option("--deformed", help="Draw the deformed shape.")] = False,
    magnify: Annotated[float | None, Option(metavar="TIMES", help="Deformed, by this much.")] = None,
    edges: Annotated[bool, Option("--edges", help="Draw the elements.")] = False,
    section: Annotated[
        str | None, Option(metavar="PLANE", help='z cuts through the peak; "z = 90 mm" there.')
    ] = None,
    close_up: Annotated[
        str | None, Option(metavar="PLACE", help="peak, a quantity's name, or x,y,z.")
    ] = None,
    hide: Annotated[list[str] | None, Option(metavar="BODY", help="Leave out a body.")] = None,
    whole: Annotated[bool, Option("--whole", help="Extrude or revolve a 2D model.")] = False,
    markers: Annotated[bool, Option("--markers", help="Draw the supports and loads.")] = False,
    screenshot: Annotated[
        Path | None, Option(metavar="FILE", help="Write a .png or .jpg; no window.")
    ] = None,
) -> None:
    """Show a stored result in a window, or as a picture."""
    started = time.monotonic()
    with terminal.failures():
        with terminal.progress("reading the result", started):
            result = fea.load_result(folder)
        place: bool | str | list[str] = close_up or False
        if close_up and close_up not in result.quantities:
            point = close_up.strip("()[] ").split(";" if ";" in close_up else ",")
            place = point if len(point) > 1 else close_up.lower() == "peak" or close_up
        shape = deformed if magnify is None else magnify
        options = {"edges": edges, "section": section, "hide": hide or (), "whole": whole, "markers": markers}
        # A window stays open as long as the user likes, which is no progress.
        with terminal.progress("drawing the picture", started) if screenshot else nullcontext():
            result.plot(field, deformed=shape, close_up=place, screenshot=screenshot, **options)
        if screenshot:
            terminal.say(f"Wrote {screenshot}")


@app.command()
def sweep(
    case: CaseName,
    out: Out = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Join this Dask cluster.")] = None,
    workers: Annotated[int | None, Option(metavar="N", help="Default: as cores and memory allow.")] = None,
    json: AsJson = False,
    no_report: NoReport = False,
    settings: Settings = None,
) -> None:
    """Run every combination in the case's [sweep]."""
    with terminal.failures(case):
        from fea.sweeps.report import print_sweep
        from fea.sweeps.store import sweep_as_json

        stated, folder = _load(case, settings), _folder(out, case)
        with terminal.progress("solving the points") as progress:
            found = fea.sweep(
                stated, folder, scheduler=scheduler, workers=workers, report=not no_report, progress=progress
            )
        if json:
            terminal.print_json(sweep_as_json(found))
        else:
            terminal.print_rich(lambda console: print_sweep(found, console))
        terminal.say(f"Written in {folder}" + (". Run it again to go on." if found.interrupted else ""))
    solved = any(point.record for point in found.points)
    raise SystemExit(
        INTERRUPTED if found.interrupted else 0 if found.passed else FAULTY if solved else FAILED
    )


@app.command()
def design(
    case: CaseName,
    vary: Annotated[str, Option(metavar="KEY", help="A dotted key, such as part.diameter.")],
    between: Annotated[tuple[str, str], Option(metavar="LOW HIGH", help='Its range, as in "30 mm" "60 mm".')],
    out: Annotated[Path | None, Option(metavar="DIR", help="Default: results/NAME-design.")] = None,
    json: AsJson = False,
    no_report: NoReport = False,
    settings: Settings = None,
) -> None:
    """Find the value at which the case just meets its limits."""
    with terminal.failures(case):
        with terminal.progress("searching") as progress:
            from fea.sweeps.design_report import design_as_json, print_design

            stated, folder = _load(case, settings), out or Path(f"{_folder(None, case)}-design")
            found = fea.design(stated, vary, between, folder, report=not no_report, progress=progress)
        if json:
            terminal.print_json(design_as_json(found))
        else:
            terminal.print_rich(lambda console: print_design(found, console))
        terminal.say(f"Written in {folder}")
    raise SystemExit({"interrupted": INTERRUPTED, "none_pass": FAULTY}.get(found.status, 0))


@app.command()
def export(
    case: CaseName,
    file: Annotated[Path, Argument(metavar="FILE", help="Its ending picks the format.")],
    load_case: Annotated[str | None, Option(metavar="NAME", help="A deck of this load case alone.")] = None,
    settings: Settings = None,
) -> None:
    """Write a CalculiX deck (.inp), a mesh (.msh) or a .step."""
    with terminal.failures(case):
        with terminal.progress(f"making {file}") as progress:
            with stage(_LOADING):
                stated = _load(case, settings)
            progress(f"Making {file}")
            warnings = fea.export(stated, file, load_case=load_case)
        terminal.warn(warnings)
        terminal.say(f"Wrote {file}")


@app.command()
def verify(
    only: Annotated[list[str] | None, Argument(metavar="[NAME]...", help="Only these problems.")] = None,
    out: Out = None,
    json: AsJson = False,
    no_report: NoReport = False,
) -> None:
    """Run the verification suite: problems with known answers."""
    with terminal.failures():
        from fea.verify import run_suite

        folder = None if no_report else _folder(out, "verify")
        with terminal.progress("solving the problems") as progress:
            suite = run_suite(folder, only or (), progress)
        if json:
            terminal.print_json(suite.as_json())
        else:
            terminal.print_rich(suite.print)
        if folder:
            terminal.say(f"Written in {folder}")
    raise SystemExit(0 if suite.passed else FAULTY)


@contextmanager
def _picturing_faults(file: Path) -> Iterator[None]:
    """Draw the faces that keep a part from being meshed, and add the picture's name to the error."""
    try:
        yield
    except AnalysisError as error:
        from fea.meshing.fallbacks import UnmeshableError
        from fea.viz.regions import picture_faults

        if not isinstance(error, UnmeshableError) or not error.tessellation:
            raise
        with suppress(AnalysisError, InputError), stage("drawing the faulty faces"):
            picture_faults(error.tessellation, error.faces, file)
            error = AnalysisError(f"{error} The picture is {file}")
        raise error from None


def _print_record(record: "Record", *, json: bool, details: bool, convergence: bool) -> None:
    from fea.report.convergence import print_convergence
    from fea.report.summary import print_summary
    from fea.report.table import print_details
    from fea.results.store import as_json

    if json:
        terminal.print_json(as_json(record))
        terminal.warn(filter(None, (record.stopped, *record.warnings)))
        return
    for draw, is_asked in ((print_summary, True), (print_details, details), (print_convergence, convergence)):
        if is_asked:
            terminal.print_rich(partial(draw, record))


def _write_convergence(record: "Record", folder: Path) -> None:
    from fea.report.convergence import write_convergence

    terminal.say(f"Wrote {write_convergence(record, folder)}")


def _load(case: str, settings: list[str] | None) -> "Case":
    overrides = {}
    for setting in settings or ():
        key, equals, value = setting.partition("=")
        if not equals:
            raise InputError(f'--set {setting!r} has no value. Write it like --set part.diameter="50 mm".')
        overrides[key.strip()] = value
    stated = fea.load_case(case, overrides)
    if not Path(case).is_file() and Path(f"{case}.toml").is_file():
        terminal.warn([f"This is the built-in case, not your file. For that, give {case}.toml."])
    return stated


def _folder(out: Path | None, name: str) -> Path:
    return out or Path("results", Path(name).stem)


def main() -> None:
    """Run the command. It ends the process with an exit code of docs/commands.md."""
    terminal.tolerate_encodings()
    try:
        app(prog_name="fea")
    finally:
        gc.freeze()  # or Python sweeps all of numba's objects on its way out
