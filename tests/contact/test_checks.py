"""Each check of a contact solution fails when it should, and a failed solve is repeated or reported."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from fea import AnalysisError
from fea.analysis import contact as analysis
from fea.analysis.static import StaticAnalysis
from fea.case.loads import ALL_LOADS
from fea.contact import checked
from fea.contact.mortar import mortar, sides
from fea.contact.residuals import residuals_of
from fea.verify.problems import lame


@pytest.fixture(scope="module")
def pad(state, blocks, meshed):
    """A pad that lifts off at one end, with its mesh and geometry."""
    case = state(
        blocks(base=((-10, -8, -5), (10, 0, 5)), pad=((-6, 0, -5), (6, 6, 5))),
        [{"type": "fixed", "on": "base_bottom"}],
        [{"type": "force", "on": "pad_top", "value": [0, -5000, 0], "at": [4, 6, 0]}],
        [{"between": ["pad_bottom", "base_top"], "friction": 0.1}],
        study={"model": "plane_stress"},
    )
    mesh, geometry = meshed(case, 2)
    return mesh, case, geometry


@pytest.fixture
def solved(pad, monkeypatch):
    calls = []

    def spy(system, contact, stabilisation, forces, *rest):
        iterate = checked.solve_checked(system, contact, stabilisation, forces, *rest)
        calls.append((system, contact, stabilisation.coupling, forces, iterate))
        return iterate

    monkeypatch.setattr(analysis, "solve_checked", spy)
    StaticAnalysis(*pad[1:]).solve(pad[0])
    return calls[-1]


def test_each_fault_shows_in_its_own_residual(solved):
    system, contact, coupling, forces, sound = solved
    assert residuals_of(*solved).worst[1] < 1e-3
    traction, normal = sound.traction, contact.unilateral

    def residuals(contact=contact, forces=forces, traction=traction):
        return residuals_of(system, contact, coupling, forces, replace(sound, traction=traction))

    shift = 0.2 * traction * normal / contact.element_stiffness
    assert residuals(replace(contact, initial=contact.initial - shift)).worst == (
        "penetration",
        approx(0.2, rel=0.15),
    )
    assert residuals(replace(contact, initial=contact.initial + shift)).worst[0] == "complementarity"
    assert residuals(traction=np.where(normal & (traction == 0), -20.0, traction)).tension > 0.05
    assert residuals(traction=np.where(normal, traction, 30.0)).friction_limit > 0.5
    assert residuals(forces=1.1 * forces).worst[0] == "equilibrium"
    assert np.isnan(residuals(traction=traction * np.nan).worst[1])


def test_a_solve_that_always_fails_its_check_is_reported(pad, monkeypatch):
    def wrong(system, contact, stabilisation, forces, *rest):
        return newton(system, contact, stabilisation, 1.2 * forces, *rest)

    newton = checked.solve_active_set
    monkeypatch.setattr(checked, "solve_active_set", wrong)
    with pytest.raises(AnalysisError, match="failed its check of equilibrium"):
        StaticAnalysis(*pad[1:]).solve(pad[0])


@pytest.mark.parametrize("model", ["plane_strain", "solid"])
def test_a_penalty_that_is_far_too_soft_still_gives_lames_pressure(meshed, model):
    problem = lame.press_fit(model)
    soft = problem.case.contacts[0].model_copy(update={"penalty": 300.0})
    mesh, geometry = meshed(problem.case, 6, per_circle=24)
    (state,) = (
        StaticAnalysis(problem.case.model_copy(update={"contacts": (soft,)}), geometry)
        .solve(mesh)[ALL_LOADS]
        .contacts
    )
    assert state.pressure[mesh.facets[state.facets]].mean() == approx(problem.exact["pressure"], rel=0.01)


def fit_with_straight_edges(meshed):
    """As the repair of a flat cell leaves them."""
    case = lame.press_fit("solid").case
    mesh, _ = meshed(case, 14)
    slave, master = sides(mesh, case.contacts[0], "contact.1")
    facets, points = mesh.facets[master], mesh.points.copy()
    points[facets[:, 3:]] = (points[facets[:, :3]] + points[facets[:, [1, 2, 0]]]) / 2
    return replace(mesh, points=points), slave, master, case.contacts[0]


def test_straightened_facets_make_no_false_interference(meshed):
    mesh, slave, master, contact = fit_with_straight_edges(meshed)
    found = mortar(mesh, slave, master, contact, len(mesh.points))
    assert found.gap == approx(-contact.interference, abs=0.02 * contact.interference)
    assert not found.gap_error.any()


def test_a_spin_closes_no_gap_between_straightened_facets(meshed):
    mesh, slave, master, contact = fit_with_straight_edges(meshed)
    rows, shaft = mortar(mesh, slave, master, contact, len(mesh.points)).rows, mesh.cells[mesh.cell_body == 0]
    spin = np.zeros_like(mesh.points)
    spin[shaft] = np.cross([0, 0, 1], mesh.points[shaft])
    assert np.abs(rows @ spin.ravel()).max() < 1e-6 * np.abs(spin).max()


def test_where_the_exact_face_is_unknown_the_facets_error_is_estimated(meshed):
    mesh, slave, master, contact = fit_with_straight_edges(meshed)
    found = mortar(replace(mesh, faces={}), slave, master, contact, len(mesh.points))
    error = np.abs(found.gap + contact.interference).mean()
    assert error > contact.interference
    assert 0.3 < found.gap_error.mean() / error < 3
