"""A build123d or CadQuery object as a case's part. The real libraries are tried where they are installed."""

import shutil

import pytest

import fea

ENDS = {"held": {"plane": {"z": -50}}, "pulled": {"plane": {"z": 50}}}


class Workplane:
    """As CadQuery's, it exports itself."""

    __module__ = "cadquery.cq"

    def __init__(self, write):
        self.write = write

    def export(self, path):
        shutil.move(self.write(), path)


@pytest.fixture(params=["stand-in", "build123d", "cadquery"])
def box(request, cad, save):
    if request.param == "stand-in":
        cad.model.occ.addBox(-5, -10, -50, 10, 20, 100)
        return lambda: Workplane(save)
    library = pytest.importorskip(request.param)
    return lambda: (library.Box if request.param == "build123d" else library.Workplane().box)(10, 20, 100)


def test_a_solid_stretches_as_a_bar_and_is_the_same_part_each_time(box, case_of):
    case = case_of("", part=box(), regions=ENDS)
    assert fea.run(case).quantities["stretch"].value == pytest.approx(100 * 100 / 200e3)
    assert fea.PartFile(file=box(), axis="x").file == case.part.file


def test_what_cannot_be_exported_is_refused(case_of):
    with pytest.raises(fea.InputError, match=r"part: cadquery cannot export this Workplane \(ZeroDivision"):
        case_of("", part=Workplane(lambda: 1 / 0))
    with pytest.raises(fea.InputError, match="build123d or CadQuery solid"):
        case_of("", part=object())
