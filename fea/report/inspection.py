"""A part's size, mass, bodies, faces and regions, with no solve."""

import json
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from rich.console import Console
from rich.table import Table
from rich.text import Text

from fea.cad.axis import direction_words
from fea.cad.face import Face
from fea.cad.geometry import PartGeometry
from fea.cad.holes import Hole, holes_by_size
from fea.cad.round_faces import plain_axis
from fea.cad.selection import Selection
from fea.cad.tessellation import Tessellation
from fea.case.formatting import Units, figure
from fea.case.plausibility import LARGEST_PART, SMALLEST_PART, plausibility_warnings
from fea.case.schema import Case, PartFile
from fea.errors import AnalysisError, listed
from fea.importers.assembly_source import AssemblyMesher
from fea.importers.joining import JoinedPair
from fea.importers.opening import open_source
from fea.results.store import picture_format
from fea.runtime.arrays import Floats

_MOST_ROWS = 60
_MOST_HOLES = 8  # of one size


@dataclass(frozen=True, eq=False, repr=False)
class Inspection:
    """A part's bounding box, mass, bodies, faces and regions, as `fea inspect` shows them."""

    case: Case
    """For a bare file, one that has nothing but its part."""
    geometry: PartGeometry
    """With the faces as drawn, so without the regions that need a weld or a patch's rim."""
    warnings: tuple[str, ...]
    faulty_faces: tuple[int, ...]
    tessellation: Tessellation
    solved: tuple[PartGeometry, Tessellation] | None = None
    """The part as it is solved, where that has regions which the part as drawn lacks."""
    joints: tuple[JoinedPair, ...] = ()
    """Where a CAD file's solids meet."""

    @property
    def masses(self) -> list[float | None]:
        """Each body's mass in kg. None for one that has no density."""
        materials = (self.case.material_of(body) for body in self.geometry.bodies)
        return [
            1e3 * volume * material.density if material and material.density else None
            for volume, material in zip(self.geometry.volumes, materials, strict=True)
        ]

    @property
    def mass(self) -> float | None:
        """The whole part's mass in kg. None when any body has no density."""
        return None if None in self.masses else sum(filter(None, self.masses))

    def as_json(self) -> str:
        """What `fea inspect --json` prints, in mm and kg."""
        geometry, box = self.geometry, np.round(self.geometry.box, 5) + 0.0
        bodies = zip(geometry.bodies, geometry.volumes, self.masses, strict=True)
        content = {
            "format": 1,
            "size": np.round(box[1] - box[0], 5).tolist(),
            "box": box.tolist(),
            "volume": sum(geometry.volumes),
            "mass": self.mass,
            "bodies": {name: {"volume": volume, "mass": mass} for name, volume, mass in bodies},
            "faces": [
                {
                    "number": int(number),
                    "kind": _kind(face),
                    "area": face.measure,
                    "centre": (np.round(face.centroid, 6) + 0.0).tolist(),
                    "bodies": [geometry.bodies[body] for body in face.bodies],
                    **_revolution(face),
                    **{key: text for key, text in face.label._asdict().items() if text},
                }
                for number, face in sorted(geometry.faces.items())
            ],
            "holes": [
                {
                    "diameter": round(hole.diameter, 6),
                    "length": round(hole.length, 6),
                    "axis": (np.round(hole.axis.direction, 6) + 0.0).tolist(),
                    "centre": (np.round(hole.axis.point, 6) + 0.0).tolist(),
                    "faces": list(map(int, hole.faces)),
                }
                for same in holes_by_size(geometry.faces)
                for hole in same
            ],
            "joints": [
                {
                    "kind": joint.kind,
                    "bodies": [geometry.bodies[body] for body in joint.pair],
                    "faces": [sorted(side) for side in joint.interface.faces],
                    "gap": round(joint.interface.gap, 6),
                    "threads": sorted({each.size for each in joint.interface.threads}),
                }
                for joint in self.joints
            ],
            "patches": {name: {"area": area} for name, area in self._patches.items()},
            "faulty_faces": self.faulty_faces,
            "regions": {
                name: {
                    "faces": sorted(map(int, region.faces)),
                    "bodies": [geometry.bodies[body] for body in sorted(region.bodies)],
                    "edges": [[int(first), int(second)] for first, second in sorted(region.edges)],
                }
                for name, region in self._regions.items()
            },
            "warnings": self.warnings,
        }
        return json.dumps(content, indent=2)

    def print(self, console: Console) -> None:
        """Print the tables of bodies, faces and regions, in the case's display units."""
        geometry, units = self.geometry, Units(self.case.study.units)
        factor, unit = units.scale("mm")
        box = np.round(geometry.box, 4)
        name = self.case.part.file.name if isinstance(self.case.part, PartFile) else self.case.part.type_name
        console.print(_text(console, self.case.title or name), style="bold")
        size = " × ".join(figure(factor * side, 5) for side in box[1] - box[0])
        lines = [f"{size} {unit}, from {units.vector(box[0], 'mm')} to {units.vector(box[1], 'mm')}"]
        lines += [f"Mass {units.amount(self.mass, 'kg')}"] if self.mass else []
        if main := plain_axis(geometry.faces):
            through = units.vector(main.axis.foot(main.centroid), "mm", geometry.extent)
            lines.append(f"Round about {direction_words(main.axis.direction)}, through {through}")
        console.print(_text(console, "\n".join(lines)))

        bodies = (
            (name, figure(volume * factor**3), units.amount(mass, "kg") if mass else "")
            for name, volume, mass in zip(geometry.bodies, geometry.volumes, self.masses, strict=True)
        )
        _table(console, ("Body", f">Volume, {unit}³", ">Mass"), bodies)
        _table(console, (">Joint", "Is", "Between", "And", f">Gap, {unit}"), self._joint_rows(factor))
        holes = holes_by_size(geometry.faces)
        _table(
            console,
            ("Holes", "Axis", f"Centre, {unit}", f">Length, {unit}", "Faces"),
            _hole_rows(holes, units, geometry.extent),
        )
        # Where all do not fit, the holes' faces make way.
        in_holes = {number for same in holes for hole in same for number in hole.faces}
        largest = sorted(
            geometry.faces, key=lambda number: (number in in_holes, -geometry.faces[number].measure)
        )[:_MOST_ROWS]
        faces = (
            (
                str(number),
                _kind(face),
                figure(face.measure * factor**2),
                units.vector(face.centroid, "mm", geometry.extent).removesuffix(f" {unit}"),
                " + ".join(geometry.bodies[body] for body in face.bodies) * (len(geometry.bodies) > 1),
            )
            for number, face in sorted(geometry.faces.items())
            if number in largest
        )
        _table(console, (">Face", "Kind", f">Area, {unit}²", f"Centre, {unit}", "Body"), faces)
        rounds = (
            (
                str(number),
                ", ".join(figure(radius * factor, 5) for radius in face.revolution.radii),
                "" if face.kind == "Sphere" else direction_words(face.revolution.axis.direction),
                units.vector(_on_axis(face), "mm", geometry.extent).removesuffix(f" {unit}"),
            )
            for number, face in sorted(geometry.faces.items())
            if face.revolution and number in largest
        )
        _table(console, (">Round face", f">Radii, {unit}", "Axis", f"Through, {unit}"), rounds)
        if len(geometry.faces) > _MOST_ROWS:
            console.print(
                f"These are the largest of {len(geometry.faces)} faces; --json lists all.", style="dim"
            )
        for heading, which in (("Name in CAD", 0), ("Colour", 1)):
            labelled: dict[str, list[str]] = {}
            for number, face in sorted(geometry.faces.items()):
                labelled.setdefault(face.label[which], []).append(str(number))
            rows = [(text, listed(numbers, 10)) for text, numbers in labelled.items() if text]
            _table(
                console,
                (heading, "Faces"),
                rows[:_MOST_ROWS] if labelled.keys() - {""} and len(labelled) > 1 else [],
            )
        areas = {
            name: sum(geometry.faces[n].measure for n in found.faces) for name, found in self._regions.items()
        }
        regions = [
            (name, figure(areas[name] * factor**2) if areas[name] else "", self._words(region))
            for name, region in self._regions.items()
        ]
        regions += [
            (name, "", f"edges between {' and '.join(region.between)}")
            for name, region in self.case.regions.items()
            if region.between and name not in geometry.regions
        ]
        regions += [
            (name, figure(self._patches[name] * factor**2), f"part of {', '.join(region.patch.on)}")
            for name, region in self.case.regions.items()
            if region.patch
        ]
        _table(console, ("Region", f">Area, {unit}²", "Contains"), regions)
        for warning in self.warnings:
            console.print(_text(console, f"\nWarning: {warning}"), style="yellow")

    def picture(self, path: Path) -> list[str]:
        """Write a .png or .jpg of the faulty faces, else of the regions, else of the faces' numbers.

        Returns warnings.
        """
        from fea.viz import regions

        picture_format(path)
        geometry, tessellation = self.solved or (self.geometry, self.tessellation)
        own = {name: region for name, region in geometry.regions.items() if not region.bodies}
        try:
            if self.faulty_faces:
                regions.picture_faults(self.tessellation, self.faulty_faces, path)
            elif own:
                shown = geometry.regions if geometry.bodies[1:] else own
                regions.picture_regions(tessellation, shown, geometry.bodies, path)
            else:
                regions.picture_faces(tessellation, geometry.bodies, path)
        except AnalysisError as error:
            return [f"'{path}' is not written. {error}"]
        return []

    def picture_joints(self, path: Path) -> list[str]:
        """Write a .png or .jpg that points at each joint by its number. Returns warnings."""
        from fea.viz import regions

        def area(faces: frozenset[int]) -> float:
            return sum(self.geometry.faces[number].measure for number in faces) or np.inf

        # The smaller side, as a washer's is, shows the extent of a joint.
        shown = [
            regions.Marked(
                f"{number} {joint.kind}",
                joint.kind,
                min(joint.interface.faces, key=area),
                joint.interface.place,
            )
            for number, joint in enumerate(self.joints, 1)
        ]
        try:
            regions.picture_joints(self.tessellation, shown, path)
        except AnalysisError as error:
            return [f"'{path}' is not written. {error}"]
        return []

    def _joint_rows(self, factor: float) -> Iterator[tuple[str, ...]]:
        for number, joint in enumerate(self.joints, 1):
            found, names = joint.interface, (self.geometry.bodies[body] for body in joint.pair)
            kind = "[[contact]]" if joint.kind == "stated" else joint.kind
            sizes = sorted({each.size for each in found.threads})
            yield (
                str(number),
                " ".join([kind, *sizes]),
                *names,
                figure(found.gap * factor, 2) if found.gap else "",
            )

    @property
    def _patches(self) -> dict[str, float]:
        """The area of each, mm²."""
        geometry = self.solved[0] if self.solved else self.geometry
        patches = (name for name, region in self.case.regions.items() if region.patch)
        return {
            name: sum(geometry.faces[n].measure for n in geometry.regions[name].faces) for name in patches
        }

    @property
    def _regions(self) -> dict[str, Selection]:
        return {
            name: found for name, found in self.geometry.regions.items() if name not in self.geometry.bodies
        }

    def _words(self, region: Selection) -> str:
        kinds = {
            ("face", "faces"): [str(face) for face in sorted(region.faces)],
            ("body", "bodies"): [self.geometry.bodies[body] for body in sorted(region.bodies)],
            ("the edge of faces", "the edges of faces"): [f"{a}/{b}" for a, b in sorted(region.edges)],
        }
        found = (f"{words[len(items) > 1]} {listed(items, 10)}" for words, items in kinds.items() if items)
        return "; ".join(found) or "nothing, with these dimensions"

    def __repr__(self) -> str:
        return f"<Inspection of {listed(self.geometry.bodies)}: {len(self.geometry.faces)} faces>"


def inspect(subject: Case | PartFile) -> Inspection:
    """Measure the part of a case, or a STEP, IGES, BREP or mesh file alone."""
    case = subject if isinstance(subject, Case) else Case.model_construct(part=subject, materials=())
    with closing(open_source(case, as_drawn=True)) as source:
        geometry, warnings, faulty = source.geometry, source.warnings, source.faulty_faces.numbers
        tessellation, solved = source.tessellation(), None
        joints = tuple(source.joints.each) if isinstance(source, AssemblyMesher) else ()
    if case.regions.keys() - geometry.regions.keys():
        with closing(open_source(case)) as source:
            solved = source.geometry, source.tessellation()
    if case.materials:
        warnings += tuple(plausibility_warnings(case, geometry.extent))
    elif not SMALLEST_PART < geometry.extent < LARGEST_PART:
        warnings += (
            f"part: it is {geometry.extent:.4g} mm across. Check its unit, or state `unit` in [part].",
        )
    return Inspection(case, geometry, warnings, faulty, tessellation, solved, joints)


def _hole_rows(sizes: Sequence[Sequence[Hole]], units: Units, extent: float) -> Iterator[tuple[str, ...]]:
    factor, unit = units.scale("mm")
    for same in sizes:
        heading = f"{len(same)} × Ø{figure(same[0].diameter * factor, 5)}"
        for count, hole in enumerate(same[:_MOST_HOLES]):
            yield (
                "" if count else heading,
                direction_words(hole.axis.direction),
                units.vector(hole.axis.point, "mm", extent).removesuffix(f" {unit}"),
                figure(hole.length * factor, 3),
                listed([str(face) for face in hole.faces]),
            )
        if rest := same[_MOST_HOLES:]:
            ways = listed(list(dict.fromkeys(direction_words(hole.axis.direction) for hole in rest)), 3)
            yield "", ways, f"and {len(rest)} more; --json lists all", "", ""


def _kind(face: Face) -> str:
    return "curved" if face.kind == "Unknown" else face.kind.lower()


def _on_axis(face: Face) -> Floats:
    """A sphere's centre, or the point of a round face's axis that is nearest to its centroid."""
    assert face.revolution
    axis = face.revolution.axis
    return axis.point if face.kind == "Sphere" else axis.foot(face.centroid)


def _revolution(face: Face) -> dict[str, list[float]]:
    if not face.revolution:
        return {}
    found = {
        "axis": face.revolution.axis.direction,
        "axis_through": _on_axis(face),
        "radii": np.array(face.revolution.radii),
    }
    return {key: (np.round(value, 6) + 0.0).tolist() for key, value in found.items()}


def _text(console: Console, words: str) -> Text:
    """Never markup, never a control code, and nothing that the terminal cannot encode."""
    shown = "".join(letter if letter.isprintable() or letter == "\n" else " " for letter in words)
    return Text(shown.encode(console.encoding, "replace").decode(console.encoding))


def _table(console: Console, headings: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """A heading that starts with > is of numbers. Empty columns are left out."""
    columns = [(heading, cells) for heading, *cells in zip(headings, *rows, strict=True) if any(cells)]
    table = Table(box=None, pad_edge=False)
    for heading, _ in columns:
        table.add_column(
            _text(console, heading.lstrip(">")),
            justify="right" if heading[0] == ">" else "left",
            overflow="fold",
        )
    for row in zip(*(cells for _, cells in columns), strict=True):
        table.add_row(*(_text(console, cell) for cell in row))
    if columns:
        console.print()
        console.print(table)
