from dataclasses import dataclass

import pytest

import fea
from geometries import Part, Shape


@dataclass(frozen=True, kw_only=True)
class SplitHole(Part):
    """A bar 50 wide with a hole of 10 in two halves, which meet at the peaks, as many CAD systems draw it."""

    def build(self):
        import gmsh

        from geometries.shaft_features.outline import Segment
        from geometries.shaft_features.sweep import Prism, X, Y, Z

        occ = gmsh.model.occ
        halves = [Segment(5j * side, -5j * side, (), 0j, 5 * side) for side in (1, -1)]
        blank = occ.addBox(-100, -25, 0, 200, 50, 5)
        (solid,), _ = occ.cut([(3, blank)], [(3, Prism(halves, -Z, X, Y, 7).add())])
        occ.synchronize()
        at = {face: occ.getCenterOfMass(2, face)[0] for _, face in gmsh.model.getEntities(2)}
        faces = {
            "left": [face for face in at if at[face] < -99],
            "right": [face for face in at if at[face] > 99],
            "hole": [face for face in at if 1 < abs(at[face]) < 5],
        }
        assert len(faces["hole"]) == 2
        return Shape({"bar": [solid[1]]}, faces)


SplitHole.__module__ = "fea.tests"


@pytest.mark.parametrize("tolerance", ["0.5 %", "0.05 %"])
def test_a_peak_on_a_seam_is_within_its_band(state, tolerance):
    case = state(
        SplitHole(),
        [{"type": "remote", "on": "left", "hold": ["x", "y", "rz"]}],
        [{"type": "pressure", "on": "right", "value": -100}],
        study={"model": "plane_stress", "tolerance": tolerance},
        peak=("principal_1", "hole"),
    )
    peak = fea.run(case).quantities["peak"]
    assert abs(peak.value - 315.256) <= peak.error  # NGSolve at order 7
