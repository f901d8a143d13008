"""What ends a study, and what it keeps."""

import math

import pytest
from pytest import approx

import fea
from fea.meshing.mesher import Mesher
from fea.verify.problems import lame, torsion
from fea.verify.problems.lame import Ring

BAR = torsion.grooved_circle().only("shear")
ENDLESS = BAR.with_study(tolerance=1e-7)


def assert_kept(result, meshes, words):
    shear = result.quantities["shear"]
    assert (shear.status, len(shear.history)) == ("unconverged", meshes)
    assert abs(shear.value - BAR.exact["shear"]) <= shear.error
    assert words in result.record.stopped and not result.passed
    assert result.record.mesh.dofs == shear.history[-1].dofs == len(result.field.points)


def test_a_tighter_tolerance_gives_a_narrower_band(holds):
    loose, tight = (holds(BAR.with_study(tolerance=share)).quantities["shear"] for share in (0.02, 1e-4))
    assert tight.error <= 1e-4 * tight.value < loose.error <= 0.02 * loose.value
    assert tight.history[-1].dofs > loose.history[-1].dofs


def test_a_second_run_gives_the_same_answer():
    first, second = (fea.run(BAR.case).quantities["shear"] for _ in range(2))
    assert (first.value, first.error) == approx((second.value, second.error), rel=1e-6)


def test_sizes_are_followed(holds):
    problem = torsion.rectangle().with_study(sizes=(4.0, 2.0, 1.0))
    history = holds(problem).quantities["shear"].history
    assert [step.size for step in history] == approx([4, 2, 1], rel=0.2)
    assert [step.dofs for step in history] == sorted({step.dofs for step in history})


def test_one_size_gives_no_band():
    shear = fea.run(BAR.with_study(sizes=(3.0,)).case).quantities["shear"]
    assert (shear.status, shear.error, len(shear.history)) == ("single_mesh", None, 1)


def test_max_dofs_keeps_the_finished_meshes():
    result = fea.run(ENDLESS.with_study(max_dofs=2000).case)
    history = result.quantities["shear"].history
    assert len(history) > 1 and history[-1].dofs <= 2000
    assert_kept(result, len(history), "study.max_dofs")


@pytest.mark.parametrize(
    ("failure", "words"),
    [
        (KeyboardInterrupt(), "Interrupted"),
        (fea.AnalysisError("No room."), "No room."),
        (MemoryError(), "Memory"),
    ],
)
def test_a_stop_at_the_third_mesh_keeps_two(monkeypatch, failure, words):
    mesh, made = Mesher.mesh, []

    def two_meshes(*arguments, **keys):
        if len(made) == 2:
            raise failure
        made.append(mesh(*arguments, **keys))
        return made[-1]

    monkeypatch.setattr(Mesher, "mesh", two_meshes)
    assert_kept(fea.run(ENDLESS.case), 2, words)


def test_a_failure_of_the_first_mesh_is_raised(monkeypatch):
    def fail(*_):
        raise fea.AnalysisError("No room.")

    monkeypatch.setattr(Mesher, "mesh", fail)
    with pytest.raises(fea.AnalysisError, match="No room"):
        fea.run(BAR.case)


def test_an_unknown_region_is_refused_before_any_mesh(state, monkeypatch):
    monkeypatch.delattr(Mesher, "mesh")
    case = lame.cylinder().case
    with pytest.raises(fea.InputError, match=r"quantity\.peak\.on.*Did you mean 'inner'"):
        fea.run(state(case.part, case.supports, case.loads, peak=("von_mises", "iner")))


@pytest.mark.parametrize("model", ["axisymmetric", pytest.param("solid", marks=pytest.mark.heavy)])
def test_each_load_group_is_read_by_itself(state, model):
    case = state(
        Ring(inner=10.0, outer=20.0, length=10.0),
        [{"type": "remote", "on": "end_a", "hold": ["x", "y", "z", "rx", "ry", "rz"]}],
        [
            {"type": "torque", "on": "end_b", "value": "300 N*m", "group": "drive"},
            {"type": "force", "on": "end_b", "value": [0, 0, 20e3], "group": "pull"},
            {"type": "force", "on": "end_b", "value": [0, 0, 10e3], "group": "pull"},
            {"type": "force", "on": "end_b", "value": [0, 0, 5e3]},
        ],
        study={"model": model},
        drive=("von_mises", "outer", {"group": "drive"}),
        pull=("von_mises", "outer", {"group": "pull"}),
        held=("reaction_force_z", "end_a", {"group": "pull"}),
        together=("von_mises", "outer"),
    )
    shear, area = math.sqrt(3) * 3e5 * 20 / (math.pi / 2 * 15e4), math.pi * 300
    exact = {"drive": shear, "pull": 30e3 / area, "held": -30e3, "together": math.hypot(shear, 35e3 / area)}
    for name, found in fea.run(case).quantities.items():
        assert found.status == "converged"
        assert found.value == approx(exact[name], abs=found.error), name


def test_a_group_leaves_out_a_moved_support(once, blocks):
    found, _ = once(
        blocks(lower=((0, -10, 0), (20, 0, 10)), upper=((0, 0, 0), (20, 10, 10))),
        "plane_stress",
        5,
        [{"type": "fixed", "on": "lower_bottom"}, {"type": "displacement", "on": "upper_top", "y": -0.01}],
        [{"type": "gravity", "value": [0, "-100 m/s2", 0], "group": "weight"}],
        [{"between": ["upper_bottom", "lower_top"], "type": "bonded"}],
        [{"youngs_modulus": 200e3, "poisson_ratio": 0, "density": 1e-8}],
        weight=("reaction_force_y", "lower_bottom", {"group": "weight"}),
        together=("reaction_force_y", "lower_bottom"),
    )
    assert found == approx({"weight": 2.0, "together": 2.0 + 200 * 200e3 * 0.01 / 20}, rel=1e-3)
