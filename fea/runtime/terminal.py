"""The command's streams and exit codes: results on standard output, all else on standard error."""

import errno
import json
import os
import re
import sys
import time
import traceback
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, redirect_stdout
from typing import TYPE_CHECKING, Literal, TextIO

from fea.errors import InputError
from fea.runtime.messages import explain, visible
from fea.runtime.progress import live_line, plain_lines
from fea.runtime.stages import stage

if TYPE_CHECKING:
    from rich.console import Console

FAULTY, BAD_INPUT, FAILED, INTERRUPTED = 1, 2, 3, 130


def say(text: str) -> None:
    """A line on standard error."""
    _write(sys.stderr, visible(text) + "\n")


def warn(warnings: Iterable[str]) -> None:
    """A `Warning:` line on standard error for each text."""
    for text in warnings:
        say(f"Warning: {text}")


def print_json(text: str) -> None:
    """Write JSON on standard output in plain ASCII, which every terminal and pipe carries unchanged."""
    _write(sys.stdout, re.sub(r"[^\x00-\x7e]", lambda match: json.dumps(match[0])[1:-1], text) + "\n")


def print_text(text: str) -> None:
    """Write the text on standard output as it is."""
    _write(sys.stdout, text)


def print_rich(draw: Callable[["Console"], None]) -> None:
    """Write on standard output what `draw` prints on a Rich console, with markup off."""
    from rich.console import Console

    # An old Windows console would show the captured colour codes as text.
    colours: Literal["auto"] | None = None if Console().legacy_windows else "auto"
    console = Console(markup=False, emoji=False, highlight=False, color_system=colours, legacy_windows=False)
    with console.capture() as capture:
        draw(console)
    _write(sys.stdout, re.sub(r"(?m) +$", "", capture.get()))


@contextmanager
def progress(doing: str, started: float | None = None) -> Iterator[Callable[[str], None]]:
    """Show messages and stages: on one live line on a terminal, and as plain lines elsewhere.

    `doing` is the stage when no other is open. Time counts from `started`, a `time.monotonic()`, or from now.
    Whatever else is printed joins the progress on standard error.
    """
    started = time.monotonic() if started is None else started
    is_live = sys.stderr.isatty() and os.environ.get("TERM") != "dumb"
    display = live_line(started) if is_live else plain_lines(say, started)
    with redirect_stdout(sys.stderr), stage(doing), display as show:
        yield show


@contextmanager
def failures(subject: object = "") -> Iterator[None]:
    """End with a message that names the subject, and with the exit code that fits."""
    try:
        yield
    except KeyboardInterrupt:
        say("Interrupted.")
        raise SystemExit(INTERRUPTED) from None
    except Exception as error:
        if os.environ.get("FEA_TRACEBACK"):
            traceback.print_exc()
        text = explain(error)
        is_named = text.startswith((str(subject), f"part.file: '{subject}'"))
        say(f"Error: {text}" if is_named else f"Error: {subject}: {text}")
        raise SystemExit(BAD_INPUT if isinstance(error, InputError) else FAILED) from None


def tolerate_encodings() -> None:
    """A sign that the terminal lacks is spelled out. On Windows, redirected output is UTF-8."""
    is_code_page = sys.platform == "win32" and not os.environ.get("PYTHONIOENCODING")
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(encoding="utf-8" if is_code_page else None, errors="namereplace")


def _write(stream: TextIO, text: str) -> None:
    """A reader that has gone, as `head` does, must not stop the work or change its exit code."""
    try:
        stream.write(text)
        stream.flush()
    except OSError as error:
        if error.errno not in (errno.EPIPE, errno.EINVAL):  # the second is Windows' broken pipe
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
