"""What the case reader says of a case that may be half stated, set at the fields that it concerns."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from fea.cad.picking import check_unused
from fea.cad.selection import Selection, select
from fea.case.formatting import Units
from fea.case.keys import Route, route_towards
from fea.case.plausibility import plausibility_warnings
from fea.case.reading import load_case, read_as_typed
from fea.case.regions import Patch, Region
from fea.case.schema import Load, Study
from fea.case.values import Names, under
from fea.editor.document import REPEATED
from fea.editor.forms import PLACED, entries_of, form_of
from fea.editor.hints import table_class
from fea.editor.marks import Mark, mark_of
from fea.editor.part import OpenPart
from fea.errors import InputError


def units_of(tables: Mapping[str, Any]) -> Units:
    """The case's display units, or SI while those cannot be read."""
    with suppress(InputError, KeyError):
        return Units(read_as_typed({"units": entries_of(tables, "study")["study",]["units"]}, Study).units)
    return Units()


class Review:
    """The form, the regions and the marks of a case file.

    The reader stops at the first mistake, so each entry is also read by itself.
    """

    def __init__(self, file: Path, tables: Mapping[str, Any], part: OpenPart | None) -> None:
        self._tables, self._part, self.units = tables, part, units_of(tables)
        is_assembly = (
            bool(part and part.geometry.bodies[1:]) and "file" in entries_of(tables, "part")["part",]
        )
        self.form = form_of(tables, self.units.choice, is_assembly=is_assembly)
        self.regions: dict[str, Selection] = dict(part.geometry.regions) if part else {}
        """Those of whole faces, bodies and edges that can be picked as they are stated."""
        self.marks: list[Mark] = []
        self._patches: dict[str, Patch] = {}
        self._partial: dict[str, Selection] = {}
        self._read_regions()
        for kind in sorted(REPEATED):
            for route, entry in entries_of(tables, kind).items():
                self._read_entry(route, entry)
        try:
            case = load_case(file)
        except InputError as error:
            if not self.form.has_errors:
                self.note(str(error).removeprefix(f"{file}: "))
        else:
            for warning in plausibility_warnings(case, part.geometry.extent if part else None):
                self.note(warning, is_error=False)
        for warning in part.warnings if part else ():
            self.note(warning, is_error=False)

    def note(self, message: str, *, is_error: bool = True) -> None:
        """Set a message at the field whose dotted key it starts with, or else above the form."""
        node = self.form.at(route_towards(self._tables, message.partition(": ")[0]))
        if message not in (notes := node.errors if is_error else node.warnings):
            notes.append(message)

    @contextmanager
    def _noting(self, route: Route) -> Iterator[None]:
        try:
            with under(".".join(str(step + 1 if isinstance(step, int) else step) for step in route)):
                yield
        except InputError as error:
            self.note(str(error))

    def _read_regions(self) -> None:
        later: dict[Route, Region] = {}
        for route, entry in entries_of(self._tables, "region").items():
            with self._noting(route):
                if not (region := read_as_typed(entry, Region)).is_whole_faces:
                    later[route] = region
                elif self._part:
                    self.regions[self._unused(route)] = self._part.select(entry)
        # An edge or a patch is only made for a run. Until then it stands for the faces that it lies on.
        for route, region in later.items() if self._part else ():
            with self._noting(route):
                name, sides = self._unused(route), region.patch.on if region.patch else region.between
                found = select(self.regions | self._partial, sides or ())
                self._partial[name] = (
                    found
                    if region.patch
                    else Selection(edges=frozenset((face, face) for face in found.faces))
                )
                self._patches |= {name: region.patch} if region.patch else {}

    def _unused(self, route: Route) -> str:
        name = str(route[1]).strip().lower()
        try:
            check_unused(name, self.regions)
        except InputError as error:
            self.note(str(error))
        return name

    def _read_entry(self, route: Route, entry: Mapping[str, Any]) -> None:
        read, kind = None, str(route[0])
        with self._noting(route):
            read = read_as_typed(entry, table_class(kind))
        load = read if isinstance(read, Load) else None
        if self._part and kind in PLACED and (load or PLACED[kind] in entry):
            with self._noting((*route, PLACED[kind])):
                names = list(read_as_typed(entry.get(PLACED[kind], ()), Names))
                regions = self.regions | self._partial
                self.marks.append(
                    mark_of(self._part, route, names, regions, self._patches, entry, load, self.units)
                )
