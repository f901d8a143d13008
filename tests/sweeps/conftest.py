import json
import math
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager, suppress

import psutil
import pytest

import fea
from fea.sweeps.local import set_clock_under_wine

DASK = """
from fea.sweeps.local import set_clock_under_wine
set_clock_under_wine()
from distributed.cli.dask_{} import main
main()
"""
TUBE = """
title = "Tube"

[part]
type = "tubular_shaft"
outer_diameter = "50 mm"
inner_diameter = "30 mm"
length = "200 mm"

[material]
name = "S235JR"

[[load]]
type = "torque"
on = "end_b"
value = "850 N*m"

[[quantity]]
name = "shear"
field = "max_shear"
on = "outer"
limit = "50 MPa"

[study]
model = "section"

[sweep]
"part.outer_diameter" = ["20 mm", "40 mm", "50 mm", "6 cm"]
"""


@pytest.fixture
def tube_file(tmp_path):
    file = tmp_path / "tube.toml"
    file.write_text(TUBE)
    return file


@pytest.fixture
def tube(tube_file):
    return fea.load_case(tube_file)


@pytest.fixture
def tube_shear():
    return lambda outer, inner=30: 16 * 850e3 * outer / (math.pi * (outer**4 - inner**4))


@pytest.fixture(scope="session")
def start_cluster(tmp_path_factory):
    """`start_cluster(name=options, …)`: a scheduler and workers on loopback, started as a user would."""
    from distributed import Client

    set_clock_under_wine()

    def end(process):
        with suppress(psutil.Error):
            for one in (process, *psutil.Process(process.pid).children(recursive=True)):
                one.kill()
        process.wait()

    @contextmanager
    def run(**options):
        folder = tmp_path_factory.mktemp("cluster")
        file = folder / "scheduler.json"
        common = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]

        with ExitStack() as stack:

            def start(role, *options):
                command = [sys.executable, "-c", DASK.format(role), *common, *options]
                process = subprocess.Popen(
                    [*command, "--scheduler-file", file], cwd=folder, stderr=subprocess.DEVNULL
                )
                stack.callback(end, process)
                return process

            scheduler = start("scheduler", "--port", "0")
            each = ("--nthreads", "1", "--local-directory", folder)
            workers = {name: start("worker", "--name", name, *each, *own) for name, own in options.items()}
            while not (file.exists() and file.read_text().strip().endswith("}")):
                assert scheduler.poll() is None
                time.sleep(0.1)
            address = json.loads(file.read_text())["address"]
            client = stack.enter_context(Client(address, set_as_default=False))
            while len(client.nthreads()) < len(workers):
                assert all(process.poll() is None for process in workers.values())
                time.sleep(0.1)
            yield client, workers

    return run


@pytest.fixture(scope="module")
def cluster(start_cluster):
    """A client of a cluster with two workers, and their processes."""
    options = ("--no-nanny", "--memory-limit", "0")
    with start_cluster(first=options, second=options) as started:
        yield started
