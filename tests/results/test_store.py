import errno
import json
import os
from dataclasses import replace

import numpy as np
import pytest

from fea.errors import InputError
from fea.results import store
from fea.results.vtu import SIGNATURE


@pytest.fixture
def folder(tmp_path, record, field):
    folder = tmp_path / "eixo de saída" / "run"
    store.save(record, field, folder)
    return folder


def test_a_result_comes_back_whole(tmp_path, record, field):
    field = replace(field, contact_pressure=field.points[:, 2] / 3)
    store.save(record, field, tmp_path)
    same_record, same_field = store.load(tmp_path / "result.json")
    assert same_record == record
    for before, after in [(field, same_field), *zip(field.markers, same_field.markers, strict=True)]:
        for name in vars(before).keys() - {"markers"}:
            np.testing.assert_array_equal(getattr(after, name), getattr(before, name))
    json.loads((tmp_path / "result.json").read_bytes(), parse_constant=pytest.fail)


def test_vtk_and_meshio_read_quadratic_cells_and_named_arrays(folder, tube, tmp_path, record, disc):
    import meshio
    from vtkmodules.util.numpy_support import vtk_to_numpy
    from vtkmodules.vtkFiltersParallel import vtkIntegrateAttributes
    from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

    reader, integral = vtkXMLUnstructuredGridReader(), vtkIntegrateAttributes()
    reader.SetFileName(str(folder / "field.vtu"))
    integral.SetInputConnection(reader.GetOutputPort())
    integral.Update()
    grid = reader.GetOutput()
    volume = integral.GetOutput().GetCellData().GetArray("Volume").GetValue(0)
    assert volume == pytest.approx(np.pi * (tube.outer**2 - tube.inner**2) * tube.length, rel=0.01)
    assert grid.GetCell(0).GetClassName() == "vtkQuadraticTetra"
    assert grid.GetPointData().GetArray("stress").GetComponentName(4) == "YZ"
    assert np.median(vtk_to_numpy(grid.GetPointData().GetArray("principal_2"))) == pytest.approx(0, abs=1e-4)

    store.save(record, disc, tmp_path)
    mesh = meshio.read(tmp_path / "field.vtu")
    assert mesh.cells[0].type == "triangle6"
    shear = tube.shear * np.linalg.norm(mesh.points, axis=1) / tube.outer
    assert mesh.point_data["max_shear"] == pytest.approx(shear, abs=1e-3)


def test_earlier_results_are_kept_with_their_reports(folder, record, field):
    (folder / "report.html").write_text(f"<!-- {SIGNATURE} -->")
    (folder / "notes.txt").write_text("mine")
    for title in ("second", "third"):
        store.save(record.model_copy(update={"title": title}), field, folder)
    titles = [store.load(folder / place)[0].title for place in ("earlier/1", "earlier/2", ".")]
    assert titles == [record.title, "second", "third"]
    assert (folder / "earlier/1/report.html").exists()
    assert sorted(file.name for file in folder.iterdir()) == [
        "earlier",
        "field.vtu",
        "notes.txt",
        "result.json",
    ]


def test_a_full_disk_leaves_the_last_result_in_place(folder, record, field, monkeypatch):
    def fill(_, file):
        file.write_text("half")
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(store, "write_vtu", fill)
    with pytest.raises(InputError, match="No space left"):
        store.save(record.model_copy(update={"title": "new"}), field, folder)
    assert store.load(folder)[0] == record
    assert sorted(file.name for file in folder.iterdir()) == ["field.vtu", "result.json"]


@pytest.mark.parametrize("name", ["result.json", "field.vtu", "report.html", "earlier"])
def test_files_that_are_not_ours_are_left_alone(tmp_path, record, field, name):
    (tmp_path / name).write_text('{"format": 1}')
    with pytest.raises(InputError, match=name):
        store.check_folder(tmp_path)
    with pytest.raises(InputError, match=name):
        store.save(record, field, tmp_path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ['{"format": 1}']


def test_checking_a_folder_makes_nothing(tmp_path):
    store.check_folder(tmp_path / "a" / "b")
    assert not list(tmp_path.iterdir())
    (tmp_path / "a").touch()
    with pytest.raises(InputError, match="is a file"):
        store.check_folder(tmp_path / "a" / "b")


@pytest.mark.parametrize(
    ("name", "damage", "words"),
    [
        ("result.json", lambda text: text[:200], "damaged"),
        ("result.json", lambda text: b"[]", "no format"),
        ("result.json", lambda text: text.replace(b'"format": 1', b'"format": 2'), "Upgrade"),
        ("result.json", lambda text: text.replace(b'"converged"', b'"fine"'), "surface_shear.status"),
        ("field.vtu", lambda text: text[:-999], "cut short"),
        ("field.vtu", lambda text: text[:-999] + b"rot" + text[-996:], "checksum"),
        ("field.vtu", lambda text: text.replace(b'Name="stress"', b'Name="strain"'), "list of arrays"),
        ("field.vtu", lambda text: b"", "not as fea wrote it"),
    ],
)
def test_damage_is_named(folder, name, damage, words):
    (folder / name).write_bytes(damage((folder / name).read_bytes()))
    with pytest.raises(InputError, match=f"{name}.*{words}"):
        store.load(folder)


def test_a_folder_with_no_result(tmp_path):
    with pytest.raises(InputError, match=r"no result\.json"):
        store.load(tmp_path)
