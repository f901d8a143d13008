import pytest

import fea

NODES = "$Nodes\n5\n1 0 0 0\n2 10 0 0\n3 0 10 0\n4 0 0 10\n5 0 0 -10\n$EndNodes\n"
ELEMENTS = "$Elements\n2\n1 4 2 1 1 1 2 3 4\n2 4 2 1 1 1 3 2 5\n$EndElements\n"


def inspect(tmp_path, version="2.2 0 8", sections=NODES + ELEMENTS):
    (tmp_path / "a.msh").write_text(f"$MeshFormat\n{version}\n$EndMeshFormat\n{sections}")
    return fea.inspect(tmp_path / "a.msh")


@pytest.mark.parametrize("version", ["2.000000 0 8", "2 0 8", "2.20  0\t8 "])
def test_the_version_is_a_number(tmp_path, version):
    assert inspect(tmp_path, version).outline.volumes == pytest.approx([2 * 1000 / 6])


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
