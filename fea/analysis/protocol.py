"""What the adaptive loop asks of an analysis."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Protocol

from fea.analysis.solution import Solution
from fea.case.loads import LoadState
from fea.contact.settings import FRICTION
from fea.linalg.settings import SOLVER
from fea.meshing.mesh import Mesh

Solutions = dict[LoadState, Solution]


@dataclass(frozen=True)
class Controls:
    """The solution controls for one mesh. The defaults are strict enough for any quantity."""

    before: Mapping[LoadState, Solution] = field(default_factory=dict)
    """The solutions on the mesh before this one, from which an iteration may start."""
    accuracy: float = SOLVER.accuracy
    """The accuracy of a linear solve, in the energy norm."""
    tolerance: float | None = None
    """The share of a value that this mesh is to show. A nonlinear solve may stop once it is well inside."""
    increments: int = FRICTION.least_increments
    """The increments of each load step, where the result depends on the load path."""
    compare: bool = False
    """Whether each such solution is also reached in half as many increments, as its `halved`."""


class Analysis(Protocol):
    """One kind of analysis of a case, on any mesh of its part."""

    def solve(self, mesh: Mesh, states: Sequence[LoadState], controls: Controls, /) -> Solutions:
        """A displacement field for each of `states`, and for the end of each load case."""
