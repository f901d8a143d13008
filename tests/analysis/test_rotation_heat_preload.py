"""Load cases, rotation, heat and preload, against closed forms."""

import math

import numpy as np
import pytest

import fea
from fea.analysis.second_order import unrelieved_stress
from fea.analysis.static import StaticAnalysis
from fea.linalg.cg import ProjectedCG
from fea.verify.problems import lame
from fea.verify.problems.rotation_heat_preload import bolted_sleeve, heated_ring, locked_bolt, spinning_disc

STEEL = {"youngs_modulus": 200e3, "poisson_ratio": 0.3, "density": 8e-9, "thermal_expansion": 1e-5}
ALL_SIX = ["x", "y", "z", "rx", "ry", "rz"]
TUBE = fea.TubularShaft(outer_diameter=40, inner_diameter=20, length=120)
AREA, POLAR = math.pi * 300, math.pi / 2 * (20**4 - 10**4)
PULL = {"type": "force", "on": "end_b", "value": [0, 0, 100 * AREA], "group": "pull"}
TWIST = {"type": "torque", "on": "end_b", "value": f"{50 * POLAR / 20} N*mm", "group": "twist"}
"""100 MPa of tension, and 50 MPa of shear."""
HELD = {"type": "remote", "on": "end_a", "hold": ALL_SIX}
WALLS = {"type": "symmetry", "on": ["end_a", "end_b"]}
MIDDLE = [20, 0, 60]


def run(part=TUBE, model="axisymmetric", **tables):
    study = {"model": model, **tables.pop("study", {})}
    result = fea.run(fea.Case(**{"part": part, "material": STEEL, "study": study} | tables))
    assert {q.status for q in result.quantities.values()} == {"converged"}
    assert result.equilibrium < 1e-5
    return result


def asked(name, field, where, **more):
    return {"name": name, "field": field, "on" if isinstance(where, str) else "at": where, **more}


def cases(**factors):
    return [{"name": name, "factors": each} for name, each in factors.items()]


def values(result):
    return {name: quantity.value for name, quantity in result.quantities.items()}


@pytest.mark.parametrize(
    "problem",
    [spinning_disc(), heated_ring("axisymmetric"), locked_bolt(), bolted_sleeve()],
    ids=lambda problem: problem.name,
)
@pytest.mark.parametrize("solver", ["tuned", "plain"])
def test_the_closed_forms(problem, solver, holds):
    holds(problem.with_study(solver=solver))


def test_the_stored_field_is_that_of_the_least_safety_factor_against_yield_too():
    result = run(
        material=STEEL | {"yield_strength": 250},
        support=[HELD],
        load=[PULL],
        load_case=cases(lift={"pull": 1}, snatch={"pull": 2}),
        quantity=[
            asked("limited", "stress_zz", MIDDLE, load_case="lift", limit=200),
            asked("highest", "von_mises", MIDDLE),
        ],
    )
    assert result.record.load_case == "snatch"
    assert result.probe(MIDDLE, "stress_zz") == pytest.approx(200, rel=2e-3)


def test_each_quantity_names_its_worst_load_case_and_a_limit_may_differ(tmp_path):
    limits = {"lift": 400, "stall": 150, "push": 900}
    result = run(
        support=[HELD],
        load=[PULL, TWIST, {**PULL, "value": [0, 0, 10 * AREA], "group": None}],
        load_case=cases(lift={"pull": 2}, stall={"twist": 2}, push={"pull": -3}),
        quantity=[
            asked("highest", "von_mises", MIDDLE, expect="bar.von_mises"),
            asked("limited", "von_mises", MIDDLE, limit=limits),
            asked("tension", "stress_zz", "gauge"),
            asked("one", "stress_zz", MIDDLE, load_case="stall"),
            asked("alone", "stress_zz", MIDDLE, group="pull"),
        ],
    )
    stall = math.hypot(10, 100 * 3**0.5)
    expected = {"highest": 290, "limited": stall, "tension": 210, "one": 10, "alone": 100}
    assert values(result) == pytest.approx(expected, rel=2e-3)
    assert [q.load_case for q in result.quantities.values()] == ["push", "stall", "lift", "stall", None]
    assert result.quantities["highest"].checks[0].expected == pytest.approx(290)
    each = result.quantities["limited"].load_cases
    assert [one.safety.factor for one in each.values()] == pytest.approx(
        [400 / 210, 150 / stall, 900 / 290], rel=2e-3
    )
    assert result.record.faults == ("limited is past its limit",)
    # The stored field is that of the load case which governs.
    assert result.record.load_case == "stall"
    assert result.record.reactions[0].moment[2] == pytest.approx(-100 * POLAR / 20 / 1000)
    result.save(tmp_path, report=False)
    assert fea.load_result(tmp_path).record == result.record
    (line,) = (
        line
        for line in fea.hand(fea.Case(**{k: v for k, v in result.record.case.items() if k != "format"}))
        if line.name == "highest"
    )
    assert (line.value, line.load_case) == (pytest.approx(290), "push")


def test_ten_load_cases_take_the_solves_of_their_two_groups(monkeypatch):
    solves, solve = [], ProjectedCG.solve_next
    monkeypatch.setattr(ProjectedCG, "solve_next", lambda *given: solves.append(1) or solve(*given))
    monkeypatch.setattr("fea.assessment.warnings.stiffening", lambda *_: 0.0)  # it solves once more
    factors = {f"case_{n}": {"pull": n, "twist": 10 - n} for n in range(10)}
    result = run(
        support=[HELD],
        load=[PULL, TWIST],
        load_case=cases(**factors),
        quantity=[asked("peak", "von_mises", MIDDLE)],
    )
    peak = result.quantities["peak"]
    assert len(solves) == 2 * len(peak.history)
    exact = [math.hypot(100 * n, 50 * 3**0.5 * (10 - n)) for n in range(10)]
    assert [one.value for one in peak.load_cases.values()] == pytest.approx(exact, rel=2e-3)


def test_with_contact_each_load_case_is_solved_and_a_cycle_runs_between_two():
    """The sleeve opens at 41.4 kN, so the bolt's force is no sum of its groups'."""
    joint = bolted_sleeve(load=10e3).case
    case = fea.with_overrides(
        joint,
        {
            "load.2.group": "pull",
            "load_case": cases(rest={}, work={"pull": 2}, burst={"pull": 5}),
            "material.1.tensile_strength": 800,
            "material.2.tensile_strength": 800,
            "quantity": [asked("force", "bolt_force", "shank"), asked("shank", "von_mises", [6, 0, 20])],
            "fatigue": {"between": ["burst", "rest"], "diameter": 12},
        },
    )
    result, share, area = fea.run(case), 36 / 131, 36 * math.pi
    forces = [one.value for one in result.quantities["force"].load_cases.values()]
    assert forces == pytest.approx([30e3, 30e3 + share * 20e3, 50e3], rel=2e-3)
    rest, work, burst = result.record.joints
    assert (rest.opening_load, burst.is_open, work.is_open) == (None, True, False)
    assert work.clamp_force == pytest.approx(30e3 - (1 - share) * 20e3, rel=3e-3)
    assert work.opening_load == pytest.approx(30e3 / (1 - share), rel=3e-3)
    assert result.quantities["shank_alternating"].value == pytest.approx(10e3 / area, rel=5e-3)
    assert result.quantities["shank_mean"].value == pytest.approx(40e3 / area, rel=5e-3)
    lines = {line.name: line.value for line in result.record.hand}
    endurance = 4.51 * 800**-0.265 * 1.24 * 12**-0.107 * 400
    assert lines["shank_fatigue_fe"] == pytest.approx(
        1 / (10e3 / area / endurance + 40e3 / area / 800), rel=5e-3
    )


def test_a_shaft_turns_in_one_of_its_load_cases():
    bend = {"type": "moment", "on": "end_b", "value": ["100 N*m", 0, 0], "group": "bend"}
    steps = [{"diameter": 50, "length": 100}, {"diameter": 40, "length": 100, "fillet_radius": 3}]
    tables = {"part": {"type": "shaft", "step": steps}, "material": {"name": "Ck45"}, "support": [HELD]}
    alone = fea.Case(**tables, load=[{**bend, "value": ["300 N*m", 0, 0]}, TWIST], fatigue={})
    several = fea.Case(
        **tables,
        load=[bend, TWIST],
        load_case=cases(stall={"bend": 9}, work={"bend": 3, "twist": 1}),
        fatigue={"load_case": "work"},
    )
    first, second = ({line.name: line.value for line in fea.hand(case)} for case in (alone, several))
    assert second["shoulder_1_fatigue"] == pytest.approx(first["shoulder_1_fatigue"])
    assert second["shoulder_1_moment"] == pytest.approx(900)


@pytest.mark.parametrize("model", ["solid", "axisymmetric", "plane_stress"])
def test_a_free_part_grows_without_stress(model):
    result = run(
        model=model,
        load=[{"type": "temperature", "value": "248 °F"}],
        quantity=[asked("stress", "von_mises", "shaft"), asked("growth", "displacement_x", MIDDLE)],
    )
    assert result.quantities["growth"].value == pytest.approx(20 * 1e-5 * 100, rel=1e-4)
    assert abs(result.quantities["stress"].value) < 1e-3 * 200
    assert result.field.temperature == pytest.approx(120)


def test_a_restrained_bar_gets_its_hand_check_and_a_later_temperature_replaces_the_first():
    heat = [{"type": "temperature", "value": "500 K"}, {"type": "temperature", "value": "80 °C", "step": 2}]
    result = run(support=[WALLS], load=heat, study={"reference_temperature": "30 °C"})
    axial = result.quantities["axial_stress"]
    assert (axial.value, axial.checks[0].expected) == pytest.approx((-100, -100), rel=1e-3)
    assert axial.checks[0].verdict == "agrees"


@pytest.mark.parametrize(
    ("loads", "hoop"),
    [
        ([{"type": "rotation", "value": "1000 rad/s"}], 3.3 / 4 * 8e-3 * (100**2 + 0.7 / 3.3 * 25**2)),
        (
            [{"type": "temperature", "on": on, "value": t} for on, t in (("inner", 120), ("outer", 20))],
            100 / math.log(4) * (1 - 2 * 16 * math.log(4) / 15),
        ),
    ],
)
def test_a_disc_gets_its_hand_checks(loads, hoop):
    result = run(
        fea.TubularShaft(outer_diameter=200, inner_diameter=50, length=5), "plane_stress", load=loads
    )
    found = result.quantities["bore_hoop"]
    assert (found.value, found.checks[0].expected) == pytest.approx((hoop, hoop), rel=3e-3)
    assert result.passed


def test_a_rotor_that_is_out_of_balance_needs_a_support(blocks):
    with pytest.raises(fea.InputError, match="the loads are not in balance"):
        run(blocks(a=((-10, -9, 0), (10, 11, 5))), "solid", load=[{"type": "rotation", "value": 100}])


def test_heat_flows_through_two_materials_in_series(blocks):
    part = blocks(glued=True, a=((0, 0, 0), (10, 10, 10)), b=((10, 0, 0), (30, 10, 10)))
    tables = {
        "load": [
            {"type": "temperature", "on": on, "value": t} for on, t in (("a_left", 200), ("b_right", 0))
        ],
        "quantity": [
            asked("joint", "temperature", [10, 3, 3], limit="110 °C"),
            asked("mean", "temperature", "b", take="mean"),
            asked("least", "temperature", "a", take="min"),
            asked("face", "temperature", "a_top", take="mean"),
        ],
    }
    materials = [STEEL | {"on": "a", "conductivity": 30}, STEEL | {"conductivity": 40}]
    result = run(part, "solid", material=materials, study={"tolerance": "5 %"}, **tables)
    assert values(result) == pytest.approx({"joint": 120, "mean": 60, "least": 120, "face": 160})
    assert result.record.faults == ("joint is past its limit",)
    assert "x = 15" not in result.record.mesh.mirrors
    with pytest.raises(fea.InputError, match=r"material.conductivity: .* 'b' has none"):
        run(part, "solid", material=[materials[0], STEEL], **tables)


@pytest.mark.parametrize("friction", [0, 0.1])
def test_a_shrink_fit_stated_by_its_temperatures(friction):
    """The hub is slid on hot, with play, and cools. That is Lamé's fit of the same interference."""
    fit = lame.press_fit("plane_stress")
    hot, cold = (
        {"type": "temperature", "on": "hub", "value": f"{t} °C", "step": n} for n, t in ((1, 220), (2, 20))
    )
    changes = {"load": [hot, cold], "contact.1.friction": friction}
    changes |= {f"material.{n}.thermal_expansion": "12e-6 /K" for n in (1, 2)}
    changes["quantity"] = [
        asked("hot", "contact_normal_force", "seat", step=1),
        asked("hoop", "stress_tt", "hub_bore"),
    ]
    found = values(fea.run(fea.with_overrides(fit.case, changes)))
    assert found == pytest.approx({"hot": 0, "hoop": fit.exact["hoop"]}, rel=5e-3, abs=1e-6)


def test_a_shaft_that_floats_in_a_hot_hub_stays_where_it_is():
    changes = {"load": [{"type": "temperature", "on": "hub", "value": "220 °C"}], "contact.1.friction": 0.1}
    changes |= {f"material.{n}.thermal_expansion": "12e-6 /K" for n in (1, 2)}
    changes["quantity"] = [asked("drift", "displacement", "seat")]
    found = values(fea.run(fea.with_overrides(lame.press_fit("plane_stress").case, changes)))
    assert found["drift"] == pytest.approx(0, abs=1e-7)


def test_a_bolt_takes_up_a_gap_before_it_is_tight():
    case = fea.with_overrides(bolted_sleeve().case, {"contact.1.interference": "-0.5 mm"})
    assert values(fea.run(case)) == pytest.approx(bolted_sleeve().exact, rel=3e-3)


@pytest.mark.parametrize(
    ("load", "support", "message"),
    [
        ({"type": "preload", "on": "end_b"}, WALLS, "load.1.on: 'end_b' is no shank: it is not a cylinder"),
        ({"type": "preload", "on": "inner"}, WALLS, "load.1.on: 'inner' is no shank: it is a bore"),
        ({"type": "preload", "on": "shaft"}, WALLS, "load.1.on: 'shaft' is no shank: it is a whole body"),
        ({"type": "preload", "on": "outer"}, HELD, "nothing resists the preload on 'outer'"),
        ({"type": "rotation", "axis": "x"}, HELD, "load.1.axis: the axisymmetric model can spin only about"),
        ({"type": "rotation", "on": "outer"}, HELD, "load.1.on: rotation acts on bodies"),
    ],
)
def test_what_only_the_geometry_shows_is_refused(load, support, message):
    with pytest.raises(fea.InputError, match=message):
        run(support=[support], load=[load | {"value": 1000}], quantity=[asked("peak", "von_mises", MIDDLE)])


@pytest.mark.parametrize(
    ("load", "nominal", "extent"),
    [
        ("force", 200, "local"),
        ("force", 400, "section"),
        ("torque", 240, "local"),
        ("torque", 380, "surface"),
    ],
)
def test_above_yield_neubers_estimate_says_how_far_it_spreads(load, nominal, extent):
    steps = [{"diameter": 60, "length": 80}, {"diameter": 40, "length": 80, "fillet_radius": 2}]
    value = (
        [0, 0, nominal * math.pi * 400] if load == "force" else f"{nominal / 3**0.5 * math.pi * 4000} N*mm"
    )
    peak = run(
        {"type": "shaft", "step": steps},
        material=STEEL | {"yield_strength": 300},
        support=[HELD],
        load=[{"type": load, "on": "end_b", "value": value}],
        quantity=[asked("peak", "von_mises", "shoulder_1")],
    ).quantities["peak"]
    estimate = peak.yielding
    assert (estimate.stress, estimate.extent) == (300, extent)
    assert estimate.stress * (300 / 200e3 + estimate.plastic_strain) == pytest.approx(peak.value**2 / 200e3)
    assert estimate.nominal == pytest.approx(nominal, rel=0.25)
    assert "Estimate by Neuber's rule" in peak.note


def test_the_jump_across_a_pretension_section_is_no_large_deflection(meshed):
    case = locked_bolt("solid").case
    mesh, geometry = meshed(case, 2)
    solution = StaticAnalysis(case, geometry).solve(mesh)[case.path_to(case.final_states[0])[0]]
    young, stress = case.materials[0].youngs_modulus, 30e3 / (geometry.volumes[0] / np.ptp(geometry.ends))
    assert unrelieved_stress(solution) < 3 * stress**2 / (2 * young)  # E ε²/2, raised by its restraint
