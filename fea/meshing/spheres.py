"""Spheres of influence: the places where a size field asks for small elements."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fea.runtime.arrays import Floats


@dataclass(frozen=True, eq=False)
class Spheres:
    """An array of spheres, each with an element size. In mm. By default there are none."""

    centres: Floats = field(default_factory=lambda: np.zeros((0, 3)))
    """(..., 3)"""
    radii: Floats = field(default_factory=lambda: np.zeros(0))
    sizes: Floats = field(default_factory=lambda: np.zeros(0))

    @classmethod
    def at(cls, centres: ArrayLike, radii: ArrayLike, sizes: ArrayLike) -> "Spheres":
        """Spheres round one point (3,) or many (..., 3), over which the radii and sizes are broadcast."""
        centres = np.atleast_2d(np.asarray(centres, dtype=float))
        zeros = np.zeros(centres.shape[:-1])
        return cls(centres, zeros + np.asarray(radii), zeros + np.asarray(sizes))

    @classmethod
    def joined(cls, parts: Iterable["Spheres"], axis: int = 0) -> "Spheres":
        """Several arrays of spheres, concatenated along an axis."""
        columns = zip(*((part.centres, part.radii, part.sizes) for part in parts), strict=True)
        return cls(*(np.concatenate(column, axis=axis) for column in columns))

    def __len__(self) -> int:
        return len(self.radii)

    def __getitem__(self, index: Any) -> "Spheres":
        return Spheres(self.centres[index], self.radii[index], self.sizes[index])

    def flat(self) -> "Spheres":
        """The spheres in one dimension."""
        return Spheres(self.centres.reshape(-1, 3), self.radii.ravel(), self.sizes.ravel())

    def packed(self) -> Floats:
        """(n, 5) A row of x, y, z, radius and size for each."""
        return np.column_stack([self.centres, self.radii, self.sizes])
