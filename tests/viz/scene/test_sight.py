import numpy as np

from fea.viz.scene.sight import is_unoccluded


def test_lines_of_sight(stage):
    bore = np.array([0, -10.0, 57])
    assert not is_unoccluded(stage.surface, bore, np.array([0, 1.0, 0]), slack=0.1)
    assert is_unoccluded(stage.surface, bore, np.array([0, 0.6, 0.8]), slack=0.1)
