"""The tuned path against the reference, which scikit-fem and SciPy solve alone, on the same mesh."""

import numpy as np
import pytest

from fea.analysis.static import StaticAnalysis
from fea.case.loads import ALL_LOADS
from fea.fem import stiffness_kernel
from fea.linalg import cg, smoothers
from fea.verify.problems import lame, torsion
from fea.verify.problems.lame import Ring

RING = Ring(inner=10.0, outer=20.0, length=30.0)
PRESSURE = {"type": "pressure", "on": "inner", "value": 40}
TORQUE = {"type": "torque", "on": "inner", "value": "90 N*m"}
BEARING = {"type": "bearing", "on": "inner", "value": [900, 400, 0]}
SLIDING = [{"type": "radial", "on": "outer"}, {"type": "remote", "on": "outer", "hold": ["z", "rz"]}]
LINEAR = {
    "solid": (SLIDING, [PRESSURE, TORQUE, BEARING]),
    "plane_strain": (SLIDING, [PRESSURE, TORQUE, BEARING]),
    "plane_stress": ([{"type": "displacement", "on": "outer", "x": 0.01, "y": 0}], [TORQUE, BEARING]),
    "axisymmetric": (SLIDING, [PRESSURE, TORQUE]),
}


@pytest.fixture
def both(meshed, monkeypatch):
    def run(case, size):
        mesh, geometry = meshed(case, size)
        tuned = StaticAnalysis(case, geometry).solve(mesh)[ALL_LOADS]
        for module, name in (
            (cg.ProjectedCG, "solve"),
            (smoothers, "product"),
            (stiffness_kernel, "_assemble"),
        ):
            monkeypatch.setattr(module, name, lambda *_: pytest.fail("the plain solver used the tuned path"))
        study = case.study.model_copy(update={"solver": "plain"})
        return tuned, StaticAnalysis(case.model_copy(update={"study": study}), geometry).solve(mesh)[
            ALL_LOADS
        ]

    return run


def differ(first, second):
    return np.abs(first - second).max() / np.abs(second).max()


@pytest.mark.parametrize("model", LINEAR)
def test_each_model(both, state, model):
    tuned, plain = both(state(RING, *LINEAR[model], study={"model": model}), 9 if model == "solid" else 3)
    assert differ(tuned.displacement, plain.displacement) < 1e-5
    assert differ(*(np.array([r.resultant for r in each.reactions]) for each in (tuned, plain))) < 1e-5
    assert plain.equilibrium < 1e-8


def test_the_section_model(both):
    tuned, plain = both(torsion.rectangle().with_study(model="section").case, 2)
    assert differ(tuned.displacement, plain.displacement) < 1e-5
    assert tuned.twist_rate == pytest.approx(plain.twist_rate, rel=1e-8)


@pytest.mark.parametrize("model", ["plane_stress", "plane_strain", "axisymmetric", "solid"])
def test_a_press_fit(both, model):
    tuned, plain = both(lame.press_fit(model).with_study(tolerance=1e-4).case, 14 if model == "solid" else 5)
    assert differ(tuned.displacement, plain.displacement) < 1e-3
    assert differ(tuned.contact_pressure, plain.contact_pressure) < 2e-3


@pytest.mark.parametrize("model", ["plane_stress", "solid"])
@pytest.mark.parametrize("gap", [0.0, 0.2])
def test_a_loose_pad_that_lifts_off_at_one_end(both, state, blocks, model, gap):
    case = state(
        blocks(base=((-10, -8, -5), (10, 0, 5)), pad=((-6, gap, -5), (6, 6, 5))),
        [{"type": "fixed", "on": "base_bottom"}],
        [{"type": "force", "on": "pad_top", "value": [0, -5000, 0], "at": [4, 6, 0]}],
        [{"between": ["pad_bottom", "base_top"]}],
        study={"model": model, "tolerance": 1e-4},
    )
    tuned, plain = both(case, 4)
    under_pad = plain.contact_pressure[plain.mesh.facets[plain.contacts[0].facets]]
    assert (under_pad == 0).any(), "the active set must be found"
    assert plain.contacts[0].normal_force == pytest.approx(5000, rel=1e-4)
    assert differ(tuned.displacement, plain.displacement) < 1e-3
    assert differ(tuned.contact_pressure, plain.contact_pressure) < 2e-3
