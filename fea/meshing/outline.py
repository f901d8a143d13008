"""What is known of a part before it is meshed."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from fea.arrays import Floats
from fea.meshing.mesh import Selection


@dataclass(frozen=True, eq=False)
class Patch:
    """A face or a volume."""

    measure: float
    """Area or volume."""
    centroid: Floats
    spread: Floats
    """(3, 3) The covariance of its points."""
    kind: str = ""
    """For a face: Plane, Cylinder, Torus, …"""
    bodies: tuple[int, ...] = ()


@dataclass(frozen=True)
class SymmetryPlane:
    """A plane that maps the part onto itself."""

    axis: int
    at: float
    faces: Mapping[int, int]
    """Each face's image."""
    bodies: Mapping[int, int]

    def image(self, selection: Selection) -> Selection:
        """The reflection of a selection."""
        pairs = (sorted((self.faces[first], self.faces[second])) for first, second in selection.edges)
        return Selection(
            faces=frozenset(self.faces[face] for face in selection.faces),
            bodies=frozenset(self.bodies[body] for body in selection.bodies),
            edges=frozenset((first, second) for first, second in pairs),
        )


@dataclass(frozen=True, eq=False)
class Outline:
    """A part's bodies, faces, regions and symmetry planes, as its CAD model or its mesh file gives them."""

    bodies: tuple[str, ...]
    volumes: tuple[float, ...]
    """mm³, for each body."""
    faces: Mapping[int, Patch]
    regions: Mapping[str, Selection]
    box: Floats
    """(2, 3) The lowest and highest corner."""
    mirrors: tuple[SymmetryPlane, ...] = ()
    blends: frozenset[tuple[int, int]] = frozenset()
    """Pairs of faces, the lower number first, that meet tangentially."""

    @property
    def extent(self) -> float:
        """The diagonal of the bounding box, mm."""
        return float(np.linalg.norm(self.box[1] - self.box[0]))

    @property
    def natural_size(self) -> float:
        """An element size that suits the walls and the cross-section."""
        wall = 2 * sum(self.volumes) / sum(face.measure for face in self.faces.values())
        return float(min(2.5 * wall, np.median(self.box[1] - self.box[0]) / 3.5))
