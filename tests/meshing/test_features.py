"""No small feature sets a size without bound, and none that raises a stress is passed over."""

import math
from contextlib import closing

import pytest
from pytest import approx

import fea
from fea.convergence.first_mesh import first_sizing
from fea.importers.opening import open_source
from fea.meshing.quality import VALID, jacobian_ratios
from fea.meshing.surface import enclosed_volume
from fea.study.planning import with_usual_quantities
from fea.verify.problems import lame

ENDS = {"held": {"plane": {"z": 0}}, "pulled": {"plane": {"z": 100}}}


def drill_point(occ):
    return [occ.addCylinder(15, 20, 50, 0, -8, 0, 3), occ.addCone(15, 12, 50, 0, -1.8, 0, 3, 0)]


def centre_punch(occ):
    return [occ.addCone(15, 20, 50, 0, -2, 0, 1.5, 0)]


def ball_end(occ):
    return [occ.addCylinder(15, 20, 50, 0, -8, 0, 3), occ.addSphere(15, 12, 50, 3)]


def sliver_step(occ):
    return [occ.addBox(0, 19.999, 60, 30, 1, 50)]


def engraving(occ):
    return [occ.addBox(3 + 2 * row, 19.9, 30 + 3 * n, 0.3, 1, 2) for n in range(8) for row in range(4)]


@pytest.mark.parametrize("cuts", [drill_point, centre_punch, ball_end, sliver_step, engraving])
def test_a_first_mesh_stays_small(cad, save, case_of, cuts):
    occ = cad.model.occ
    occ.cut([(3, occ.addBox(0, 0, 0, 30, 20, 100))], [(3, tool) for tool in cuts(occ)])
    case = case_of(save(), regions=ENDS, quantities=[])
    with closing(open_source(case)) as source:
        mesh = source.mesh(first_sizing(with_usual_quantities(case, source.geometry), source), "solid")
        assert enclosed_volume(mesh) == approx(source.geometry.volumes[0], rel=2e-4)
    assert jacobian_ratios(mesh).min() >= VALID
    assert mesh.points.size < (150_000 if cuts is engraving else 25_000)


@pytest.mark.parametrize("first_size", [None, 400])
def test_a_tiny_hole_in_a_large_sheet_has_its_whole_peak(cad, save, case_of, first_size):
    occ = cad.model.occ
    oval = occ.extrude([(2, occ.addDisk(700, 500, 0, 0.012, 0.01))], 0, 0, 5)[1]
    occ.cut(
        [(3, occ.addBox(-2000, -2000, 0, 4000, 4000, 5))], [oval, (3, occ.addCylinder(0, 0, 0, 0, 0, 5, 5))]
    )
    case = case_of(
        save(),
        regions={"pulled": {"near": [[0, 2000, 2], [0, -2000, 2]]}},
        supports=[],
        quantities=[{"name": "peak", "field": "von_mises", "on": "body_1"}],
        study={"model": "plane_stress", "first_size": first_size},
    )
    peak = fea.run(case).quantities["peak"]
    assert abs(peak.value - 100 * (1 + 2 * 1.2)) <= peak.error  # Inglis


def test_a_fillet_that_starts_coarse_is_found_when_it_governs(cad, save, case_of):
    """A round groove has Kt = 3.065 (Ling 1947), and the round cavity beside it about 2."""
    occ = cad.model.occ
    groove = occ.addCylinder(0, 30, 30, 12, 0, 0, 0.15)
    quarters = occ.fragment([(3, groove)], [(3, occ.addBox(0, 20, 30, 12, 20, 5))])[1][0]
    occ.remove([entity for entity in occ.getEntities(3) if entity not in quarters], recursive=True)
    occ.cut([(3, occ.addBox(0, 0, 0, 12, 30, 100))], [*quarters, (3, occ.addSphere(6, 15, 70, 1.5))])
    result = fea.run(case_of(save(), regions=ENDS, quantities=[], study={"tolerance": "3 %"}))
    peak = result.quantities["governing_stress"]
    assert math.dist(peak.location[1:], (29.85, 30)) < 0.05
    assert abs(peak.value - 306.5) <= peak.error + 1  # the groove is 0.5 % of the section


def test_a_search_of_the_whole_body_does_not_coarsen_a_named_face():
    case, counts = lame.cylinder("solid").case, []
    for regions in (["inner"], ["inner", "ring"]):
        quantities = tuple(fea.Quantity(name=on, field="von_mises", on=on) for on in regions)
        with closing(open_source(case)) as source:
            mesh = source.mesh(
                first_sizing(case.model_copy(update={"quantities": quantities}), source), "solid"
            )
        counts.append(len(mesh.facets_of(mesh.select(["inner"]))))
    assert counts[1] >= counts[0]
