import csv
import dataclasses
import importlib
import socket
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

import fea
from fea.sweeps import cluster as cluster_module
from fea.sweeps.running import _plan

OWN_PART = """
from dataclasses import dataclass

import psutil

from geometries import Length, TubularShaft


@dataclass(frozen=True, kw_only=True)
class Tube(TubularShaft):
    fatal: Length = 0.0

    def build(self):
        if self.outer_diameter == self.fatal:
            psutil.Process().parent().kill()  # the worker that this Gmsh belongs to
        return super().build()
"""


def shear(point):
    assert point.record, point.message
    return point.record.quantities["shear"].value


def own_tube(tube, folder, monkeypatch, name, **more):
    (folder / f"{name}.py").write_text(OWN_PART)
    monkeypatch.syspath_prepend(folder)
    part = importlib.import_module(name).Tube(**dataclasses.asdict(tube.part), **more)
    return tube.model_copy(update={"part": part, "sweep": {"part.outer_diameter": (40, 50)}})


def test_a_second_run_solves_only_what_is_new_or_changed(cluster, tube, tube_shear, tmp_path):
    address, out = cluster[0].scheduler.address, tmp_path / "out"
    first = fea.sweep(tube, out, scheduler=address)
    assert [point.status for point in first.points] == ["refused", "solved", "solved", "solved"]
    assert "inner_diameter" in first.points[0].message
    assert [shear(point) for point in first.points[1:]] == pytest.approx(
        list(map(tube_shear, (40, 50, 60))), 0.01
    )
    assert first.lightest is first.points[2]  # 99 MPa at Ø40, and 40 MPa at Ø50

    wider = fea.with_overrides(tube, {"sweep.part.outer_diameter": ["5 cm", "55 mm"], "title": "Renamed"})
    assert [point.reused for point in fea.sweep(wider, out, scheduler=address).points] == [True, False]
    assert (out / "earlier/1/sweep.csv").is_file()

    halved = fea.with_overrides(tube, {"sweep.part.outer_diameter": [50], "load.value": "425 N*m"})
    assert shear(fea.sweep(halved, out, scheduler=address).points[0]) == pytest.approx(
        tube_shear(50) / 2, 0.01
    )

    for file in (out / "points").iterdir():
        file.write_text("{")
    assert not any(point.reused for point in fea.sweep(wider, out, scheduler=address).points)


def test_ctrl_c_keeps_the_finished_points(cluster, tube, tmp_path):
    def interrupt(news):
        if news.startswith("["):
            raise KeyboardInterrupt

    address, out = cluster[0].scheduler.address, tmp_path / "out"
    assert fea.sweep(tube, out, scheduler=address, progress=interrupt).interrupted
    rows = list(csv.DictReader((out / "sweep.csv").read_text("utf-8-sig").splitlines()))
    assert sorted(row["status"] for row in rows) == ["not_run", "not_run", "refused", "solved"]
    assert sum(point.reused for point in fea.sweep(tube, out, scheduler=address).points) == 1


def test_a_point_that_fails_on_its_worker_is_recorded(cluster, tube):
    case = tube.model_copy(update={"sweep": {"quantity.shear.on": ("outre", "outer")}})
    wrong, right = fea.sweep(case, scheduler=cluster[0].scheduler.address).points
    assert (wrong.status, right.status) == ("refused", "solved")
    assert "Did you mean 'outer'" in wrong.message


def test_a_geometry_file_travels_and_a_changed_one_is_solved_again(cluster, tube, tube_shear, tmp_path):
    step, out = tmp_path / "tube.step", tmp_path / "out"
    for outer in (50, 60):
        fea.export(fea.with_overrides(tube, {"part.outer_diameter": outer}), step)
        case = fea.Case(
            part=fea.PartFile(file=step),
            regions={"end": fea.Region(plane={"z": 200}), "skin": fea.Region(near=[(25, 0, 100)])},
            materials=tube.materials,
            loads=[fea.Load(type="torque", on="end", value="850 N*m")],
            quantities=[fea.Quantity(name="shear", field="max_shear", on="skin")],
            study=tube.study,
            sweep={"material.name": ["S235JR"]},
        )
        # The file is gone before any worker could look for it.
        found = fea.sweep(
            case, out, scheduler=cluster[0].scheduler.address, progress=lambda _: step.unlink(missing_ok=True)
        )
        assert shear(found.points[0]) == pytest.approx(tube_shear(outer), 0.01)
        assert found.points[0].record.case["part"]["file"] == step.as_posix()


def test_a_part_of_ones_own_travels_with_its_code(cluster, tube, tube_shear, tmp_path, monkeypatch):
    case = own_tube(tube, tmp_path, monkeypatch, "travelling_tube")
    found = fea.sweep(case, scheduler=cluster[0].scheduler.address)
    assert [shear(point) for point in found.points] == pytest.approx([tube_shear(40), tube_shear(50)], 0.01)

    before = set(_plan(case)[1])
    (tmp_path / "travelling_tube.py").write_text(OWN_PART + "\nCHAMFER = 1\n")
    assert before.isdisjoint(_plan(case)[1])


def test_a_lost_workers_point_is_solved_by_the_other(cluster, tube, tube_shear):
    """The last test to use the cluster, which it leaves one worker short."""
    client, workers = cluster
    outers = [42, 44, 46, 48]
    case = fea.with_overrides(tube, {"sweep.part.outer_diameter": outers})
    with ThreadPoolExecutor(1) as pool:
        sweeping = pool.submit(fea.sweep, case, scheduler=client.scheduler.address)
        while not psutil.Process(workers["first"].pid).children():  # its Gmsh: it is in the midst of a point
            assert not sweeping.done()
            time.sleep(0.01)
        workers["first"].kill()
        found = sweeping.result()
    assert len(client.nthreads()) == 1
    assert [shear(point) for point in found.points] == pytest.approx(list(map(tube_shear, outers)), 0.01)


def test_local_workers_listen_on_loopback_alone_and_end_with_the_sweep(tube, tube_shear):
    me, listening, started = psutil.Process(), set(), set()
    before = set(me.children(recursive=True))

    def look(_):
        started.update(set(me.children()) - before)
        sockets = [one for process in (me, *started) for one in process.net_connections()]
        listening.update(one.laddr.ip for one in sockets if one.status == psutil.CONN_LISTEN)

    found = fea.sweep(fea.with_overrides(tube, {"sweep.part.outer_diameter": [50]}), progress=look)
    assert shear(found.points[0]) == pytest.approx(tube_shear(50), 0.01)
    assert listening == {"127.0.0.1"} or (sys.platform == "win32" and not listening)  # Wine lists no socket
    assert started
    assert not any(process.is_running() for process in started)


@pytest.mark.heavy
def test_a_point_that_kills_each_worker_fails_alone(tube, tube_shear, tmp_path, monkeypatch):
    fatal, other = fea.sweep(own_tube(tube, tmp_path, monkeypatch, "fatal_tube", fatal=40), workers=1).points
    assert fatal.status == "failed"
    assert "died" in fatal.message
    assert shear(other) == pytest.approx(tube_shear(50), 0.01)


@pytest.mark.heavy
def test_a_scheduler_that_does_not_answer_is_named(tube):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(fea.InputError, match=f"no Dask scheduler answers at '{address}'"):
            fea.sweep(tube, scheduler=address)


def test_the_missing_extra_is_named(tube, monkeypatch):
    monkeypatch.setattr(cluster_module, "find_spec", lambda _: None)
    with pytest.raises(fea.InputError, match=r"fea-verify\[cluster\]"):
        fea.sweep(tube)


def test_a_sweep_with_no_usable_point_is_refused_at_once(tube):
    with pytest.raises(fea.InputError, match=r"no point can be used.*20 mm.*inner_diameter"):
        fea.sweep(fea.with_overrides(tube, {"sweep.part.outer_diameter": ["20 mm", "25 mm"]}))


def test_someone_elses_csv_is_left_alone(tube, tmp_path):
    (tmp_path / "sweep.csv").write_text("a,b\n")
    with pytest.raises(fea.InputError, match="not written by fea"):
        fea.sweep(tube, tmp_path)
    assert (tmp_path / "sweep.csv").read_text() == "a,b\n"


@pytest.mark.heavy
def test_the_fillet_sweep_meets_the_independent_section_values(tmp_path):
    """The references are from NGSolve, with curved elements of order 4 to 7."""
    case = fea.load_case("keyway-fillet-sweep", {"sweep.part.fillet_radius": [0.2, 0.3, 0.4, 0.5]})
    values = [point.record.quantities["fillet_shear"].value for point in fea.sweep(case, tmp_path).points]
    assert [*values[:4], values[5]] == pytest.approx([226.9, 200.4, 184.2, 173.0, 119.2], 0.005)
