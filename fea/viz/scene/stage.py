"""A result, with the work that its views have in common done once."""

from functools import cached_property

import numpy as np

from fea.case.formatting import Units
from fea.results.record import Field, Record
from fea.runtime.arrays import Flags, Floats, Ints
from fea.runtime.messages import significant
from fea.viz.scene.colouring import Colouring, colouring
from fea.viz.scene.peaks import Peak, peaks
from fea.viz.scene.sight import view_directions
from fea.viz.scene.surface import Surface, boundary_surface

Bodies = frozenset[int]


class Stage:
    """A result ready to draw. It caches the boundary surface, colourings and peaks that its views share."""

    def __init__(self, record: Record, field: Field) -> None:
        self.record, self.field, self.units = record, field, Units.of(record.case)
        self.surface = boundary_surface(field.points, field.cells, field.cell_body)
        self._colourings: dict[tuple[str, Bodies], Colouring] = {}
        self._peaks: dict[Colouring, list[Peak]] = {}
        self._surfaces = {Bodies(): self.surface}

    @cached_property
    def node_body(self) -> Ints:
        """(nodes,) The index of each node's body."""
        body = np.zeros(len(self.field.points), dtype=np.int32)
        if len(self.field.bodies) > 1:
            body[self.field.cells] = self.field.cell_body[:, None]
        return body

    @cached_property
    def magnification(self) -> float:
        """A round deformation scale factor that makes the motion plain, yet keeps rotations small."""
        ends = self.surface.faces[:: 1 + len(self.surface.faces) // 20_000, :2].T
        moved = self.field.displacement
        lengths = np.linalg.norm(np.subtract(*self.field.points[ends]), axis=1)
        slope = np.linalg.norm(np.subtract(*moved[ends]), axis=1) / np.maximum(lengths, 1e-12)
        share = np.linalg.norm(moved[ends[0]], axis=1).max() / self.surface.extent
        need = max(share / 0.05, np.percentile(slope, 99) / 0.25)
        return max(1.0, significant(1 / need, 1)) if need else 1.0

    def shown(self, hidden: Bodies) -> Flags:
        """(nodes,) Whether each node is on a body that is not hidden."""
        return ~np.isin(self.node_body, list(hidden))

    def surface_without(self, hidden: Bodies) -> Surface:
        """The boundary surface of the bodies that are not hidden."""
        if hidden not in self._surfaces:
            self._surfaces[hidden] = self.surface.only(~np.isin(self.surface.body, list(hidden)))
        return self._surfaces[hidden]

    def colouring(self, name: str, hidden: Bodies = frozenset()) -> Colouring:
        """A named field, with its colour range over the bodies that are not hidden."""
        if (name, hidden) not in self._colourings:
            shown = self.shown(hidden) if hidden else None
            self._colourings[name, hidden] = colouring(self.record, self.field, name, shown)
        return self._colourings[name, hidden]

    def peaks(self, colours: Colouring) -> list[Peak]:
        """The peaks and singularities to label on a colouring, the highest first."""
        if colours not in self._peaks:
            self._peaks[colours] = peaks(self.record, self.field, colours, view_directions(self.surface)[0])
        return self._peaks[colours]

    def node_at(self, point: Floats, hidden: Bodies = frozenset()) -> int:
        """The nearest node. Where bodies touch, it is that of a body which is shown."""
        distance = self._squares - self.field.points @ (2 * point)
        if hidden:
            distance[~self.shown(hidden)] += (1e-4 * self.surface.extent) ** 2
        return int(distance.argmin())

    @cached_property
    def _squares(self) -> Floats:
        return np.asarray(np.einsum("ij,ij->i", self.field.points, self.field.points))
