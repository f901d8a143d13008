"""Hot-spot and linearised stresses against statics and Lamé."""

import math
from dataclasses import dataclass

import pytest
from pytest import approx

import fea
from fea.errors import InputError
from geometries import Part, Shape
from geometries.tubular_shaft import TubularShaft

LENGTH, THICK, WIDTH, STEM, STEM_THICK, TOE = 200.0, 10.0, 20.0, 50.0, 8.0, 104.0
PULL, SHEAR = 6000.0, 300.0


@dataclass(frozen=True, kw_only=True)
class Tee(Part):
    """A plate along x with its top at y = 0, and a stem welded on that ends at x = TOE."""

    def build(self):
        import gmsh

        occ = gmsh.model.occ
        plate = occ.addBox(0, -THICK, 0, LENGTH, THICK, WIDTH)
        stem = occ.addBox(TOE - STEM_THICK, 0, 0, STEM_THICK, STEM, WIDTH)
        ((_, tee),), _ = occ.fuse([(3, plate)], [(3, stem)])
        occ.synchronize()

        def faces(axis, level, beyond=-1):
            centres = {tag: occ.getCenterOfMass(2, tag) for _, tag in gmsh.model.getEntities(2)}
            return [tag for tag, at in centres.items() if abs(at[axis] - level) < 1e-6 and at[0] > beyond]

        named = {
            "root": faces(0, 0),
            "tip": faces(0, LENGTH),
            "top": faces(1, 0, TOE),
            "flank": faces(0, TOE),
        }
        return Shape({"tee": [tee]}, named | {"cap": faces(1, STEM)})


def tee(model, *quantities, on="tip", force=(PULL, -SHEAR, 0), tolerance=0.01):
    """With no lateral contraction the solid is a plane problem too."""
    case = fea.Case(
        part=Tee(),
        regions={"toe": {"between": ["top", "flank"]}},
        materials=[fea.Material(youngs_modulus=210e3, poisson_ratio=0.0 if model == "solid" else 0.3)],
        supports=[fea.Support(type="fixed", on="root")],
        loads=[fea.Load(type="force", on=on, value=force)],
        quantities=[fea.Quantity(name=str(n), **keys) for n, keys in enumerate(quantities)],
        study=fea.Study(model=model, tolerance=tolerance),
    )
    return list(fea.run(case).quantities.values())


def beam(x):
    """Membrane and bending stress in the plate's top."""
    return PULL / (WIDTH * THICK), 6 * SHEAR * (LENGTH - x) / (WIDTH * THICK**2)


def holds(result, exact):
    return result.status == "converged" and abs(result.value - exact) <= result.error + 1e-4 * abs(exact)


@pytest.mark.parametrize("model", ["plane_stress", pytest.param("solid", marks=pytest.mark.heavy)])
def test_a_tee_in_tension_and_bending(model):
    along, toe, clear = {"direction": (1, 0, 0)}, (TOE, 0, WIDTH / 2), (150, 0, WIDTH / 2)
    plain, membrane, bent, under, at_toe, *hot = tee(
        model,
        {"field": "hot_spot_stress", "at": clear, "thickness": THICK, **along},
        {"field": "membrane_stress", "at": clear},
        {"field": "membrane_bending_stress", "at": clear, **along},
        {"field": "membrane_bending_stress", "at": (150, -THICK, WIDTH / 2), **along},
        {"field": "membrane_bending_stress", "at": toe, **along},
        {"field": "hot_spot_stress", "at": toe},
        {"field": "hot_spot_stress", "on": "toe"},
        {"field": "hot_spot_stress", "on": "top", "take": "mean"},
        tolerance=0.02,
    )
    assert holds(plain, sum(beam(150)))
    assert holds(membrane, math.hypot(beam(150)[0], math.sqrt(3) * SHEAR / (WIDTH * THICK)))
    assert holds(bent, sum(beam(150)))
    assert holds(under, beam(150)[0] - beam(150)[1])
    # Statics fixes the force and the moment in the toe's section, singular though its stress is.
    assert holds(at_toe, sum(beam(TOE)))
    for result in hot:
        # The method leaves a little of the notch at 0.4 t.
        assert result.status == "converged"
        assert result.value == approx(sum(beam(TOE)), rel=0.03)
    assert "t = 10 mm" in hot[0].note
    assert hot[1].location[:2] == approx((TOE, 0), abs=1e-6)


def test_the_loaded_plate_is_found_with_its_own_thickness():
    near, far, hot, bent = tee(
        "plane_strain",
        *({"field": "stress_yy", "at": (TOE, share * STEM_THICK, 0)} for share in (0.4, 1.0)),
        {"field": "hot_spot_stress", "on": "toe"},
        {"field": "membrane_bending_stress", "on": "flank", "direction": (0, 1, 0)},
        on="cap",
        force=(-SHEAR, 0, 0),
        tolerance=0.02,
    )
    exact = 6 * SHEAR * STEM / (WIDTH * STEM_THICK**2)
    assert holds(bent, exact)
    assert hot.value == approx(1.67 * near.value - 0.67 * far.value, abs=hot.error)
    assert hot.value == approx(exact, rel=0.06)
    assert "[0, 1, 0]" in hot.note
    assert "t = 8 mm" in hot.note


@pytest.mark.parametrize(
    "model", ["plane_strain", "axisymmetric", pytest.param("solid", marks=pytest.mark.heavy)]
)
def test_a_thick_cylinder(model):
    a, b, p = 20.0, 40.0, 100.0
    inner, outer = (0.6 * a, 0.8 * a, 10), (0.6 * b, 0.8 * b, 10)
    hoop = {"direction": (-0.8, 0.6, 0)}
    asked = [
        fea.Quantity(name="membrane", field="membrane_stress", at=inner, **hoop),
        fea.Quantity(name="inner", field="membrane_bending_stress", at=inner, **hoop),
        fea.Quantity(name="outer", field="membrane_bending_stress", at=outer, **hoop),
    ]
    if model != "axisymmetric":
        asked.append(fea.Quantity(name="round", field="hot_spot_stress", at=outer, thickness=10, **hoop))
    case = fea.Case(
        part=TubularShaft(inner_diameter=2 * a, outer_diameter=2 * b, length=20),
        materials=[fea.Material(name="steel")],
        supports=[fea.Support(type="remote", on="outer", hold=["x", "y", "z", "rx", "ry", "rz"])],
        loads=[fea.Load(type="pressure", on="inner", value=p)],
        quantities=asked,
        study=fea.Study(model=model),
    )
    found = fea.run(case).quantities
    even, t = p * a**2 / (b**2 - a**2), b - a
    bending = 6 / t**2 * even * b**2 * ((a + b) / 2 * (1 / a - 1 / b) - math.log(b / a))
    assert holds(found["membrane"], p * a / t)
    assert holds(found["inner"], p * a / t + bending)
    assert holds(found["outer"], p * a / t - bending)
    assert model == "axisymmetric" or holds(found["round"], 2 * even)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"field": "hot_spot_stress", "at": (150, 0, 0)}, "on no sharp inner corner"),
        ({"field": "hot_spot_stress", "at": (150, 0, 0), "direction": (0, 1, 0)}, "does not run along"),
        ({"field": "hot_spot_stress", "at": (TOE, 0, 0), "direction": (-1, 0, 0)}, "does not run on"),
        ({"field": "hot_spot_stress", "on": "cap"}, "no weld toe"),
        ({"field": "membrane_stress", "at": (150, 0, 0), "thickness": 20}, "thinner than that"),
        ({"field": "membrane_stress", "at": (150, 30, 0)}, "outside the part"),
    ],
)
def test_a_place_that_cannot_be_read_is_refused(keys, message):
    with pytest.raises(InputError, match=message):
        tee("plane_stress", keys)
