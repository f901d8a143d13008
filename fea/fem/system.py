"""A sector's stiffness, with what holds it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from fea.arrays import Floats
from fea.fem.dirichlet import DirichletConstraints
from fea.fem.supports import Restraints
from fea.fem.symmetry import Sector

_WEAK = 1e-4  # of the stiffness of one node, in all


@dataclass(frozen=True, eq=False)
class Problem:
    sector: Sector
    matrix: Any
    restraints: Restraints

    @cached_property
    def holds(self) -> DirichletConstraints:
        if self.sector.copies == 1:
            return self.restraints.holds
        return DirichletConstraints.of(self.sector.stops(self.restraints.stops))

    @cached_property
    def _folded_means(self) -> Floats:
        folded = [self.sector.fold_forces(mean) for mean in self.restraints.means]
        return np.reshape(folded, (len(folded), self.sector.nodes, 3))

    @cached_property
    def means(self) -> Floats:
        """The held mean motions that this parity has, as orthonormal rows (k, nodes, 3)."""
        return orthonormal(self._folded_means, self.holds)

    @cached_property
    def springs(self) -> Floats:
        """(nodes,) N/mm on the regions whose mean motion is held."""
        return self.weak_springs(np.abs(self.means).sum(axis=(0, 2)))

    def weak_springs(self, shares: Floats) -> Floats:
        if not shares.any():
            return shares
        nodal = self.matrix.diagonal().reshape(-1, 3).max(axis=1)
        return np.asarray(_WEAK * np.average(nodal, weights=shares) * shares / shares.sum())

    def meeting_means(self, motion: Floats) -> Floats:
        """A prescribed displacement, with free nodes moved so that the held mean motions stay zero."""
        if not len(self.means) or not motion.any():
            return motion
        coupling = np.tensordot(self._folded_means, self.means, axes=([1, 2], [1, 2]))
        amounts = np.linalg.lstsq(coupling, np.tensordot(self._folded_means, motion, axes=2), rcond=None)[0]
        return np.asarray(motion - np.tensordot(amounts, self.means, axes=1))


def orthonormal(rows: Floats, holds: DirichletConstraints) -> Floats:
    """An orthonormal basis for what rows (k, nodes, 3), each of about unit length, do to free directions."""
    loose = np.array([holds.release(row.copy()) for row in rows]).reshape(rows.shape)
    values, mixes = np.linalg.eigh(np.tensordot(loose, loose, axes=([1, 2], [1, 2])))
    kept = values > 1e-10
    return np.tensordot((mixes[:, kept] / np.sqrt(values[kept])).T, loose, axes=1)
