"""Decks, by the input syntax rules of Abaqus and CalculiX. Expected values are the cube's own geometry."""

import numpy as np
import pytest

import fea
from fea.importers.inp import read_inp
from fea.sweeps.job import Geometry

# A unit cube of six equal tetrahedra. S3 of elements 4 and 5 is the top, S1 of 1 and 2 the foot.
POINTS = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1.0]])
NODES = "".join(f"{number}, {x}, {y}, {z}\n" for number, (x, y, z) in enumerate(POINTS, 1))
CELLS = "1, 1,2,3,7\n2, 1,3,4,7\n3, 1,4,8,7\n4, 1,8,5,7\n5, 1,5,6,7\n6, 1,6,2,7\n"
ELEMENTS = f"*ELEMENT, TYPE=C3D4, ELSET=cube\n{CELLS}"
CUBE = f"*NODE\n{NODES}{ELEMENTS}"
TOP, FOOT = "*SURFACE, NAME=top\n4, S3\n5, S3\n", "*SURFACE, NAME=foot\n1, S1\n2, S1\n"


def placed(lines="", after=""):
    return (
        f"*PART, NAME=P\n{CUBE}*END PART\n*ASSEMBLY, NAME=A\n*INSTANCE, NAME=I, PART=P\n{lines}"
        f"*END INSTANCE\n{after}*END ASSEMBLY\n"
    )


@pytest.fixture(params=["as written", "as a sweep sends it"])
def read(request, tmp_path):
    def parse(text):
        path = tmp_path / "a.inp"
        path.write_text(text)
        content = path.read_bytes() if request.param == "as written" else Geometry.read(path).content
        return read_inp(path, content)

    return parse


@pytest.fixture
def inspect(tmp_path):
    def look(text):
        (tmp_path / "a.inp").write_text(text)
        return fea.inspect(tmp_path / "a.inp")

    return look


def area(parsed, name):
    a, b, c = parsed.points[parsed.side_groups[name]].transpose(1, 0, 2)
    return np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2


@pytest.mark.parametrize(
    "line",
    [
        "*ELSET, ELSET=soft, GEN",
        "*Els, el = soft, g",
        "*ELSET, ELSET=soft,\n GENERATE",
        "*ELSET,\n** a comment\nGENERATE,\nELSET=soft",
        "*EL SET, GENERATE, INTERNAL, ELSET=soft,",
        "*ELSET, ELSET=soft,\nUNSORTED, GEN",
    ],
)
def test_generate_however_it_is_spelt(read, line):
    assert read(f"{CUBE}{line}\n1, 5, 2\n").cell_groups["soft"].tolist() == [0, 2, 4]


def test_abbreviated_sections_divide_the_bodies(inspect):
    sets = "*ELSET, ELSET=soft, GEN\n1, 5\n*ELSET, ELSET=hard\n6\n*ELSET, ELSET=other\n1\n"
    geometry = inspect(
        f"{CUBE}{sets}*SOLID SECT, ELS=soft, MAT=a\n*SOLID SECTION, ELSET=hard, MAT=b\n"
    ).geometry
    assert dict(zip(geometry.bodies, geometry.volumes, strict=True)) == pytest.approx(
        {"soft": 5 / 6, "hard": 1 / 6}
    )


def test_a_set_after_a_trailing_comma_is_data(read):
    parsed = read(f"{CUBE}*NSET, NSET=internal,\n1, 2\n*NSET, NSET=b,\ninternal\n3\n")
    assert parsed.node_groups["b"].tolist() == [0, 1, 2]


def test_an_abbreviated_input_is_included(read, tmp_path):
    (tmp_path / "nodes.txt").write_text(NODES.rstrip())
    (tmp_path / "cells.txt").write_text(ELEMENTS)
    assert read("*NODE, INP=nodes.txt\n*INCL,\n INP=cells.txt\n").points == pytest.approx(POINTS)


@pytest.mark.parametrize("parameter", ["SYS=C", "SYSTEM=c", "system = cylindrical"])
def test_cylindrical_nodes(read, parameter):
    parsed = read(f"{CUBE}*NODE, {parameter}\n9, 2, 90, 3\n10, 2, 210\n")
    assert parsed.points[8:] == pytest.approx(np.array([[0, 2, 3], [-(3**0.5), -1, 0]]))


@pytest.mark.parametrize(
    ("lines", "point"),
    [
        ("10, 20, 30\n", [11, 22, 33]),
        ("10, 0, 0, 10, 5, 7\n", [8, 1, 3]),  # x along Y, once it is projected; z stays
        ("10, 0, 0, 10, 5, 0\n10, 1, 9\n", [13, 1, 2]),  # x along Y, y along Z
        ("10, 20, 30\n*SYSTEM\n", [1, 2, 3]),
    ],
)
def test_a_local_system_places_the_nodes_below_it(read, lines, point):
    assert read(f"{CUBE}*SYSTEM\n{lines}*NODE\n9, 1, 2, 3\n").points == pytest.approx(
        np.vstack([POINTS, point])
    )


@pytest.mark.parametrize(("shift", "x"), [("\n", 0), (" ,\n", 0), (", ,\n", 0), ("", 0), ("5\n", 5)])
def test_an_instance_turns_after_any_translation_line(read, shift, x):
    # A quarter turn about the line x = 2, y = 0 takes (x, y) to (2 - y, x - 2).
    turned = np.column_stack([2 - POINTS[:, 1], POINTS[:, 0] + x - 2, POINTS[:, 2]])
    assert read(placed(f"{shift}2, 0, 0, 2, 0, 1, 90\n")).points == pytest.approx(turned)


def test_sets_of_an_assembly(read):
    sets = (
        "*NSET, NSET=a, ELSET=one, INST=I\n*ELSET, ELSET=one, INST=I\n1\n*NSET, NSET=b\nI.5, i.6\n"
        "*ELEMENT, TYPE=SPRINGA, ELSET=tie\n1, I.1, I.7\n"
    )
    parsed = read(placed(after=sets))
    assert {name: rows.tolist() for name, rows in parsed.node_groups.items()} == {
        "a": [0, 1, 2, 6],
        "b": [4, 5],
    }


def test_blocks_may_come_in_any_order(read):
    text = f"*SURFACE, NAME=top\nlid, S3\n*ELSET, ELSET=lid\n4, 5\n*ELSET, ELSET=w\ncube\n{ELEMENTS}*NODE\n"
    parsed = read(text + NODES)
    assert area(parsed, "top") == pytest.approx(1)
    assert (parsed.points[parsed.side_groups["top"], 2] == 1).all()
    assert len(parsed.cell_groups["w"]) == 6


@pytest.mark.parametrize(
    "element",
    [
        *("SPRING1\n7, 1", "SPRINGA\n7, 1, 7", "MASS\n7, 1", "DCOUP3D\n7, 1", "GAPUNI\n7, 1, 7"),
        "CONN3D2\n7, 1, 7\n8, , 2\n9, 3",
    ],
)
def test_discrete_elements_are_left_out_with_a_warning(inspect, element):
    sets = "*ELSET, ELSET=z\nground\n*ELSET, ELSET=both\nground, cube\n"
    found = inspect(f"{CUBE}*ELEMENT, ELSET=ground, TYPE={element}\n{sets}")
    assert found.geometry.regions["both"] == found.geometry.regions["cube"]
    assert [text for text in found.warnings if f"{element.split()[0]} elements" in text]
    assert not [text for text in found.warnings if "cannot be used" in text]


def test_fortrans_numbers(read):
    assert read(f"{CUBE}*NODE\n9, 1.5D1, -2.5-1, .5+1\n").points[8] == pytest.approx([15, -0.25, 5])


def test_the_last_definition_holds(read):
    assert not read(f"{CUBE}{CUBE}").warnings
    parsed = read(f"*NODE\n7, 9, 9, 9\n*ELEMENT, TYPE=C3D4\n6, 1, 2, 3, 5\n{CUBE}")
    assert parsed.points == pytest.approx(POINTS)
    assert parsed.cells[:, :4].tolist() == read(CUBE).cells[:, :4].tolist()
    assert "node 7" in parsed.warnings[0] and "element 6" in parsed.warnings[1]


def test_blanks_in_a_name_count_only_within_quotes(read):
    parsed = read(
        f"{CUBE}*NSET, NSET=Left end\n1\n*NSET, NSET=LEFTEND\n2\n*NSET, NSET=a\nLe ftend\n"
        '*NSET, NSET="Set 1"\n3\n*NSET, NSET=Set1\n4\n*NSET, NSET=b\n"Set 1"\n'
    )
    found = {name: rows.tolist() for name, rows in parsed.node_groups.items()}
    assert found == {"left end": [0, 1], "a": [0, 1], "set 1": [2], "set1": [3], "b": [2]}


def test_surfaces_combine(read):
    parsed = read(
        f"{CUBE}*SURFACE, NAME=ends, COMBINE=UNION\ntop, foot\ntop\n{TOP}{FOOT}*SURFACE, NAME=skin\ncube\n"
        "*SURFACE, NAME=walls, COMB=DIFF\nskin, ends\n*SURFACE, NAME=lid, COMBINE=INTERSECTION\nends, top\n"
    )
    areas = {name: area(parsed, name) for name in ("ends", "skin", "walls", "lid")}
    assert areas == pytest.approx({"ends": 2, "skin": 6, "walls": 4, "lid": 1})


def test_a_free_surface_leaves_out_faces_within_the_mesh(read):
    assert area(read(f"{CUBE}*SURFACE, NAME=s\n1\n"), "s") == pytest.approx(1)  # two half faces of the cube


def test_a_surface_of_nodes_is_not_added_to_the_set_of_its_name(read):
    parsed = read(f"{CUBE}*NSET, NSET=a\n1, 2\n*SURFACE, NAME=a, TYPE=N\n5, 1.\n6, 1.\n")
    assert (parsed.node_groups["a"].tolist(), parsed.node_groups["a_surface"].tolist()) == ([0, 1], [4, 5])


@pytest.mark.parametrize(
    ("block", "words"),
    [
        (", CROP\ntop\n0, 0, 0, 1, 1, 1", "CROP"),
        (", TYPE=CUTTING SURFACE\n0, 0, 0.5, 0, 0, 1\ncube", "CUTTINGSURFACE"),
        (", TYPE=SEGMENTS\nSTART, 0, 0\nLINE, 1, 0", "SEGMENTS"),
        (", TRIM=YES\ncube", "TRIM"),
        ("\ncube, INTERIOR", "INTERIOR"),
        ("\n1, S5", "S1 to S4"),
        (", COMBINE=DIFFERENCE\ntop, top", "empty"),
    ],
)
def test_a_surface_that_is_not_read_is_refused_where_it_is_used(tmp_path, inspect, case_of, block, words):
    assert "'held'" in " ".join(inspect(f"{CUBE}{TOP}*SURFACE, NAME=Held{block}\n").warnings)
    with pytest.raises(fea.InputError, match=f"'held'.*{words}"):
        fea.run(case_of(tmp_path / "a.inp"))


def test_every_keyword_that_is_not_read_is_named(read):
    text = placed(after="*PARAMETER\ne = 2e5\n*MATERIAL, NAME=m\n*ELASTIC\n<e>, 0.3\n*MODEL CHANGE, REMOVE\n")
    (warning,) = read(text.replace("*END PART", "*EQUATION\n2\n*CONTACT\n*END PART")).warnings
    assert "*EQUATION, *CONTACT, *MATERIAL, *MODELCHANGE." in warning


@pytest.mark.parametrize(
    ("text", "words"),
    [
        *(
            (f"{CUBE}*{keyword}\n1, 9\n", rf"\*{keyword}.*written out")
            for keyword in ("NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY", "IMPERFECTION", "NCOP")
        ),
        (f"{CUBE}*NODE, SYS=S\n9, 1, 2, 3\n", "SYSTEM=S"),
        (f"{CUBE}*PARAMETER\nh = 1\n*NODE\n9, 0, 0, <h>\n", "<h>"),
        (f"{CUBE}*NODE\n9, 0,5, 1,5, 2,5\n", "decimals with a point"),
        (f"{CUBE}*NODE\n0.5, 1, 2\n", "0.5 as a node's number"),
        (f"{CUBE}*NODE NSET=a\n9, 1, 2, 3\n", "no comma"),
        (f"{CUBE}*SYSTEM\n0, 0, 0, 1, 0, 0\n2, 0, 0\n", "no axes"),
        (f"{CUBE}*ELSET, ELSET=a, GENRATE\n1, 5\n", "GENRATE"),
        (f"{CUBE}*ELSET, ELSET=a, IN\n1, 5\n", "INSTANCE or INPUT"),
        (f"{CUBE}*ELSET, ELSET=a, ELSET=b\n1\n", "two values"),
        (f"{CUBE}*ELSET\n1\n", "no ELSET="),
        (f"{CUBE}*ELSET, ELSET=a, GENERATE\n5, 1\n", "GENERATE line '5, 1'"),
        (f"{CUBE}*ELSET, ELSET=a, GENERATE\n1, 2, 3, 4\n", "over 3 entries"),
        (f"{CUBE}*ELSET, ELSET=a, GENERATE\n1, 999999999\n", "50 million"),
        (f"{CUBE}*ELSET, ELSET=a\nb\n", "set 'b', which is not defined"),
        (f"{CUBE}*SOLID SECTION, ELSET=b\n", "set 'b', which is not defined"),
        (f"{CUBE}*SURFACE, NAME=a, COMBINE=UNION\na\n", "from itself"),
        (f"{CUBE}*ELEMENT, TYPE=C3D4, OFFSET=10\n7, 1, 2, 3, 4\n", "OFFSET"),
        (f"{CUBE}*ELEMENT, TYPE=S3, ELSET=a\n1, 5, 6, 7\n", "two kinds"),
        (f"{CUBE}*ELEMENT, TYPE=C3D4\n" + "7, 1,2,3,4,5,6,7,8,1,2\n" * 5, "without 4 nodes"),
        (
            f"*NODE\n{NODES}*ELEMENT, TYPE=C3D8, ELSET=b\n1, 1,2,3,4,5,6,7,8\n"
            "*ELSET, ELSET=w\nb\n*ELGEN\n1, 2\n",
            r"C3D8 \(1\).*tetrahedra",
        ),
        (f"{CUBE}*ELEMENT, TYPE=S8, DLOAD\n7, 1,2,3,4,5,6,7,8\n", r"S8 \(1\).*tetrahedra"),
        (f"*PART, NAME=P\n*NODE\n{NODES}*ELEMENT, TYPE=C3D8\n1, 1,2,3,4,5,6,7,8\n", r"C3D8 \(1\)"),
        ("*RESTART, READ\n*STEP\n*STATIC\n*END STEP\n", r"no \*ELEMENT"),
        (f"{CUBE}*INCLUDE, INPUT=a.txt, PASSWORD=a\n", "PASSWORD"),
        (f"{CUBE}*NODE\n9, 1, 2, 3\n10 1 2 3\n", "NODE: 10 1 2 3.*commas"),
        (placed("0, 0, 0\n0, 0, 0, 0, 0, 0, 90\n"), "two different points"),
        (placed("0, 0, 1, 90\n"), "instance 'i'"),
        (placed().replace("PART=P", "PART=Q"), "part 'q'"),
        (placed().replace("PART=P", "LIBRARY=old"), "LIBRARY"),
        (placed().replace("*END PART\n", ""), r"no \*END PART"),
        (placed().replace("7, 1.0, 1.0, 1.0\n", ""), r"node i\.7,"),
        (placed(after="*NSET, NSET=a, INSTANCE=J\n1\n"), "instance 'j'"),
        (f"*PART, NAME=a\n{CUBE}*END PART\n*PART, NAME=b\n{CUBE}*END PART\n", r"no \*INSTANCE"),
    ],
    ids=lambda value: value[:30] if "\n" not in value else "",
)
def test_what_is_not_read_is_refused_by_name(inspect, text, words):
    with pytest.raises(fea.InputError, match=words):
        inspect(text)
