import numpy as np
import pytest

from fea.viz.scene.compose import View, compose


def test_the_boundary_surface_follows_the_curved_faces(stage, tube, enclosed):
    volume = np.pi * (tube.outer**2 - tube.inner**2) * tube.length
    scene = compose(stage, View())
    assert enclosed(scene) == pytest.approx(volume, rel=2e-3)
    assert enclosed(compose(stage, View(hidden=frozenset([0])))) == pytest.approx(volume / 2, rel=2e-3)
    # The feature edges are the inner and outer circles at each end of each half.
    length = np.linalg.norm(np.diff(scene.feature_edges, axis=1), axis=2).sum()
    assert length == pytest.approx(4 * 2 * np.pi * (tube.outer + tube.inner), rel=2e-3)
