import math

import meshio
import numpy as np
import pytest

import fea
from fea.importers.opening import open_source
from fea.meshing.quality import jacobian_ratios

# A unit cube of six tetrahedra. Nodes 1 to 4 lie at z = 0, which they leave out.
NODES = "1, 0, 0\n2, 1., 0\n3, 1, 1.d0,\n4,,1\n5, 0, 0, 1\n6, 1, 0, 1\n7, 1, 1, 1\n8, 0, 1, 1\n"
CELLS = "1, 1,2,3,7\n2, 1,3,\n 4,7\n3, 1,4,8,7\n4, 1,8,5,7\n5, 1,5,6,7\n6, 1,6,2,7\n"
CUBE = f"** a cube\n*Node, NSet=All\n{NODES}*ELEMENT, type=c3d4,\n ELSET=Cube\n{CELLS}"
SETS = "*nset, nset=Held, generate\n1, 4\n*ELSET, ELSET=top\n4, 5\n*Surface, name=Pulled\nTop, S3\n"


def bar(cad, order=2, halves=1):
    """10 × 10 × 40 mm, with named ends and a named edge."""
    occ, model = cad.model.occ, cad.model
    occ.fragment([(3, occ.addBox(0, 0, 40 / halves * n, 10, 10, 40 / halves)) for n in range(halves)], [])
    occ.synchronize()
    for name, dim, box in (
        ("Held", 2, (-1, -1, -1, 11, 11, 1)),
        ("Pulled", 2, (-1, -1, 39, 11, 11, 41)),
        ("Tip edge", 1, (-1, -1, 39, 11, 1, 41)),
        ("Whole Bar", 3, (-1, -1, -1, 11, 11, 41)),
        *[("soft", 3, (-1, -1, 19, 11, 11, 41))] * (halves - 1),
    ):
        model.addPhysicalGroup(dim, [tag for _, tag in model.getEntitiesInBoundingBox(*box, dim)], name=name)
    meshed(cad, 8, order)


def meshed(cad, size, order):
    cad.option.setNumber("Mesh.MeshSizeMin", size)
    cad.option.setNumber("Mesh.MeshSizeMax", size)
    cad.model.mesh.generate(3)
    cad.model.mesh.setOrder(order)


def saved(cad, path, **options):
    for name, value in options.items():
        cad.option.setNumber(f"Mesh.{name}", value)
    cad.write(str(path))
    return path


def written(tmp_path, text):
    (tmp_path / "a.inp").write_text(text)
    return tmp_path / "a.inp"


def stretch(case):
    found = fea.run(case).quantities["stretch"]
    assert (found.status, found.error) == ("single_mesh", None)
    return found.value


@pytest.mark.parametrize(
    ("name", "options"),
    [
        *(("a.msh", {"MshFileVersion": v, "Binary": b}) for v in (2.2, 4.1) for b in (0, 1)),
        *(("a.msh", {"SaveAll": 1, "SaveParametric": 1, "Binary": b}) for b in (0, 1)),
        *(("a.msh", {"MshFileVersion": 2.2, "SaveParametric": 1, "Binary": b}) for b in (0, 1)),
        ("a.inp", {"SaveGroupsOfNodes": 1}),
    ],
)
def test_each_format_gives_the_bar_of_two_materials(cad, tmp_path, case_of, name, options):
    bar(cad, halves=2)
    materials = [
        fea.Material(youngs_modulus=200_000, poisson_ratio=0),
        fea.Material(youngs_modulus=50_000, poisson_ratio=0, on="soft"),
    ]
    case = case_of(saved(cad, tmp_path / name, **options), materials=materials)
    assert stretch(case) == pytest.approx(100 * (20 / 200_000 + 20 / 50_000), rel=1e-5)
    mesh = open_source(case).mesh(None, "solid")
    assert mesh.regions["whole_bar"].bodies == {0, 1}
    assert mesh.points[mesh.nodes_of(mesh.select(["tip_edge"])), 1:] == pytest.approx(
        np.tile([0, 40], (5, 1))
    )


@pytest.mark.parametrize("binary", [0, 1])
def test_groups_that_save_all_lost_are_explained(cad, tmp_path, case_of, binary):
    bar(cad)
    path = saved(cad, tmp_path / "a.msh", MshFileVersion=2.2, SaveAll=1, Binary=binary)
    with pytest.raises(fea.InputError, match=r"'held' is empty.*SaveAll"):
        open_source(case_of(path))
    regions = {"held": {"plane": {"z": 0}}, "pulled": {"near": [[5, 5, 41]]}}
    assert stretch(case_of(path, regions=regions)) == pytest.approx(0.02, rel=1e-5)


def test_linear_tetrahedra_are_raised_and_scaled(cad, tmp_path, case_of):
    bar(cad, order=1)
    result = fea.run(case_of(saved(cad, tmp_path / "a.msh"), "1 in"))
    assert result.quantities["stretch"].value == pytest.approx(0.02 * 25.4, rel=1e-5)
    assert any("faceted" in text for text in result.record.warnings)


@pytest.mark.parametrize("order", [1, 2])
def test_a_bare_mesh_is_divided_into_faces(cad, tmp_path, order):
    cad.model.occ.cut(
        [(3, cad.model.occ.addBox(-8, -8, 0, 16, 16, 6))],
        [(3, cad.model.occ.addCylinder(0, 0, 0, 0, 0, 6, 4))],
    )
    cad.model.occ.synchronize()
    meshed(cad, 1.6, order)
    grid = meshio.read(saved(cad, tmp_path / "a.msh"))
    meshio.write(tmp_path / "a.vtu", meshio.Mesh(grid.points, grid.cells[-1:]))
    faces = fea.inspect(tmp_path / "a.vtu").geometry.faces.values()
    assert sorted(face.kind for face in faces) == ["Cylinder", *["Plane"] * 6]
    assert next(f.measure for f in faces if f.kind == "Cylinder") == pytest.approx(48 * math.pi, rel=0.01)


def test_vtu_arrays_are_groups_and_a_result_is_a_mesh(cad, tmp_path, case_of):
    bar(cad, halves=2)
    grid = meshio.read(saved(cad, tmp_path / "a.msh", MshFileVersion=2.2))
    data = {"Tag": grid.cell_data["gmsh:physical"]}
    ends = {"held": (grid.points[:, 2] == 0).astype(np.int8)}
    meshio.write(tmp_path / "a.vtu", meshio.Mesh(grid.points, grid.cells, ends, data))
    case = case_of(tmp_path / "a.vtu", regions={"pulled": {"plane": {"z": 40}}})
    regions = open_source(case).geometry.regions
    assert (regions["tag_1"], regions["tag_2"]) == (regions["held"], regions["pulled"])

    materials = [*case.materials, fea.Material(youngs_modulus=50_000, poisson_ratio=0, on="soft")]
    fea.run(case_of(tmp_path / "a.msh", materials=materials)).save(tmp_path / "out", report=False)
    regions = {"held": {"plane": {"z": 0}}, "pulled": {"plane": {"z": 40}}}
    again = case_of(tmp_path / "out" / "field.vtu", materials=materials, regions=regions)
    assert stretch(again) == pytest.approx(0.05, rel=1e-5)


def test_a_deck_as_people_write_it(tmp_path, case_of):
    (tmp_path / "mesh").mkdir()
    (tmp_path / "mesh" / "Nodes.txt").write_bytes(NODES.replace("\n", "\r\n").encode())
    path = written(
        tmp_path, CUBE.replace(NODES, "*Include, input=mesh\\Nodes.txt\n") + SETS + "*BOUNDARY\nheld,1,3"
    )
    assert stretch(case_of(path, 10)) == pytest.approx(100 * 10 / 200_000, rel=1e-5)
    source = open_source(case_of(path))
    assert source.geometry.bodies == ("cube",)
    assert source.geometry.regions["all"] == source.geometry.regions["cube"]
    assert any("*BOUNDARY" in text for text in source.warnings)


def test_instances_of_a_part_are_placed(tmp_path, case_of):
    text = (
        f"*Part, name=P\n{CUBE}*Solid Section, elset=Cube, material=M\n*End Part\n*Assembly, name=A\n"
        "*Instance, name=P-1, part=P\n*End Instance\n"
        "*Instance, name=P-2, part=P\n0, 0, 1\n0, 0, 0, 0, 0, 1, 90\n*End Instance\n"
        "*Nset, nset=Tip, instance=P-2, generate\n5, 8, 1\n"
        "*Elset, elset=Tip, instance=P-2\n4, 5\n*End Assembly\n"
    )
    found = fea.inspect(written(tmp_path, text))
    assert found.geometry.bodies == ("p_1_cube", "p_2_cube")
    (tip,) = found.geometry.regions["tip"].faces
    assert found.geometry.faces[tip].centroid == pytest.approx([-0.5, 0.5, 2])
    assert any("nothing joins" in text for text in found.warnings)


@pytest.mark.parametrize("nodes", ["1, 2, 3", "1, 2", "1, 2, 3, 4, 5, 6", "1, 2, 3, 4, 5"])
def test_a_node_set_keeps_its_nodes(tmp_path, case_of, nodes):
    mesh = open_source(case_of(written(tmp_path, f"{CUBE}*NSET, NSET=held\n{nodes}\n"))).mesh(None, "solid")
    points = mesh.points[mesh.nodes_of(mesh.select(["held"]))]
    corners = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1)][: nodes.count(",") + 1]
    assert {tuple(point) for point in points if not (point % 1).any()} == set(corners)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (CUBE + "*NSET, NSET=held\n1\n", "'held' has 1 node"),
        (CUBE + "*NSET, NSET=held\n1, 7\n", "'held' has 2 node"),
        (CUBE + "*ELEMENT, TYPE=C3D8R\n7, 1,2,3,4,\n5,6,7,8\n", r"not supported: C3D8R \(1\)"),
        (CUBE + "*ELEMENT, TYPE=S3, ELSET=skin\n7, 1,2,3\n*SHELL SECTION, ELSET=skin\n1\n", "S3"),
        (CUBE.replace("2, 1., 0", "2, 0.2, 0.9, 0.1"), "overlap their neighbours"),
        (CUBE.replace("7, 1, 1, 1", "7, 1, 1, 0"), "degenerate"),
        (CUBE.replace("7, 1, 1, 1", "7, 1, 1, nan"), "no number"),
        (CUBE.replace("7, 1, 1, 1", "7, 1, one, 1"), r"\*NODE: 7, 1, one, 1\."),
        (CUBE.replace("7, 1, 1, 1\n", ""), "uses node 7"),
        (CUBE[:-4], "cut short"),
        (CUBE + "*NGEN\n1, 9\n", r"\*NGEN"),
        ("*INCLUDE, INPUT=a.inp\n", "within itself"),
        ("*INCLUDE, INPUT=../b.inp\n", "outside its folder"),
        ("*INCLUDE, INPUT=b.inp\n", "does not exist"),
        ("hello", "no tetrahedra"),
    ],
)
def test_decks_that_are_refused(tmp_path, case_of, text, words):
    with pytest.raises(fea.InputError, match=words):
        open_source(case_of(written(tmp_path, text)))


def test_an_inverted_curved_element_is_repaired(cad, tmp_path, case_of):
    bar(cad)
    tags, points, _ = cad.model.mesh.getNodes(3, 1)
    cad.model.mesh.setNode(tags[-1], points[-3:] + np.array([0, 0, 6]), [])
    case = case_of(saved(cad, tmp_path / "a.msh"), 1)
    source = open_source(case)
    assert "repaired" in source.warnings[0]
    assert jacobian_ratios(source.mesh(None, "solid")).min() > 0


@pytest.mark.parametrize("name", ["a.msh", "a.vtu"])
def test_hexahedra_are_named(cad, tmp_path, name):
    cad.model.occ.addBox(0, 0, 0, 1, 1, 1)
    cad.model.occ.synchronize()
    cad.model.mesh.setTransfiniteAutomatic()
    meshed(cad, 1, 1)
    grid = meshio.read(saved(cad, tmp_path / "a.msh"))
    meshio.write(tmp_path / "a.vtu", meshio.Mesh(grid.points, grid.cells))
    with pytest.raises(fea.InputError, match="hexahedron"):
        fea.inspect(tmp_path / name)


@pytest.mark.parametrize("options", [{"MshFileVersion": v, "Binary": b} for v in (2.2, 4.1) for b in (0, 1)])
def test_a_mesh_with_a_piece_missing_is_refused(cad, tmp_path, options):
    bar(cad)
    content = (path := saved(cad, tmp_path / "a.msh", **options)).read_bytes()
    for cut in np.linspace(0.3, 0.95, 8) * len(content):
        for rest in (b"", content[int(cut) + 201 :]):
            path.write_bytes(content[: int(cut)] + rest)
            with pytest.raises(fea.InputError):
                fea.inspect(path)


def test_what_a_mesh_cannot_do(cad, tmp_path, case_of):
    bar(cad, halves=2)
    path = saved(cad, tmp_path / "a.msh")
    with pytest.raises(fea.InputError, match="share nodes"):
        open_source(case_of(path, contacts=[{"between": ["held", "pulled"]}]))
    with pytest.raises(fea.InputError, match="cannot be cut"):
        open_source(case_of(path, study=fea.Study(model="plane_stress")))
