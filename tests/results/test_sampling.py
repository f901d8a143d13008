"""A result from Python: its fields at points and on lines, as a mesh, and as tables."""

import math
import re
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import fea

STORED = Path(__file__).parents[1] / "compatibility" / "data"
TORQUE, POLAR = 1e6, math.pi / 32 * (40**4 - 20**4)


@pytest.fixture(scope="module")
def twisted(state):
    """A tube in torsion, solved on one sector of coarse, curved elements."""
    part = fea.TubularShaft(outer_diameter=40, inner_diameter=20, length=120)
    loads = [{"type": "torque", "on": "end_b", "value": "1 kN*m"}]

    def run(model):
        supports = [{"type": "fixed", "on": "end_a"}]
        return fea.run(state(part, supports, loads, study={"model": model}, shear=("max_shear", [20, 0, 60])))

    return {model: run(model) for model in ("solid", "axisymmetric", "section")}


@pytest.mark.parametrize("model", ["solid", "axisymmetric", "section"])
@pytest.mark.parametrize(("radius", "angle"), [(20, 0.3), (20, 4.0), (10, 2.2), (14.3, 5.5)])
def test_a_probe_gives_the_closed_form_all_round_a_curved_part(twisted, model, radius, angle):
    c, s = math.cos(angle), math.sin(angle)
    point, shear = (radius * c, radius * s, 60), TORQUE * radius / POLAR
    probe = twisted[model].probe
    assert type(probe(point)) is float
    assert (probe(point, "stress_tz"), probe(point, "Von Mises")) == approx(
        (shear, 3**0.5 * shear), rel=0.015
    )
    assert (probe(point, "stress_xz"), probe(point, "stress_yz")) == approx(
        (-s * shear, c * shear), abs=0.02 * shear
    )
    if model != "section":
        turn = TORQUE * 60 / (210e3 / 2.6 * POLAR)
        assert probe(point, "displacement_x") == approx(-s * radius * turn, rel=0.005)


@pytest.mark.parametrize("model", ["solid", "axisymmetric"])
@pytest.mark.parametrize(("point", "distance"), [((0, 23, 60), 3), ((0, 0, 60), 10), ((23, 0, 124), 5)])
def test_a_point_outside_is_told_how_far(twisted, model, point, distance):
    with pytest.raises(fea.InputError, match="mm outside the part") as refusal:
        twisted[model].probe(point)
    # The distance is that to the facets, which sag between their nodes.
    assert float(re.search(r"is (\S+) mm", str(refusal.value))[1]) == approx(distance, abs=0.02)


def test_a_line_has_no_values_across_a_bore(twisted):
    x = np.linspace(-20, 20, 22)
    shear = twisted["solid"].along((-20, 0, 60), ("2 cm", 0, "0.06 m"), "max_shear", count=22)
    assert (np.isnan(shear) == (abs(x) < 10)).all()
    assert shear[abs(x) > 10] == approx(TORQUE * abs(x[abs(x) > 10]) / POLAR, rel=0.015)
    with pytest.raises(fea.InputError, match="1 mm outside"):
        twisted["solid"].along((15, 0, 60), (21, 0, 60))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"point": (15, 0)}, "point: needs 3 values"),
        ({"point": (15, 0, math.nan)}, "finite"),
        ({"field": "von_misses"}, "Did you mean 'von_mises'"),
        ({"field": "temperature"}, "no field 'temperature'"),
        ({"body": "hub"}, "no body 'hub'"),
    ],
)
def test_a_bad_probe_is_refused(twisted, arguments, words):
    with pytest.raises(fea.InputError, match=words):
        twisted["solid"].probe(**{"point": (15, 0, 60), **arguments})


def test_a_plane_model_is_read_through_its_depth_and_on_either_side_of_a_joint():
    fit = fea.run("press-fit")
    pressure = 210e3 * 0.025 / 25 * (1 - (50 / 90) ** 2) / 2
    hoop = pressure * (90**2 + 50**2) / (90**2 - 50**2)
    sides = [fit.probe((0, -25, 5), "stress_tt", body=body) for body in ("shaft", "hub", None)]
    assert sides == approx([-pressure, hoop, hoop], rel=0.01)
    assert fit.probe((0, -25, 5), "contact_pressure") == approx(pressure, rel=0.01)
    with pytest.raises(fea.InputError, match="is 2 mm outside"):
        fit.probe((0, -25, 62))


def test_a_stress_beside_a_singular_edge_comes_with_a_warning(record, field, tube):
    result = fea.Result(record, field)
    with pytest.warns(RuntimeWarning, match="singular"):
        result.probe((tube.outer, 0, 0))


@pytest.mark.parametrize("name", ["solid", "contact"])
def test_a_result_of_format_1_is_read_and_turned_into_a_mesh_and_tables(name):
    result = fea.load_result(STORED / name)
    grid, node = result.to_pyvista(), int(np.argmin(result.field.singular))
    assert (grid.n_points, grid.n_cells) == (result.record.mesh.nodes, result.record.mesh.cells)
    assert {"von_mises", "stress_tz", "principal_3", "displacement_z", "singular"} <= set(grid.point_data)
    body = result.field.bodies[grid.cell_data["body"][(result.field.cells == node).any(axis=1)][0]]
    for field in ("von_mises", "stress_rr", "displacement_y"):
        assert result.probe(grid.points[node], field, body=body) == approx(
            grid[field][node], rel=1e-6, abs=1e-9
        )
    grid["stress"][:] = 0
    assert result.field.stress.any()
    table, history = result.to_dataframe(), result.to_dataframe(history=True)
    for quantity, found in result.quantities.items():
        assert (table.status[quantity], table.unit[quantity]) == (found.status, found.unit)
        assert history[history.quantity == quantity].value.tolist() == [step.value for step in found.history]


def test_the_mesh_has_the_curved_parts_volume(twisted):
    for grid in (twisted["solid"].to_pyvista(), twisted["axisymmetric"].to_pyvista(whole=True)):
        grid.clear_data()  # or each array is interpolated onto all the new points
        assert grid.tessellate(max_n_subdivide=1).volume == approx(math.pi * 300 * 120, rel=0.02)


def test_a_notebook_shows_the_summary_with_the_users_text_as_text(record, field):
    page = fea.Result(record, field)._repr_html_()
    assert "It holds" in page and "100.1 ± 0.5 MPa" in page
    assert "<script" not in page
