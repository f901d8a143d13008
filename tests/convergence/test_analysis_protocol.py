"""The adaptive loop takes any analysis that meets the protocol: here, a bar's first axial mode."""

import math
from contextlib import closing
from dataclasses import dataclass

import numpy as np
from scipy.sparse.linalg import eigsh
from skfem import BilinearForm

from fea.analysis.solution import Solution
from fea.case.schema import Case
from fea.convergence.loop import AdaptiveStudy
from fea.fem.assembly import plain_stiffness, sampled_bases
from fea.fem.materials import elasticity_of
from fea.importers.opening import open_source
from fea.runtime.clock import Clock

DENSITY, LENGTH, AREA = 7.85e-9, 200.0, 20.0 * 10.0
mass = BilinearForm(lambda u, v, _: DENSITY * u * v)


@dataclass
class AxialMode:
    case: Case

    def solve(self, mesh, states, controls):
        elasticity, nodes, cells = elasticity_of(self.case, mesh.bodies), len(mesh.points), len(mesh.cells)
        stiffness = plain_stiffness(mesh, elasticity, cells, nodes).tocsr()[::3, ::3]
        inertia = sum(mass.assemble(basis) for _, basis, _ in sampled_bases(mesh, np.arange(cells), nodes, 4))
        free, shape = np.flatnonzero(mesh.points[:, 0] > 1e-9), np.zeros((nodes, 3))
        vector = eigsh(stiffness[free][:, free], 1, inertia[free][:, free], sigma=0)[1][:, 0]
        shape[free, 0] = np.abs(vector)
        ends = frozenset(mesh.select(["bar_left"]).faces)
        found = Solution(mesh, elasticity, shape, len(free), 0.0, faces_in_use=ends, held_faces=ends)
        return dict.fromkeys(states, found)


def test_a_mode_shape_converges_to_its_closed_form(state, blocks):
    """With a modal mass of 1, u(x) = √(2 / ρ A L) sin(π x / 2 L)."""
    case = state(
        blocks(bar=((0, 0, 0), (LENGTH, 20, 10))),
        [{"type": "fixed", "on": "bar_left"}],
        [{"type": "pressure", "on": "bar_right", "value": 1}],  # this analysis ignores it
        materials=[{"youngs_modulus": 210e3, "poisson_ratio": 0}],
        study={"model": "plane_stress", "tolerance": "0.1 %"},
        middle=("displacement_x", [LENGTH / 2, 10, 5]),
    )
    with closing(open_source(case)) as source:
        run = AdaptiveStudy(case, source, AxialMode(case), lambda _: None, Clock())
        run.converge()
    (history,) = run.histories
    exact = math.sqrt(2 / (DENSITY * AREA * LENGTH)) * math.sin(math.pi / 4)
    assert history.status == "converged"
    assert abs(history.limit.value - exact) <= history.limit.error
