"""The Gmsh process finds a user's code, and each failure in it is put down to its real cause."""

import errno
import os
import signal
import subprocess
import sys
import time
from contextlib import closing, suppress

import psutil
import pytest
from own_part import CASE, SHEAR, last_number, part, python

import fea
from fea.cad import worker
from fea.cad.worker import GmshProcess
from fea.meshing.mesher import Mesher
from fea.meshing.sizing import SizeField

RUN = CASE + "print(fea.run(case).quantities['shear'].value)"


def call(function, *arguments):
    with closing(GmshProcess()) as process:
        return process.call("meshing", function, *arguments)


@pytest.fixture
def build(tube_module):
    def run(**code):
        tube = tube_module(part(**code)).Tube(outer_diameter=50, inner_diameter=30, length=20)
        Mesher(tube, fea.load_case("tubular-shaft")).close()

    return run


@pytest.fixture
def tube_module(tmp_path, monkeypatch):
    def load(source):
        (tmp_path / "faulty_tube.py").write_text(source)
        monkeypatch.syspath_prepend(tmp_path)
        return __import__("faulty_tube")

    yield load
    sys.modules.pop("faulty_tube", None)


def test_a_part_in_the_working_directory_runs_from_stdin(tmp_path):
    (tmp_path / "mypart.py").write_text(part(build="import not_yet_imported"))
    (tmp_path / "not_yet_imported.py").touch()
    script = "import sys, pathlib; sys.path.append(pathlib.Path('.'))\nfrom mypart import Tube" + RUN
    assert last_number(python(script, tmp_path)) == pytest.approx(SHEAR, 0.01)


@pytest.mark.heavy
def test_the_imported_file_is_built_after_a_change_of_directory(tmp_path):
    (tmp_path / "mypart.py").write_text(part())
    (tmp_path / "other").mkdir()
    (tmp_path / "other/mypart.py").write_text(part(build="raise ValueError('another part of this name')"))
    script = "import os\nfrom mypart import Tube\nos.chdir('other')" + RUN
    assert last_number(python(script, tmp_path)) == pytest.approx(SHEAR, 0.01)


def test_what_is_printed_at_start_does_not_reach_the_answers(tmp_path, monkeypatch):
    banner = "print('Welcome ' * 20000, end='', flush=True); print('still in the buffer')"
    (tmp_path / "sitecustomize.py").write_text(banner)
    monkeypatch.syspath_prepend(tmp_path)
    assert call(lambda _, data: (len(data), "sitecustomize" in sys.modules), bytes(10**6)) == (10**6, True)


def test_a_call_may_use_the_standard_streams():
    def chatter(_):
        print("out " * 50000, flush=True)
        print("error " * 50000, file=sys.stderr)
        return sys.stdin.read()

    assert call(chatter) == ""


def test_a_dead_process_is_an_error_after_the_user_has_started_gmsh(tmp_path):
    script = """
import gmsh, fea
from fea.cad.worker import GmshProcess
gmsh.initialize(readConfigFiles=False)
process = GmshProcess()
process._child.process.terminate()
process._child.process.wait()
try:
    process.call("meshing", len)
except fea.AnalysisError as error:
    print(error)
"""
    assert "did not start" in python(script, tmp_path).stdout


def test_an_interpreter_that_does_not_start_is_quoted(tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text("import os; os.write(2, b'no licence left'); os._exit(3)")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(fea.AnalysisError, match=r"did not start \(no licence left\)"):
        call(len)


@pytest.mark.parametrize(
    ("code", "words"),
    [
        ({"build": "1 / 0"}, r"own code failed.*ZeroDivisionError.*faulty_tube\.py, line 10"),
        ({"build": "raise RuntimeError('too thin')"}, "own code failed.*RuntimeError: too thin"),
        ({"build": "raise SystemExit('stop')"}, "own code failed.*SystemExit: stop"),
        ({"build": "import not_there"}, "No module named 'not_there'.*line 10"),
        ({"build": "import gmsh; gmsh.model.occ.getMass(3, 99)"}, "Gmsh refused a call: .*99.*line 10"),
        (
            {"top": f"import os\nif os.getpid() != {os.getpid()}: import not_there"},
            r"cannot be imported.*No module named 'not_there'.*faulty_tube\.py, line 6",
        ),
    ],
    ids=["arithmetic", "raise", "exit", "late import", "gmsh call", "import"],
)
def test_a_fault_in_the_users_code_is_named_with_its_line(build, code, words):
    with pytest.raises(fea.AnalysisError, match=words) as caught:
        build(**code)
    assert "sliver" not in str(caught.value)


def test_a_fault_in_a_notebooks_part_is_named_with_its_line():
    cell = {"__name__": "__main__"}
    exec("def build(state):\n    return state['wall']", cell)
    with pytest.raises(fea.AnalysisError, match=r"own code failed.*KeyError: 'wall', in build\(\), line 2"):
        call(cell["build"])


@pytest.mark.heavy
def test_a_failure_of_gmsh_is_put_down_to_gmsh():
    case = fea.load_case("tubular-shaft")
    with (
        closing(Mesher(case.part, case)) as mesher,
        pytest.raises(fea.AnalysisError, match=r"Gmsh failed.*sliver"),
    ):
        mesher.mesh(SizeField(-1.0, growth=0.3, per_circle=7), "section")


@pytest.mark.parametrize(
    "exhaust",
    [
        lambda _: bytearray(2**60),
        pytest.param(
            lambda _: os.kill(os.getpid(), signal.SIGKILL),
            marks=pytest.mark.skipif(sys.platform == "win32", reason="Windows kills nothing for memory"),
        ),
        lambda _: (os.write(2, b"what():  std::bad_alloc\n"), os._exit(134)),
    ],
    ids=["python", "killed", "c++"],
)
def test_a_lack_of_memory_is_a_memory_error(exhaust):
    with pytest.raises(MemoryError, match=r"(?i)memory"):
        call(exhaust)


def test_a_full_disk_is_named(build):
    with pytest.raises(fea.AnalysisError, match=os.strerror(errno.ENOSPC)) as caught:
        build(build=f"raise OSError({errno.ENOSPC}, {os.strerror(errno.ENOSPC)!r})")
    assert "Gmsh" not in str(caught.value)


def test_a_call_that_hangs_is_given_up(monkeypatch):
    monkeypatch.setattr(worker, "TIMEOUT", 1.0)
    with pytest.raises(fea.AnalysisError, match="did not finish meshing in 1 s"):
        call(lambda _: time.sleep(60))


@pytest.mark.heavy
def test_a_gmsh_that_does_not_load_is_no_fault_of_the_file(tmp_path, monkeypatch):
    fea.export(fea.load_case("tubular-shaft"), tmp_path / "tube.step")
    (tmp_path / "gmsh.py").write_text("raise OSError('libGLU.so.1: cannot open shared object file')")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(fea.AnalysisError, match=r"libGLU\.so\.1.*apt-get install"):
        fea.inspect(tmp_path / "tube.step")


@pytest.mark.parametrize("ending", ["terminate", "kill"])
def test_a_busy_process_ends_with_its_parent(ending):
    script = """
from fea.cad.worker import GmshProcess
import os
process = GmshProcess()
print(process.call("meshing", lambda _: os.getpid()), flush=True)
process.call("meshing", lambda _: [None for _ in iter(int, 1) if False])
"""
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as parent:
        child = psutil.Process(int(parent.stdout.readline()))
        time.sleep(0.3)
        getattr(parent, ending)()
    with suppress(psutil.NoSuchProcess):
        for _ in range(100):
            if child.status() == psutil.STATUS_ZOMBIE:
                return
            time.sleep(0.1)
        child.kill()
        pytest.fail("The Gmsh process lived on.")
