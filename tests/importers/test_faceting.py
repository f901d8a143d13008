"""Which faces of a mesh file are curved and yet straight-sided. The CAD model gives the answer."""

import meshio
import numpy as np
import pytest

from fea.importers.opening import open_source


@pytest.fixture
def source(cad, tmp_path, case_of):
    def mesh_and_open(size, order=1, suffix="inp", **options):
        cad.model.occ.synchronize()
        for name, value in {
            "MeshSizeMin": size,
            "MeshSizeMax": size,
            "ElementOrder": order,
            **options,
        }.items():
            cad.option.setNumber(f"Mesh.{name}", value)
        cad.model.mesh.generate(3)
        cad.write(str(path := tmp_path / f"a.{suffix}"))
        if suffix == "inp":  # without its triangles, the file does not mark the CAD faces
            cad.model.addPhysicalGroup(3, [tag for _, tag in cad.model.getEntities(3)])
            cad.write(str(path))
        return open_source(case_of(path, 1))

    return mesh_and_open


def drilled_plate(cad):
    occ = cad.model.occ
    occ.cut([(3, occ.addBox(-12, -12, 0, 24, 24, 6))], [(3, occ.addCylinder(0, 0, 0, 0, 0, 6, 4))])


def bore(source):
    faces = source.geometry.faces
    return {n for n, f in faces.items() if np.hypot(*f.centroid[:2]) < 4 and 0.1 < f.centroid[2] < 5.9}


@pytest.mark.parametrize("suffix", ["msh", "inp"])
@pytest.mark.parametrize("size", [2, 3.3, 6])  # the last two give a circle eight and seven chords
@pytest.mark.parametrize("order", [1, 2])
def test_a_straight_sided_bore_is_faceted(cad, source, size, order, suffix):
    drilled_plate(cad)
    opened = source(size, order, suffix, SecondOrderLinear=1)
    assert opened.faceted_faces == bore(opened) != set()
    assert "faceted" in " ".join(opened.warnings)


@pytest.mark.parametrize("size", [2, 3.3, 6])
def test_a_curved_bore_is_not(cad, source, size):
    drilled_plate(cad)
    opened = source(size, 2)
    assert not opened.faceted_faces
    assert "faceted" not in " ".join(opened.warnings)


def test_one_straight_sided_face_in_a_curved_mesh(cad, source, tmp_path, case_of):
    occ = cad.model.occ
    occ.cut(*([(3, occ.addCylinder(0, 0, 0, 0, 0, 6, radius))] for radius in (12, 4)))
    source(2, 2, "msh")
    grid = meshio.read(tmp_path / "a.msh")
    cells = grid.cells_dict["tetra10"]
    for middle, ends in enumerate([(0, 1), (1, 2), (0, 2), (0, 3), (1, 3), (2, 3)], 4):
        inner = cells[np.hypot(*grid.points[cells[:, middle], :2].T) < 5]
        grid.points[inner[:, middle]] = grid.points[inner[:, ends]].mean(axis=1)
    meshio.write(tmp_path / "a.vtu", meshio.Mesh(grid.points, [("tetra10", cells)]))
    opened = open_source(case_of(tmp_path / "a.vtu", 1))
    areas = [opened.geometry.faces[face].measure for face in opened.faceted_faces]
    assert sum(areas) == pytest.approx(2 * np.pi * 4 * 6, rel=0.02)


@pytest.mark.parametrize("suffix", ["msh", "inp"])
@pytest.mark.parametrize("shape", ["chamfered block", "hexagon"])
def test_real_flats_are_not_faceted(cad, source, shape, suffix):
    occ = cad.model.occ
    if shape == "hexagon":
        corners = [occ.addPoint(8 * np.cos(a), 8 * np.sin(a), 0) for a in np.arange(6) * np.pi / 3]
        loop = occ.addCurveLoop([occ.addLine(corners[n - 1], corners[n]) for n in range(6)])
        occ.extrude([(2, occ.addPlaneSurface([loop]))], 0, 0, 6)
    else:
        block = occ.addBox(0, 0, 0, 20, 20, 20)
        occ.synchronize()
        edges = [tag for _, tag in cad.model.getEntities(1)]
        occ.chamfer([block], edges, [int(cad.model.getAdjacencies(1, edge)[0][0]) for edge in edges], [2])
    assert not source(5, 1, suffix).faceted_faces
