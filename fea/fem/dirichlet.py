"""Directions in which single nodes may not move."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fea.arrays import Floats, Ints

_PARALLEL = 1e-6  # two directions that differ by under about 0.1° count as one


@dataclass(frozen=True)
class DirichletCondition:
    """Nodes held along one direction each."""

    nodes: Ints
    directions: Floats
    """(nodes, 3) or (3,), of unit length."""
    value: float = 0.0
    """mm"""


@dataclass(frozen=True)
class DirichletConstraints:
    nodes: Ints
    free: Floats
    """(nodes, 3, 3) The projector onto what each node may still do."""
    compliance: Floats
    """(nodes, 3, 3) The pseudo-inverse of the sum of d dᵀ over the node's held directions."""

    @classmethod
    def of(cls, stops: Sequence[DirichletCondition]) -> "DirichletConstraints":
        nodes = np.unique(np.concatenate([np.zeros(0, dtype=np.int64), *(stop.nodes for stop in stops)]))
        held = np.zeros((len(nodes), 3, 3))
        for stop in stops:
            held[np.searchsorted(nodes, stop.nodes)] += (
                stop.directions[..., :, None] * stop.directions[..., None, :]
            )
        values, vectors = np.linalg.eigh(held)
        loose = values < _PARALLEL
        weights = np.stack([loose, np.where(loose, 0, 1 / np.maximum(values, _PARALLEL))])
        free, compliance = (vectors * weights[:, :, None, :]) @ vectors.transpose(0, 2, 1)
        return cls(nodes, np.ascontiguousarray(free), compliance)

    def slots(self, count: int) -> Ints:
        """For each of `count` nodes, its row here, or -1."""
        slots = np.full(count, -1, dtype=np.int32)
        slots[self.nodes] = np.arange(len(self.nodes))
        return slots

    def among(self, nodes: Ints) -> "DirichletConstraints":
        """The holds on a sorted subset of the nodes, renumbered to it."""
        kept = np.isin(self.nodes, nodes)
        return DirichletConstraints(
            np.searchsorted(nodes, self.nodes[kept]), self.free[kept], self.compliance[kept]
        )

    def release(self, vectors: Floats) -> Floats:
        """Remove the held components from (all nodes, 3), in place."""
        vectors[self.nodes] = np.einsum("nij,nj->ni", self.free, vectors[self.nodes])
        return vectors
