from dataclasses import replace

import numpy as np
import pytest

from fea.recovery.fields import stress_field
from fea.viz.scene.compose import View, compose
from fea.viz.scene.peaks import Peak
from fea.viz.scene.picture import colour_scale
from fea.viz.scene.sight import is_clear
from fea.viz.scene.stage import Stage
from fea.viz.scene.whole import whole_part


def enclosed(scene):
    """The volume inside the drawn triangles: right only if the skin is closed and faces out."""
    patch = scene.part[0]
    return np.linalg.det(patch.points[patch.triangles].astype(float)).sum() / 6


@pytest.fixture(scope="module")
def stage(record, field):
    return Stage(record, field)


def test_the_skin_follows_the_curved_faces(stage, tube):
    volume = np.pi * (tube.outer**2 - tube.inner**2) * tube.length
    scene = compose(stage, View())
    assert enclosed(scene) == pytest.approx(volume, rel=2e-3)
    assert enclosed(compose(stage, View(hidden=frozenset([0])))) == pytest.approx(volume / 2, rel=2e-3)
    # The creases are the inner and outer circles at each end of each half.
    length = np.linalg.norm(np.diff(scene.creases, axis=1), axis=2).sum()
    assert length == pytest.approx(4 * 2 * np.pi * (tube.outer + tube.inner), rel=2e-3)


def test_a_singular_spot_is_marked_and_kept_off_the_scale(stage, tube):
    colours, scene = stage.colouring("von_mises"), compose(stage, View())
    assert (colours.low, colours.high) == pytest.approx((0, np.sqrt(3) * tube.shear), rel=1e-3)
    assert scene.legend.singular
    assert [one.text for one in scene.callouts] == ["peak on this mesh: 173 MPa", "clamp_stress: singular"]
    off_scale = scene.part[0].points[scene.part[0].shades > 1.001]
    assert len(off_scale)
    assert off_scale[:, 2].max() < 7
    assert not compose(stage, View("stress_xz")).legend.singular


def test_the_flank_of_a_singularity_is_not_called_a_peak(modelled, field):
    stress = np.zeros_like(field.stress)
    stress[:, 2] = 100 / np.sqrt(field.points[:, 2] + 0.01)
    flank = replace(field, stress=stress, singular=(field.points[:, 2] < 7).astype(int))
    assert compose(Stage(modelled("solid"), flank), View()).callouts == []


def test_a_steep_flank_beside_a_singular_edge_stays_off_the_scale(record, field, tube):
    # A node that no edge marks, yet so near to a singular one that its stress is the mesh's too.
    source, beside = np.flatnonzero(field.singular)[0], np.flatnonzero(field.singular == 0)[0]
    points, stress = field.points.copy(), field.stress.copy()
    points[beside] = points[source] + 0.01
    stress[[source, beside], 2] = 9000, 5000
    near = Stage(record, replace(field, points=points, stress=stress))
    assert near.colouring("von_mises").high == pytest.approx(np.sqrt(3) * tube.shear, rel=0.06)
    points = field.points.copy()
    points[beside] = points[source] + 5
    assert Stage(record, replace(field, points=points, stress=stress)).colouring("von_mises").high > 4999


def test_the_legend_and_labels_follow_the_units(record, field):
    stage = Stage(record.model_copy(update={"case": {"study": {"units": "us"}}}), field)
    scene = compose(stage, View("max_shear"))
    assert scene.legend.title == "Maximum shear stress (ksi)"
    assert scene.legend.ticks[-1] == (1, "14.5")
    assert scene.callouts[0].text == "surface_shear: 14.522 ± 0.063 ksi"
    assert scene.length_unit == (pytest.approx(1 / 25.4), "in")


def test_the_deformed_shape(stage, tube):
    scene = compose(stage, View(deformed=100))
    tangential = 100 * tube.shear / 80_000 * tube.length
    assert np.hypot(*scene.part[0].points[:, :2].T).max() == pytest.approx(np.hypot(20, tangential), rel=1e-3)
    assert scene.caption == "deformation × 100"


def test_lines_of_sight(stage):
    bore = np.array([0, -10.0, 57])
    assert not is_clear(stage.surface, bore, np.array([0, 1.0, 0]), slack=0.1)
    assert is_clear(stage.surface, bore, np.array([0, 0.6, 0.8]), slack=0.1)


def test_a_close_up_lays_a_covered_point_open(stage, field):
    inside = np.setdiff1d(np.arange(len(field.points)), stage.surface.nodes)[0]
    scene = compose(stage, View(close_up=Peak(field.points[inside], "inside")))
    assert scene.section.origin == pytest.approx(field.points[inside], abs=1e-3)
    assert not scene.callouts[0].hidden

    on_bond = field.points[stage.node_at(np.array([15.0, 0, 30]))]
    scene = compose(stage, View(close_up=Peak(on_bond, "bond")))
    assert scene.caption.startswith("hidden: ")
    assert not scene.callouts[0].hidden


def test_markers_go_with_their_bodies(stage, tube):
    def labels(**view):
        return [callout.text for callout in compose(stage, View(None, markers=True, **view)).callouts]

    assert labels() == ["fixed on end_a", tube.odd_text]
    assert labels(hidden=frozenset([1])) == ["fixed on end_a"]


def test_a_revolved_cut_is_the_whole_tube(modelled, ring, tube):
    record = modelled("axisymmetric")
    whole = whole_part(ring, record.mesh)
    volume = np.pi * (tube.outer**2 - tube.inner**2) * tube.length
    assert enclosed(compose(Stage(record, whole), View())) == pytest.approx(volume, rel=5e-3)
    radius = np.hypot(*whole.points[:, :2].T)
    assert stress_field("stress_tt", whole.stress, whole.points) == pytest.approx(radius)
    assert whole.displacement == pytest.approx(whole.points * [1e-3, 1e-3, 0])


def test_an_extruded_cut_has_the_models_thickness(modelled, disc, tube):
    record = modelled("plane_strain", thickness=7.0)
    scene = compose(Stage(record, whole_part(disc, record.mesh)), View())
    assert enclosed(scene) == pytest.approx(np.pi * tube.outer**2 * 7, rel=3e-3)


def test_the_colour_scale_is_viridis():
    from matplotlib import colormaps

    shades = np.linspace(0, 1, 256)
    assert colour_scale(shades) == pytest.approx(colormaps["viridis"](shades)[:, :3], abs=0.04)
