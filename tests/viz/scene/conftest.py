import numpy as np
import pytest

from fea.viz.scene.stage import Stage


@pytest.fixture(scope="session")
def stage(record, field):
    return Stage(record, field)


@pytest.fixture(scope="session")
def enclosed():
    """The volume inside a scene's triangles: right only if the surface is closed and faces out."""

    def volume(scene):
        patch = scene.part[0]
        return np.linalg.det(patch.points[patch.triangles].astype(float)).sum() / 6

    return volume
