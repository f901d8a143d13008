import gmsh
import pytest

import fea


@pytest.fixture
def cad():
    """Gmsh with an empty model, to make files with."""
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    gmsh.option.setNumber("General.Terminal", 0)
    yield gmsh
    gmsh.finalize()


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
