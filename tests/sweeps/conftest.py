import json
import math
import subprocess
import sys
import time
from contextlib import ExitStack

import pytest

import fea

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


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """A scheduler and two workers on loopback, started as a user would: its address, and the processes."""
    from distributed import Client

    folder = tmp_path_factory.mktemp("cluster")
    file = folder / "scheduler.json"
    common = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]

    with ExitStack() as stack:

        def start(role, *options):
            command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *common, *options]
            process = subprocess.Popen(
                [*command, "--scheduler-file", file], cwd=folder, stderr=subprocess.DEVNULL
            )
            stack.callback(process.wait)
            stack.callback(process.kill)
            return process

        scheduler = start("scheduler", "--port", "0")
        options = ("--no-nanny", "--nthreads", "1", "--memory-limit", "0", "--local-directory", folder)
        workers = {name: start("worker", "--name", name, *options) for name in ("first", "second")}
        while not (file.exists() and file.read_text().strip().endswith("}")):
            assert scheduler.poll() is None
            time.sleep(0.1)
        client = stack.enter_context(Client(json.loads(file.read_text())["address"], set_as_default=False))
        client.wait_for_workers(2, timeout=120)
        yield client, workers
