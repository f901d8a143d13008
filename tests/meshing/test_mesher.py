"""Meshes fill the true shape, follow the sizing, and repeat."""

import math
from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import fea
from fea import InputError
from fea.meshing.elements import ELEMENTS, node_coordinates, shape_functions
from fea.meshing.mesher import Mesher
from fea.meshing.sizing import SizeField
from fea.meshing.spheres import Spheres
from fea.meshing.surface import element_sizes, sample
from fea.meshing.volume import cell_volumes
from fea.verify.problems import lame, torsion


@pytest.mark.parametrize("model", ["solid", "plane_strain", "axisymmetric"])
def test_curved_cells_fill_the_part_and_facets_face_out(meshed, model):
    mesh, _ = meshed(lame.cylinder(model, inner=20, outer=50, length=20).case, 10)
    volume = cell_volumes(mesh, np.arange(len(mesh.cells)))[1].sum()
    assert volume == approx(math.pi * (50**2 - 20**2) * 20, rel=1e-4)
    bore = sample(mesh, mesh.facets_of(mesh.select(["inner"])))
    assert bore.areas.sum() == approx(2 * math.pi * 20 * 20, rel=5e-4)
    assert np.hypot(*mesh.points[bore.nodes, :2].T) == approx(20)
    assert (bore.normals * bore.points).sum(axis=-1) == approx(-20, rel=2e-3)


def test_the_copies_of_a_sector_are_joined(meshed):
    mesh, _ = meshed(lame.cylinder("solid").case, 15)
    assert mesh.mirrors.axes == (0, 1, 2)
    assert len(np.unique(mesh.points.round(6), axis=0)) == len(mesh.points)
    sides = np.sort(mesh.cells[:, [[0, 1, 2], [0, 1, 3], [0, 2, 3], [1, 2, 3]]].reshape(-1, 3), axis=1)
    assert (np.unique(sides, axis=0, return_counts=True)[1] == 1).sum() == len(mesh.facets)


def test_only_true_mirrors_are_found(meshed):
    _, geometry = meshed(torsion.grooved_circle().case, 10)
    assert [(mirror.axis, mirror.at) for mirror in geometry.mirrors] == [(1, approx(0)), (2, approx(110))]


def test_the_same_input_gives_the_same_mesh():
    """Also after another mesh, and in another process."""
    case, sizing = lame.sphere().case, SizeField(14, growth=0.7, per_circle=7)
    with closing(Mesher(case.part, case)) as one, closing(Mesher(case.part, case)) as other:
        one.mesh(replace(sizing, largest=20), "plane_strain")
        first, second = one.mesh(sizing, "solid"), other.mesh(sizing, "solid")
    assert np.array_equal(first.points, second.points)
    assert np.array_equal(first.cells, second.cells)


def test_a_ball_refines_the_mesh_there_alone():
    case, centre = lame.cylinder().case, np.array([35.0, 0, 10])
    sizing = SizeField(8, growth=0.3, per_circle=7).with_spheres(Spheres.at(centre, 3, 0.5))
    with closing(Mesher(case.part, case)) as mesher:
        mesh = mesher.mesh(sizing, "plane_strain")
    sizes = element_sizes(mesh.points, mesh.cells)
    distances = np.linalg.norm(mesh.points[mesh.cells].mean(axis=1) - centre, axis=1)
    assert np.median(sizes[distances < 3]) == approx(0.5, rel=0.25)
    assert np.median(sizes[distances > 40]) == approx(8, rel=0.25)


def test_the_size_is_the_least_that_any_ball_asks_for():
    random = np.random.default_rng(3)
    spheres = random.uniform([0, 0, 0, 0, 0.1], [100, 100, 100, 4, 3], (70, 5))
    points = random.uniform(-20, 120, (400, 3))
    outside = (np.linalg.norm(points[:, None] - spheres[:, :3], axis=2) - spheres[:, 3]).clip(min=0)
    expected = (spheres[:, 4] + 0.4 * outside).min(axis=1).clip(max=9)
    assert SizeField(9, growth=0.4, per_circle=7).with_spheres(Spheres(spheres[:, :3], *spheres[:, 3:].T)).at(
        points
    ) == approx(expected)


def test_a_part_that_is_not_round_has_no_axisymmetric_model(meshed):
    with pytest.raises(InputError, match="not a body of revolution"):
        meshed(torsion.grooved_circle("axisymmetric", groove=1.0).case, 10)


def test_a_mesh_too_large_for_memory_is_refused_before_it_is_made(meshed):
    with pytest.raises(InputError, match="first_size"):
        meshed(lame.cylinder("solid").case, 0.01)


def test_a_fillet_that_nobody_asked_about_is_coarse_and_is_no_corner():
    stated = {"quantity": [{"name": "twist", "field": "twist", "on": "end_b"}], "study.max_dofs": 1000}
    coarse = fea.run(fea.load_case("keyed-shaft-42", stated)).record
    asked = fea.run(fea.load_case("keyed-shaft-42", {"study.max_dofs": 1000})).record
    assert coarse.mesh.dofs < 0.6 * asked.mesh.dofs
    assert not [spot for spot in coarse.singular_spots if "corner" in spot.cause]


def test_the_size_field_is_the_least_of_its_spheres_with_or_without_pruning():
    random = np.random.default_rng(0)
    spheres, points = random.uniform(0, [50, 50, 50, 3, 8], (700, 5)), random.uniform(-5, 55, (2000, 3))
    beyond = (np.linalg.norm(points[:, None] - spheres[:, :3], axis=2) - spheres[:, 3]).clip(min=0)
    exact = (spheres[:, 4] + 0.6 * beyond).min(axis=1).clip(max=6)
    sizing = SizeField(6, growth=0.6, per_circle=7, spheres=Spheres(spheres[:, :3], *spheres[:, 3:].T))
    assert len(sizing.pruned().spheres) < 600
    assert sizing.at(points) == approx(exact)
    assert sizing.pruned().at(points) == approx(exact)


@pytest.mark.parametrize("nodes", [3, 6, 10])
def test_the_quick_shape_functions_are_scikit_fems(nodes):
    local = np.random.default_rng(0).random((5, node_coordinates(nodes).shape[1]))
    values, derivatives = shape_functions(nodes, local)
    for node in range(nodes):
        value, derivative = ELEMENTS[nodes].lbasis(local.T, node)
        assert values[:, node] == approx(value)
        assert approx(derivative) == derivatives[:, node].T
