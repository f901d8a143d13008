"""A failed attempt leads to the next method, and the last failure names the face."""

from contextlib import closing

import pytest
from pytest import approx

import fea
from fea.meshing import generate as generating
from fea.meshing.fallbacks import LADDER, UnmeshableError
from fea.meshing.mesher import Mesher
from fea.meshing.spheres import Spheres
from fea.meshing.surface import enclosed_volume


@pytest.fixture
def mesher(blocks, state):
    case = state(blocks(bar=((-5, -5, 0), (5, 5, 40))), loads=[{"type": "pressure", "on": "bar", "value": 1}])
    with closing(Mesher(case.part, case)) as opened:
        yield opened


def hanging(monkeypatch, when):
    """Make Gmsh seem to spin on the surface at x = 5, whenever `when(cut, method)`."""

    def generate(state, cut, sizing, method):
        import os

        import gmsh

        from fea.cad.watchdog import budget
        from fea.meshing import generate as own

        if not when(cut, method):
            return own.generate(state, cut, sizing, method)
        own._piece(state, cut)
        ((_, surface),) = gmsh.model.getEntitiesInBoundingBox(4, -9, -9, 9, 9, 99, 2)
        os.write(1, b"Info    : [ 20%%] Meshing surface %d (Plane, Frontal-Delaunay)\n" % surface)
        with budget(0.1):
            while True:
                pass

    monkeypatch.setattr(generating, "generate", generate)


def test_an_attempt_that_overruns_its_budget_is_followed_by_the_next(mesher, monkeypatch):
    hanging(monkeypatch, lambda _, method: method == LADDER[0])
    mesh = mesher.mesh(mesher.first_sizing("solid"), "solid", mesher.geometry.mirrors)
    assert (mesh.copies, enclosed_volume(mesh)) == (8, approx(4000))


@pytest.mark.heavy
def test_a_part_whose_sector_does_not_mesh_is_meshed_whole(mesher, monkeypatch):
    hanging(monkeypatch, lambda cut, _: bool(cut.planes))
    sizing = mesher.first_sizing("solid").with_spheres(Spheres.at([5, 5, 30], 1, 0.5))
    mesh = mesher.mesh(sizing, "solid", mesher.geometry.mirrors)
    assert (mesh.copies, enclosed_volume(mesh)) == (1, approx(4000))
    near = [(abs(mesh.points - centre).max(axis=1) < 1).sum() for centre in ([5, 5, 30], [-5, -5, 10])]
    assert min(near) > 50


def test_the_face_that_hangs_every_attempt_is_named(mesher, monkeypatch):
    hanging(monkeypatch, lambda *_: True)
    monkeypatch.setattr("fea.meshing.mesher.LADDER", LADDER[:2])
    with pytest.raises(UnmeshableError, match="did not finish meshing") as caught:
        mesher.mesh(mesher.first_sizing("solid"), "solid")
    assert isinstance(caught.value, fea.AnalysisError)
    assert set(caught.value.faces) == mesher.geometry.regions["bar_right"].faces
