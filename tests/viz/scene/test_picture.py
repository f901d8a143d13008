import numpy as np
import pytest

from fea.viz.scene.picture import colour_scale


def test_the_colour_scale_is_viridis():
    from matplotlib import colormaps

    shades = np.linspace(0, 1, 256)
    assert colour_scale(shades) == pytest.approx(colormaps["viridis"](shades)[:, :3], abs=0.04)
