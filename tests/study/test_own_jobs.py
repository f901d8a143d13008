"""Everyday jobs on a user's own files, against closed forms, and what the result must say of them."""

import json
import math
from copy import deepcopy

import numpy as np
import pytest
from restated import ALL_SIX, STEEL, cad, press_fit, solve

import fea
from fea.errors import InputError
from fea.report.conclusion import conclude
from fea.results.ranking import rank_result

SHEAR_MODULUS, POLAR = 210e3 / 2.6, math.pi * 10**4 / 2


def run(tables):
    return fea.run(fea.Case(**deepcopy(tables)))


def holds(quantity, exact):
    return abs(quantity.value - exact) <= quantity.error + 1e-9


@pytest.fixture(scope="module")
def rod(tmp_path_factory):
    """Ø20 × 60 along x, through y = 50 and z = −30."""
    path = tmp_path_factory.mktemp("rod") / "rod.step"
    with cad(path) as occ:
        occ.addCylinder(0, 50, -30, 60, 0, 0, 10)
    return {
        "part": {"file": path, "axis": "x"},
        "region": {"root": {"plane": {"x": 0}}, "tip": {"plane": {"x": 60}}},
        "material": STEEL,
        "support": [{"type": "fixed", "on": "root"}],
        "load": [{"type": "torque", "on": "tip", "value": "100 N*m"}],
        "quantity": [
            {"name": "twist", "field": "twist", "on": "tip"},
            {"name": "shear", "field": "stress_tz", "at": [30, 50, -20]},
        ],
        "study": {"tolerance": "3 %"},
    }


@pytest.mark.parametrize("model", ["solid", "axisymmetric", "section"])
def test_torsion_about_an_axis_off_the_origin(rod, model):
    result = solve(rod | {"study": {"model": model, "tolerance": "2 %"}})
    assert holds(result.quantities["twist"], 1e5 * 60 / (SHEAR_MODULUS * POLAR))
    assert holds(result.quantities["shear"], 1e5 * 10 / POLAR)
    assert result.quantities["shear"].location == pytest.approx((30, 50, -20))
    assert result.record.mesh.axis_through == pytest.approx((0, 50, -30))
    assert result.record.warnings == ()


def test_a_2d_model_along_x_is_drawn_where_the_part_is(rod):
    from fea.viz.scene.colouring import colouring
    from fea.viz.scene.whole import whole_part

    result = solve(rod | {"study": {"model": "axisymmetric"}})
    whole = whole_part(result.field, result.record.mesh)
    assert (whole.points.min(axis=0), whole.points.max(axis=0)) == (
        pytest.approx([0, 40, -40], abs=1e-6),
        pytest.approx([60, 60, -20], abs=1e-6),
    )
    radii = np.hypot(whole.points[:, 1] - 50, whole.points[:, 2] + 30)
    assert colouring(result.record, whole, "stress_tz").values == pytest.approx(1e5 * radii / POLAR, abs=0.1)


def test_with_no_axis_the_warning_names_the_one_meant_and_a_load_may_state_its_own(rod):
    tables = rod | {"part": {"file": rod["part"]["file"]}, "study": {"sizes": [8]}}
    warnings = run(tables).record.warnings
    assert [text.partition(":")[0] for text in warnings] == ["load.1", "quantity.twist", "quantity.shear"]
    assert all('axis = "x" in [part]' in text for text in warnings)
    own = run(tables | {key: [item | {"axis": "x"} for item in rod[key]] for key in ("load", "quantity")})
    assert own.record.warnings == ()
    assert own.quantities["shear"].value == pytest.approx(1e5 * 10 / POLAR, rel=0.02)


@pytest.mark.parametrize("axis", ["w", [0, 0, 0], [1, 0], 3])
def test_a_bad_axis_is_refused(rod, axis):
    with pytest.raises(InputError, match=r"part\.axis"):
        fea.Case(**rod | {"part": rod["part"] | {"axis": axis}})


def test_inspect_gives_a_cylinder_its_axis_and_radius(rod):
    (face,) = (
        face for face in json.loads(fea.inspect(rod["part"]["file"]).as_json())["faces"] if "axis" in face
    )
    assert [face[key] for key in ("kind", "axis", "axis_through", "radii")] == [
        "cylinder",
        [1, 0, 0],
        [30, 50, -30],
        [10],
    ]


@pytest.mark.parametrize("study", [{}, {"solver": "plain"}, {"model": "axisymmetric"}])
def test_a_remote_support_prescribes_a_twist_and_a_stretch(rod, study):
    supports = [
        {"type": "remote", "on": "root", "hold": ALL_SIX},
        {"type": "remote", "on": "tip", "rx": "0.1 deg", "x": "0.01 mm"},
    ]
    asked = [{"name": field, "field": f"reaction_{field}_x", "on": "tip"} for field in ("force", "moment")]
    result = run(rod | {"support": supports, "load": [], "quantity": asked, "study": study | {"sizes": [7]}})
    torque = SHEAR_MODULUS * POLAR * math.radians(0.1) / 60 / 1000
    assert result.quantities["moment"].value == pytest.approx(torque, rel=3e-3)
    assert result.quantities["force"].value == pytest.approx(210e3 * math.pi * 100 * 0.01 / 60, rel=3e-3)


def test_supports_that_contradict_each_other_are_refused(rod):
    with pytest.raises(InputError, match="another support"):
        run(rod | {"support": [*rod["support"], {"type": "remote", "on": "root", "rx": "1 deg"}]})
    with pytest.raises(InputError, match=r"support\.1\.rx: is in `hold` too"):
        fea.Case(**rod | {"support": [{"type": "remote", "on": "root", "rx": "1 deg", "hold": ["rx"]}]})


def test_zeros_converge_on_coarse_meshes(rod):
    asked = [
        {"name": "neutral", "field": "stress_xx", "at": [30, 50, -20], "expect": 0},
        {"name": "sideways", "field": "reaction_force_z", "on": "root"},
        {"name": "twist", "field": "twist", "on": "tip"},
    ]
    bent = [{"type": "moment", "on": "tip", "value": ["0 N*m", "0 N*m", "100 N*m"]}]
    result = solve(rod | {"load": bent, "quantity": asked, "study": {"symmetry": False}})
    assert all(holds(quantity, 0) and "zero" in quantity.note for quantity in result.quantities.values())
    assert result.quantities["neutral"].error < 0.01 * 1e5 * 10 / (POLAR / 2)
    assert result.quantities["neutral"].checks[0].verdict == "agrees"
    assert result.record.mesh.dofs < 60_000


def test_a_small_value_is_not_taken_for_zero(rod):
    """A side force of a thousandth of the pull."""
    pulled = [{"type": "force", "on": "tip", "value": [10_000, 0, 10]}]
    asked = [{"name": "sideways", "field": "reaction_force_z", "on": "root"}]
    sideways = solve(rod | {"load": pulled, "quantity": asked}).quantities["sideways"]
    assert holds(sideways, -10) and sideways.error <= 0.3


@pytest.mark.parametrize("model", ["solid", "axisymmetric"])
def test_a_mode_that_no_load_excites_is_removed_and_one_that_is_loaded_is_refused(rod, model):
    tables = rod | {
        "support": [{"type": "symmetry", "on": "root"}],
        "load": [{"type": "pressure", "on": "tip", "value": -100}],
        "quantity": [
            {"name": "stretch", "field": "displacement_x", "on": "tip"},
            {"name": "waist", "field": "displacement_z", "at": [30, 50, -20]},
        ],
        "study": {"model": model},
    }
    result = solve(tables)
    assert holds(result.quantities["stretch"], 100 * 60 / 210e3)
    assert holds(result.quantities["waist"], -0.3 * 100 * 10 / 210e3)
    (warning,) = result.record.warnings
    assert "turn about x" in warning and "removed" in warning
    with pytest.raises(InputError, match="turn about x, and the loads are not in balance"):
        run(tables | {"load": [*tables["load"], {"type": "torque", "on": "tip", "value": "0.05 N*m"}]})


def test_loads_that_balance_only_together_are_refused_as_groups(rod):
    pulls = [{"type": "pressure", "on": on, "value": -100, "group": on} for on in ("root", "tip")]
    asked = [{"name": "half", "field": "von_mises", "at": [30, 50, -30], "group": "tip"}]
    with pytest.raises(InputError, match="group 'tip' are not in balance"):
        run(rod | {"support": [], "load": pulls, "quantity": asked})


@pytest.mark.parametrize(("kind", "force"), [("force", [2000, 0, 0]), ("bearing", [1500, -1500, 0])])
def test_a_force_on_a_keyed_seat_acts_through_its_axis(kind, force):
    part = {
        "type": "shaft",
        "step": [{"diameter": 40, "length": 120}],
        "keyway": [{"start": 40, "length": 40, "fillet_radius": 0}],
        "seat": [{"name": "gear", "start": 35, "length": 50}],
    }
    tables = {
        "part": part,
        "material": STEEL,
        "support": [{"type": "fixed", "on": "end_a"}],
        "load": [{"type": kind, "on": "gear", "value": force}],
        "quantity": [{"name": "torque", "field": "reaction_moment_z", "on": "end_a"}],
        "study": {"sizes": [12]},
    }
    result = run(tables)
    assert abs(result.quantities["torque"].value) < 0.01
    (load,) = result.record.loads
    assert load.centre == pytest.approx((0, 0, 60), abs=0.01)
    assert load.force == pytest.approx(force, abs=0.01)


def test_each_side_of_an_interface_and_a_fits_normal_force(tmp_path):
    tables = press_fit(0, tmp_path) | {"load": [], "material": {"youngs_modulus": 210e3, "poisson_ratio": 0}}
    a, _, _, c = (math.hypot(*region["near"][0][:2]) for region in tables["region"].values())
    *point, middle = tables["quantity"][0]["at"]
    b = math.hypot(*point)
    outer, inner = (c**2 + b**2) / (c**2 - b**2), (b**2 + a**2) / (b**2 - a**2)
    pressure = 210e3 * 1e-3 / (outer + inner)
    tables["quantity"].append({"name": "either", "field": "stress_tt", "at": [*point, middle]})
    result = solve(tables)
    found = result.quantities
    assert holds(found["hub_hoop"], pressure * outer) and holds(found["shaft_hoop"], -pressure * inner)
    assert holds(found["normal_force"], pressure * 2 * math.pi * b * 2 * middle)
    assert outer > inner and holds(found["either"], pressure * outer)
    assert (found["either"].body, found["shaft_hoop"].body) == ("body_2", "body_1")
    assert [
        text for text in result.record.warnings if text.startswith("quantity.either") and "'body_1'" in text
    ]
    with pytest.raises(InputError, match="outside 'body_1'"):
        run(
            tables | {"quantity": [{"name": "q", "field": "von_mises", "at": [c, 0, middle], "on": "body_1"}]}
        )


def test_groups_above_yield_are_warned_of_though_their_sum_is_not(rod):
    pulls = [
        {"type": "pressure", "on": "tip", "value": value, "group": group}
        for group, value in (("pull", -400), ("push", 390))
    ]
    asked = [{"name": "q", "field": "displacement_x", "on": "tip", "group": "pull"}]
    material = {"youngs_modulus": 210e3, "poisson_ratio": 0, "yield_strength": 300}
    warnings = solve(rod | {"load": pulls, "quantity": asked, "material": material}).record.warnings
    (warning,) = (text for text in warnings if "poisson_ratio" not in text)
    assert "'pull'" in warning and "yield" in warning
    # It is a node's stress, on facets that are not quite prismatic.
    assert float(warning.partition("about ")[2].split()[0]) == pytest.approx(400, rel=0.005)


def test_the_end_of_a_shear_load_is_no_real_peak(blocks, state):
    """Flamant's solution integrates to a logarithm at the end of a strip of shear."""
    part = blocks(glued=True, near=((0, 0, 0), (20, 20, 5)), far=((20, 0, 0), (40, 20, 5)))
    supports = [{"type": "remote", "on": "near_left", "hold": ALL_SIX}]
    loads = [{"type": "force", "on": "far_top", "value": [1000, 0, 0]}]
    case = state(part, supports, loads, study={"model": "plane_strain"}, tip=("displacement", "far_right"))
    record = fea.run(case).record
    assert [spot.location[:2] for spot in record.singular_spots if "shear" in spot.cause] == [(20, 20)]
    assert all(math.dist(spot.location[:2], (20, 20)) > 1 for spot in record.peaks)


def pulled_strip(path):
    return {
        "part": {"file": path},
        "region": {"held": {"plane": {"x": 0}}, "pulled": {"plane": {"x": 200}}},
        "material": STEEL,
        "support": [{"type": "fixed", "on": "held"}],
        "load": [{"type": "pressure", "on": "pulled", "value": -100}],
        "study": {"model": "plane_stress"},
    }


def test_a_first_run_gives_the_governing_stress_beside_the_singular_spots(tmp_path):
    """A clamped strip with a hole of a fifth of its width: Howland gives Kt = 3.14 on the gross area."""
    with cad(tmp_path / "strip.step") as occ:
        occ.cut([(3, occ.addBox(0, 0, 0, 200, 50, 5))], [(3, occ.addCylinder(100, 25, 0, 0, 0, 5, 5))])
    tables = pulled_strip(tmp_path / "strip.step")
    record = run(tables).record
    governing = record.quantities["governing_stress"]
    assert governing.status == "converged" and governing.value == pytest.approx(314, rel=0.01)
    assert "102 mm from the clamped edge" in governing.note and not governing.cautions
    assert record.quantities["peak_stress"].status == "singular"


def test_a_governing_stress_that_only_lies_on_the_rim_of_a_zone_says_so(blocks, state):
    part = blocks(glued=True, thick=((0, -10, 0), (30, 20, 10)), thin=((30, 0, 0), (100, 10, 10)))
    supports = [{"type": "fixed", "on": "thick_left"}]
    loads = [{"type": "force", "on": "thin_right", "value": [0, 100, 0]}]
    record = fea.run(state(part, supports, loads, study={"model": "plane_stress"})).record
    governing = record.quantities["governing_stress"]
    assert governing.status == "converged" and "sharp inner corner" in governing.note
    assert [text for text in record.warnings if "rim of an exclusion zone" in text]
    conclusion = conclude(record, rank_result(record))
    assert conclusion.tone == "caution"
    assert [text for text in conclusion.remarks if "governing_stress" in text and "rim" in text]


def test_straight_sided_elements_are_named_beside_the_value(tmp_path):
    import gmsh

    with cad(tmp_path / "strip.msh") as occ:
        occ.cut([(3, occ.addBox(0, 0, 0, 80, 40, 5))], [(3, occ.addCylinder(40, 20, 0, 0, 0, 5, 5))])
        occ.synchronize()
        gmsh.option.setNumber("Mesh.MeshSizeFromCurvature", 12)
        gmsh.model.mesh.generate(3)
    tables = {
        "part": {"file": tmp_path / "strip.msh", "unit": "mm"},
        "region": {"held": {"plane": {"x": 0}}, "pulled": {"plane": {"x": 80}}},
        "material": STEEL,
        "support": [{"type": "fixed", "on": "held"}],
        "load": [{"type": "pressure", "on": "pulled", "value": -100}],
        "quantity": [
            {"name": "hole", "field": "von_mises", "at": [40, 25, 2.5]},
            {"name": "far", "field": "von_mises", "at": [75, 20, 5]},
        ],
    }
    found = run(tables).quantities
    assert "straight-sided" in found["hole"].cautions[0] and not found["far"].cautions


def test_a_finite_peak_that_an_exclusion_zone_hides_is_warned_of(tmp_path):
    """A pinhole beside the clamp has about three times the stress of the strip."""
    with cad(tmp_path / "strip.step") as occ:
        occ.cut([(3, occ.addBox(0, 0, 0, 200, 50, 50))], [(3, occ.addCylinder(3, 3, 0, 0, 0, 50, 0.3))])
    tables = pulled_strip(tmp_path / "strip.step")
    governing = run(tables).quantities["governing_stress"]
    assert (
        governing.value < 150 and "below a finite peak that lies in an exclusion zone" in governing.cautions
    )


@pytest.mark.parametrize(
    ("load", "causes"),
    [
        ({"type": "torque", "value": "100 N*m"}, []),
        ({"type": "force", "value": [0, 0, 1e4]}, ["clamped edge"]),
    ],
)
def test_a_clamp_is_singular_only_if_it_restrains_the_section(state, load, causes):
    """A round section in torsion stays plane and keeps its size, so the clamp changes nothing."""
    part = fea.TubularShaft(outer_diameter=40, inner_diameter=10, length=150)
    case = state(
        part, [{"type": "fixed", "on": "end_a"}], [load | {"on": "end_b"}], s=("von_mises", [20, 0, 75])
    )
    assert {spot.cause for spot in fea.run(case).record.singular_spots} == set(causes)


@pytest.mark.parametrize("model", ["solid", "plane_strain"])
@pytest.mark.parametrize(("more", "causes"), [({}, set()), ({"x": 0}, {"clamped edge"})])
def test_a_base_held_along_its_normal_alone_is_no_clamp(state, blocks, model, more, causes):
    """It slides as on a symmetry plane. The load at one end leaves the far end's stress all noise."""
    part = blocks(plate=((0, 0, 0), (200, 10, 10)), pad=((0, 10, 0), (10, 14, 10)))
    supports = [{"type": "displacement", "on": "plate_bottom", "y": 0} | more]
    loads = [{"type": "pressure", "on": "pad_top", "value": 50}]
    bond = [{"between": ["plate_top", "pad_bottom"], "type": "bonded"}]
    study = {"model": model, "tolerance": "5 %"}
    case = state(part, supports, loads, bond, study=study, s=("von_mises", [5, 5, 5]))
    assert {spot.cause for spot in fea.run(case).record.singular_spots} & {"clamped edge"} == causes
