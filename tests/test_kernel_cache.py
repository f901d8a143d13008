"""A cache of compiled kernels that cannot be read or written costs time, and nothing else."""

import errno
import os

import pytest
from own_part import python

from fea.messages import explain

KERNELS = """
import numba
from fea.arrays import c_callback, compiled

@compiled
def scaled(x):
    return {factor} * x

def callback(x):
    return {factor} * x

callback = c_callback(callback, numba.float64(numba.float64))
"""
USE = """
from kernels import callback, scaled
print(scaled(7.0), callback.ctypes(7.0), sum(scaled.stats.cache_hits.values()) + callback.cache_hits)
"""


@pytest.fixture
def use(tmp_path):
    """Runs both kinds of kernel, and gives their two answers and the number of cache hits."""

    def run(factor=None, shell=""):
        if factor:
            (tmp_path / "kernels.py").write_text(KERNELS.format(factor=factor))
        done = python(USE, tmp_path, shell=shell, NUMBA_CACHE_DIR=str(tmp_path / "cache"))
        run.said = done.stderr
        return [float(word) for word in done.stdout.split()]

    return run


@pytest.mark.parametrize("files", ["*.nbi", pytest.param("*.nbc", marks=pytest.mark.heavy)])
def test_a_damaged_cache_is_made_again(use, tmp_path, files):
    assert use(2) == [14, 14, 0]
    for file in tmp_path.rglob(files):
        file.write_bytes(file.read_bytes()[:50])
    assert use() == [14, 14, 0]
    use()
    assert use() == [14, 14, 2]


@pytest.mark.heavy
def test_a_cache_that_cannot_be_opened_is_done_without(use, tmp_path):
    use(2)
    for file in list(tmp_path.rglob("*.nbi")):
        file.unlink()
        file.mkdir()  # permissions would not stop root
    assert use() == [14, 14, 0]
    assert "NUMBA_CACHE_DIR" in use.said


def test_a_disk_that_fills_up_leaves_no_older_code_to_be_loaded(use):
    use(2)
    # Room for numba's index, and not for the machine code that it names.
    assert use(30, shell="ulimit -f 6") == [210, 210, 0]
    assert os.strerror(errno.EFBIG) in use.said
    assert use() == [210, 210, 0]


@pytest.mark.parametrize(
    ("error", "words"),
    [
        (OSError(errno.ENOSPC, "No space left on device", "/out"), "The disk is full at '/out'"),
        (FileNotFoundError(errno.ENOENT, "No usable temporary directory found in ['/tmp']"), "set TMPDIR"),
        (OSError(errno.EMFILE, "Too many open files"), "Too many open files"),
        (ImportError("libvtk.so: failed to map segment from shared object"), "Memory ran out"),
        (RuntimeError("can't start new thread"), "Memory ran out"),
    ],
)
def test_a_fault_of_the_machine_is_not_called_a_fault_of_fea(error, words):
    assert words in explain(error)
    assert "fea itself" not in explain(error)


IN_ORDER = """
import hashlib
from contextlib import closing

import fea
from fea.importers.opening import open_source
from fea.meshing import quality

for kernel in (quality._ratios, quality._improve_each)[::{way}]:
    for signature in kernel._cache.signatures(kernel.targetctx.codegen()):
        kernel.compile(signature)
with closing(open_source(fea.load_case("gearbox-final-contact"))) as source:
    print(hashlib.sha256(source.mesh(source.first_sizing("solid"), "solid").points).hexdigest())
"""


@pytest.mark.heavy
def test_a_repaired_mesh_does_not_depend_on_the_order_in_which_kernels_load(tmp_path):
    cache = {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    first, *others = (python(IN_ORDER.format(way=way), tmp_path, **cache).stdout for way in (1, 1, -1))
    assert first
    assert others == [first, first]
