"""The solver's own choices in a contact stay inside the band."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

import fea
from fea import Contact, Material, Quantity
from fea.analysis import contact as analysis
from fea.quantities.contact_patch import ContactPatch
from fea.verify.problems import hertz, lame

heavy = pytest.mark.heavy


def with_contact(problem, swap=False, **keys):
    (contact,) = problem.case.contacts
    changed = Contact(
        between=contact.between[:: -1 if swap else 1], interference=contact.interference, **keys
    )
    return replace(problem, case=problem.case.model_copy(update={"contacts": (changed,)}))


@pytest.mark.parametrize(
    "keys", [{"swap": True}, {"penalty": 1e7}, pytest.param({"penalty": 1e8}, marks=heavy)], ids=str
)
def test_a_line_contact_holds_with_another_penalty_or_the_regions_swapped(holds, keys):
    holds(with_contact(hertz.line(load=200.0).only("pressure"), **keys))


@pytest.mark.parametrize("keys", [{"swap": True}, {"penalty": 1e5}, {"penalty": 1e6}], ids=str)
def test_a_press_fit_of_two_metals_holds_likewise(holds, keys):
    hub = Material(youngs_modulus=70e3, poisson_ratio=0.33)
    holds(with_contact(lame.press_fit(bore=12.0, hub=hub), **keys))


@heavy
@pytest.mark.parametrize("keys", [{}, {"swap": True, "penalty": 1e7}], ids=str)
def test_a_ball_holds_in_3d(holds, keys):
    holds(
        with_contact(hertz.sphere("solid", force=100.0).only("pressure").with_study(tolerance=0.02), **keys)
    )


@pytest.mark.parametrize(
    "problem",
    [
        hertz.line(load=200.0).only("pressure"),
        lame.press_fit(bore=12.0),
        pytest.param(lame.press_fit("solid"), marks=heavy),
        pytest.param(
            hertz.sphere("solid", force=100.0).only("pressure").with_study(tolerance=0.02), marks=heavy
        ),
    ],
    ids=["line", "fit", "fit in 3D", "ball in 3D"],
)
def test_it_holds_with_slave_and_master_swapped(holds, monkeypatch, problem):
    chosen = analysis.sides
    monkeypatch.setattr(analysis, "sides", lambda *given: chosen(*given)[::-1])
    holds(problem)


def test_the_shear_below_a_contact_is_found_where_it_leaves_the_plane():
    """With ν = 0.2 the greatest shear is (σz − σy)/2, at 0.57 b, beside a kink in the shear's profile."""
    problem = hertz.line(material=Material(youngs_modulus=210e3, poisson_ratio=0.2))
    depths = np.linspace(0.3, 1.0, 7001)
    across, along = -((1 + 2 * depths**2) / np.hypot(1, depths) - 2 * depths), -1 / np.hypot(1, depths)
    shear = (np.maximum(across, 0.2 * (across + along)) - along) / 2
    asked = [
        Quantity(name=name, field=name, on="track") for name in ("subsurface_shear", "subsurface_shear_depth")
    ]
    peak, depth = fea.run(problem.case.model_copy(update={"quantities": tuple(asked)})).quantities.values()
    assert peak.value == pytest.approx(shear.max() * problem.exact["pressure"], rel=0.002)
    assert depth.value == pytest.approx(depths[shear.argmax()] * problem.exact["half_width"], rel=0.01)


@pytest.mark.parametrize("pressed", [[0], [3], [1, 3]], ids=["a vertex", "a mid-side node", "both"])
def test_a_patch_within_one_facet_has_a_rim(meshed, pressed):
    mesh, _ = meshed(hertz.sphere("solid").with_study(symmetry=False).case, 30)
    facets, pressure = mesh.facets_of(mesh.select(["track"])), np.zeros(len(mesh.points))
    pressure[mesh.facets[facets[0], pressed]] = 1.0
    patch = ContactPatch(mesh, SimpleNamespace(facets=facets, pressure=pressure))
    centre, axes = patch.frame
    for direction in (*axes[:2], *-axes[:2]):
        rim, size = patch.rim(direction)
        assert np.linalg.norm(rim - centre) < 3 * size
    assert 0 < patch.breadth < 60
