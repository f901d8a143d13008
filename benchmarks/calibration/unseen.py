"""Seeded solids of other kinds than the band's priors were fitted to. None has a closed form."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from calibration.draws import Random, any_material, between, one_of

from fea.case.schema import Case
from fea.verify.problems.solids import difference, faces_at, kernel, tube
from geometries import Length, Part, Shape

_HELD = {"type": "fixed", "on": "root"}


def _asked(**quantities: tuple) -> list[dict]:
    """Each is a field, a region or a point, and perhaps a table of further keys."""
    return [
        {"name": name, "field": field, "on" if isinstance(place, str) else "at": place, **dict(*more)}
        for name, (field, place, *more) in quantities.items()
    ]


def notched_shaft(random: Random) -> Case:
    """An overhung shaft, solid or bored, with three shoulders, a groove and a cross hole or a keyway."""
    d = between(random, 15, 120)
    diameters = [1.55 * d, 1.35 * d, between(random, 1.12, 1.22) * d, d]
    steps = [{"diameter": diameter, "length": 1.2 * d} for diameter in diameters]
    for step in steps[1:]:
        step["fillet_radius"] = d * between(random, 0.025, 0.06)
    radius = d * between(random, 0.025, 0.05)
    part = {
        "type": "shaft",
        "step": steps,
        "bore_diameter": one_of(random, 0, 0.45 * d),
        "groove": [{"z": 3 * d, "radius": radius, "depth": radius * between(random, 1.05, 1.6)}],
    }
    if random.random() < 0.5:
        part["hole"], fifth = [{"z": 1.85 * d, "diameter": d * between(random, 0.12, 0.25)}], "hole_1"
    else:
        size = {"width": 0.35 * d, "depth": 0.14 * d, "fillet_radius": 0.035 * d}
        part["keyway"], fifth = [{"start": 1.5 * d, "length": 0.7 * d, **size}], "keyway_1_fillet"
    notches = ("shoulder_1", "shoulder_2", "shoulder_3", "groove_1", fifth)
    field = one_of(random, "von_mises", "principal_1")
    return Case(
        part=part,
        materials=(any_material(random),),
        support={"type": "fixed", "on": "end_a"},
        load=[
            {"type": "force", "on": "end_b", "value": [0, 4 * d * d, d * d * between(random, 1, 20)]},
            {"type": "torque", "on": "end_b", "value": f"{d**3 * between(random, 1, 12)} N*mm"},
        ],
        quantity=_asked(**{name: (field, name) for name in notches}, sag=("displacement", "end_b")),
    )


@dataclass(frozen=True, kw_only=True)
class Attachment(Part):
    """A plate along x with its top at z = 0, and a rib or a tube that is fillet welded all round on it."""

    thickness: Length
    leg: Length
    reach: Length
    """Half the rib's length, or the tube's radius."""
    is_tube: bool

    def build(self) -> Shape:
        occ, t, leg, a = kernel(), self.thickness, self.leg, self.reach
        b = a if self.is_tube else t / 2
        far, side = a + leg + 4 * t, b + leg + 2 * t
        plate = occ.addBox(-far, -side, -t, 2 * far, 2 * side, t)
        if self.is_tube:
            weld = occ.addCone(0, 0, 0, 0, 0, leg, a + leg, a)
            added = occ.cut([(3, weld), (3, tube(0, a, 4 * t))], [(3, tube(0, a - 0.6 * t, 4 * t))])[0]
        else:
            loops = []
            for x, y, z in ((a + leg, b + leg, 0), (a, b, leg)):
                points = [occ.addPoint(i * x, j * y, z) for i, j in ((1, 1), (-1, 1), (-1, -1), (1, -1))]
                loops.append(occ.addWire([occ.addLine(points[n - 1], points[n]) for n in range(4)]))
            rib = occ.addBox(-a, -b, 0, 2 * a, 2 * b, 4 * t)
            added = [*occ.addThruSections(loops, makeRuled=True), (3, rib)]
        body = occ.fuse([(3, plate)], added)[0][0][1]
        places = {
            "root": (-far, 0, -t / 2),
            "tip": (far, 0, -t / 2),
            "top": (far - t, 0, 0),
            "weld": (a + leg / 2, 0.01 * t, leg / 2),
        }
        return Shape({"body": [body]}, {name: faces_at(body, place) for name, place in places.items()})


def weldment(random: Random) -> Case:
    t, is_tube = between(random, 5, 30), bool(random.random() < 0.5)
    leg, reach = t * between(random, 0.5, 1), t * between(random, 1.5, 4)
    force = [t * t * between(random, 200, 900), 0, -t * t * between(random, 1, 15)]
    return Case(
        part=Attachment(thickness=t, leg=leg, reach=reach, is_tube=is_tube),
        materials=(any_material(random),),
        region={"toe": {"between": ["top", "weld"]}},
        support=_HELD,
        load={"type": "force", "on": "tip", "value": force},
        quantity=_asked(
            hot_spot=("hot_spot_stress", "toe", {"thickness": t}),
            bending=("membrane_bending_stress", (reach + leg + t / 2, 0, 0), {"direction": (1, 0, 0)}),
            underside=("von_mises", (reach + leg, 0, -t)),
            governing=("von_mises", "body", {"clearance": "auto"}),
            sag=("displacement", "tip"),
        ),
    )


@dataclass(frozen=True, kw_only=True)
class Bush(Part):
    """A plate along x, from z = 0 up, with a bored bush bonded into its middle."""

    radius: Length
    bore: Length
    thickness: Length

    def build(self) -> Shape:
        occ, r, t = kernel(), self.radius, self.thickness
        holed = difference(3, occ.addBox(-4 * r, -2 * r, 0, 8 * r, 4 * r, t), tube(0, r, t))
        ((_, plate),), ((_, bush),) = occ.fragment([(3, holed)], [(3, tube(self.bore, r, t))])[1]
        ends = {name: faces_at(plate, (x, 0, t / 2)) for name, x in (("root", -4 * r), ("tip", 4 * r))}
        return Shape({"plate": [plate], "bush": [bush]}, ends | {"bore": faces_at(bush, (0, 0, t / 2))})


def bond(random: Random) -> Case:
    """A bush of metal, or of a polymer that is nearly incompressible, in a plate that is pulled or heated."""
    r = between(random, 5, 60)
    t, is_polymer = r * between(random, 0.5, 1.5), random.random() < 0.5
    bush = {
        "youngs_modulus": between(random, 500, 4000) if is_polymer else between(random, 7e4, 6e5),
        "poisson_ratio": between(random, 0.42, 0.49) if is_polymer else between(random, 0.2, 0.35),
        "thermal_expansion": "90e-6 1/K" if is_polymer else "19e-6 1/K",
    }
    steel = {"youngs_modulus": 2.1e5, "poisson_ratio": 0.3, "thermal_expansion": "12e-6 1/K"}
    loads = [{"type": "force", "on": "tip", "value": [200 * r * t, 0, -r * t * between(random, 0.1, 3)]}]
    loads += [{"type": "temperature", "value": "80 °C"}] if random.random() < 0.5 else []
    return Case(
        part=Bush(radius=r, bore=r * between(random, 0.3, 0.7), thickness=t),
        material=[steel | {"on": "plate"}, bush | {"on": "bush"}],
        support=_HELD,
        load=loads,
        quantity=_asked(
            bore=("von_mises", "bore"),
            plate_side=("von_mises", (0, r, t / 2), {"on": "plate"}),
            bush_side=("von_mises", (r, 0, t / 2), {"on": "bush"}),
            surface=("von_mises", (0, 1.4 * r, t)),
            sag=("displacement", "tip"),
        ),
    )


@dataclass(frozen=True, kw_only=True)
class Angle(Part):
    """Sheet that is bent about the z axis, with a foot along −x and a leg along −y that has a hole."""

    thickness: Length
    radius: Length
    reach: Length
    hole: Length

    def build(self) -> Shape:
        occ, t, r, reach = kernel(), self.thickness, self.radius, self.reach
        outer, inner = (occ.addCylinder(0, 0, 0, 0, 0, reach, x, angle=math.pi / 2) for x in (r + t, r))
        foot = occ.addBox(-reach / 2, r, 0, reach / 2, t, reach)
        leg = occ.addBox(r, -reach, 0, t, reach, reach)
        leg = difference(3, leg, occ.addCylinder(r - t, -reach / 3, reach / 2, 3 * t, 0, 0, self.hole))
        body = occ.fuse([(3, difference(3, outer, inner))], [(3, foot), (3, leg)])[0][0][1]
        places = {
            "root": (-reach / 2, r + t / 2, reach / 2),
            "tip": (r + t / 2, -reach, reach / 2),
            "bend": (r / 2**0.5, r / 2**0.5, reach / 2),
            "hole": (r + t / 2, -reach / 3, reach / 2 + self.hole),
        }
        return Shape({"body": [body]}, {name: faces_at(body, place) for name, place in places.items()})


def thin_wall(random: Random) -> Case:
    """A sheet metal angle that is 25 to 120 thicknesses wide, bent, or bent and twisted."""
    t = between(random, 0.5, 5)
    reach, r = t * between(random, 25, 120), t * between(random, 1, 4)
    force = [5 * t * t, 0, one_of(random, 0, 5) * t * t]
    return Case(
        part=Angle(thickness=t, radius=r, reach=reach, hole=reach * between(random, 0.05, 0.12)),
        materials=(any_material(random),),
        support=_HELD,
        load={"type": "force", "on": "tip", "value": force},
        quantity=_asked(
            bend=("von_mises", "bend"),
            hole=("von_mises", "hole"),
            foot=("von_mises", (-reach / 4, r + t, reach / 3)),
            sag=("displacement", "tip"),
        ),
    )


@dataclass(frozen=True, kw_only=True)
class Bracket(Part):
    """A plate in z ≥ 0 that stands out along x, with a bored boss at its far end and a rib up to that."""

    thickness: Length
    reach: Length
    boss: Length

    def build(self) -> Shape:
        occ, t, reach, r = kernel(), self.thickness, self.reach, self.boss
        plate = occ.addBox(-reach, -1.5 * r, 0, reach + 1.5 * r, 3 * r, t)
        rib = occ.addBox(-reach, -t / 2, 0, reach, t, 2.5 * t)
        body = occ.fuse([(3, plate)], [(3, rib), (3, tube(0, r, 3.5 * t))])[0][0][1]
        body = difference(3, body, tube(0, 0.55 * r, 3.5 * t))
        places = {"root": (-reach, 0, t / 2), "bore": (0.55 * r, 0, t)}
        return Shape({"body": [body]}, {name: faces_at(body, place) for name, place in places.items()})


def ribbed_bracket(random: Random) -> Case:
    """Its joints are welded right through, and left sharp."""
    t = between(random, 4, 25)
    r, reach = t * between(random, 1.5, 3), t * between(random, 8, 16)
    force = [t * t * between(random, 10, 200), one_of(random, 0, 5) * t * t, -t * t * between(random, 1, 8)]
    return Case(
        part=Bracket(thickness=t, reach=reach, boss=r),
        materials=(any_material(random),),
        support=_HELD,
        load={"type": "force", "on": "bore", "value": force},
        quantity=_asked(
            rib_top=("von_mises", (-0.6 * reach, 0, 2.5 * t)),
            underside=("von_mises", (-r, 0, 0)),
            governing=("von_mises", "body", {"clearance": "auto"}),
            structural=("structural_stress", "body"),
            sag=("displacement", "bore"),
        ),
    )


FAMILIES: tuple[Callable[[Random], Case], ...] = (notched_shaft, weldment, bond, thin_wall, ribbed_bracket)
