"""Supports that start or move in a later load step, as a deck's boundary conditions.

A deck states total displacements, and a later support acts from wherever its region then is. So the case is
solved on the deck's mesh, and the positions that it finds are written.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fea.analysis.steps import is_alike, supports_in_step
from fea.case.schema import Case, Support
from fea.errors import InputError
from fea.exporters.constraints import Equation
from fea.exporters.couplings import Sum
from fea.exporters.text import REAL, table
from fea.fem.coupling import DistributingCoupling
from fea.fem.rigid_body import MOTIONS
from fea.meshing.mesh import Mesh
from fea.meshing.surface import faces_named, sample
from fea.runtime.arrays import Floats

Held = tuple[frozenset[str], bool, str]
"""Some regions, whether their mean motion is held or each node, and a DOF."""


@dataclass(frozen=True, eq=False)
class VaryingSupports:
    """The supports on the regions that any support of a later step names."""

    mesh: Mesh
    case: Case
    numbers: frozenset[int]
    means: Mapping[Held, Equation]
    """The mean motion of each DOF that a remote one holds in any step."""

    @classmethod
    def of(cls, mesh: Mesh, case: Case) -> "VaryingSupports":
        """Raises InputError for those that a deck cannot state."""
        supports = dict(enumerate(case.supports, 1))
        later = {frozenset(support.on) for support in case.supports if support.step > 1}
        varying = {n: support for n, support in supports.items() if frozenset(support.on) in later}
        nodes = {n: mesh.nodes_of(mesh.select(support.on)) for n, support in supports.items()}
        means = {}
        for number, support in varying.items():
            others = (n for n, other in supports.items() if not is_alike(support, other))
            if not support.condition.values or any(np.isin(nodes[number], nodes[n]).any() for n in others):
                raise InputError(
                    f"support.{number}.step: a deck can change only a fixed, displacement or remote support "
                    "between steps, on a region that no other kind of support touches. Change the supports, "
                    "or export the mesh."
                )
            if support.condition.is_coupling:
                facets = faces_named(mesh, support.on, f"support.{number}.on")
                coupling = DistributingCoupling.of(mesh, facets, sample(mesh, facets))
                dofs = (3 * coupling.nodes[:, None] + np.arange(3)).ravel()
                for held in _held(support):
                    row = coupling.weights[MOTIONS.index(held[2])].ravel()
                    kept = np.abs(row) > 1e-10 * np.abs(row).max()
                    means[held] = dofs[kept], row[kept] / np.linalg.norm(row), 0.0
        return cls(mesh, case, frozenset(varying), means)

    def cards(self, step: int, displacement: Floats, sums: Sequence[Sum]) -> tuple[str, str]:
        """A step's *BOUNDARY card and load lines, from the displacement at its end. `sums` are of `means`."""
        acting = [each for n, each in supports_in_step(self.case, step).items() if n in self.numbers]
        sum_of, lines, spring_loads = dict(zip(self.means, sums, strict=True)), [], ""
        for held in (held for support in acting for held in _held(support)):
            if held in self.means:
                dofs, factors, _ = self.means[held]
                lines.append(f"{sum_of[held].control_node}, 1, 1, 0\n")
                spring_loads += sum_of[held].spring_loads(float(factors @ displacement.ravel()[dofs]))
            else:
                nodes, axis = self.mesh.nodes_of(self.mesh.select(held[0])), "xyz".index(held[2])
                lines.append(
                    table(f"%d, {axis + 1}, {axis + 1}, {REAL}", nodes + 1, displacement[nodes, axis])
                )
        return "*BOUNDARY\n" + "".join(lines) if lines else "", spring_loads


def _held(support: Support) -> Iterator[Held]:
    for name in support.condition.values:
        yield frozenset(support.on), support.condition.is_coupling, name
