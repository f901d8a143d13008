"""An Abaqus or CalculiX deck as keywords with their data, with its included files in place."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from fea.arrays import Floats, Ints
from fea.errors import InputError
from fea.importers.reading import LARGEST_MESH, content_of, decoded

_MOST_FILES = 1000
_KEYWORD = re.compile(r"^[ \t]*\*((?:.*,[ \t]*\n(?=[ \t]*[A-Za-z][\w ]*=))*.*)\n?", re.MULTILINE)


@dataclass(frozen=True)
class Card:
    """A keyword block: the keyword line's parameters, and the data lines below it."""

    keyword: str
    """In capitals, without spaces, as are the options' keys."""
    options: dict[str, str]
    data: str

    def name(self, key: str) -> str:
        """A parameter's value in lower case, or an empty string."""
        return self.options.get(key, "").lower()

    def rows(self) -> list[list[str]]:
        """The entries of each data line, in lower case."""
        lines = (line.strip().rstrip(",") for line in self.data.lower().split("\n"))
        return [[entry.strip().replace('"', "") for entry in line.split(",")] for line in lines if line]

    def integers(self) -> Ints:
        """Every entry as an integer, however they are broken into lines."""
        text = self.data.replace(",", " ").strip()
        return np.fromstring(text, dtype=np.int64, sep=" ")

    def table(self, columns: int) -> Floats:
        """What is left out of a line is zero. Fortran's `1.d3` is a number."""
        rows = replace(self, data=self.data.lower().replace("d", "e")).rows()
        full = [[float(entry or 0) for entry in row[:columns]] + [0.0] * (columns - len(row)) for row in rows]
        return np.array(full).reshape(-1, columns)


def cards_of(path: Path, content: bytes) -> Iterator[Card]:
    """The deck's keyword blocks in order, without comments, and with included files in place."""
    return _split(_Includes(path).expand(content, (path.resolve(),)))


def _split(text: str) -> Iterator[Card]:
    pieces = _KEYWORD.split(text)
    for line, data in zip(pieces[1::2], pieces[2::2], strict=True):
        keyword, *entries = re.findall(r'(?:"[^"]*"|[^,])+', line) or [""]
        pairs = (entry.partition("=") for entry in entries)
        yield Card(
            _squeezed(keyword), {_squeezed(key): value.strip().strip('"') for key, _, value in pairs}, data
        )


def _squeezed(word: str) -> str:
    return "".join(word.split()).upper()


class _Includes:
    """A deck reads only files in its own folder or below, so one from elsewhere cannot pry."""

    def __init__(self, path: Path) -> None:
        self._folder, self._bytes, self._files = path.resolve().parent, 0, 0

    def expand(self, content: bytes, within: tuple[Path, ...]) -> str:
        self._bytes, self._files = self._bytes + len(content), self._files + 1
        if self._bytes > LARGEST_MESH or self._files > _MOST_FILES:
            raise InputError(
                f"includes over {LARGEST_MESH // 10**6} MB or {_MOST_FILES} files. Give the mesh alone."
            )
        text = content.decode("utf-16") if content[:2] in (b"\xff\xfe", b"\xfe\xff") else decoded(content)
        text = re.sub(r"(?m)^[ \t]*\*\*.*\n?", "", text.replace("\r\n", "\n").replace("\r", "\n"))
        return _KEYWORD.sub(lambda line: self._in_place(line[0], within), text)

    def _in_place(self, line: str, within: tuple[Path, ...]) -> str:
        card = next(_split(line))
        if card.keyword not in ("INCLUDE", "NODE", "ELEMENT", "NSET", "ELSET") or "INPUT" not in card.options:
            return line
        name = card.options["INPUT"].replace("\\", "/")
        places = [(folder / name).resolve() for folder in (self._folder, within[-1].parent)]
        path = next((place for place in places if place.exists()), places[0])
        if not path.is_relative_to(self._folder):
            raise InputError(f"includes {name!r}, which is outside its folder. Move that file beside it.")
        if path in within or len(within) > 20:
            raise InputError(f"includes {name!r} within itself, or over 20 deep. Remove that *INCLUDE.")
        try:
            content = content_of(path, LARGEST_MESH) if not path.is_file() or path.stat().st_size else b""
        except InputError as error:
            raise InputError(f"includes {name!r}, which {error}") from None
        heading = "" if card.keyword == "INCLUDE" else line.rstrip("\n") + "\n"
        return heading + self.expand(content, (*within, path)) + "\n"
