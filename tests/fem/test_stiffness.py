"""The stiffness matrices, on curved elements."""

from dataclasses import replace

import numpy as np
import pytest

from fea.fem.assembly import plain_stiffness
from fea.fem.materials import Elasticity
from fea.fem.rigid_body import motions_of, rigid_modes
from fea.fem.stiffness_2d import stiffness_2d
from fea.fem.stiffness_kernel import tuned_stiffness
from fea.meshing.quality import jacobian_ratios
from fea.verify import manufactured
from fea.verify.problems import lame

TWO_METALS = Elasticity(np.array([210e3, 70e3]), np.array([0.3, 0.34]))


def coarse(meshed, model):
    mesh, _ = meshed(lame.cylinder(model).with_study(symmetry=False).case, 20)
    return replace(mesh, cell_body=(np.arange(len(mesh.cells)) % 2).astype(mesh.cell_body.dtype))


def test_the_kernel_equals_the_scikit_fem_form(meshed):
    mesh = coarse(meshed, "solid")
    ratios = jacobian_ratios(mesh)
    assert ratios.min() < 0.9 and ratios.max() > 1 - 1e-9, "both curved and straight cells"
    tuned, plain = (
        assemble(mesh, TWO_METALS, len(mesh.cells), len(mesh.points))
        for assemble in (tuned_stiffness, plain_stiffness)
    )
    assert abs(tuned - plain).max() < 1e-10 * abs(plain).max()


@pytest.mark.parametrize("model", ["plane_strain", "plane_stress", "axisymmetric"])
def test_the_2d_stiffness_equals_the_scikit_fem_forms(meshed, model):
    mesh = coarse(meshed, model)
    tuned, plain = (
        assemble(mesh, TWO_METALS, len(mesh.cells), len(mesh.points))
        for assemble in (stiffness_2d, plain_stiffness)
    )
    assert abs(tuned - plain).max() < 1e-10 * abs(plain).max()


@pytest.mark.parametrize(("model", "count"), [("solid", 6), ("plane_strain", 3), ("axisymmetric", 2)])
def test_only_rigid_motions_take_no_force(meshed, model, count):
    mesh = coarse(meshed, model)
    assemble = tuned_stiffness if model == "solid" else plain_stiffness
    matrix = assemble(mesh, TWO_METALS, len(mesh.cells), len(mesh.points)).toarray()
    modes = rigid_modes(mesh.points, np.zeros(3))[motions_of(model)].reshape(count, -1)
    assert np.abs(modes @ matrix).max() < 1e-10 * np.abs(matrix).max()
    used = matrix.diagonal() > 0
    values = np.linalg.eigvalsh(matrix[np.ix_(used, used)])
    assert (values < 1e-10 * values[-1]).sum() == count


@pytest.mark.parametrize("model", manufactured.MODELS)
def test_a_uniform_strain_is_exact(model):
    assert [check.miss for check in manufactured.patch_test(model)] == ["", ""]


@pytest.mark.parametrize("model", [pytest.param("solid", marks=pytest.mark.heavy), *manufactured.MODELS[1:]])
def test_errors_fall_at_the_rates_of_quadratic_elements(model):
    assert [check.found for check in manufactured.rates(model)] == pytest.approx([3, 2], abs=0.3)
