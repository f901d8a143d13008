"""On one mesh, the short cuts must not change the answer: mirrors, and the tuned solver."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from fea.analysis.static import StaticAnalysis
from fea.case.loads import ALL_LOADS
from fea.linalg import cg
from fea.verify.problems.lame import Ring

RING = Ring(inner=10.0, outer=20.0, length=30.0)
LOADS = [
    {"type": "force", "on": "end_b", "value": [300, -500, 700], "at": [4, 9, 50]},
    {"type": "moment", "on": "end_a", "value": ["3 N*m", "-7 N*m", "11 N*m"]},
    {"type": "bearing", "on": "inner", "value": [900, 400, 100], "arc": "120 deg"},
    {"type": "pressure", "on": "end_b", "value": 2},
    {"type": "gravity", "value": ["90 g", "-50 g", "20 g"]},
]
SUPPORTS = {
    "fixed": ([{"type": "fixed", "on": "outer"}], 3),
    "fixed at one end": ([{"type": "fixed", "on": "end_a"}], 2),
    "remote": ([{"type": "remote", "on": "outer", "hold": ["x", "y", "z", "rx", "ry", "rz"]}], 3),
    "radial": (
        [{"type": "radial", "on": "outer"}, {"type": "remote", "on": "inner", "hold": ["z", "rz"]}],
        3,
    ),
    "moved": (
        [
            {"type": "fixed", "on": "end_a"},
            {"type": "displacement", "on": "end_b", "x": 1e-3, "y": -2e-3, "z": 1e-3},
        ],
        2,
    ),
    "bearings": (
        [
            {"type": "remote", "on": "end_a", "hold": ["x", "y", "z", "rz"]},
            {"type": "remote", "on": "end_b", "hold": ["x", "y"]},
        ],
        2,
    ),
}


def assert_alike(first, second, within=1e-5):
    assert np.abs(first.displacement - second.displacement).max() < within * np.abs(second.displacement).max()
    ours, theirs = (np.array([each.resultant for each in solution.reactions]) for solution in (first, second))
    assert ours == approx(theirs, abs=within * np.abs(theirs).max())
    assert max(first.equilibrium, second.equilibrium) < 1e-5


@pytest.mark.parametrize("name", SUPPORTS)
def test_a_sector_gives_the_whole_part_s_answer_for_any_load(state, meshed, name):
    supports, mirrors = SUPPORTS[name]
    case = state(RING, supports, LOADS)
    mesh, geometry = meshed(case, 10)
    assert len(mesh.mirrors.axes) >= mirrors
    sector, whole = (
        StaticAnalysis(case, geometry).solve(each)[ALL_LOADS] for each in (mesh, replace(mesh, mirrors=None))
    )
    assert sector.dofs < whole.dofs / 3
    assert_alike(sector, whole)


@pytest.mark.parametrize("multigrid", [False, True])
@pytest.mark.parametrize("name", ["moved", "radial"])
def test_the_tuned_path_gives_the_plain_one_s_answer(state, meshed, monkeypatch, name, multigrid):
    tuned, plain = (
        state(RING, SUPPORTS[name][0], LOADS, study={"solver": way}) for way in ("tuned", "plain")
    )
    mesh, geometry = meshed(tuned, 8)
    if multigrid:
        monkeypatch.setattr(cg, "SOLVER", replace(cg.SOLVER, direct_work=0))
    assert_alike(
        StaticAnalysis(tuned, geometry).solve(mesh)[ALL_LOADS],
        StaticAnalysis(plain, geometry).solve(mesh)[ALL_LOADS],
    )


@pytest.fixture
def pad_on_base(state, blocks):
    def case(kind, sideways, solver):
        return state(
            blocks(base=((-10, -8, -8), (10, 0, 8)), pad=((-6, 0, -5), (6, 6, 5))),
            [
                {"type": "fixed", "on": "base_bottom"},
                {"type": "remote", "on": "pad_top", "hold": ["x", "z", "ry"]},
            ],
            [{"type": "force", "on": "pad_top", "value": [0, -5000, 0], "at": [sideways, 6, 0]}],
            [{"between": ["pad_bottom", "base_top"], "type": kind}],
            study={"solver": solver, "tolerance": 1e-3},
        )

    return case


@pytest.mark.parametrize("sideways", [0, 2])
def test_mirrors_and_the_solver_do_not_change_a_contact(pad_on_base, meshed, sideways):
    tuned, plain = (pad_on_base("frictionless", sideways, solver) for solver in ("tuned", "plain"))
    mesh, geometry = meshed(tuned, 5)
    assert mesh.mirrors
    whole = StaticAnalysis(plain, geometry).solve(replace(mesh, mirrors=None))[ALL_LOADS]
    assert_alike(StaticAnalysis(tuned, geometry).solve(mesh)[ALL_LOADS], whole, within=2e-3)


def test_a_tied_sector_tends_to_the_whole_part(pad_on_base, meshed):
    """On a mirror plane a sector also ties the motion across it, so they differ by the mesh's error."""
    case, differences = pad_on_base("bonded", 0, "tuned"), []
    for size in (5, 2.5):
        mesh, geometry = meshed(case, size)
        sector, whole = (
            StaticAnalysis(case, geometry).solve(m)[ALL_LOADS].displacement
            for m in (mesh, replace(mesh, mirrors=None))
        )
        differences.append(np.linalg.norm(sector - whole) / np.linalg.norm(whole))
    assert differences[1] <= differences[0] / 2 + 1e-5 < 5e-3


def test_a_mirror_is_not_used_across_two_materials(once, blocks):
    soft = {"youngs_modulus": 50e3, "poisson_ratio": 0, "on": "soft"}
    found, _ = once(
        blocks(hard=((-20, 0, 0), (0, 10, 10)), soft=((0, 0, 0), (20, 10, 10)), glued=True),
        "solid",
        6,
        [{"type": "remote", "on": ["hard_left", "soft_right"], "hold": ["x", "y", "z", "rx", "ry", "rz"]}],
        [{"type": "pressure", "on": ["hard_left", "soft_right"], "value": -100}],
        materials=[soft, {"youngs_modulus": 200e3, "poisson_ratio": 0}],
        joint=("displacement_x", [0, 5, 5]),
    )
    assert found["joint"] == approx((100 * 20 / 200e3 - 100 * 20 / 50e3) / 2, rel=1e-4)
