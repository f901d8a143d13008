"""The mesh and the named sets of an Abaqus or CalculiX deck. Nothing else in it is read."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from scipy.spatial.transform import Rotation

from fea.arrays import Floats, Ints
from fea.errors import InputError
from fea.importers.file_mesh import NO_NODE, FileMesh, Numbering, check_kinds, padded, stacked
from fea.importers.inp_cards import Card, cards_of
from fea.importers.reading import listed
from fea.meshing.mesh import SIDES

_TYPES = {"(C3D4|DC3D4)[HT]?": (3, 4), "D?C3D10(M|H|MH|I|HS|T|MT)?": (3, 10)}
# Meshers write these to mark faces and edges. With a section they are real shells or beams, and are refused.
_TYPES |= {"(CPS|CPE|CAX|S|M3D)3R?": (2, 3), "(CPS|CPE|CAX|S|M3D)6|STRI65": (2, 6)}
_TYPES |= {"T3D2|B31R?": (1, 2), "T3D3|B32R?": (1, 3)}
_MAKE_MESH = ("NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY", "PARAMETER", "IMPORT")
_NOT_READ = ("MATERIAL", "BOUNDARY", "CLOAD", "DLOAD", "DSLOAD", "TEMPERATURE", "EQUATION", "MPC", "TIE")
_NOT_READ_EITHER = (
    "CONTACTPAIR",
    "CONTACT",
    "COUPLING",
    "RIGIDBODY",
    "PRE-TENSIONSECTION",
    "TRANSFORM",
    "SPRING",
)
_STRIDE = 10**10  # keeps the numbers of one instance of a part apart from the next one's

Sets = dict[str, list[Ints]]


@dataclass
class _Deck:
    """Nodes and elements go by their numbers until all is read."""

    numbers: list[Ints] = field(default_factory=list)
    points: list[Floats] = field(default_factory=list)
    elements: list[tuple[int, str, Ints]] = field(default_factory=list)
    """Dimension, type, and rows of a number and its nodes."""
    others: Counter[str] = field(default_factory=Counter)
    node_sets: Sets = field(default_factory=lambda: defaultdict(list))
    element_sets: Sets = field(default_factory=lambda: defaultdict(list))
    surfaces: Sets = field(default_factory=lambda: defaultdict(list))
    """Rows of an element and its side."""
    sections: list[str] = field(default_factory=list)
    helpers: set[str] = field(default_factory=set)
    """Element sets that serve to define a surface."""
    instances: dict[str, int] = field(default_factory=dict)

    def read(self, card: Card, instance: str = "") -> None:
        offset, prefix = self.instances.get(instance, 0), f"{instance}." if instance else ""
        if card.keyword in _MAKE_MESH or (card.keyword == "SYSTEM" and card.rows()):
            raise InputError(
                f"uses *{card.keyword}, which is not read. Export it with every node written out."
            )
        if card.keyword == "NODE":
            if card.name("SYSTEM") not in ("", "r"):
                raise InputError("has nodes in cylindrical or spherical coordinates. Export them as x, y, z.")
            table = card.table(4)
            self.numbers.append(table[:, 0].astype(np.int64) + offset)
            self.points.append(table[:, 1:])
            if card.name("NSET"):
                self.node_sets[prefix + card.name("NSET")].append(self.numbers[-1])
        elif card.keyword == "ELEMENT":
            self._elements(card, offset, prefix)
        elif card.keyword in ("NSET", "ELSET"):
            sets = self.node_sets if card.keyword == "NSET" else self.element_sets
            members = self._members(card, sets, card.name("INSTANCE") or instance)
            sets[prefix + card.name(card.keyword)].append(members)
        elif card.keyword == "SURFACE":
            self._surface(card, instance, prefix + card.name("NAME"))
        elif card.keyword.endswith("SECTION") and card.name("ELSET"):
            self.sections.append(prefix + card.name("ELSET"))

    def _elements(self, card: Card, offset: int, prefix: str) -> None:
        kind = card.name("TYPE").upper()
        shape = next((shape for pattern, shape in _TYPES.items() if re.fullmatch(pattern, kind)), None)
        if kind == "SPRING1":  # a spring to the ground is a support
            return
        if not shape:
            self.others[kind] += len(re.findall(r"(?m)[^,\s][ \t]*$", card.data)) or len(card.rows())
            return
        if len(numbers := card.integers()) % (1 + shape[1]):
            raise InputError(
                f"is cut short, or has a {kind} element without {shape[1]} nodes. Export it again."
            )
        self.elements.append((shape[0], kind, rows := numbers.reshape(-1, 1 + shape[1]) + offset))
        if card.name("ELSET"):
            self.element_sets[prefix + card.name("ELSET")].append(rows[:, 0])

    def _members(self, card: Card, sets: Sets, instance: str) -> Ints:
        if card.keyword == "NSET" and card.name("ELSET"):
            chosen = self._named(card.name("ELSET"), self.element_sets, instance)
            return stacked(rows[np.isin(rows[:, 0], chosen), 1:].ravel() for _, _, rows in self.elements)
        offset = self.instances[instance] if instance else 0
        if "GENERATE" in card.options:
            spans = card.table(3).astype(np.int64)
            if ((spans[:, 1] - spans[:, 0]) // spans[:, 2].clip(min=1)).clip(min=0).sum() > 50_000_000:
                raise InputError("generates a set of over 50 million members. Check its GENERATE lines.")
            return stacked(np.arange(first, last + 1, step or 1) for first, last, step in spans) + offset
        if not re.search(r"[^\d,\s]", card.data):
            return card.integers() + offset
        return np.unique(
            stacked(self._named(entry, sets, instance) for row in card.rows() for entry in row if entry)
        )

    def _named(self, entry: str, sets: Sets, instance: str) -> Ints:
        owner, _, number = entry.rpartition(".")
        if number.isdigit() and (not owner or owner in self.instances):
            return np.array([int(number) + self.instances.get(owner or instance, 0)])
        for name in (f"{instance}.{entry}", entry):
            if name in sets:
                return np.unique(stacked(sets[name]))
        raise InputError(f"uses the set {entry[:40]!r} before it is defined. Define it first.")

    def _surface(self, card: Card, instance: str, name: str) -> None:
        for entry, side, *_ in ([*row, ""] for row in card.rows()):
            if card.name("TYPE") == "node":
                self.node_sets[name].append(self._named(entry, self.node_sets, instance))
            elif card.name("TYPE") in ("", "element"):
                elements = self._named(entry, self.element_sets, instance)
                number = int(side[1]) if re.fullmatch("s[1-4]", side) else 0
                self.surfaces[name].append(np.column_stack([elements, np.full(len(elements), number)]))
                self.helpers |= {entry, f"{instance}.{entry}"} if number else set()

    def place(self, card: Card, part: list[Card]) -> None:
        """Add an instance of a part: shifted, and then turned about a line."""
        name, first = card.name("NAME"), len(self.points)
        self.instances[name] = (len(self.instances) + 1) * _STRIDE
        for inner in part:
            self.read(inner, name)
        shift, turn, *_ = [*card.table(7), np.zeros(7), np.zeros(7)]
        axis = turn[3:6] - turn[:3]
        rotation = Rotation.from_rotvec(np.radians(turn[6]) * axis / (np.linalg.norm(axis) or 1.0))
        self.points[first:] = [
            rotation.apply(p + shift[:3] - turn[:3]) + turn[:3] for p in self.points[first:]
        ]


def read_inp(path: Path, content: bytes) -> FileMesh:
    """Parse an Abaqus or CalculiX deck. `path` locates the files that it includes."""
    deck, parts, cards = _Deck(), dict[str, list[Card]](), cards_of(path, content)
    unread: dict[str, None] = {}
    for card in cards:
        if card.keyword in ("PART", "INSTANCE"):
            inner = []
            while (found := next(cards, None)) and found.keyword != f"END{card.keyword}":
                inner.append(found)
            if card.keyword == "PART":
                parts[card.name("NAME")] = inner
            else:
                deck.place(card, parts[card.name("PART")] + inner)
        elif card.keyword in _NOT_READ + _NOT_READ_EITHER:
            unread[f"*{card.keyword}"] = None
        else:
            deck.read(card)
    for card in () if deck.instances or len(parts) != 1 else next(iter(parts.values())):
        deck.read(card)
    parsed = _file_mesh(deck)
    if unread:
        parsed.warnings.append(
            f"part.file: only its mesh and sets are read, not its {listed(list(unread), 10)}. "
            "State those in the case."
        )
    return parsed


def _file_mesh(deck: _Deck) -> FileMesh:
    sets = {name: np.unique(stacked(found)) for name, found in deck.element_sets.items()}
    solid = stacked(sets[name] for name in deck.sections if name in sets)
    for dim, kind, rows in deck.elements:
        if dim < 3 and (count := int(np.isin(rows[:, 0], solid).sum())):
            deck.others[kind] += count
    by_dim = {wanted: [rows for dim, _, rows in deck.elements if dim == wanted] for wanted in (1, 2, 3)}
    check_kinds(deck.others, sum(map(len, by_dim[3])))
    nodes = Numbering(stacked(deck.numbers), "node")
    cell_rows, side_rows = (
        Numbering(stacked(rows[:, 0] for rows in by_dim[dim]), "element") for dim in (3, 2)
    )
    cells = stacked((padded(nodes(rows[:, 1:])) for rows in by_dim[3]), 10)
    triangles = stacked((nodes(rows[:, 1:4]) for rows in by_dim[2]), 3)
    parsed = FileMesh(np.concatenate(deck.points), cells)

    def known(rows: Ints) -> Ints:
        return np.asarray(rows[rows != NO_NODE])  # a generated set may run over gaps

    for name, members in sets.items():
        if len(found := known(cell_rows.find(members))):
            parsed.cell_groups[name] = found
        elif len(found := known(side_rows.find(members))):
            parsed.side_groups[name] = triangles[found]
        else:
            parsed.node_groups[name] = stacked(
                nodes(r[np.isin(r[:, 0], members), 1:]).ravel() for r in by_dim[1]
            )
    parsed.node_groups |= {name: known(nodes.find(stacked(found))) for name, found in deck.node_sets.items()}
    for name, found_sides in deck.surfaces.items():
        element, side = stacked(found_sides, 2).T
        whole = cells[known(cell_rows.find(element[side == 0]))][:, SIDES[10][:, :3]].reshape(-1, 3)
        _, first, times = np.unique(np.sort(whole, axis=1), axis=0, return_index=True, return_counts=True)
        parsed.side_groups[name] = np.vstack(
            [
                np.take_along_axis(cells[cell_rows(element[side > 0])], SIDES[10][side[side > 0] - 1, :3], 1),
                triangles[known(side_rows.find(element[side == 0]))],
                whole[first[times == 1]],
            ]
        )
    for name in deck.helpers - set(deck.sections):
        parsed.cell_groups.pop(name, None)
    parsed.body_groups = [name for name in deck.sections if name in parsed.cell_groups] or None
    return parsed
