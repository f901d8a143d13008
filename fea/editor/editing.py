"""One case file that is open in the editor, with its part and its last run."""

from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fea.case.reading import part_from_table
from fea.case.schema import PartFile
from fea.editor.case_file import CaseFile, revision_of
from fea.editor.changes import Change, changed
from fea.editor.document import tables_of
from fea.editor.forms import entries_of
from fea.editor.part import OpenPart
from fea.editor.review import Review
from fea.editor.running import Run
from fea.errors import AnalysisError, InputError

if TYPE_CHECKING:
    from fea.editor.outcome import Outcome


class Editing:
    """All that the page shows follows from the files on disk, which `refresh` reads. Close it after use."""

    def __init__(self, path: Path) -> None:
        self.file = CaseFile(path)
        self.part: OpenPart | None = None
        self.review: Review | None = None
        """None while the file cannot be read."""
        self.run: Run | None = None
        self.text = self.revision = self.part_revision = ""
        self.fault = ""
        """Why the file cannot be read, or why its run failed."""
        self.part_error: InputError | AnalysisError | None = None
        self._made: set[str] = set()
        self._outcome: Outcome | None = None

    def close(self) -> None:
        """Stop the run, and release the part."""
        if self.run:
            self.run.stop()
        if self.part:
            self.part.close()

    def refresh(self) -> None:
        """Follow the case file and the part's file, if either has changed."""
        try:
            self.text = self.file.read()
            tables = tables_of(self.text)
        except InputError as error:
            self.fault, self.review = f"{self.file.path.name} {error}", None
            self.revision = revision_of(self.fault)
            return
        self.open_part(tables)
        revision = revision_of(self.text, self.part_revision)
        failure = (
            self.run.message
            if self.run and self.run.status == "failed" and self.run.revision == revision
            else ""
        )
        if (revision, failure) != (self.revision, self.fault):
            self.review = Review(self.file.path, tables, self.part)
            self.revision, self.fault = revision, failure
            for message in filter(None, (str(self.part_error or ""), failure)):
                self.review.note(message)

    def open_part(self, tables: dict[str, Any]) -> None:
        """Open the part that these tables state, unless it is open. If that fails, `part_error` says why."""
        stated, part = entries_of(tables, "part").get(("part",), {}), None
        with suppress(InputError):  # the review reports it
            part = part_from_table(stated, self.file.path.parent)
        facts = part.file.stat() if isinstance(part, PartFile) and part.file.is_file() else None
        revision = revision_of(part, facts and (facts.st_mtime_ns, facts.st_size))
        if revision != self.part_revision:
            if self.part:
                self.part.close()
            self.part, self.part_error, self.part_revision = None, None, revision
            try:
                self.part = OpenPart(part) if part else None
            except (InputError, AnalysisError) as error:
                self.part_error = error

    def apply(self, change: Change) -> None:
        """Make a change, and save it. Raises InputError if it cannot be made as the user meant it."""
        self.refresh()
        if change.action == "undo":
            self.file.undo()
        elif not self.review:
            raise InputError(f"The change is not saved: {self.fault}")
        elif change.faces and change.part != self.part_revision:
            raise InputError("The part has changed on disk. Pick the faces again.")
        else:
            self.file.replace(self.text, changed(self.text, change, self.review, self.part, self._made))

    def start(self) -> None:
        """Run the case as it is on disk, unless a run is under way."""
        self.refresh()
        if not (self.run and self.run.status == "running"):
            path = self.file.path
            self.run, self._outcome = Run(path, path.parent / "results" / path.stem, self.revision), None

    @property
    def outcome(self) -> "Outcome":
        """The last run's result. Raises InputError if there is none."""
        from fea.editor.outcome import Outcome

        if not (self.run and self.run.status == "solved"):
            raise InputError("There is no result yet. Run the case.")
        self._outcome = self._outcome or Outcome(self.run.folder)
        return self._outcome
