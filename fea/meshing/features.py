"""The element sizes that a part's small features may ask for. This runs in the Gmsh process.

Left alone, Gmsh's size by curvature falls to zero at a pole, and every sliver would be graded into the part.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fea.cad.model import node_points
from fea.meshing.shapes import Shapes
from fea.meshing.sizing import SizeField
from fea.meshing.spheres import Spheres
from fea.runtime.arrays import Flags, Floats

_POLE = 0.5  # of the size at a face's or a curve's typical curvature: the least anywhere on it
_FEWEST = 1 / 8  # of its own size: the most that this may be, so that a flat one's one tight bend is followed
_QUARTER = 1.75  # radians across a fillet, at the most
_SMALL = 8  # a small fillet's radius, in the largest element
_STRETCH = 4.5  # along a small fillet that nobody asked about, over the size that its curvature gives
_FINEST_FILLET = 1 / 40  # of the largest element: the least size along such a fillet, however small it is
# Round a short edge, the size over the edge's length, and its least share of the largest element.
_FINE, _COARSE = (1.25, 1 / 200), (2.5, 1 / 30)


@dataclass(frozen=True, eq=False)
class FeatureSizes:
    """What bounds the sizes at small features, in mm. The rows are Gmsh's tags."""

    least: Floats
    """(tags, 3) For each point, curve and surface, the size that curvature may not go below."""
    is_stretched: Flags
    """(tags,) The small fillets that have one long element across."""
    notch: Floats
    """(tags,) For each curve, the size that resolves the hole or the fillet beside it."""
    may_be_coarse: Flags
    """(tags,) The curves that a search of whole bodies grades coarsely: those on no face that is named."""

    @classmethod
    def of(
        cls, sizing: SizeField, shapes: Shapes, is_asked: Callable[[int], bool] | None, dimension: int
    ) -> "FeatureSizes":
        """Small fillets take most of a first mesh, so those that `is_asked` leaves out are stretched."""
        import gmsh

        model, rows = gmsh.model, max(tag for _, tag in gmsh.model.getEntities()) + 1
        least, notch, turn = np.zeros((rows, 3)), np.full(rows, np.inf), 2 * np.pi / sizing.per_circle
        may_be_coarse = np.zeros(rows, dtype=bool)
        stretched = _stretched(sizing, shapes, is_asked, rows) if is_asked else np.zeros((rows, 3))
        for tag, face in shapes.faces.items():
            least[tag, 2] = min(_POLE * turn / face.curvature, _FEWEST * face.area**0.5)
        for tag, curve in shapes.curves.items():
            least[tag, 1] = least[curve.faces, 2].min(
                initial=min(_POLE * turn / curve.curvature, _FEWEST * curve.length or np.inf)
            )
            beside = (turn / shapes.faces[face].concavity for face in curve.faces if not stretched[face, 2])
            notch[tag] = turn / curve.curvature if dimension == 2 else min(beside, default=np.inf)
            may_be_coarse[tag] = is_asked and sizing.whole_body and not any(map(is_asked, curve.faces))
        for _, point in model.getEntities(0):
            least[point, 0] = least[model.getAdjacencies(0, point)[0], 1].min(initial=np.inf)
        least = np.maximum(least.clip(max=sizing.largest), stretched)
        return cls(least, stretched[:, 2] > 0, notch, may_be_coarse)

    def edge_spheres(self, sizing: SizeField) -> Spheres:
        """Spheres that grade the short elements of the meshed curves into the faces and solids.

        A notch concentrates stress however small it is, so it is graded in full. An edge that is merely
        short, as of a chamfer, a sliver or a letter, is not.
        """
        import gmsh

        each = {
            curve: gmsh.model.mesh.getElementsByType(1, curve)[1] for _, curve in gmsh.model.getEntities(1)
        }
        ends = node_points()[np.concatenate(list(each.values())).astype(np.int64).reshape(-1, 2)]
        curves = np.repeat(list(each), [len(nodes) // 2 for nodes in each.values()])
        lengths, middles = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1), ends.mean(axis=1)
        factor, share = np.where(self.may_be_coarse[curves, None], _COARSE, _FINE).T
        sizes = np.maximum(factor * lengths, share * sizing.largest)
        sizes = np.maximum(_FINE[0] * lengths, np.minimum(sizes, self.notch[curves]))
        # Only edges well below the wanted size count, and with room to spare, or each pass would shrink them.
        short = (lengths < 0.5 * sizing.at(middles)) & (lengths > 1e-7)
        return Spheres(middles, lengths / 2, sizes)[short]


def _stretched(sizing: SizeField, shapes: Shapes, is_asked: Callable[[int], bool], rows: int) -> Floats:
    """(rows, 3) The sizes along the small fillets that no quantity is on, and along their edges."""
    least, turn = np.zeros((rows, 3)), 2 * np.pi / sizing.per_circle
    for tag, face in shapes.faces.items():
        if (
            face.greatest * sizing.largest > _SMALL
            and face.greatest * face.width < _QUARTER
            and not is_asked(tag)
        ):
            least[tag, 2] = max(_STRETCH * turn / face.greatest, _FINEST_FILLET * sizing.largest)
    for tag, curve in shapes.curves.items():
        if least[curve.faces, 2].any():
            beside = (least[face, 2] or turn / shapes.faces[face].greatest for face in curve.faces)
            least[tag, 1] = min(turn / curve.greatest, *beside)
    return least
