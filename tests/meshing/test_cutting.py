"""A sector keeps each solid's body, whether the part is copied for it or built again."""

from contextlib import closing

import numpy as np
import pytest

from fea.meshing.mesher import Mesher
from fea.meshing.volume import cell_volumes


@pytest.mark.parametrize("can_write", [True, False])
def test_each_body_keeps_its_volume(blocks, state, can_write):
    def lose_the_scratch_folder(_):
        import tempfile

        tempfile.tempdir = "/no/such/folder"

    boxes = {"tall": ((-5, -5, 10), (5, 5, 40)), "short": ((-5, -5, 0), (5, 5, 10))}
    case = state(blocks(glued=True, **boxes), loads=[{"type": "pressure", "on": "tall", "value": 1}])
    with closing(Mesher(case.part, case)) as mesher:
        if not can_write:
            mesher._process._reusable = False
            mesher.call("losing the folder", lose_the_scratch_folder)
        mesh = mesher.mesh(mesher.first_sizing("solid"), "solid", mesher.geometry.mirrors)
    volumes = np.bincount(mesh.cell_body, cell_volumes(mesh, np.arange(len(mesh.cells)))[1].sum(axis=1))
    assert mesh.copies == 4
    assert dict(zip(mesh.bodies, volumes, strict=True)) == pytest.approx({"tall": 3000, "short": 1000})
