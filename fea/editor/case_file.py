"""The case file on disk. It is read anew for each change, and written whole."""

import hashlib
import os
from pathlib import Path

from fea.case.text import read_text
from fea.errors import InputError
from fea.results.store import write_whole


class CaseFile:
    """A case file, with the texts that this editor has replaced."""

    def __init__(self, path: Path) -> None:
        self.path = path.absolute()
        self._history: list[tuple[str, str]] = []

    def read(self) -> str:
        """Its text, with plain line ends."""
        return read_text(self.path)

    def replace(self, before: str, after: str) -> None:
        """Write `after` in place of the text `before`, which `undo` brings back."""
        if after != before:
            self._write(before, after)
            self._history.append((before, after))

    def can_undo(self, text: str) -> bool:
        """Whether this text is what the last change left. An undo would lose any later change on disk."""
        return bool(self._history) and self._history[-1][1] == text

    def undo(self) -> None:
        """Take back the last change."""
        if not self.can_undo(text := self.read()):
            raise InputError("Nothing can be undone without losing what was changed on disk.")
        self._write(text, self._history[-1][0])
        self._history.pop()

    def _write(self, before: str, after: str) -> None:
        """In UTF-8, with the line ends that it has."""
        file = self.path.resolve()
        if not os.access(file, os.W_OK):
            raise InputError(f"'{file.name}' is read-only, so the change is not saved. Make it writable.")
        ending = "\r\n" if b"\r" in file.read_bytes() else "\n"
        if self.read() != before:  # picking a region takes a moment
            raise InputError(
                f"'{file.name}' has just changed on disk, so the change is not saved. Make it again."
            )
        write_whole(file, after.replace("\n", ending).encode())


def revision_of(*pieces: object) -> str:
    """A short hash, which changes with any of these."""
    return hashlib.sha256(repr(pieces).encode()).hexdigest()[:12]
