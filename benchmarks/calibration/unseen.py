"""Seeded solids of other kinds than the band's priors were fitted to. None has a closed form.

The weight of a singular edge was measured on other seeds of the cruciforms, lap joints and trunnions.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

from calibration.draws import Random, any_material, between, one_of

from fea.case.schema import Case
from fea.verify.problems.solids import difference, faces_at, kernel
from geometries import Length, Part, Shape

_HELD = {"type": "fixed", "on": "root"}
_STEEL = {"youngs_modulus": 2.1e5, "poisson_ratio": 0.3, "thermal_expansion": "12e-6 1/K"}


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
class Cruciform(Part):
    """A plate along x, with a cross plate that is fillet welded on each of its faces."""

    thickness: Length
    leg: Length
    width: Length

    def build(self) -> Shape:
        occ, t, leg, width = kernel(), self.thickness, self.leg, self.width
        toe, far = t / 2 + leg, leg + 5 * t
        quarter = [(far, t / 2), (toe, t / 2), (t / 2, toe), (t / 2, toe + t)]
        half = [*quarter, *((-x, z) for x, z in quarter[::-1])]
        points = [occ.addPoint(x, 0, z) for x, z in (*half, *((-x, -z) for x, z in half))]
        outline = occ.addCurveLoop([occ.addLine(points[n - 1], points[n]) for n in range(len(points))])
        body = occ.extrude([(2, occ.addPlaneSurface([outline]))], 0, width, 0)[1][1]
        places = {
            "root": (-far, width / 2, 0),
            "tip": (far, width / 2, 0),
            "top": (far - t, width / 2, t / 2),
            "weld": (toe - leg / 2, width / 2, t / 2 + leg / 2),
        }
        return Shape({"body": [body]}, {name: faces_at(body, place) for name, place in places.items()})


def cruciform(random: Random) -> Case:
    """Pulled and bent, and perhaps bent sideways too."""
    t = between(random, 5, 30)
    leg, width = t * between(random, 0.5, 1), t * between(random, 2, 5)
    force = [
        width * t * between(random, 40, 120),
        one_of(random, 0, 4) * t * t,
        -width * t * between(random, 0.5, 4),
    ]
    return Case(
        part=Cruciform(thickness=t, leg=leg, width=width),
        materials=(any_material(random),),
        region={"toe": {"between": ["top", "weld"]}},
        support=_HELD,
        load={"type": "force", "on": "tip", "value": force},
        quantity=_asked(
            hot_spot=("hot_spot_stress", "toe", {"thickness": t}),
            beside_toe=("von_mises", (leg + t, width / 2, t / 2)),
            below_toe=("von_mises", (leg + t / 2, 0, 0)),
            governing=("von_mises", "body", {"clearance": "auto"}),
            sag=("displacement", "tip"),
        ),
    )


@dataclass(frozen=True, kw_only=True)
class Lap(Part):
    """Two strips along x that are bonded where they overlap. The upper one has a hole beyond the lap."""

    thickness: Length
    overlap: Length
    width: Length

    def build(self) -> Shape:
        occ, t, a, width = kernel(), self.thickness, self.overlap / 2, self.width
        far = a + 2 * width
        hole = occ.addCylinder(a + width, width / 2, 0, 0, 0, t, width / 6)
        strips = occ.addBox(-far, 0, -t, far + a, width, t), occ.addBox(-a, 0, 0, far + a, width, t)
        holed = difference(3, strips[1], hole)
        ((_, lower),), ((_, upper),) = occ.fragment([(3, strips[0])], [(3, holed)])[1]
        regions = {
            "root": faces_at(lower, (-far, width / 2, -t / 2)),
            "tip": faces_at(upper, (far, width / 2, t / 2)),
            "hole": faces_at(upper, (a + width, width / 3, t / 2)),
        }
        return Shape({"lower": [lower], "upper": [upper]}, regions)


def lap_joint(random: Random) -> Case:
    """Steel under another metal, or under a polymer that is nearly incompressible, pulled or heated too."""
    t, is_polymer = between(random, 2, 20), random.random() < 0.5
    overlap, width = t * between(random, 3, 8), t * between(random, 3, 6)
    upper = {
        "youngs_modulus": between(random, 1000, 4000) if is_polymer else between(random, 7e4, 6e5),
        "poisson_ratio": between(random, 0.42, 0.49) if is_polymer else between(random, 0.2, 0.35),
        "thermal_expansion": "90e-6 1/K" if is_polymer else "19e-6 1/K",
    }
    loads = [
        {"type": "force", "on": "tip", "value": [10 * width * t, 0, width * t * between(random, 0.02, 0.3)]}
    ]
    loads += [{"type": "temperature", "value": "80 °C"}] if random.random() < 0.5 else []
    return Case(
        part=Lap(thickness=t, overlap=overlap, width=width),
        material=[_STEEL | {"on": "lower"}, upper | {"on": "upper"}],
        support=_HELD,
        load=loads,
        quantity=_asked(
            hole=("von_mises", "hole"),
            below_end=("von_mises", (-overlap / 2, width / 2, -t)),
            above_end=("von_mises", (overlap / 2, width / 2, t)),
            middle=("von_mises", (0, width / 2, 0), {"on": "lower"}),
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
class Trunnion(Part):
    """A channel along x, with a pipe stub that stands along z on its web."""

    thickness: Length
    width: Length
    diameter: Length

    def build(self) -> Shape:
        occ, t, w, r = kernel(), self.thickness, self.width, self.diameter / 2
        channel = occ.addBox(-w, -w / 2, -w / 3, 2 * w, w, w / 3)
        channel = difference(3, channel, occ.addBox(-w, t - w / 2, -w / 3, 2 * w, w - 2 * t, w / 3 - t))
        body = occ.fuse([(3, channel)], [(3, occ.addCylinder(0, 0, 0, 0, 0, 2 * r, r))])[0][0][1]
        body = difference(3, body, occ.addCylinder(0, 0, -2 * t, 0, 0, 2 * (r + t), r - t))
        ends = [face for x in (-w, w) for face in faces_at(body, (x, 0, -t / 2))]
        return Shape({"body": [body]}, {"root": ends, "tip": faces_at(body, (r - t / 2, 0, 2 * r))})


def trunnion(random: Random) -> Case:
    """The stub is welded right through, and its joint is left sharp."""
    t = between(random, 3, 16)
    width = t * between(random, 8, 14)
    diameter = width * between(random, 0.4, 0.6)
    force = [t * t * between(random, 10, 60), one_of(random, 0, 20) * t * t, t * t * between(random, 5, 80)]
    return Case(
        part=Trunnion(thickness=t, width=width, diameter=diameter),
        materials=(any_material(random),),
        support=_HELD,
        load={"type": "force", "on": "tip", "value": force},
        quantity=_asked(
            web=("von_mises", (diameter / 2 + t, 0, 0)),
            below_joint=("von_mises", (-diameter / 2, 0, -t)),
            governing=("von_mises", "body", {"clearance": "auto"}),
            structural=("structural_stress", "body"),
            sag=("displacement", "tip"),
        ),
    )


@dataclass(frozen=True, kw_only=True)
class Shelf(Part):
    """A plate along x that stands out from an upright one, on a triangular gusset."""

    thickness: Length
    reach: Length
    gusset: Length

    def build(self) -> Shape:
        occ, t, reach, leg = kernel(), self.thickness, self.reach, self.gusset
        upright = occ.addBox(-t, -reach / 3, -reach, t, 2 * reach / 3, 1.5 * reach)
        shelf = occ.addBox(0, -reach / 3, 0, reach, 2 * reach / 3, t)
        points = [occ.addPoint(x, -t / 2, z) for x, z in ((0, 0), (leg, 0), (0, -leg))]
        outline = occ.addCurveLoop([occ.addLine(points[n - 1], points[n]) for n in range(3)])
        gusset = occ.extrude([(2, occ.addPlaneSurface([outline]))], 0, t, 0)[1]
        body = occ.fuse([(3, upright)], [(3, shelf), gusset])[0][0][1]
        ends = [face for z in (-reach, reach / 2) for face in faces_at(body, (-t / 2, 0, z))]
        return Shape({"body": [body]}, {"root": ends, "tip": faces_at(body, (reach, 0, t / 2))})


def gusseted_shelf(random: Random) -> Case:
    """All its joints are sharp."""
    t = between(random, 4, 20)
    reach = t * between(random, 7, 12)
    leg = reach * between(random, 0.35, 0.6)
    force = [t * t * between(random, 2, 40), one_of(random, 0, 10) * t * t, -t * t * between(random, 10, 30)]
    return Case(
        part=Shelf(thickness=t, reach=reach, gusset=leg),
        materials=(any_material(random),),
        support=_HELD,
        load={"type": "force", "on": "tip", "value": force},
        quantity=_asked(
            above_toe=("von_mises", (leg, 0, t)),
            beside_toe=("von_mises", (0, 0, -leg - t)),
            behind=("von_mises", (-t, reach / 6, t)),
            governing=("von_mises", "body", {"clearance": "auto"}),
            sag=("displacement", "tip"),
        ),
    )


@dataclass(frozen=True, kw_only=True)
class Pad(Part):
    """A round pad about z, bonded onto a strip along x."""

    thickness: Length
    radius: Length
    height: Length

    def build(self) -> Shape:
        occ, t, r = kernel(), self.thickness, self.radius
        strip = occ.addBox(-3 * r, -2 * r, -t, 5 * r, 4 * r, t)
        pad = occ.addCylinder(0, 0, 0, 0, 0, self.height, r)
        ((_, strip),), ((_, pad),) = occ.fragment([(3, strip)], [(3, pad)])[1]
        regions = {"root": faces_at(strip, (-3 * r, 0, -t / 2)), "top": faces_at(pad, (0, 0, self.height))}
        return Shape({"strip": [strip], "pad": [pad]}, regions)


def bonded_pad(random: Random) -> Case:
    """A harder or a softer pad on steel, pressed and sheared, or heated too."""
    t = between(random, 2, 15)
    r, height = t * between(random, 1.2, 3), t * between(random, 0.8, 2)
    other = {
        "youngs_modulus": between(random, 2e4, 6e5),
        "poisson_ratio": between(random, 0.2, 0.4),
        "thermal_expansion": one_of(random, "6e-6 1/K", "23e-6 1/K"),
    }
    force = [t * t * between(random, 2, 20), 0, -t * t * between(random, 5, 20)]
    heat = [{"type": "temperature", "value": "80 °C"}] if random.random() < 0.5 else []
    return Case(
        part=Pad(thickness=t, radius=r, height=height),
        material=[_STEEL | {"on": "strip"}, other | {"on": "pad"}],
        support=_HELD,
        load=[{"type": "force", "on": "top", "value": force}, *heat],
        quantity=_asked(
            below_rim=("von_mises", (-r, 0, -t)),
            beside_rim=("von_mises", (-r - t, 0, 0)),
            within=("von_mises", (-r / 2, 0, height / 2)),
            sag=("displacement", "top"),
        ),
    )


FAMILIES: tuple[Callable[[Random], Case], ...] = (
    notched_shaft,
    cruciform,
    lap_joint,
    thin_wall,
    trunnion,
    gusseted_shelf,
    bonded_pad,
)
