"""Memory and cores under a cgroup, laid out in files as Linux does, and under a real `ulimit`."""

import json
import os
import sys

import pytest
from own_part import python

import fea
from fea.meshing.limits import BYTES_PER_DOF, check_fits
from fea.meshing.mesher import Mesher
from fea.runtime import resources
from fea.runtime.threads import thread_count
from fea.sweeps.local import worker_count

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="these limits are Linux's")

MB = 10**6
UNENDING = {"study.tolerance": "0.01 %", "study.max_dofs": 10**7}


@pytest.fixture
def cgroup(tmp_path, monkeypatch):
    """Puts this process in the group /job/step of a tree that has these files."""

    def make(version, files, root="/"):
        proc, mount = tmp_path / "proc", tmp_path / "cgroup fs"
        proc.mkdir(exist_ok=True)
        groups = "0::/job/step" if version == 2 else "4:memory:/job/step\n2:cpu,cpuacct:/job/step\n1:cpuset:/"
        kind = "cgroup2 cgroup2 rw" if version == 2 else "cgroup cgroup rw,memory,cpu,cpuacct"
        escaped = str(mount).replace(" ", r"\040")
        (proc / "cgroup").write_text(f"{groups}\n")
        (proc / "mountinfo").write_text(
            f"23 1 8:1 / / rw - ext4 /dev/sda rw\n36 23 0:33 {root} {escaped} rw shared:9 - {kind}\n"
        )
        for name, content in files.items():
            (mount / name).parent.mkdir(parents=True, exist_ok=True)
            (mount / name).write_text(f"{content}\n")
        monkeypatch.setattr(resources, "_PROC", proc)

    return make


@pytest.mark.parametrize(
    ("version", "files", "root", "megabytes"),
    [
        (2, {"job/step/memory.max": 90 * MB, "job/step/memory.current": 20 * MB}, "/", 70),
        (
            2,
            {"job/step/memory.max": "max", "job/memory.max": 90 * MB, "job/memory.current": 50 * MB},
            "/",
            40,
        ),
        (2, {"job/memory.max": 90 * MB, "job/memory.high": 60 * MB, "job/memory.current": 50 * MB}, "/", 10),
        (2, {"job/memory.max": 90 * MB, "job/memory.current": 95 * MB}, "/", 0),
        (
            2,
            {
                "memory.max": 90 * MB,
                "memory.current": 80 * MB,
                "memory.stat": f"file {70 * MB}\nactive_file {20 * MB}\ninactive_file {30 * MB}",
            },
            "/",
            60,
        ),
        (
            1,
            {
                "job/step/memory.limit_in_bytes": 2**63 - 4096,
                "job/memory.limit_in_bytes": 90 * MB,
                "job/memory.usage_in_bytes": 80 * MB,
                "job/memory.stat": f"inactive_file 0\ntotal_inactive_file {30 * MB}",
            },
            "/",
            40,
        ),
        (1, {"step/memory.limit_in_bytes": 90 * MB, "step/memory.usage_in_bytes": 5 * MB}, "/job", 85),
    ],
    ids=["own", "parent", "high", "over", "page cache", "v1", "branch mounted"],
)
def test_memory_is_what_the_tightest_cgroup_leaves(cgroup, version, files, root, megabytes):
    cgroup(version, files, root)
    assert resources.available_memory() == megabytes * MB


@pytest.mark.parametrize(
    ("version", "files", "cores"),
    [
        (2, {"job/step/cpu.max": "max 100000", "job/cpu.max": "250000 100000"}, 3),
        (2, {"job/step/cpu.max": "10000 100000"}, 1),
        (2, {"job/step/cpu.max": "max 100000"}, 6),
        (1, {"job/cpu.cfs_quota_us": 200000, "job/cpu.cfs_period_us": 100000}, 2),
        (1, {"job/cpu.cfs_quota_us": -1, "job/cpu.cfs_period_us": 100000}, 6),
    ],
)
def test_threads_follow_the_cpu_quota(cgroup, monkeypatch, version, files, cores):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(6)))
    monkeypatch.delenv("FEA_THREADS", raising=False)
    cgroup(version, files)
    assert thread_count() == cores


def test_a_machine_without_cgroups_has_its_own_memory(tmp_path, monkeypatch):
    monkeypatch.setattr(resources, "_PROC", tmp_path)
    assert resources.memory_headroom().limit == "the machine's free memory"


def test_a_sweep_starts_the_workers_that_its_container_holds(cgroup, monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(6)))
    monkeypatch.delenv("FEA_THREADS", raising=False)
    cgroup(2, {"memory.max": 2500 * MB})  # a 2D model is reckoned at 1.1 GB
    assert worker_count([fea.load_case("keyway-fillet-sweep")] * 6) == 2


@pytest.mark.parametrize("flag", ["-v", "-d"])
def test_memory_is_what_a_ulimit_leaves(tmp_path, flag):
    script = """
import mmap, pytest
from fea.runtime.resources import available_memory
room = available_memory()
mmap.mmap(-1, room - 10**7, mmap.MAP_PRIVATE).close()
with pytest.raises(OSError):
    mmap.mmap(-1, room + 10**7, mmap.MAP_PRIVATE)
"""
    python(script, tmp_path, shell=f"ulimit {flag} 500000")


def assert_stopped_in_time(record):
    assert "memory has room" in record["stopped"] and record["stop_code"] == "memory_limit"
    shear = record["quantities"]["shear"]
    assert shear["value"] == pytest.approx(shear["checks"][0]["expected"], 0.01)
    return record["mesh"]["dofs"]


def test_a_study_in_a_container_stops_in_time_and_keeps_its_meshes(cgroup):
    cgroup(2, {"job/memory.max": 500 * MB, "job/memory.current": 300 * MB})
    record = fea.run(fea.load_case("tubular-shaft", UNENDING)).record.model_dump()
    assert assert_stopped_in_time(record) <= 200 * MB / BYTES_PER_DOF


@pytest.mark.heavy
def test_a_study_under_ulimit_stops_in_time_and_keeps_its_meshes(tmp_path):
    script = f"""
import fea, psutil, resource
# Address space grows with the cores, so the limit is set from what a first, small study has taken.
fea.run(fea.load_case("tubular-shaft", {{"study.max_dofs": 1000}}))
limit = psutil.Process().memory_info().vms + 400 * 10**6
resource.setrlimit(resource.RLIMIT_AS, (limit, limit))
print(fea.run(fea.load_case("tubular-shaft", {UNENDING})).record.model_dump_json())
"""
    assert_stopped_in_time(json.loads(python(script, tmp_path).stdout))


def test_a_later_mesh_that_the_mesher_finds_too_large_loses_no_finished_one(monkeypatch):
    mesh, made = Mesher.mesh, []

    def only_once(*arguments):
        check_fits(10**9 * len(made), "part: its small fillets")
        made.append(mesh(*arguments))
        return made[0]

    monkeypatch.setattr(Mesher, "mesh", only_once)
    record = fea.run(fea.load_case("tubular-shaft", UNENDING)).record
    assert "memory" in record.stopped
    assert len(record.quantities["shear"].history) == 1
