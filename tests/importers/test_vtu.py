"""Files as VTK's own writer makes them: a unit cube of six equal tetrahedra."""

import re

import numpy as np
import pytest
import pyvista
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridWriter

import fea

POINTS = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1.0]])
CELLS = np.array([[0, 1, 2, 6], [0, 2, 3, 6], [0, 3, 7, 6], [0, 7, 4, 6], [0, 4, 5, 6], [0, 5, 1, 6]])
LABELS = np.array([1, 1, 2, 2, 2, 2])


def cube(kind=10, **cell_data):
    grid = pyvista.UnstructuredGrid(np.pad(CELLS, ((0, 0), (1, 0)), constant_values=4), [kind] * 6, POINTS)
    for name, values in cell_data.items():
        grid.cell_data[name] = values
    return grid


def saved(grid, folder, *settings):
    writer = vtkXMLUnstructuredGridWriter()
    writer.SetInputData(grid)
    writer.SetFileName(str(folder / "peça.vtu"))
    for setting in settings:
        getattr(writer, setting)()
    writer.Write()
    return folder / "peça.vtu"


def volumes(path):
    geometry = fea.inspect(path).geometry
    return dict(zip(geometry.bodies, geometry.volumes, strict=True))


@pytest.mark.parametrize(
    "settings",
    [
        ("SetCompressorTypeToLZ4",),
        ("SetCompressorTypeToLZ4", "EncodeAppendedDataOff", "SetHeaderTypeToUInt64"),
        ("SetCompressorTypeToLZMA", "SetDataModeToBinary", "SetByteOrderToBigEndian"),
        ("SetDataModeToAscii",),
    ],
)
def test_any_encoding_with_string_arrays(tmp_path, settings):
    grid = cube(material=LABELS, source=["mesher"] * 6)
    grid.field_data["title"], grid.point_data["label"] = ["a cube"], list("abcdefgh")
    assert volumes(saved(grid, tmp_path, *settings)) == pytest.approx(
        {"material_1": 1 / 3, "material_2": 2 / 3}
    )


@pytest.mark.parametrize(
    ("name", "values", "first"),
    [
        *((name, LABELS, "1") for name in ("crank", "rank", "original_part", "partition_wall", "vtk_part")),
        ("material", LABELS.astype(float), "1"),
        ("material", ["Steel"] * 2 + ["brass"] * 4, "steel"),
    ],
)
def test_an_array_of_labels_divides_the_bodies(tmp_path, name, values, first):
    grid = cube(**{name: values, "id": np.arange(6), "vtkOriginalCellIds": np.arange(6) % 2})
    found = volumes(saved(grid, tmp_path))
    assert (len(found), found[f"{name}_{first}"]) == (2, pytest.approx(1 / 3))


def test_arrays_that_might_mark_bodies_are_left_out_with_a_warning(tmp_path):
    grid = cube(mpi_rank=LABELS, density=2.7e-9 * LABELS, modulus=7e10 * LABELS, stress=np.arange(6) / 7)
    found = fea.inspect(saved(grid, tmp_path))
    assert len(found.geometry.bodies) == 1
    assert "no bodies: 'mpi_rank', 'density', 'modulus'." in " ".join(found.warnings)


def test_hidden_cells_are_not_solved_in_silence(tmp_path):
    grid = cube(vtkGhostType=np.array([32, 1, 0, 0, 0, 0], dtype=np.uint8))
    with pytest.raises(fea.InputError, match=r"1 cell\(s\) that vtkGhostType hides"):
        fea.inspect(saved(grid, tmp_path))


def test_lagrange_tetrahedra(tmp_path):
    assert volumes(saved(cube(71), tmp_path)) == pytest.approx({"body_1": 1})


@pytest.mark.parametrize(
    ("mode", "pattern", "new", "words"),
    [
        ("Ascii", 'NumberOfPoints="8"', 'NumberOfPoints="9"', "damaged"),
        ("Ascii", 'NumberOfCells="6"', 'NumberOfCells="7"', "damaged"),
        ("Ascii", 'NumberOfPoints="8"', 'NumberOfPoints="8000000000"', "so many"),
        ("Ascii", 'NumberOfCells="6"', 'NumberOfCells="6000000000"', "so many"),
        ("Ascii", "0 1 2 6", "0 1 2 66", "damaged"),
        ("Ascii", "4 8 12", "4 80 12", "damaged"),
        ("Ascii", "1 1 2 2 2 2", "1 1 2", "damaged"),
        ("Ascii", "</Cells>", "", "damaged"),
        ("Appended", r"(?s)(?<=_.{60}).{40}(?=.*</AppendedData>)", "A" * 40, "damaged"),
    ],
)
def test_a_damaged_file_is_refused_with_no_noise(tmp_path, capfd, mode, pattern, new, words):
    path = saved(cube(material=LABELS), tmp_path, f"SetDataModeTo{mode}", "SetCompressorTypeToLZ4")
    path.write_text(re.sub(pattern, new, path.read_text()))
    with pytest.raises(fea.InputError, match=words):
        fea.inspect(path)
    assert capfd.readouterr() == ("", "")
