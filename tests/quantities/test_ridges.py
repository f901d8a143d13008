"""A long ridge under seeded noise: its height, and which part of it may be set aside."""

import numpy as np
import pytest

from fea.meshing.mesh import Mesh, Symmetry
from fea.quantities.clearance import Clearance
from fea.quantities.exclusion import ExclusionZone, exclusion_zone
from fea.quantities.peaks import surface_peak
from fea.quantities.ridges import fitted_peak
from fea.recovery.singular_edges import SingularEdges

RUN = np.arange(-150.0, 151)
PLACES = np.column_stack([RUN, 0 * RUN, 0 * RUN])
ONES = np.ones(len(RUN))


def mesh_with(mirrors):
    return Mesh(PLACES, *[np.zeros(0)] * 5, bodies=(), regions={}, mirrors=mirrors)


def ridge(seed):
    """100 high at its middle, with elements 1 long and a misfit of 1."""
    return 100 - 3 * (RUN / 150) ** 2 + np.random.default_rng(seed).normal(0, 0.25, len(RUN))


@pytest.mark.parametrize("seed", range(5))
def test_the_height_is_read_without_the_noise(seed):
    values = ridge(seed)
    assert abs(fitted_peak(PLACES, values, ONES, ONES).value - 100) < 0.2 < values.max() - 100


@pytest.fixture
def strip(blocks, state, meshed):
    """A mesh, and the facets of its face that is 60 long in x and 2 wide in y."""
    bar, held = blocks(bar=((0, 0, 0), (60, 2, 1))), [{"type": "fixed", "on": "bar_left"}]
    case = state(bar, held, [{"type": "pressure", "on": "bar_right", "value": 1}], study={"symmetry": False})
    mesh = meshed(case, 0.5)[0]
    return mesh, mesh.facets_of(mesh.select(["bar_front"]))


def peak_of(mesh, facets, values, errors):
    none = np.zeros(0, dtype=int)
    clear = Clearance(SingularEdges(none.reshape(0, 3), none.reshape(0, 3, 3), none, none, none), none)
    return surface_peak(
        mesh, facets, values[mesh.facets[facets], None], errors, lambda at, _: at[..., 0], clear
    )


@pytest.mark.parametrize("seed", range(3))
def test_a_high_spot_is_fitted_with_the_facets_that_cannot_beat_it(strip, seed):
    """A level ridge of 100 along x. Its worst cells, at x = 30, read 1 high, and their error says so."""
    mesh, facets = strip
    x, y, _ = mesh.points.T
    noise = np.random.default_rng(seed).normal(0, 0.1, len(x))
    values = 100 - 4 * (y - 1) ** 2 + np.exp(-(((x - 30) / 0.5) ** 2)) + noise
    errors = np.where(np.abs(x[mesh.facets[facets]].mean(axis=1) - 30) < 1.5, 0.5, 0.1)
    assert peak_of(mesh, facets, values, errors).value == pytest.approx(100, abs=0.5)


@pytest.mark.parametrize(("fall", "overshoot"), [(0, 1), (30, 0)])
def test_a_level_face_overshoots_by_its_error_and_a_coarse_ridge_does_not(strip, fall, overshoot):
    mesh, facets = strip
    values = 100 - fall * (mesh.points[:, 1] - 1) ** 2
    assert peak_of(mesh, facets, values, np.ones(len(facets))).overshoot == pytest.approx(overshoot)


@pytest.mark.parametrize("seed", range(5))
def test_the_flanks_are_set_aside_and_a_bump_is_not(seed):
    values = ridge(seed) + 4 * np.exp(-(((RUN - 100) / 3) ** 2))
    held = exclusion_zone(mesh_with(None), PLACES, values, ONES, ONES).contains(PLACES)
    assert held.mean() > 0.5
    assert not held[np.abs(RUN - 100) < 2].any()


def test_a_tight_tolerance_still_excludes_the_flanks_that_are_clearly_lower():
    whole = exclusion_zone(mesh_with(None), PLACES, ridge(0), ONES, ONES)
    part = ExclusionZone().widened(whole, whole.uncertainty / 2)
    assert part.uncertainty < whole.uncertainty / 2
    assert part.contains(PLACES)[np.abs(RUN) > 60].all()
    assert part.contains(PLACES).sum() < whole.contains(PLACES).sum()


def test_a_tighter_tolerance_takes_back_what_is_too_uncertain():
    zone = ExclusionZone(np.array([[0.0, 0, 0], [9, 0, 0]]), np.ones(2), np.array([3.0, 0.5]))
    assert zone.up_to(1).contains(zone.centres).tolist() == [False, True]


def test_the_uncertainties_of_two_meshes_add():
    first, second = (
        ExclusionZone(np.array([[x, 0, 0]]), np.ones(1), np.array([excess]))
        for x, excess in ((0, 3.0), (9, 4.0))
    )
    assert first.widened(second, 5.1).uncertainty == pytest.approx(5)
    assert len(first.widened(second, 4.9).radii) == 1


def test_each_mirror_image_keeps_its_own_top():
    """Folded together, these two humps would look like one ridge whose top lies between them."""
    mirrors = Symmetry((1,), np.zeros(3), np.zeros((2, 0), dtype=int), np.array([[1, 1, 1], [1, -1, 1]]))
    places = np.vstack([PLACES + np.array([0, side, 0]) for side in (50, -50)])
    tops = np.repeat([30, -30], len(RUN))
    values = (
        100 - 30 * ((places[:, 0] - tops) / 150) ** 2 + np.random.default_rng(0).normal(0, 0.25, len(tops))
    )
    held = exclusion_zone(mesh_with(mirrors), places, values, *np.ones((2, len(tops)))).contains(places)
    assert held.mean() > 0.5
    assert not held[places[:, 0] == tops].any()
