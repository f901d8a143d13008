"""The tables that state the model: its file, materials, supports and contacts."""

from collections.abc import Mapping
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any, ClassVar, Literal, get_args

from fea.case.cad_objects import library_of, step_file_of
from fea.case.materials import find_grade, nearest_grade
from fea.case.rules import FROM_ONE, only_for, positive, require
from fea.case.support_types import (
    Condition,
    DisplacementSupport,
    FixedSupport,
    Motion,
    RadialSupport,
    RemoteSupport,
    SpringSupport,
    SymmetrySupport,
)
from fea.case.table import Table
from fea.case.units import parse
from fea.case.values import Direction, KeyedError, Name, Names, Point, fold, under
from fea.handbook import iso_fits
from fea.handbook.strengths import Family
from geometries import Angle, Length

Stress = Annotated[float, "stress"]
SpringRate = Annotated[float, "spring_rate"]
TorsionalRate = Annotated[float, "torsional_spring_rate"]


class PartFile(Table):
    """A STEP or BREP file, or a mesh. From Python, `file` may be a build123d or CadQuery object."""

    file_keys: ClassVar[Mapping[str, str]] = {"scale": "unit"}

    file: Path
    scale: Length | None = None
    """mm per length unit of the file (`unit = "in"`), for formats that state none."""
    axis: Direction | None = None
    """The direction of torque, twist, cylindrical stresses and the 2D models. Default: z."""
    axis_through: Point | None = None
    """A point on the axis. Default: it runs through the part's round faces, or else through its centroid."""
    bodies: Names = ()
    """The solids to analyse, in which `*` stands for any letters. None named: all."""
    leave_out: Names = ()
    """The solids to drop, named in the same way."""

    @classmethod
    def _prepare(cls, given: dict[str, Any]) -> dict[str, Any]:
        if library_of(given.get("file")):
            with under("file"):
                given["file"] = step_file_of(given["file"])
        unit = given.get("unit")
        named = isinstance(unit, str) and unit.strip()[:1].isalpha() and fold(unit) != "none"
        return given | {"unit": f"1 {unit}"} if named else given

    def _check(self) -> None:
        positive(self, "scale")


class CurvePoint(Table):
    """A point of an S-N curve: the reversed amplitude that a polished specimen bears for so many cycles."""

    cycles: Annotated[float, "cycles"]
    amplitude: Stress

    def _check(self) -> None:
        positive(self, "cycles", "amplitude")


class Material(Table):
    """An isotropic, linear elastic material.

    A `name` from the library fills in the keys that are not stated. Any other is a label.
    """

    name: str | None = None
    youngs_modulus: Stress
    poisson_ratio: float
    yield_strength: Stress | None = None
    tensile_strength: Stress | None = None
    density: Annotated[float, "density"] | None = None
    hardness: Annotated[float, "hardness"] | None = None
    """Brinell."""
    thermal_expansion: Annotated[float, "expansion"] | None = None
    """1/K"""
    conductivity: Annotated[float, "conductivity"] | None = None
    """W/(m·K). It is needed only where heat flows through different materials."""
    on: Names = ()
    """Bodies. None named: every body that has no other material."""
    family: Family | None = None
    """It decides how the material fails, and what heat does to it. Default: steel, if as stiff as that."""
    compressive_strength: Stress | None = None
    """For a brittle material. Default: the tensile strength."""
    endurance_limit: Stress | None = None
    """Of a polished specimen in rotating bending. It replaces the estimate, which is for steel."""
    size: Length | None = None
    """The diameter at which it was heat-treated, for a library material. Default: from the part."""
    strength_temperature: Annotated[float, "temperature"] | None = None
    """°C, at which its strengths hold. Default: room temperature."""
    limiting_pressure: Stress | None = None
    """What it bears under a bolt's head. Default: from its family and its tensile strength."""
    sn_curve: tuple[CurvePoint, ...] = ()
    """Its last point is the endurance limit."""

    @property
    def own_endurance_limit(self) -> float | None:
        """As stated, by itself or with a curve."""
        return self.sn_curve[-1].amplitude if self.sn_curve else self.endurance_limit

    @property
    def sn_points(self) -> list[tuple[float, float]]:
        """The cycles and the amplitude of each point of `sn_curve`."""
        return [(point.cycles, point.amplitude) for point in self.sn_curve]

    @classmethod
    def _prepare(cls, given: dict[str, Any]) -> dict[str, Any]:
        name = given.get("name")
        if not isinstance(name, str):
            return given
        if grade := find_grade(name):
            figures = grade.figures()
            if "tensile_strength" in given:  # the library's figure goes with its own tensile strength
                figures.pop("compressive_strength", None)
            return figures | given | {"name": grade.name}
        if "youngs_modulus" not in given and set(given) <= set(cls.model_fields):
            fix = f"{nearest_grade(name)} Or state youngs_modulus and poisson_ratio."
            raise KeyedError("name", f"the library has no material {name!r}. {fix}")
        return given

    def _check(self) -> None:
        positive(
            self,
            "youngs_modulus",
            "yield_strength",
            "tensile_strength",
            "compressive_strength",
            "endurance_limit",
            "limiting_pressure",
            "size",
            "density",
            "hardness",
            "conductivity",
        )
        is_falling = all(
            a.cycles < b.cycles and a.amplitude > b.amplitude for a, b in pairwise(self.sn_curve)
        )
        require(
            is_falling and len(self.sn_curve) != 1,
            "sn_curve",
            "needs two points or more, with the cycles rising and the amplitude falling. End it at its knee.",
        )
        require(
            not (self.sn_curve and self.endurance_limit),
            "sn_curve",
            "ends at the endurance limit, so `endurance_limit` states it twice. Keep one.",
        )
        require(
            abs(self.thermal_expansion or 0) < 1e-3,
            "thermal_expansion",
            'is over that of any plastic. Check its power of ten: steel has "12e-6 /K".',
        )
        require(
            -1 < self.poisson_ratio < 0.5,
            "poisson_ratio",
            f"{self.poisson_ratio:g} is not above -1 and below 0.5, as an elastic solid's is. Steel has 0.3.",
        )
        require(
            (self.density or 0) < 1e-6,
            "density",
            'is over 40 times that of any metal. Check its unit: steel has "7850 kg/m3".',
        )


class Stiffness(Table):
    """The rates of a `spring` support, along and about the global axes. Each that is left out is free."""

    x: SpringRate | None = None
    y: SpringRate | None = None
    z: SpringRate | None = None
    rx: TorsionalRate | None = None
    ry: TorsionalRate | None = None
    rz: TorsionalRate | None = None

    @property
    def rates(self) -> dict[Motion, float]:
        """Those that are above zero."""
        return {name: rate for name in get_args(Motion) if (rate := getattr(self, name))}

    def _check(self) -> None:
        for name, rate in self.rates.items():
            require(rate > 0, name, "is negative. Give the force for each unit of motion.")
        require(self.rates, "x", 'is missing. Give any of x, y, z, rx, ry and rz, such as x = "1 MN/m".')


class Support(Table):
    """A Dirichlet constraint on regions; `remote` constrains only their mean motion, by a coupling.

    `x`, `y` and `z` are prescribed displacements in mm, and `rx`, `ry` and `rz` a `remote` support's
    rotations in rad, all along the global axes. `hold` lists the DOF that a `remote` one keeps at zero.
    """

    type: Literal["fixed", "displacement", "symmetry", "radial", "remote", "spring"]
    on: Names
    x: Length | None = None
    y: Length | None = None
    z: Length | None = None
    hold: tuple[Motion, ...] = ()
    rx: Angle | None = None
    ry: Angle | None = None
    rz: Angle | None = None
    step: int = 1
    """The load step from which it acts. It holds the region where it then is, or moves it on from there."""
    stiffness: Stiffness | None = None
    """`spring` only."""

    @property
    def prescribed(self) -> dict[Motion, float]:
        """The value of each DOF that `hold` or its own key constrains."""
        stated = {name: 0.0 if name in self.hold else getattr(self, name) for name in get_args(Motion)}
        return {name: value for name, value in stated.items() if value is not None}

    @property
    def condition(self) -> Condition:
        """The support as the class of its type."""
        match self.type:
            case "fixed":
                return FixedSupport()
            case "displacement":
                return DisplacementSupport(self.prescribed)
            case "symmetry":
                return SymmetrySupport()
            case "radial":
                return RadialSupport()
            case "remote":
                return RemoteSupport(self.prescribed)
            case "spring":
                return SpringSupport(rates=self.stiffness.rates if self.stiffness else {})

    def _check(self) -> None:
        require(self.on, "on", "is empty. Name the region that is held.")
        require(self.step >= 1, "step", FROM_ONE)
        for axis in "xyz":
            only_for(self, axis, self.type, ("displacement", "remote"))
        for key in ("hold", "rx", "ry", "rz"):
            only_for(self, key, self.type, ("remote",))
        only_for(self, "stiffness", self.type, ("spring",))
        if self.type == "spring":
            require(self.stiffness, "stiffness", 'is missing. Write it like { x = "1 MN/m", y = "1 MN/m" }.')
            require(self.step == 1, "step", "must be 1: a spring acts from the start.")
        if self.type == "displacement":
            stated = (self.x, self.y, self.z) != (None, None, None)
            require(stated, "x", 'is missing. Give any of x, y and z, such as z = "0 mm".')
        if self.type == "remote":
            fix = (
                'List the motions to hold, such as ["x", "y", "rz"], or prescribe one, such as rz = "1 deg".'
            )
            require(self.prescribed, "hold", f"is missing. {fix}")
            for name in self.hold:
                require(not getattr(self, name), name, "is in `hold` too, which keeps it at zero. Keep one.")
            require(len(set(self.hold)) == len(self.hold), "hold", "names a motion twice. Keep one.")


class Mass(Table):
    """A rigid mass that a region carries, through a distributing coupling. In kg and kg·mm²."""

    on: Names
    value: Annotated[float, "mass"]
    at: Point | None = None
    """Its centre of mass. Default: the region's reference point."""
    polar_inertia: Annotated[float, "inertia"] = 0.0
    """About its own axis, which is parallel to the part's."""
    diametral_inertia: Annotated[float, "inertia"] | None = None
    """About a diameter. Default: half the polar one, as of a thin disc."""

    @property
    def tilting_inertia(self) -> float:
        """`diametral_inertia`, or its default."""
        return self.polar_inertia / 2 if self.diametral_inertia is None else self.diametral_inertia

    def _check(self) -> None:
        require(self.on, "on", "is empty. Name the region that carries the mass.")
        positive(self, "value")
        require(self.polar_inertia >= 0, "polar_inertia", "is negative. Check its sign.")
        require(
            self.tilting_inertia >= 0.495 * self.polar_inertia,
            "diametral_inertia",
            "is under half the polar one, which no body has. Check whether the two are swapped.",
        )


FitLimit = Literal["tightest", "loosest"]


class Contact(Table):
    """A contact pair: two regions that press on each other, with or without friction, or are bonded."""

    between: tuple[Name, Name]
    type: Literal["frictionless", "frictional", "bonded"] = "frictionless"
    """Unless it is bonded, `friction` decides."""
    penalty: Annotated[float, "stiffness"] | None = None
    """MPa per mm of penetration."""
    interference: Length = 0.0
    """Overlap along the normal, added to the drawn geometry: radial, for a fit. Negative is a gap."""
    friction: float = 0.0
    """Coulomb's coefficient."""
    gap: Length = 0.0
    """A bond also joins faces that are drawn this far apart."""
    fit: str | None = None
    """An ISO fit such as `H7/s6`, in place of `interference`."""

    newer_keys: ClassVar[tuple[str, ...]] = (*Table.newer_keys, "gap")

    @classmethod
    def _prepare(cls, given: dict[str, Any]) -> dict[str, Any]:
        if isinstance(given.get("fit"), str):
            with under("fit"):
                given["fit"] = iso_fits.designation(given["fit"])
        if "friction" not in given:
            is_rough = fold(given.get("type")) == "frictional"
            require(not is_rough, "friction", "is missing. Give Coulomb's coefficient, such as 0.12.")
        elif fold(given.get("type", "frictionless")) in ("frictionless", "frictional"):
            with under("friction"):
                given["type"] = "frictional" if parse(given["friction"], "ratio") else "frictionless"
        return given

    def _check(self) -> None:
        require(len(set(self.between)) == 2, "between", "names one region twice. Name one on each body.")
        positive(self, "penalty")
        _check_joint(self.friction, self.gap)
        fix = "is only for a bond. Faces in contact are found by themselves, and close their gap under load."
        require(self.type == "bonded" or not self.gap, "gap", fix)
        fix = "is not for a bond, which joins the faces as they are drawn. Leave out one or the other."
        for key in ("interference", "friction", "fit"):
            require(self.type != "bonded" or not getattr(self, key), key, fix)
        require(not (self.fit and self.interference), "fit", "sets the `interference`. Keep one.")

    def at_limit(self, diameter: float, limit: FitLimit) -> "Contact":
        """An ISO fit with the interference that it has at one limit, for its nominal diameter in mm."""
        assert self.fit
        return self.model_copy(
            update={"interference": getattr(iso_fits.limits(self.fit, diameter), limit) / 2}
        )


class Assembly(Table):
    """What joins the solids of a CAD file where they touch and have no [[contact]]."""

    joint: Literal["weld", "bonded", "contact"] = "weld"
    """A bond acts as a weld does, but each side has its own mesh."""
    gap: Length = 0.0
    """Faces this near count as touching."""
    friction: float = 0.0
    """Coulomb's coefficient of the contacts."""

    def _check(self) -> None:
        _check_joint(self.friction, self.gap)


def _check_joint(friction: float, gap: float) -> None:
    fix = "Give Coulomb's coefficient, such as 0.12, or 0 for none."
    require(friction >= 0, "friction", f"is negative. {fix}")
    require(friction <= 2, "friction", f"is over 2, which no machine's surfaces have. {fix}")
    require(gap >= 0, "gap", "is negative. Give the distance within which faces count as touching.")
