import base64
import zlib

import numpy as np
import pytest

from fea.report import turntable
from fea.viz.scene.stage import Stage


@pytest.mark.parametrize("most", [1500, 700])
def test_a_fine_surface_is_decimated_to_fit_the_page(record, field, tube, monkeypatch, most):
    monkeypatch.setattr(turntable, "MOST_TRIANGLES", most)
    model = turntable.turntable(Stage(record, field), ["von_mises"])
    count, nodes = sum(model["triangles"]), model["nodes"]
    assert model["simplified"]
    assert 0 < count <= most
    arrays = zlib.decompress(base64.b64decode(model["arrays"]))
    points = np.frombuffer(arrays, "<f4", 3 * nodes).reshape(-1, 3)
    triangles = np.frombuffer(arrays, "<u4", 3 * count, 24 * nodes).reshape(-1, 3)
    volume = np.pi * (tube.outer**2 - tube.inner**2) * tube.length
    assert np.linalg.det(points[triangles]).sum() / 6 == pytest.approx(
        volume, rel=0.02 if most > 1000 else 0.15
    )
