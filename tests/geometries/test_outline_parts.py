"""The revolved and the extruded part, against areas and volumes in closed form."""

import cmath
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fea
from fea.case.reading import case_from_tables, case_tables
from geometries import GeometryError
from geometries.extruded import Extruded, Hole, Vertex
from geometries.profiles import curves
from geometries.revolved import Revolved
from geometries.shaft_features.outline import line

SQUARE = [(0, 0), (40, 0), (40, 40), (0, 40)]
SPANDREL = 1 - math.pi / 4  # what a fillet of radius 1 takes from a right angle
ANGLE = [(0, 0), (40, 0), (40, 10), (10, 10), (10, 40), (0, 40)]


def changed(points, number, **keys):
    return [Vertex(at=at, **keys) if count == number else at for count, at in enumerate(points, 1)]


@pytest.mark.parametrize("way", [1, -1])
def test_a_fillet_fills_an_inner_corner_whichever_way_the_points_run(build, way):
    built = build(Extruded(points=changed(ANGLE, 4, fillet_radius=5, corner="Root")[::way], thickness=2))
    assert built.size("body") == pytest.approx(2 * (700 + 25 * SPANDREL))
    assert (built.size("root"), built.size("corner_1")) == pytest.approx((2 * 2.5 * math.pi, 2))
    assert built.centres("front")[0, 2] == pytest.approx(1)


@pytest.mark.parametrize("order", [SQUARE, SQUARE[::-1]])
@pytest.mark.parametrize("sign", [1, -1])
def test_an_arc_bulges_outwards_unless_its_radius_is_negative(build, order, sign):
    built = build(Extruded(points=changed(order, 2, arc_radius=40 * sign, side="crown"), thickness=1))
    assert built.size("body") == pytest.approx(1600 + sign * 800 * (math.pi / 3 - math.sqrt(3) / 2))
    assert built.size("crown") == pytest.approx(40 * math.pi / 3)


def test_holes_are_round_or_have_an_outline(build):
    slot = [Vertex(at=at, fillet_radius=3) for at in [(5, 25), (35, 25), (35, 31), (5, 31)]]
    holes = [Hole(at=(x, 10), diameter=8, name="bolts") for x in (10, 30)] + [Hole(points=slot)]
    built = build(Extruded(points=[*SQUARE, SQUARE[0]], hole=holes, thickness=3))
    assert built.size("body") == pytest.approx(3 * (1600 - 32 * math.pi - 24 * 6 - 9 * math.pi))
    assert (built.size("bolts"), built.size("hole_3")) == pytest.approx(
        (48 * math.pi, 3 * (48 + 6 * math.pi))
    )
    built.check_mesh(4)


@pytest.mark.parametrize(
    ("points", "volume"),
    [
        ([Vertex(at=(0, -5), through=(5, 0)), (0, 5)], 4 / 3 * math.pi * 125),
        ([(0, 0), (6, 0), (0, 9)], math.pi * 36 * 3),
        ([Vertex(at=(8, 0), arc_radius=2), Vertex(at=(12, 0), arc_radius=2)], 2 * math.pi**2 * 10 * 4),
        # Pappus: the fillet's spandrel has its centroid 0.2234 r from each side.
        (
            changed(ANGLE, 4, fillet_radius=5),
            math.pi * 19e3 + 2 * math.pi * (10 + 5 * 0.223368) * 25 * SPANDREL,
        ),
    ],
)
def test_solids_of_revolution_have_their_volumes(build, points, volume):
    assert build(Revolved(points=points)).size("body") == pytest.approx(volume, rel=1e-6)


def test_a_corner_radius_rounds_the_inner_corners_alone(build):
    window = Hole(points=[(2, 2), (8, 2), (8, 8), (2, 8)])
    built = build(Extruded(points=ANGLE, hole=[window], thickness=1).with_corner_radius(1))
    assert built.size("body") == pytest.approx(700 - 36 + 5 * SPANDREL)


@settings(max_examples=200, deadline=None, derandomize=True)
@given(st.floats(0.3, 2.8), st.floats(-0.4, 0.4), st.floats(-0.4, 0.4))
def test_a_fillet_is_tangent_to_lines_and_arcs(angle, first, second):
    def side(start, end, bulge):
        return curves.arc_through(
            start, (start + end) / 2 + 0.1j * round(bulge, 1) * (end - start), end
        ) or line(start, end)

    before, after = side(100, 0, first), side(0, cmath.rect(100, angle), second)
    if found := curves.fillet(before, after, 1.0):
        assert abs(found.start - found.centre) == pytest.approx(1)
        for curve, point, end in ((before, found.start, 0), (after, found.end, 1)):
            assert curve.distance(point) < 1e-6
            tangent = curves.tangent_at(curve, curves.parameter_of(curve, point))
            assert curves.tangent_at(found, end) == pytest.approx(tangent, abs=1e-6)
    else:
        assert angle < 0.6  # so sharp a corner closes up before a fillet fits


@pytest.mark.parametrize(
    ("keys", "parameter", "cause"),
    [
        ({"points": [(0, 0), (40, 40), (40, 0), (0, 40)]}, "points", "side_1 runs into side_3"),
        ({"points": [(0, 0), (40, 0)]}, "points.1.at", "doubles back"),
        ({"points": [(0, 0), (0, 0), (5, 5), (0, 5)]}, "points.1.at", "same place"),
        ({"points": [(0, 0)] * 999}, "points", "List 2 to 200"),
        ({"points": [(0, 0), (1, 0), (1, math.nan)]}, "points.3.at", "finite"),
        ({"points": changed(SQUARE, 2, arc_radius=19)}, "points.2.arc_radius", "spans 40 mm"),
        ({"points": changed(SQUARE, 1, through=(20, 45))}, "points", "runs into"),
        ({"points": changed(SQUARE, 1, through=(20, 0))}, "points.1.through", "straight"),
        ({"points": changed(SQUARE, 3, fillet_radius=41)}, "points.3.fillet_radius", "reaches past"),
        (
            {"points": [Vertex(at=at, fillet_radius=21) for at in SQUARE]},
            "points.1.fillet_radius",
            "leave -2 mm",
        ),
        ({"points": changed(SQUARE, 1, side="Front")}, "points.1.side", "by itself"),
        ({"points": changed(SQUARE, 1, side="a", corner="a")}, "points.1.corner", "both a face and"),
        ({"hole": [Hole(at=(38, 20), diameter=6)]}, "hole.1", "within the outline"),
        ({"hole": [Hole(at=(60, 20), diameter=6)]}, "hole.1", "within the outline"),
        ({"hole": [Hole(at=(20, 20), diameter=6), Hole(at=(20, 21), diameter=20)]}, "hole.2", "into hole 1"),
    ],
)
def test_an_outline_that_makes_no_plate_is_refused(keys, parameter, cause):
    with pytest.raises(GeometryError, match=cause) as refusal:
        Extruded(**{"points": SQUARE, "thickness": 1} | keys)
    assert refusal.value.parameter == parameter


@pytest.mark.parametrize(
    "points",
    [
        [(-1, 0), (5, 0), (5, 5)],
        [(0, 0), (5, -5), (5, 5)],
        changed([(1, 0), (9, 0), (9, 9), (1, 9)], 4, arc_radius=5),
    ],
)
def test_an_outline_may_not_cross_or_graze_its_axis(points):
    with pytest.raises(GeometryError, match="crosses or grazes the axis"):
        Revolved(points=points)


def test_points_take_units_and_are_stored_whole(tmp_path):
    case = fea.load_case("c-frame", {"part.points.3": ["7.874 in", "-5 cm"]})
    assert case.part.points[2].at == pytest.approx((200, -50), abs=1e-3)
    assert case_from_tables(case_tables(case), tmp_path) == case
    assert Revolved(points=[("1 in", 0), {"at": (30, 0), "side": "rim"}, Vertex(at=(30, "1 cm"))]).points[
        0
    ].at == (25.4, 0)


def test_a_thick_sphere_meets_lame(state):
    shell = [
        Vertex(at=(0, -20), through=(20, 0), side="outside"),
        (0, 20),
        Vertex(at=(0, 10), through=(10, 0), side="inside"),
        (0, -10),
    ]
    load = {"type": "pressure", "on": "inside", "value": 70}
    case = state(
        Revolved(points=shell), loads=[load], study={"model": "axisymmetric"}, hoop=("stress_tt", "inside")
    )
    assert fea.run(case).quantities["hoop"].value == pytest.approx(
        70 * (2 * 1e3 + 8e3) / (2 * 7e3), rel=0.005
    )
