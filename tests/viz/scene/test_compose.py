import numpy as np
import pytest

from fea.viz.scene.compose import View, compose
from fea.viz.scene.peaks import Peak


def test_the_deformed_shape(stage, tube):
    scene = compose(stage, View(deformed=100))
    tangential = 100 * tube.shear / 80_000 * tube.length
    assert np.hypot(*scene.part[0].points[:, :2].T).max() == pytest.approx(np.hypot(20, tangential), rel=1e-3)
    assert scene.caption == "deformation × 100"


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
