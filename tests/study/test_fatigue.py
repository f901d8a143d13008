"""Fatigue by local stresses: at one point, at every angle, by each method, and at welds and sharp corners."""

import math
from dataclasses import dataclass

import numpy as np
import pytest
from pytest import approx

import fea
from fea.errors import InputError
from geometries import Part, Shape

STEEL = {"family": "steel", "youngs_modulus": 210e3, "poisson_ratio": 0.3}
STEEL |= {"yield_strength": 400, "tensile_strength": 600}
PLATE = {"type": "flat_bar", "length": 600, "width": 200, "thickness": 5, "hole": [{"diameter": 10}]}
HELD = [{"type": "remote", "on": "end_a", "hold": ["x", "y", "rz"]}]
TO_AND_FRO = [{"name": "high", "factors": {"duty": 1}}, {"name": "low", "factors": {"duty": 0}}]


def pulsating(part, force, fatigue, **tables):
    usual = {"part": part, "material": STEEL, "support": HELD, "load_case": TO_AND_FRO}
    usual |= {"load": [{"type": "force", "on": "end_b", "value": [force, 0, 0], "group": "duty"}]}
    usual |= {"study": {"model": "plane_stress"}, "fatigue": {"between": ["high", "low"], **fatigue}}
    return fea.run(fea.Case(**usual | tables))


def lines_of(result):
    return {line.name: line for line in result.record.hand}


def steps_of(line):
    return {step.symbol: step.value for step in line.steps}


@pytest.fixture(scope="module")
def kirsch():
    return pulsating(PLATE, 1e5, {"method": "fkm", "roughness": "10 µm"})


def test_fkm_on_kirsch_s_hole_has_its_gradient_and_its_factor(kirsch):
    """A peak of 300.8 MPa and a gradient of 7/3a give σWK = 288.1 MPa, and M is 0.11."""
    found, steps = kirsch.verdict.modes["fatigue"], steps_of(lines_of(kirsch)["surface_fatigue_fe"])
    assert found.factor == approx(288.1 / 1.11 / 150.4, abs=found.error)
    assert steps["G"] == approx(7 / 15, rel=0.1)
    assert (steps["σm"], found.required) == (approx(150.4, rel=0.01), 1.5)


def test_the_field_s_highest_utilisation_is_the_least_factor(kirsch, tmp_path):
    kirsch.save(tmp_path)
    stored = fea.load_result(tmp_path)
    used = stored.field.fatigue_utilisation
    assert stored.record == kirsch.record
    assert used.max() == approx(1 / kirsch.verdict.modes["fatigue"].factor, rel=0.02)


def test_fkm_shows_nothing_of_a_part_that_is_too_cold_in_one_place():
    loads = [{"type": "force", "on": "end_b", "value": [3e4, 0, 0], "group": "duty"}]
    loads += [
        {"type": "temperature", "on": on, "value": f"{at} °C"} for on, at in (("end_a", -60), ("end_b", 0))
    ]
    tables = {"load": loads, "material": STEEL | {"thermal_expansion": "12e-6 /K"}}
    found = pulsating(PLATE, 0, {"method": "fkm"}, **tables).verdict.modes["fatigue"]
    assert (found.status, "as cold as -60 °C" in found.reason) == ("not_shown", True)


def test_amplitude_and_mean_are_not_paired_from_two_places():
    """A pull alternates at the hole's sides, and a steady one across it peaks at its ends."""
    loads = [{"type": "force", "on": "end_b", "value": [3e4, 0, 0], "group": "duty"}]
    loads.append({"type": "pressure", "on": "edges", "value": -30})
    cases = [TO_AND_FRO[0], {"name": "low", "factors": {"duty": -1}}]
    asked = [{"name": "hole", "field": "von_mises", "on": "hole_1"}]
    part = PLATE | {"length": 200, "thickness": 10, "hole": [{"diameter": 4}]}
    result = pulsating(part, 0, {"diameter": 10}, load=loads, load_case=cases, quantity=asked)
    lines, turn = lines_of(result), np.cos(np.linspace(0, math.pi, 999))
    strength = lines["hole_fatigue_strength"].value
    used = (15 * abs(1 - 2 * turn) / strength + 30 * abs(1 + 2 * turn) / 600).max()
    assert lines["hole_fatigue_fe"].value == approx(1 / used, rel=0.015)
    assert lines["hole_fatigue_fe"].value > 1.3 / (45 / strength + 90 / 600)


def test_a_material_that_fkm_does_not_cover_is_not_shown():
    result = pulsating(PLATE, 1e4, {"method": "fkm"}, material=STEEL | {"family": "titanium"})
    assert (result.verdict.status, result.verdict.modes["fatigue"].factor) == ("not_shown", None)
    assert "titanium" in result.verdict.modes["fatigue"].reason


def keyed(angle):
    keyway = {"start": 40, "length": 30, "fillet_radius": 1, "angle": angle}
    return fea.Case(
        part={"type": "shaft", "step": [{"diameter": 30, "length": 110}], "keyway": [keyway]},
        material=STEEL,
        support=[{"type": "fixed", "on": "end_a"}],
        load=[{"type": "moment", "on": "end_b", "value": ["100 N*m", 0, 0]}],
        quantity=[{"name": "tip", "field": "displacement", "on": "end_b"}],
        fatigue={},
        study={"tolerance": "5 %"},
    )


@pytest.mark.parametrize("angle", ["90 deg", pytest.param("35 deg", marks=pytest.mark.heavy)])
def test_a_turning_keyway_has_the_same_factor_wherever_it_is_drawn(angle):
    facing, turned = (lines_of(fea.run(keyed(each)))["keyway_1_fatigue_fe"] for each in (0, angle))
    assert turned.value == approx(facing.value, abs=facing.error + turned.error)


@pytest.mark.heavy
def test_fkm_finds_the_gradient_of_bending():
    shaft = {"type": "tubular_shaft", "outer_diameter": 20, "length": 100}
    held = [{"type": "remote", "on": "end_a", "hold": ["x", "y", "z", "rx", "ry", "rz"]}]
    load = [{"type": "moment", "on": "end_b", "value": ["100 N*m", 0, 0]}]
    result = fea.run(fea.Case(part=shaft, material=STEEL, support=held, load=load, fatigue={"method": "fkm"}))
    assert steps_of(lines_of(result)["surface_fatigue_fe"])["G"] == approx(2 / 20, rel=0.05)


def shoulder(fatigue, radius=2.5, material=STEEL, **study):
    steps = [{"diameter": 60, "length": 180}, {"diameter": 45, "length": 180, "fillet_radius": radius}]
    return fea.Case(
        part={"type": "shaft", "step": steps},
        material=material,
        support=[{"type": "symmetry", "on": "end_a"}],
        load=[{"type": "force", "on": "end_b", "value": [0, 0, 1e5], "group": "alternating"}],
        fatigue=fatigue,
        study={"model": "axisymmetric", **study},
    )


def by_hand(case):
    return {line.name: line for line in fea.hand(case)}


def test_din_743_has_the_converged_kt_and_gradient_beside_its_own():
    lines = lines_of(fea.run(shoulder({"method": "din743"})))
    own = steps_of(lines["shoulder_1_fatigue"])
    assert lines["shoulder_1_kt_fe"].value == approx(76.80 / 31.438, rel=0.01)  # NGSolve
    assert f"{own['α']:.3g}" in lines["shoulder_1_kt_fe"].note
    assert lines["shoulder_1_gradient_fe"].value == approx(own["G′"], rel=0.2)
    assert lines["shoulder_1_fatigue"].at_least == 1.2


def test_din_743_does_not_judge_aluminium_or_a_sharp_shoulder():
    assert (
        "wrought steels"
        in by_hand(shoulder({"method": "din743"}, material={"name": "6061-T6"}))[
            "shoulder_1_fatigue"
        ].outside_range
    )
    assert (
        by_hand(shoulder({"method": "din743"}, radius=0))["shoulder_1_fatigue_bound"].role == "fatigue_bound"
    )


def test_a_corner_radius_is_drawn_on_a_built_in_shaft():
    sharp, drawn = (
        shoulder({"method": "din743"}, radius=0, corner_radius=0.4),
        shoulder({"method": "din743"}, 0.4),
    )
    assert by_hand(sharp)["shoulder_1_fatigue"].value == by_hand(drawn)["shoulder_1_fatigue"].value


@pytest.mark.parametrize("method", ["shigley", "din743"])
def test_the_user_s_curve_and_a_spectrum_scale_the_strength(method):
    curve = STEEL | {"sn_curve": [{"cycles": 1e4, "amplitude": 400}, {"cycles": 1e6, "amplitude": 200}]}

    def factor(**more):
        return by_hand(shoulder({"method": method, **more}, material=curve))["shoulder_1_fatigue"].value

    assert factor(cycles=1e5) == approx(2**0.5 * factor())
    assert factor(spectrum=[{"factor": 0.5, "cycles": 1e9}]) == approx(2 * factor())


@pytest.mark.parametrize(
    ("fatigue", "words"),
    [
        ({"method": "fkm", "roughness": 12.5}, "12.5 µm"),
        ({"cycles": 1e5, "spectrum": [{"factor": 1, "cycles": 10}]}, "own cycles"),
        ({"method": "din743", "press_fits": ["hub"]}, "no seat 'hub'"),
        ({"method": "din743", "peak_factor": 0.5}, "below 1"),
    ],
)
def test_a_mistake_is_named(fatigue, words):
    with pytest.raises(InputError, match=words):
        fea.hand(shoulder(fatigue))


@dataclass(frozen=True, kw_only=True)
class Stepped(Part):
    """A sharp shoulder that is no built-in part: Ø60 to Ø45, or the same widths in a flat bar."""

    is_flat: bool = False

    def build(self):
        import gmsh

        occ, axis = gmsh.model.occ, 0 if self.is_flat else 2
        halves = [
            occ.addBox(at, -size / 2, 0, 180, size, 10)
            if self.is_flat
            else occ.addCylinder(0, 0, at, 0, 0, 180, size / 2)
            for at, size in ((0, 60), (180, 45))
        ]
        solid = occ.fuse([(3, halves[0])], [(3, halves[1])])[0]
        occ.synchronize()
        middles = {
            tag: occ.getCenterOfMass(2, tag) for _, tag in gmsh.model.getBoundary(solid, oriented=False)
        }
        faces = {
            name: [tag for tag, at in middles.items() if abs(at[axis] - end) < 1e-6]
            for name, end in (("end_a", 0), ("end_b", 360))
        }
        faces["plate"] = [tag for tag, at in middles.items() if abs(abs(at[1]) - 22.5) < 1e-6] or faces[
            "end_b"
        ]
        return Shape(bodies={"bar": [solid[0][1]]}, faces=faces)


def sharp(radius, newtons=5e4, **tables):
    usual = {"part": Stepped(), "material": STEEL, "support": [{"type": "symmetry", "on": "end_a"}]}
    usual |= {"load": [{"type": "force", "on": "end_b", "value": [0, 0, newtons], "group": "duty"}]}
    usual |= {"quantity": [{"name": "peak", "field": "principal_1", "on": "bar"}]}
    return fea.run(fea.Case(**usual | {"study": {"model": "axisymmetric", "corner_radius": radius}} | tables))


def test_a_sharp_corner_has_the_peak_of_its_fillet():
    """NGSolve at order 6 gives Kt = 4.857 for a real fillet of 0.4 mm."""
    result = sharp(0.4)
    peak = result.quantities["peak"]
    assert (peak.status, peak.value) == ("converged", approx(152.69, abs=peak.error))
    assert peak.error < 0.04 * peak.value
    assert not result.record.singular_spots


def test_a_radius_that_is_too_large_says_so():
    result = sharp(12, 2e5)
    assert "large_radius" in result.quantities["peak"].caution_codes
    assert result.verdict.status != "holds"


def test_a_corner_that_fails_names_a_radius_that_passes():
    tables = {
        "load_case": TO_AND_FRO,
        "fatigue": {"method": "fkm", "between": ["high", "low"], "at_least": 3},
    }
    result = sharp(0.2, 7e4, **tables)
    advice = next(each for each in result.record.warnings if "would pass" in each)
    radius = float(advice.split("about ")[1].split()[0])
    assert (result.verdict.status, result.verdict.governs) == ("fails", "fatigue")
    assert sharp(radius, 7e4, **tables).verdict.modes["fatigue"].factor == approx(3.1, rel=0.05)


def test_without_a_radius_a_sharp_corner_has_no_proof():
    result = sharp(None, 1e4, load_case=TO_AND_FRO, fatigue={"method": "fkm", "between": ["high", "low"]})
    assert "corner_radius" in result.verdict.modes["fatigue"].reason


def test_a_weld_s_class_stands_for_its_sharp_toe():
    toe = [{"name": "toe", "field": "hot_spot_stress", "on": "plate", "thickness": 20, "fat": 90}]
    result = pulsating(Stepped(is_flat=True), 2e4, {"cycles": 2e6, "diameter": 10}, quantity=toe)
    stress, lines = result.quantities["toe"].value, lines_of(result)
    assert lines["toe_fatigue_fe"].value == approx(90 / stress, rel=0.01)
    assert (result.verdict.status, result.verdict.modes["fatigue"].spot) == ("holds", "toe")


def test_with_no_cycle_a_weld_s_life_is_marked_as_assumed():
    toe = [{"name": "toe", "field": "hot_spot_stress", "on": "plate", "thickness": 20, "fat": 90}]
    load = [{"type": "force", "on": "end_b", "value": [5e4, 0, 0]}]
    study = {"model": "plane_stress"}
    result = fea.run(
        fea.Case(
            part=Stepped(is_flat=True), material=STEEL, support=HELD, load=load, quantity=toe, study=study
        )
    )
    life = lines_of(result)["toe_life"]
    assert life.value == approx(2e6 * (90 / result.quantities["toe"].value) ** 3)
    assert "assumed" in life.note
    assert result.verdict.modes["fatigue"].status == "not_checked"
