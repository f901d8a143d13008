"""The kernels are compiled ahead of the demo."""

import os
import subprocess
import sys

import pytest


@pytest.mark.heavy
def test_after_precompiling_the_demo_compiles_nothing(tmp_path):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}

    def run(*arguments):
        done = subprocess.run(
            [sys.executable, "-m", *arguments],
            cwd=tmp_path,
            env=environment,
            capture_output=True,
            text=True,
            check=True,
        )
        return done.stderr, sorted(tmp_path.rglob("*.nbc"))

    said, before = run("fea.precompile")
    assert "Compiling the kernels" in said
    assert len(before) > 20
    assert run("fea", "run", "keyed-shaft-42", "--no-report")[1] == before
