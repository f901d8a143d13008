"""What the search of the whole part may cost."""

from dataclasses import replace

import fea
from fea.study import screening


def test_past_its_limit_on_dof_the_search_refines_the_first_mesh_alone(monkeypatch):
    """The hole's peak, which no quantity reads, is at about the yield strength, so it stays open."""
    case = fea.Case(
        part={"type": "flat_bar", "length": 200, "width": 100, "thickness": 1, "hole": {"diameter": 5}},
        material={"youngs_modulus": 210e3, "poisson_ratio": 0, "yield_strength": 300},
        support={"type": "fixed", "on": "end_a"},
        load={"type": "force", "on": "end_b", "value": [100 * 100, 0, 0]},
        quantity={"name": "stretch", "field": "displacement_x", "on": "end_b"},
        study={"model": "plane_stress", "tolerance": "0.2 %"},
    )

    def dofs():
        return [mesh.dofs for mesh in fea.run(case).quantities["stretch"].history]

    free = dofs()
    monkeypatch.setattr(screening, "SCREENING", replace(screening.SCREENING, most_dofs=1))
    limited = dofs()
    assert limited[:2] == free[:2] and limited[2] < free[2]
