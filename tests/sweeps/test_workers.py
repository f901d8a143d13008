"""Workers that Dask pauses, and workers that have none of the user's code."""

import logging

import pytest
from own_part import CASE, SHEAR, last_number, part, python

import fea
from fea.sweeps import cluster as cluster_module
from fea.sweeps.running import _plan

SWEEP = """
(point,) = fea.sweep(case, {options}).points
assert point.record, point.message
print(point.record.quantities["shear"].value)
"""
# Each way in which a part reaches other code. `gauge` holds a lock, so cannot be pickled.
FILES = {
    "shop/__init__.py": "",
    "shop/mypart.py": part(
        top="import tables\nfrom . import checks",
        build="from extras.late import SIDES; import later; checks.check(tables.WALL, SIDES, later.size())",
    ),
    "shop/checks.py": "def check(*found):\n    assert found == (10, 4, 3), found",
    "tables.py": "from pathlib import Path\nWALL = int(Path(__file__).with_name('wall.txt').read_text())",
    "wall.txt": "10",
    "extras/late.py": "SIDES = 4",
    "later.py": "from gauge import size",
    "gauge.py": "import threading\nLOCK = threading.Lock()\ndef size():\n    with LOCK:\n        return 3",
}


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)


def remote(cluster):
    return SWEEP.format(options=f"'out', scheduler='{cluster[0].scheduler.address}'")


def test_a_job_carries_each_module_of_the_users_that_its_part_imports(tmp_path):
    write(tmp_path, {**FILES, "unused.py": ""})
    script = """
import pickle
from fea.sweeps.running import _plan
(job,) = _plan(case)[1].values()
print(*pickle.loads(job.packed())[0])
"""
    sent = python("import unused\nfrom shop.mypart import Tube" + CASE + script, tmp_path).stdout.split()
    assert sent == sorted(FILES.keys() - {"wall.txt"})


@pytest.mark.heavy
def test_local_workers_find_a_part_and_its_data_in_the_working_directory(tmp_path):
    # No import statement names `hidden`, and `tables` reads a file beside it. Neither file is sent.
    write(
        tmp_path, {**FILES, "mypart.py": part(build="__import__('hidden'); import tables"), "hidden.py": ""}
    )
    done = python("from mypart import Tube" + CASE + SWEEP.format(options=""), tmp_path)
    assert last_number(done) == pytest.approx(SHEAR, 0.01)


@pytest.mark.heavy
def test_the_modules_that_a_part_imports_travel_and_an_edit_to_one_counts(cluster, tmp_path):
    write(tmp_path, FILES)
    script = "from shop.mypart import Tube" + CASE + remote(cluster)
    assert last_number(python(script, tmp_path)) == pytest.approx(SHEAR, 0.01)

    write(tmp_path, {"extras/late.py": "SIDES = 55"})
    with pytest.raises(AssertionError, match=r"own code failed.*\(10, 55, 3\).*checks\.py, line 2"):
        python(script, tmp_path)


@pytest.mark.heavy
@pytest.mark.parametrize("module", ["__main__", "mypart"])
def test_a_part_travels_from_a_notebook_or_with_a_module_that_cannot_be_pickled(cluster, tmp_path, module):
    source = part(top="import gauge", build="import extras.late; assert gauge.size() < extras.late.SIDES")
    write(tmp_path, {**FILES, "mypart.py": source})
    script = source if module == "__main__" else "from mypart import Tube"
    assert last_number(python(script + CASE + remote(cluster), tmp_path)) == pytest.approx(SHEAR, 0.01)


@pytest.mark.heavy
def test_a_package_that_a_worker_lacks_is_named(cluster, tmp_path):
    write(tmp_path, {"site-packages/bought.py": "", "mypart.py": part(top="import bought", build="bought")})
    with pytest.raises(AssertionError, match=r"A worker cannot import.*'bought'"):
        python(
            "from mypart import Tube" + CASE + remote(cluster), tmp_path, path=[tmp_path / "site-packages"]
        )


@pytest.mark.heavy
def test_overlapping_sweeps_leave_dasks_log_as_it_was(cluster, tube):
    logger = logging.getLogger("distributed")
    before, address = logger.level, cluster[0].scheduler.address
    job = next(iter(_plan(tube)[1].values()))
    runs = [cluster_module.answers({"point": job}, address, None, lambda _: None) for _ in range(2)]
    for step in (next, lambda run: run.close()):
        for run in runs:
            step(run)
    assert logger.level == before


def test_a_sweep_ends_when_dask_has_paused_every_worker(start_cluster, tube, monkeypatch):
    monkeypatch.setattr(cluster_module, "_PAUSE_TIMEOUT", 2.0)
    with start_cluster(small=("--no-nanny", "--memory-limit", "30MB")) as (client, _):
        points = fea.sweep(tube, scheduler=client.scheduler.address).points
    assert [point.status for point in points] == ["refused", "failed", "failed", "failed"]
    assert "30 MB" in points[1].message
    assert "--memory-limit" in points[1].message


@pytest.mark.heavy
def test_a_point_that_waits_on_a_paused_worker_goes_to_another(cluster, tube, tube_shear, monkeypatch):
    """The last test to use the cluster, which it leaves one worker short."""
    client, _ = cluster
    (first,) = (
        at for at, name in client.run(lambda dask_worker: dask_worker.name).items() if name == "first"
    )

    def pause_at_the_next_task(dask_worker):
        from distributed import Status

        accept = dask_worker.stream_handlers["compute-task"]

        def pause(**task):
            dask_worker.status = Status.paused
            accept(**task)

        dask_worker.stream_handlers["compute-task"] = pause

    monkeypatch.setattr(cluster_module, "_HEARTBEAT_LAG", 2.0)
    client.run(pause_at_the_next_task, workers=[first])
    case = fea.with_overrides(tube, {"sweep.part.outer_diameter": [40, 50]})
    values = [
        point.record.quantities["shear"].value
        for point in fea.sweep(case, scheduler=client.scheduler.address).points
    ]
    assert values == pytest.approx([tube_shear(40), tube_shear(50)], 0.01)
    assert client.run(lambda dask_worker: dask_worker.status.name)[first] == "paused"


@pytest.mark.heavy
def test_a_study_stops_before_the_nanny_kills_its_worker(start_cluster):
    keys = {"study.tolerance": "0.01 %", "study.max_dofs": 10**7, "sweep": {"material.name": ["S235JR"]}}
    case = fea.load_case("tubular-shaft", keys)
    with start_cluster(watched=("--memory-limit", "900MB")) as (client, _):
        (point,) = fea.sweep(case, scheduler=client.scheduler.address).points
    assert point.record, point.message
    assert "memory has room" in point.record.stopped
