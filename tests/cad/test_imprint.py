"""A patch is part of a face, with its rim as an edge of the mesh."""

import json
import math
from contextlib import closing

import pytest
from pytest import approx

import fea
from fea.importers.opening import open_source

STRIP = {"patch": {"on": "front", "box": [[95, -11, 4], [105, 11, 6]]}}


def beam(regions, load, **more):
    return fea.Case(
        part=fea.FlatBar(length=200, width=20, thickness=10),
        regions=regions,
        materials=[{"name": "S235JR"}],
        supports=[
            {"type": "remote", "on": "end_a", "hold": ["x", "y", "z", "rx"]},
            {"type": "remote", "on": "end_b", "hold": ["y", "z"]},
        ],
        loads=[{"type": "force", "value": [0, 0, -1000], **load}],
        **{"quantities": [{"name": "below", "field": "stress_xx", "at": [60, 0, -5]}], **more},
    )


def areas(case):
    with closing(open_source(case)) as source:
        faces = source.geometry.faces
        return {name: sum(faces[n].measure for n in r.faces) for name, r in source.geometry.regions.items()}


def test_a_force_on_a_strip_bends_a_beam_as_a_point_load_does():
    result = fea.run(beam({"strip": STRIP}, {"on": "strip"}))
    below = result.quantities["below"]
    assert abs(below.value - 500 * 60 / (20 * 10**2 / 6)) <= below.error < 0.9
    assert "patch" not in str(result.record.warnings)


@pytest.mark.parametrize(
    ("on", "at", "is_warned"),
    [("front", [100, 0, 5], True), ("front", [80, 0, 40], True), ("end_b", [200, 3, 0], False)],
)
def test_a_force_at_a_point_of_a_long_face_is_warned_of(on, at, is_warned):
    record = fea.run(beam({}, {"on": on, "at": at}, study={"sizes": [10]})).record
    assert ("`patch`" in str(record.warnings)) == is_warned


def test_patches_may_overlap_and_nest_and_leave_the_other_regions_whole():
    regions = {
        "corner": {"patch": {"on": "strip", "box": [[100, 0, 5], [120, 20, 5]]}},
        "strip": STRIP,
        "disc": {"patch": {"on": "front", "center": [105, 0, 5], "radius": 4}},
        "band": {"patch": {"on": "bar", "box": [[10, -50, -50], [13, 50, 50]]}},
        "top": {"plane": {"z": 5}},
        "rim": {"between": ["disc", "top"]},
    }
    found = areas(beam(regions, {"on": "strip"}))
    expected = {
        "corner": 50,
        "strip": 200,
        "disc": 16 * math.pi,
        "band": 180,
        "top": 4000,
        "front": 4000,
        "end_b": 200,
    }
    assert {name: found[name] for name in expected} == approx(expected, rel=1e-5)


def test_a_patch_across_a_cylinders_seam_on_a_welded_assembly(cad, save, case_of):
    cad.model.occ.addBox(-20, -20, -10, 40, 40, 10)
    cad.model.occ.addCylinder(0, 0, 0, 0, 0, 40, 10)
    regions = {
        "post": {"near": [0, 10, 20]},
        "pad": {"patch": {"on": "post", "box": [[5, -20, 10], [20, 20, 25]]}},
        "top": {"near": [15, 15, 0]},
    }
    case = case_of(save(), regions=regions)
    found = areas(case)
    assert (found["pad"], found["post"], found["top"]) == approx(
        (15 * 20 * math.pi / 3, 800 * math.pi, 1600 - 100 * math.pi)
    )
    listed = json.loads(fea.inspect(case).as_json())
    assert listed["patches"] == {"pad": {"area": approx(100 * math.pi)}}
    assert listed["faces"] == json.loads(fea.inspect(case.part.file).as_json())["faces"]


def test_a_band_of_pressure_on_a_tube_in_the_axisymmetric_model():
    def tube(box):
        return fea.Case(
            part=fea.TubularShaft(outer_diameter=202, inner_diameter=198, length=400),
            regions={"band": {"patch": {"on": "inner", "box": box}}},
            materials=[{"name": "steel"}],
            supports=[{"type": "symmetry", "on": "end_a"}],
            loads=[{"type": "pressure", "on": "band", "value": 1}],
            quantities=[{"name": "hoop", "field": "stress_tt", "at": [100, 0, 200]}],
            study={"model": "axisymmetric"},
        )

    # At the end of a long band, a thin shell has half of p r / t (Timoshenko and Woinowsky-Krieger).
    hoop = fea.run(tube([[-200, -200, -1], [200, 200, 200]])).quantities["hoop"]
    assert hoop.value == approx(99 / 2 / 2, rel=0.02)
    with pytest.raises(fea.InputError, match="all round the axis"):
        fea.run(tube([[0, -200, -1], [200, 200, 200]]))


@pytest.mark.parametrize(
    ("patch", "words"),
    [
        (
            {"on": "front", "box": [[0, 0, 6], [10, 10, 9]]},
            r"no part of 'front' lies in that box.*\[200\.0, 10\.0, 5\.0\]",
        ),
        ({"on": "frnt", "centre": [0, 0, 5], "radius": 3}, "Did you mean 'front'"),
        ({"on": "strip", "centre": [0, 0, 5], "radius": 3}, "lies on itself"),
        ({"on": "front", "centre": [0, 0, 5]}, "radius: is missing"),
        ({"on": "front", "radius": 2, "box": [[0, 0, 0], [1, 1, 1]]}, "Keep a box or a ball"),
    ],
)
def test_a_patch_that_cannot_be_made_is_refused(patch, words):
    with pytest.raises(fea.InputError, match=words):
        fea.run(beam({"strip": {"patch": patch}}, {"on": "strip"}))
