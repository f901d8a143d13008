from dataclasses import replace

import numpy as np

from fea.viz.scene.compose import View, compose
from fea.viz.scene.stage import Stage


def test_the_stress_beside_a_singularity_is_not_called_a_peak(modelled, field):
    stress = np.zeros_like(field.stress)
    stress[:, 2] = 100 / np.sqrt(field.points[:, 2] + 0.01)
    flank = replace(field, stress=stress, singular=(field.points[:, 2] < 7).astype(int))
    assert compose(Stage(modelled("solid"), flank), View()).callouts == []
