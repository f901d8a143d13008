"""The cache of compiled kernels is never stale. One that cannot be used costs time, and nothing else."""

import ast
import errno
import shutil
import sys
from pathlib import Path

import pytest
from own_part import python

import fea
from fea.runtime.kernel_cache import kernel_sources
from fea.runtime.messages import explain

PACKAGE = Path(fea.__file__).parent
INNER = """
from fea.runtime.kernels import inlined

@inlined
def factor():
    return {factor}
"""
OUTER = """
import numba
from fea.runtime.kernels import c_callback, compiled
from fea.inner import factor

@compiled
def scaled(x):
    return factor() * x

def callback(x):
    return factor() * x

callback = c_callback(callback, numba.float64(numba.float64))
"""
USE = """
import sys
from fea.runtime.stages import observe_stages
observe_stages(lambda text: print(text, file=sys.stderr))
from fea.outer import callback, scaled
print(scaled(7.0), callback.ctypes(7.0), sum(scaled.stats.cache_hits.values()) + callback.cache_hits)
"""


@pytest.fixture
def use(tmp_path):
    """Runs both kinds of kernel in a copy of the package, and gives their answers and the cache's hits."""
    (copy := tmp_path / "fea").mkdir()
    for file in PACKAGE.glob("*.py"):
        shutil.copy(file, copy)
    shutil.copytree(PACKAGE / "runtime", copy / "runtime")
    (copy / "outer.py").write_text(OUTER)

    def run(factor=None, cache=tmp_path / "cache"):
        if factor:
            (copy / "inner.py").write_text(INNER.format(factor=factor))
        done = python(USE, tmp_path, NUMBA_CACHE_DIR=str(cache), XDG_CACHE_HOME=str(tmp_path / "home"))
        run.said = done.stderr
        return [float(word) for word in done.stdout.split()]

    return run


def test_a_kernel_follows_an_edit_to_one_that_it_calls(use, tmp_path):
    assert use(2) == [14, 14, 0] and "first run only" in use.said
    assert use(30) == [210, 210, 0]
    assert use() == [210, 210, 2] and "compiling" not in use.said
    assert len(list(tmp_path.rglob("*.nbc"))) == 2  # those of the first source are gone


@pytest.mark.parametrize("files", ["*.nbi", pytest.param("*.nbc", marks=pytest.mark.heavy)])
def test_a_damaged_cache_is_made_again(use, tmp_path, files):
    use(2)
    for file in tmp_path.rglob(files):
        file.write_bytes(file.read_bytes()[:50])
    assert use() == [14, 14, 0]
    assert use() == [14, 14, 2]


@pytest.mark.skipif(sys.platform != "linux", reason="only there does XDG_CACHE_HOME move the user's cache")
def test_a_read_only_install_uses_the_users_cache_or_says_what_to_set(use, tmp_path):
    # Not even root can write in a folder that is a file.
    (tmp_path / "fea/__pycache__").touch()
    (tmp_path / "home").touch()
    assert use(2, cache="") == [14, 14, 0]
    assert "NUMBA_CACHE_DIR" in use.said and "first run only" not in use.said
    (tmp_path / "home").unlink()
    use(cache="")
    assert use(cache="") == [14, 14, 2]


def test_no_kernel_reads_a_name_from_a_file_that_the_cache_ignores():
    sources = {
        ".".join(file.relative_to(PACKAGE.parent).with_suffix("").parts): file for file in kernel_sources()
    }
    read = {}
    for file in sources.values():
        tree = ast.parse(file.read_text("utf-8"))
        imports = (node for node in ast.walk(tree) if isinstance(node, ast.ImportFrom))
        origins = {alias.name: node.module for node in imports for alias in node.names}
        for node in tree.body:
            if {"compiled", "inlined"} & set(map(ast.unparse, getattr(node, "decorator_list", ()))):
                within = (each for statement in node.body for each in ast.walk(statement))
                names = {each.id for each in within if isinstance(each, ast.Name)}
                read |= {name: origins[name] for name in names & origins.keys()}
    assert "fea.runtime.simd" in read.values()
    own = {name: origin for name, origin in read.items() if origin.startswith("fea")}
    assert [name for name, origin in own.items() if not {origin, f"{origin}.{name}"} & sources.keys()] == []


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
import pickle
from contextlib import closing
from pathlib import Path

import fea
from fea.importers.opening import open_source
from fea.meshing import quality

kernels, kept = (quality._ratios, quality._improve_each), Path("signatures")
if kept.exists():
    for kernel, signatures in list(zip(kernels, pickle.loads(kept.read_bytes())))[::{way}]:
        for signature in signatures:
            kernel.compile(signature)
with closing(open_source(fea.load_case("gearbox-final-contact"))) as source:
    print(hashlib.sha256(source.mesh(source.first_sizing("solid"), "solid").points).hexdigest())
assert all(kernel.signatures for kernel in kernels)
kept.write_bytes(pickle.dumps([kernel.signatures for kernel in kernels]))
"""


@pytest.mark.heavy
def test_a_repaired_mesh_does_not_depend_on_the_order_in_which_kernels_load(tmp_path):
    cache = {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    first, *others = (python(IN_ORDER.format(way=way), tmp_path, **cache).stdout for way in (1, 1, -1))
    assert first
    assert others == [first, first]
