"""The distributing coupling and the folding of a symmetric field, against their plain statements."""

import numpy as np
import pytest

from fea.fem.coupling import DistributingCoupling
from fea.fem.forms import SampledBasis, nodal_forces
from fea.fem.symmetry import sectors_of
from fea.meshing.surface import sample
from fea.verify.problems import lame


@pytest.mark.parametrize("model", ["solid", "plane_strain", "axisymmetric"])
def test_its_weights_are_the_load_form_s_nodal_forces(meshed, model):
    mesh, _ = meshed(lame.cylinder(model).case, 15)
    facets = mesh.facets_of(mesh.select(["outer"]))
    coupling = DistributingCoupling.of(mesh, facets, surface := sample(mesh, facets))
    basis = SampledBasis(surface.nodes, surface.values[None], surface.areas, len(mesh.points))
    expected = np.array([nodal_forces(basis, traction)[coupling.nodes] for traction in coupling.tractions])
    assert coupling.weights == pytest.approx(expected, abs=1e-12 * np.abs(expected).max())


def test_a_field_is_the_sum_of_its_parities(meshed):
    mesh, _ = meshed(lame.cylinder("solid").case, 15)
    motion, sectors = np.random.default_rng(0).normal(size=mesh.points.shape), sectors_of(mesh)
    assert len(sectors) == 8
    assert sum(sector.unfold_motion(sector.fold_motion(motion)) for sector in sectors) == pytest.approx(
        motion
    )
