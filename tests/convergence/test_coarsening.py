"""Meshes for the last few quantities alone, on a strip with eight holes."""

import numpy as np
import pytest

import fea
from fea.case.formatting import Units
from fea.convergence import loop
from fea.report.plots import convergence_chart

PEAK = 315.3  # MPa, at a hole of a fifth of the strip's width, under 100 MPa: NGSolve at order 7


@pytest.fixture(scope="module")
def result():
    """The last hole's tolerance tightens on the third mesh, so that it needs a fourth."""

    def tighten(_, histories):
        if len(histories[0].entries) >= 3 and histories[-1].tolerance == 0.02:
            histories[-1].tolerance = 0.8 * histories[-1].limit.error / histories[-1].magnitude

    holes = [{"diameter": 4, "x": x} for x in range(40, 321, 40)]
    case = fea.Case(
        part={"type": "flat_bar", "length": 360, "width": 20, "thickness": 6, "hole": holes},
        material={"youngs_modulus": 210e3, "poisson_ratio": 0},
        support={"type": "fixed", "on": "end_a"},
        load={"type": "force", "on": "end_b", "value": [100 * 20 * 6, 0, 0]},
        quantity=[{"name": f"at_{n}", "field": "von_mises", "on": f"hole_{n}"} for n in range(1, 9)],
        study={"tolerance": "2 %"},
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(loop, "share_tolerance", tighten)
        return fea.run(case)


def test_the_last_quantity_gets_meshes_that_spare_the_others(result):
    first, last = result.quantities["at_1"], result.quantities["at_8"]
    own = last.history[len(first.history) :]
    assert own[0].dofs < result.record.mesh.dofs == first.history[-1].dofs
    assert own[0].size < last.history[len(first.history) - 1].size
    assert last.status == "converged"
    for found in result.quantities.values():
        assert found.value == pytest.approx(PEAK, abs=found.error)


def test_its_chart_still_runs_from_left_to_right(result):
    chart = convergence_chart("at_8", result.quantities["at_8"], Units("si"))
    assert "summed" in chart.x_label and (np.diff(chart.series[0].x) > 0).all()
