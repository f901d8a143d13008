"""The ways to mesh a part, in the order tried, and what is known when one fails."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from fea.cad.face import faces_in_words
from fea.cad.failures import REMODEL
from fea.cad.tessellation import Tessellation
from fea.errors import AnalysisError
from fea.meshing.spheres import Spheres
from fea.runtime.arrays import Floats

if TYPE_CHECKING:
    from fea.meshing.sizing import SizeField

# Gmsh's numbers for its algorithms.
MESH_ADAPT, DELAUNAY_2D, FRONTAL = 1, 5, 6
DELAUNAY_3D, HXT = 1, 10

MOST_LOCAL_REFINEMENTS = 3
"""How often the sizes round a fault are halved before the next method is tried."""
PATIENCE = 60.0
"""Seconds of failures, after which no further method is tried. A part that meshes slowly gets more."""


@dataclass(frozen=True)
class Method:
    """Gmsh's algorithms, and how much finer than asked the mesh is."""

    surfaces: int
    volumes: int
    fineness: float = 1.0
    """The factor on the elements round a circle."""
    stretches: bool = False
    """Whether small features that no quantity is on are left coarse."""


LADDER = (
    Method(FRONTAL, HXT, stretches=True),
    Method(FRONTAL, DELAUNAY_3D, 1.5, stretches=True),
    Method(DELAUNAY_2D, HXT, 1.5),
    Method(MESH_ADAPT, HXT, 2.25),
    Method(FRONTAL, DELAUNAY_3D, 4.0),
)


@dataclass(frozen=True, eq=False)
class Fault:
    """Why an attempt gave no valid mesh, and where."""

    cause: str
    places: Floats = field(default_factory=lambda: np.zeros((0, 3)))
    """(n, 3) mm, in global coordinates."""
    sizes: Floats = field(default_factory=lambda: np.zeros(0))
    """(n,) The sizes of the elements at fault. There are none where whole faces are."""

    def refinement(self, sizing: "SizeField") -> Spheres:
        """Spheres that halve those elements, or the size that was asked there if that is less."""
        places, sizes = self.places[: len(self.sizes)][self.sizes > 0], self.sizes[self.sizes > 0]
        return Spheres(places, sizes / 2, np.minimum(sizes, sizing.at(places)) / 2)


class UnmeshableError(AnalysisError):
    """No method has meshed the part. `faces` are those at fault, as `tessellation` numbers them."""

    def __init__(self, fault: Fault, faces: tuple[int, ...], tessellation: Tessellation | None) -> None:
        super().__init__(fault, faces, tessellation)
        self.fault, self.faces, self.tessellation = fault, faces, tessellation

    def __str__(self) -> str:
        if not self.faces:
            return (
                f"The part cannot be meshed. {self.fault.cause}. Look for sliver faces or fillets that do "
                "not fit, or set a smaller study.first_size."
            )
        near = "".join(f", near {(place.round(2) + 0).tolist()} mm" for place in self.fault.places[:1])
        return (
            f"The part cannot be meshed on {faces_in_words(self.faces)}{near}. {self.fault.cause}. {REMODEL}"
        )
