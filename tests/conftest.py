"""Small parts and short ways to solve them, for the tests of the core."""

from contextlib import closing
from dataclasses import dataclass

import pytest

import fea
from geometries import Part, Shape

pytest_plugins = ["made_up_result"]

STEEL = {"youngs_modulus": 210e3, "poisson_ratio": 0.3, "density": 7.85e-9}
SIDES = (("left", "right"), ("bottom", "top"), ("back", "front"))


@dataclass(frozen=True, kw_only=True)
class Blocks(Part):
    """Boxes, each a name and two corners. Their faces are NAME_left, NAME_top and so on."""

    boxes: tuple[tuple[str, tuple[float, ...], tuple[float, ...]], ...]
    glued: bool = False
    scribed: float | None = None
    """The x of a line across the last box's bottom, so that its mesh there matches no other."""

    def build(self):
        import gmsh

        occ = gmsh.model.occ
        solids = [
            (3, occ.addBox(*low, *(b - a for a, b in zip(low, high, strict=True))))
            for _, low, high in self.boxes
        ]
        if self.scribed is not None:
            _, low, high = self.boxes[-1]
            line = occ.addLine(*(occ.addPoint(self.scribed, low[1], z) for z in (low[2], high[2])))
            solids[-1] = occ.fragment(solids[-1:], [(1, line)])[1][0][0]
        if self.glued:
            solids = [made[0] for made in occ.fragment(solids, [])[1]]
        occ.synchronize()
        bodies, faces = {}, {}
        for (name, *corners), (_, solid) in zip(self.boxes, solids, strict=True):
            bodies[name] = [solid]
            centres = {
                int(face): occ.getCenterOfMass(2, face) for face in gmsh.model.getAdjacencies(3, solid)[1]
            }
            for axis, sides in enumerate(SIDES):
                for side, corner in zip(sides, corners, strict=True):
                    faces[f"{name}_{side}"] = [
                        f for f, at in centres.items() if abs(at[axis] - corner[axis]) < 1e-6
                    ]
        return Shape(bodies, faces)


# Under this name the part travels whole to the Gmsh process, which is then kept from one test to the next.
Blocks.__module__ = "fea.tests"


@pytest.fixture(scope="session")
def blocks():
    """`blocks(name=(low corner, high corner), …)`"""

    def make(glued=False, scribed=None, **boxes):
        return Blocks(
            boxes=tuple((name, *ends) for name, ends in boxes.items()), glued=glued, scribed=scribed
        )

    return make


@pytest.fixture(scope="session")
def state():
    """A steel case from tables. Each quantity is `name=(field, region or point[, more keys])`."""

    def make(part, supports=(), loads=(), contacts=(), materials=(STEEL,), study=None, **quantities):
        def table(name, field, where, more=None):
            return {
                "name": name,
                "field": field,
                "on" if isinstance(where, str) else "at": where,
                **(more or {}),
            }

        return fea.Case(
            part=part,
            materials=list(materials),
            supports=list(supports),
            loads=list(loads),
            contacts=list(contacts),
            quantities=[table(name, *keys) for name, keys in quantities.items()],
            study=study or {},
        )

    return make


@pytest.fixture(scope="session")
def once(state):
    """The values of a case on one mesh, and its result."""

    def run(part, model, size, *tables, study=None, **more):
        result = fea.run(
            state(part, *tables, study={"model": model, "sizes": [size], **(study or {})}, **more)
        )
        assert result.equilibrium < 1e-5
        return {name: quantity.value for name, quantity in result.quantities.items()}, result

    return run


@pytest.fixture(scope="session")
def meshed():
    """A case's part as one evenly sized mesh, with the mirrors that the case can use, and its geometry."""
    from fea.fem.symmetry import usable_symmetry_planes
    from fea.meshing.mesher import Mesher
    from fea.meshing.sizing import SizeField

    def make(case, size, per_circle=7):
        with closing(Mesher(case.part, case)) as mesher:
            sizing = SizeField(size, growth=0.7, per_circle=per_circle)
            return mesher.mesh(
                sizing, case.study.model, usable_symmetry_planes(case, mesher.geometry)
            ), mesher.geometry

    return make


@pytest.fixture(scope="session")
def holds():
    """Run a problem with a known answer, and assert that no check of it misses."""
    from fea.verify.checks import judge

    def run(problem):
        result = fea.run(problem.case)
        assert [check for check in judge(problem, result.quantities) if check.miss] == []
        assert result.equilibrium < 1e-5
        return result

    return run


@pytest.fixture
def cad():
    """Gmsh with an empty model, to make files with."""
    import gmsh

    gmsh.initialize(readConfigFiles=False, interruptible=False)
    gmsh.option.setNumber("General.Terminal", 0)
    yield gmsh
    gmsh.finalize()


@pytest.fixture
def save(cad, tmp_path):
    """Write the model as a file of this name."""

    def write(name="part.step"):
        cad.model.occ.synchronize()
        cad.write(str(tmp_path / name))
        return tmp_path / name

    return write


@pytest.fixture
def case_of():
    """A case on a file. With no Poisson effect, a pulled bar has a uniform stress, even where clamped."""

    def make(file, unit=None, **changes):
        tables = {
            "part": fea.PartFile(file=file, scale=unit),
            "materials": [fea.Material(youngs_modulus=200_000, poisson_ratio=0)],
            "supports": [fea.Support(type="fixed", on="held")],
            "loads": [fea.Load(type="pressure", on="pulled", value=-100)],
            "quantities": [fea.Quantity(name="stretch", field="displacement_z", on="pulled", take="mean")],
        }
        return fea.Case(**tables | changes)

    return make
