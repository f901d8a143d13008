import pytest

import fea

NODES = "$Nodes\n5\n1 0 0 0\n2 10 0 0\n3 0 10 0\n4 0 0 10\n5 0 0 -10\n$EndNodes\n"
ELEMENTS = "$Elements\n2\n1 4 2 1 1 1 2 3 4\n2 4 2 1 1 1 3 2 5\n$EndElements\n"


def inspect(tmp_path, version="2.2 0 8", sections=NODES + ELEMENTS):
    (tmp_path / "a.msh").write_text(f"$MeshFormat\n{version}\n$EndMeshFormat\n{sections}")
    return fea.inspect(tmp_path / "a.msh")


@pytest.mark.parametrize("version", ["2.000000 0 8", "2 0 8", "2.20  0\t8 "])
def test_the_version_is_a_number(tmp_path, version):
    assert inspect(tmp_path, version).geometry.volumes == pytest.approx([2 * 1000 / 6])


@pytest.mark.parametrize(
    ("names", "encoding", "ending"),
    [
        ('2 7 "Peça A"\n3 1 "Block"', "utf-8", "\r"),
        ('2 7 "Peça A"\n3 1 "Block"', "utf-16", "\r\n"),
        ('2 7 "Peça A"\n3 1 "Block"', "cp1252", "\r\n"),
        ('1 "Block"\n7 "Peça A"', "utf-8", "\n"),  # version 2.0 states no dimension
    ],
)
def test_groups_keep_their_names(tmp_path, names, encoding, ending):
    elements = ELEMENTS.replace("\n2\n", "\n3\n3 2 2 7 1 2 3 4\n")
    head = f"$MeshFormat\n2 0 8\n$EndMeshFormat\n$PhysicalNames\n2\n{names}\n$EndPhysicalNames\n"
    (tmp_path / "a.msh").write_text(head + NODES + elements, encoding, newline=ending)
    geometry = fea.inspect(tmp_path / "a.msh").geometry
    assert geometry.regions.keys() == {"block", "peça_a"}
    (face,) = geometry.regions["peça_a"].faces
    assert geometry.faces[face].measure == pytest.approx(50 * 3**0.5)


def test_version_1_is_named(tmp_path):
    (tmp_path / "a.msh").write_text("$NOD\n1\n1 0 0 0\n$ENDNOD\n$ELM\n0\n$ENDELM\n")
    with pytest.raises(fea.InputError, match=r"version 1.*Gmsh2 Format"):
        fea.inspect(tmp_path / "a.msh")


@pytest.mark.parametrize(
    ("sections", "words"),
    [
        (NODES + ELEMENTS.replace("\n2\n", "\n1\n"), "more than it states"),
        (NODES + ELEMENTS + ELEMENTS, r"more than one \$Elements"),
    ],
)
def test_no_element_is_dropped_in_silence(tmp_path, sections, words):
    with pytest.raises(fea.InputError, match=words):
        inspect(tmp_path, sections=sections)
