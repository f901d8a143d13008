"""The solver's own choices in a contact stay inside the band."""

from dataclasses import replace

import pytest

from fea import Contact, Material
from fea.analysis import contact as analysis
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
