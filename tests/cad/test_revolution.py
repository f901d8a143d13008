import numpy as np
import pytest
from restated import cad, placement

import fea
from fea.cad.axis import direction_words


@pytest.fixture(scope="module")
def turned(tmp_path_factory):
    """A cylinder, a cone, a torus, a sphere and an elliptic bar at an angle, as CAD and as a mesh."""
    import gmsh

    folder, (turn, shift) = tmp_path_factory.mktemp("round"), placement(7)
    with cad(folder / "round.step") as occ:
        occ.addCylinder(0, 0, 0, 0, 0, 30, 12)
        occ.addCone(0, 0, 40, 0, 0, 20, 11, 4)
        occ.addTorus(0, 0, 80, 15, 5)
        occ.addSphere(0, 0, 110, 9)
        occ.extrude([(2, occ.addDisk(0, 0, 130, 12, 9))], 0, 0, 20)
        # A general transformation leaves every face a spline.
        occ.affineTransform(occ.getEntities(3), np.column_stack([turn, shift]).ravel())
        occ.synchronize()
        for name, value in {"ElementOrder": 2, "MeshSizeFromCurvature": 14, "MeshSizeMax": 6}.items():
            gmsh.option.setNumber(f"Mesh.{name}", value)
        gmsh.model.mesh.generate(3)
        gmsh.write(str(folder / "round.msh"))
    return folder, turn[:, 2], shift


@pytest.mark.parametrize("suffix", ["step", "msh"])
def test_round_faces_are_recognised_at_any_angle(turned, suffix):
    folder, direction, shift = turned
    faces = fea.inspect(folder / f"round.{suffix}").geometry.faces.values()
    found = {face.kind: face.revolution for face in faces if face.revolution}
    assert sum(bool(face.revolution) for face in faces) == 4
    radii = {"Cylinder": [12], "Cone": [4, 11], "Torus": [15, 5], "Sphere": [9]}
    for kind, revolution in found.items():
        assert revolution.radii == pytest.approx(radii[kind], rel=1e-4)
        if kind != "Sphere":
            assert abs(revolution.axis.direction @ direction) == pytest.approx(1, abs=1e-8)
            assert revolution.axis.distance(shift) < 0.01
    assert found["Sphere"].axis.point == pytest.approx(shift + 110 * direction, abs=1e-3)


def test_directions_in_words():
    assert [direction_words(way) for way in ([1, 0, 1e-9], [0, 0, -1], [0.6, -0.8, 0])] == [
        "x",
        "-z",
        "[0.6, -0.8, 0]",
    ]
