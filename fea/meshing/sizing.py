"""The element size wanted at each point: small in its spheres of influence, and growing away from them."""

from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import Any

import numpy as np

from fea.meshing.spheres import Spheres
from fea.runtime.arrays import Floats, Ints
from fea.runtime.kernels import c_callback, compiled, inlined

_LEAF = 8
_HEAD = 4  # the packed tree starts with its length, its leaves, the growth and the largest size
_FAR = 1e30


@dataclass(frozen=True, eq=False)
class SizeField:
    """The size field h(x) = min(largest, minᵢ(hᵢ + growth × the distance from sphere i)), in mm."""

    largest: float
    """mm"""
    growth: float
    """The rise in size per mm of distance from a sphere."""
    per_circle: float
    """Elements round a full circle of any curved face or edge."""
    spheres: Spheres = field(default_factory=Spheres)
    asked: frozenset[int] | None = None
    """The faces that a stress is read on. Small fillets elsewhere are meshed coarsely. None is all."""
    whole_body: bool = False
    """Whether a peak is sought over whole bodies. All small features then stay coarse until they matter."""

    def with_spheres(self, spheres: Spheres) -> "SizeField":
        """The size field with more spheres of influence."""
        return replace(self, spheres=Spheres.joined([self.spheres, spheres]))

    def pruned(self) -> "SizeField":
        """The size field without the spheres that the others make needless. Each one slows the mesher."""
        spheres = self.spheres
        at_rim = self.at(spheres.centres) + self.growth * spheres.radii
        return replace(self, spheres=spheres[(at_rim >= spheres.sizes) & (spheres.sizes < self.largest)])

    def at(self, points: Floats) -> Floats:
        """The size at points (n, 3). Curvature may ask for less."""
        return _sizes(self.tree, np.ascontiguousarray(points, dtype=float))

    @cached_property
    def tree(self) -> Floats:
        """A binary tree of boxes over the spheres, in one array that compiled code can walk."""
        leaves = 1 << max(int(np.ceil(len(self.spheres) / _LEAF)) - 1, 0).bit_length()
        spheres = np.tile([0.0, 0.0, 0.0, 0.0, _FAR], (leaves * _LEAF, 1))
        boxes = np.tile([_FAR] * 7, (leaves * _LEAF, 1))  # low corner, negated high corner, least size
        if count := len(self.spheres):
            spheres[:count] = self.spheres.packed()[_median_splits(self.spheres.centres, leaves)]
            centre, radius, size = np.hsplit(spheres[:count], [3, 4])
            boxes[:count] = np.hstack([centre - radius, -centre - radius, size])
        rows = [boxes.reshape(leaves, _LEAF, 7).min(axis=1)]
        while len(rows[0]) > 1:
            rows.insert(0, rows[0].reshape(-1, 2, 7).min(axis=1))
        body = np.concatenate([np.zeros(7), *(row.ravel() for row in rows), spheres.ravel()])
        return np.concatenate([[len(body) + _HEAD, leaves, self.growth, self.largest], body])


def _median_splits(points: Floats, leaves: int) -> Ints:
    """The order of a k-d tree with this many leaves: each box is halved across its longest side."""
    order, ranks = np.arange(len(points)), np.arange(len(points))
    for width in _LEAF * (leaves >> np.arange(leaves.bit_length() - 1)):
        placed, starts, box = points[order], np.arange(0, len(points), width), ranks // width
        longest = (np.maximum.reduceat(placed, starts) - np.minimum.reduceat(placed, starts)).argmax(axis=1)
        order = order[np.lexsort((placed[ranks, longest[box]], box))]
    return order


@inlined
def _box_bound(tree: Floats, node: int, x: float, y: float, z: float) -> float:
    at = _HEAD + 7 * node
    dx = max(tree[at] - x, x + tree[at + 3], 0.0)
    dy = max(tree[at + 1] - y, y + tree[at + 4], 0.0)
    dz = max(tree[at + 2] - z, z + tree[at + 5], 0.0)
    return float(tree[at + 6] + tree[2] * np.sqrt(dx * dx + dy * dy + dz * dz))


@inlined
def _in_leaf(tree: Floats, leaf: int, x: float, y: float, z: float) -> float:
    best, first = _FAR, _HEAD + 14 * int(tree[1]) + 5 * _LEAF * leaf
    for at in range(first, first + 5 * _LEAF, 5):
        dx, dy, dz = tree[at] - x, tree[at + 1] - y, tree[at + 2] - z
        best = min(
            best, tree[at + 4] + tree[2] * max(np.sqrt(dx * dx + dy * dy + dz * dz) - tree[at + 3], 0.0)
        )
    return best


@inlined
def _size(tree: Floats, x: float, y: float, z: float, bound: float) -> float:
    """The least of `bound` and the field, by branch and bound. A bit of `waiting` is a sibling yet to see."""
    leaves, best, node, waiting = int(tree[1]), min(bound, tree[3]), 1, 0
    nearest = _box_bound(tree, node, x, y, z)
    while True:
        if nearest < best and node < leaves:
            left, right = _box_bound(tree, 2 * node, x, y, z), _box_bound(tree, 2 * node + 1, x, y, z)
            node, nearest = 2 * node + int(right < left), min(left, right)
            waiting = 2 * waiting + int(max(left, right) < best)
            continue
        if nearest < best:
            best = min(best, _in_leaf(tree, node - leaves, x, y, z))
        if not waiting:
            return float(best)
        while not waiting & 1:
            node, waiting = node >> 1, waiting >> 1
        node, waiting = node ^ 1, waiting ^ 1
        nearest = _box_bound(tree, node, x, y, z)


@compiled
def _sizes(tree: Floats, points: Floats) -> Floats:
    sizes = np.empty(len(points))
    for point in range(len(points)):
        sizes[point] = _size(tree, points[point, 0], points[point, 1], points[point, 2], _FAR)
    return sizes


@cache
def gmsh_callback() -> Any:
    """Gmsh's size callback as machine code, since it asks millions of times.

    Its data are a `SizeField.tree`, then the length of `FeatureSizes.least`, then that table.
    """
    from numba import carray, types

    signature = types.double(types.intc, types.intc, *[types.double] * 4, types.CPointer(types.double))

    def callback(dim: int, tag: int, x: float, y: float, z: float, size: float, data: Any) -> float:
        length = int(data[0])
        if 0 <= dim <= 2 and 0 <= tag < data[length]:
            size = max(size, data[length + 1 + 3 * tag + dim])
        return _size(carray(data, length), x, y, z, size)

    return c_callback(callback, signature)
