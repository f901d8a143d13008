import re
import shutil
import subprocess
from contextlib import closing
from dataclasses import replace

import gmsh
import meshio
import numpy as np
import pytest

import fea
from fea.analysis.static import StaticAnalysis
from fea.case.loads import ALL_LOADS
from fea.exporters import export, read_displacements, write_deck
from fea.importers.opening import open_source

needs_ccx = pytest.mark.skipif(not shutil.which("ccx"), reason="CalculiX is not installed")
STEEL = fea.Material(name="steel")
ALLOY = fea.Material(youngs_modulus="70 GPa", poisson_ratio=0.33, density="2700 kg/m3", on="upper")


def tubes_file(path, lower, upper):
    """Each tube is z, length, inner and outer radius."""
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        occ = gmsh.model.occ
        for z, length, inner, outer in (lower, upper):
            occ.cut(*([(3, occ.addCylinder(0, 0, z, 0, 0, length, radius))] for radius in (outer, inner)))
        occ.synchronize()
        gmsh.write(str(path))
    finally:
        gmsh.finalize()
    text = path.read_text()
    for number, name in enumerate(("Lower", "Upper"), 1):
        text = re.sub(rf"Open CASCADE STEP translator [\d.]+ \d+\.{number}", name, text)
    path.write_text(text)
    return fea.PartFile(file=path)


REGIONS = {
    "foot": {"plane": {"z": 0}},
    "tip": {"plane": {"z": 16}},
    "bore": {"near": [[0, 5, 4]]},
    "seat": {"near": [[0, 10, 12]]},
    "rim": {"between": ["tip", "seat"]},
}
BEARING = {"type": "bearing", "on": "seat", "value": [300, 1000, 0]}
TORQUE = {"type": "torque", "on": "tip", "value": "20 N*m"}
FIXED = {"type": "fixed", "on": "foot"}
RADIAL = {"type": "radial", "on": "bore"}


@pytest.fixture(scope="module")
def case_of(tmp_path_factory):
    part = tubes_file(tmp_path_factory.mktemp("cad") / "tubes.step", (0, 8, 5, 10), (8, 8, 5, 10))
    tables = {"part": part, "regions": REGIONS, "materials": [STEEL, ALLOY], "supports": [FIXED]}
    return lambda **changes: fea.Case(
        **tables | {"loads": [BEARING, TORQUE], "study": {"sizes": [7]}} | changes
    )


@pytest.fixture(scope="module")
def tubes(case_of):
    return meshed(case_of(), 16)


def meshed(case, per_circle):
    """CalculiX integrates a curved element with fewer points, so coarse meshes differ more."""
    with closing(open_source(case)) as source:
        sizing = replace(source.first_sizing("solid"), largest=5, per_circle=per_circle)
        return source.mesh(sizing, "solid"), source.geometry


def calculix(deck):
    done = subprocess.run(
        ["ccx", "-i", deck.stem], cwd=deck.parent, capture_output=True, text=True, timeout=300
    )
    assert "*ERROR" not in done.stdout, done.stdout[-1500:]
    return read_displacements(deck.with_suffix(".dat"))


def nodes_in(deck):
    lines = deck.read_text().partition("*NODE, NSET=NALL\n")[2].partition("*")[0].splitlines()
    return np.loadtxt(lines, delimiter=",")[:, 1:]


def difference(case, mesh, geometry, folder, **options):
    write_deck(mesh, case, folder / "job.inp", **options)
    theirs, ours = (
        calculix(folder / "job.inp"),
        StaticAnalysis(case, geometry).solve(mesh)[ALL_LOADS].displacement,
    )
    return np.abs(ours - theirs).max() / np.abs(theirs).max()


@needs_ccx
def test_a_deck_pins_the_modes_that_no_load_excites(case_of, tubes, tmp_path):
    pressed = [{"type": "pressure", "on": "tip", "value": 30}]
    case, (mesh, geometry) = case_of(supports=[{"type": "symmetry", "on": "foot"}], loads=pressed), tubes
    assert "pins single nodes" in write_deck(mesh, case, tmp_path / "job.inp")[0]
    theirs, ours = (
        calculix(tmp_path / "job.inp")[:, 2],
        StaticAnalysis(case, geometry).solve(mesh)[ALL_LOADS].displacement[:, 2],
    )
    assert np.abs(ours - theirs).max() < 2e-3 * np.abs(theirs).max()


@needs_ccx
@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"loads": [{"type": "gravity", "value": ["1 g", 0, "-2 g"]}]},
        {"supports": [{"type": "remote", "on": "foot", "hold": ["x", "y", "z", "rx", "ry", "rz"]}]},
        {"supports": [RADIAL, {"type": "remote", "on": "foot", "hold": ["z", "rz"]}]},
        {"supports": [FIXED, {"type": "remote", "on": "tip", "rz": "0.01 deg", "x": 0.001}]},
        {
            "supports": [
                {"type": "symmetry", "on": "foot"},
                {"type": "remote", "on": "bore", "hold": ["x", "y", "rz"]},
            ],
            "loads": [
                {"type": "pressure", "on": "bore", "value": 30},
                {"type": "force", "on": "tip", "value": [90, 0, 0]},
            ],
        },
        {
            "supports": [
                {"type": "radial", "on": "seat"},
                {"type": "displacement", "on": "rim", "z": -0.002},
                {"type": "remote", "on": ["tip", "foot"], "hold": ["z", "rz"]},
            ],
            "loads": [{"type": "moment", "on": "foot", "value": ["5 N*m", 0, 0]}],
        },
    ],
    ids=["fixed", "gravity", "remote", "radial", "prescribed twist", "symmetry", "moved"],
)
def test_calculix_finds_the_same_displacements(case_of, tubes, tmp_path, changes):
    assert difference(case_of(**changes), *tubes, tmp_path) < 1e-3


@needs_ccx
def test_the_solver_can_be_chosen(case_of, tubes, tmp_path):
    assert difference(case_of(), *tubes, tmp_path, solver="iterative cholesky") < 2e-3
    assert "SOLVER=ITERATIVE CHOLESKY" in (tmp_path / "job.inp").read_text()


@needs_ccx
@pytest.mark.parametrize("kind", ["bonded", "frictionless"])
def test_calculix_runs_contacts(case_of, tmp_path, kind):
    case = case_of(
        supports=[FIXED, {"type": "displacement", "on": "tip", "x": 0, "y": 0, "z": -0.01}],
        loads=[],
        contacts=[{"between": ["lower", "upper"], "type": kind}],
    )
    assert difference(case, *meshed(case, 7), tmp_path) < 0.02


@needs_ccx
@pytest.mark.parametrize(
    "later",
    [
        {"type": "displacement", "on": "tip", "x": 0.002, "y": 0, "z": 0, "step": 2},
        pytest.param(
            {"type": "displacement", "on": "tip", "x": 0.03, "y": 0, "z": 0, "step": 2},
            marks=pytest.mark.heavy,
        ),
    ],
    ids=["stick", "slip"],
)
def test_calculix_runs_friction_in_steps(case_of, tmp_path, later):
    case = case_of(
        supports=[FIXED, {"type": "displacement", "on": "tip", "x": 0, "y": 0, "z": -0.01}, later],
        loads=[],
        contacts=[{"between": ["lower", "upper"], "friction": 0.2}],
    )
    assert difference(case, *meshed(case, 12), tmp_path) < 0.02
    assert (tmp_path / "job.inp").read_text().count("*END STEP") == 2


@needs_ccx
def test_calculix_follows_later_loads_and_remote_supports(case_of, tubes, tmp_path):
    later = {"type": "remote", "on": "tip", "rz": "0.01 deg", "x": 0, "step": 2}
    case = case_of(supports=[FIXED, later], loads=[BEARING, TORQUE | {"on": "seat", "step": 3}])
    assert difference(case, *tubes, tmp_path) < 1e-3


@needs_ccx
def test_a_press_fit_in_calculix_meets_lame(case_of, tmp_path):
    case = case_of(
        part=tubes_file(tmp_path / "rings.step", (0, 2, 5, 10), (0, 2, 10, 15)),
        regions={
            "foot": {"plane": {"z": 0}},
            "bore": {"near": [[0, 5, 1]]},
            "outside": {"near": [[0, 15, 1]]},
        },
        materials=[STEEL],
        supports=[
            {"type": "symmetry", "on": "foot"},
            *({"type": "remote", "on": on, "hold": ["x", "y", "rz"]} for on in ("bore", "outside")),
        ],
        loads=[],
        contacts=[{"between": ["lower", "upper"], "interference": 0.01}],
        study={"sizes": [2.5]},
    )
    export(case, tmp_path / "job.inp")
    moved, points = calculix(tmp_path / "job.inp"), nodes_in(tmp_path / "job.inp")
    outside = np.hypot(*points[:, :2].T) > 14.99
    pressure = 0.01 * 210_000 / 10 / ((225 + 100) / (225 - 100) + (100 + 25) / (100 - 25))
    assert np.hypot(*moved[outside, :2].T).mean() == pytest.approx(
        2 * pressure * 100 * 15 / 125 / 210_000, rel=0.02
    )


@needs_ccx
def test_users_text_stays_text(case_of, tmp_path):
    regions = REGIONS | dict.fromkeys(("nall", "1, *step", "ø" * 200, "tip!"), REGIONS["tip"])
    material = fea.Material(name="x\n*STEP", youngs_modulus=1 / 3e-6, poisson_ratio=1 / 3)
    title = "*BOUNDARY\r\nNALL,1,3\n" + "é*" * 3000
    export(case_of(title=title, regions=regions, materials=[material]), tmp_path / "job.inp")
    lines = (tmp_path / "job.inp").read_text(encoding="utf-8").splitlines()
    assert lines.count("*BOUNDARY") == lines.count("*STEP") == 1
    assert max(len(entry.strip()) for line in lines if line[0] not in "*L" for entry in line.split(",")) <= 20
    assert np.abs(calculix(tmp_path / "job.inp")).max() > 1e-3


@pytest.mark.parametrize("name", ["a.msh", "a.inp"])
def test_an_exported_mesh_reads_back_with_its_names(case_of, tmp_path, name):
    case = case_of(quantities=[{"name": "sag", "field": "displacement_y", "on": "tip", "take": "mean"}])
    export(case, tmp_path / name)
    again = case.model_copy(update={"part": fea.PartFile(file=tmp_path / name, scale=1), "regions": {}})
    assert set(fea.inspect(again).geometry.regions) >= {"lower", "upper", *REGIONS}
    assert fea.run(again).quantities["sag"].value == pytest.approx(
        fea.run(case).quantities["sag"].value, rel=1e-4
    )


def test_gmsh_and_meshio_read_an_exported_mesh(case_of, tmp_path):
    export(case_of(), tmp_path / "a.msh")
    assert set(meshio.read(tmp_path / "a.msh").field_data) == {"lower", "upper", *REGIONS}
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        gmsh.open(str(tmp_path / "a.msh"))
        (cells,) = gmsh.model.mesh.getElements(3)[1]
        assert gmsh.model.mesh.getElementQualities(cells, "minSJ").min() > 0
        assert len(gmsh.model.getPhysicalGroups()) == 2 + len(REGIONS)
    finally:
        gmsh.finalize()


def test_step_keeps_the_bodies_and_nothing_is_overwritten(case_of, tmp_path):
    path = tmp_path / "a.step"
    for _ in range(2):
        export(case_of(), path)
    geometry, content = fea.inspect(path).geometry, path.read_bytes()
    assert [geometry.faces[1].centroid[2], geometry.bodies[geometry.faces[1].bodies[0]]] == [
        pytest.approx(4),
        "lower",
    ]
    assert dict(zip(geometry.bodies, geometry.volumes, strict=True)) == pytest.approx(
        {"lower": 600 * np.pi, "upper": 600 * np.pi}
    )
    with pytest.raises(fea.InputError, match="own part"):
        export(case_of(part=fea.PartFile(file=path)), tmp_path / ".." / tmp_path.name / "a.step")
    (tmp_path / "mine.inp").write_text("*HEADING")
    with pytest.raises(fea.InputError, match="no earlier export"):
        export(case_of(), tmp_path / "mine.inp")
    assert (path.read_bytes(), (tmp_path / "mine.inp").read_text()) == (content, "*HEADING")


@pytest.mark.parametrize(
    ("name", "changes", "words"),
    [
        ("a.stl", {}, "End its name"),
        ("a.inp", {"study": {"model": "axisymmetric"}}, "only the solid model"),
        ("a.inp", {"supports": [RADIAL]}, "is free to"),
    ],
)
def test_a_refusal_leaves_no_file(case_of, tmp_path, name, changes, words):
    with pytest.raises(fea.InputError, match=words):
        export(case_of(**changes), tmp_path / name)
    assert not list(tmp_path.iterdir())


@needs_ccx
def test_a_slanted_support_that_meets_a_moved_one(case_of, tmp_path):
    """Along their common edge the equations have constants, and a remote support takes in those nodes."""
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        gmsh.model.occ.addWedge(0, 0, 0, 20, 12, 10, ltx=8)
        gmsh.model.occ.synchronize()
        gmsh.write(str(tmp_path / "wedge.step"))
    finally:
        gmsh.finalize()
    case = case_of(
        part=fea.PartFile(file=tmp_path / "wedge.step"),
        regions={"slope": {"near": [[14, 6, 5]]}, "top": {"plane": {"y": 12}}, "end": {"plane": {"z": 0}}},
        materials=[STEEL],
        supports=[
            {"type": "symmetry", "on": "slope"},
            {"type": "displacement", "on": "top", "y": 0.01},
            {"type": "remote", "on": "end", "hold": ["x", "z"]},
        ],
        loads=[],
    )
    assert difference(case, *meshed(case, 7), tmp_path) < 1e-3
