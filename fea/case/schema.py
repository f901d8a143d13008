"""A case as typed, frozen values. Once read, everything is in mm, N, N·mm, MPa, rad and tonne/mm³.

Each class takes strings with units, or numbers in those inner units; a moment always needs its unit.
Names of regions, bodies and groups are held in lower case.
"""

import math
from collections.abc import Mapping
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any, ClassVar, Literal, get_args

from pydantic import Field

from fea.case.fields import AXIAL_FIELDS, CONTACT_FIELDS, FIELDS, FRICTION_FIELDS
from fea.case.keys import leaves, locate
from fea.case.materials import find_grade, nearest_grade
from fea.case.parts import read_part
from fea.case.rules import only_for, positive, require
from fea.case.table import Table, write
from fea.case.units import KINDS, Units, kind_of, parse, unit_size
from fea.case.values import Direction, Formula, KeyedError, Name, fold, folded, under
from fea.errors import nearest
from geometries import Angle, Length, Part

Stress = Annotated[float, "stress"]
Share = Annotated[float, "share"]
"""A fraction, typed as a percentage."""
Vector = tuple[float, float, float]
Point = tuple[Length, Length, Length]
Names = tuple[Name, ...]
Motion = Literal["x", "y", "z", "rx", "ry", "rz"]
LoadState = str | int | None
"""A group's loads by themselves, the end of a step before the last, or None for the end of the last."""
Model = Literal["solid", "section", "plane_strain", "plane_stress", "axisymmetric"]

_LOAD_KINDS = {
    "torque": "moment",
    "force": "force",
    "moment": "moment",
    "bearing": "force",
    "pressure": "stress",
    "gravity": "acceleration",
}
_REGION_FIELDS = ("twist", "slope", "reaction_", "contact_", "subsurface_", "stick_")
_FROM_ONE = "is below 1. Steps are counted from 1."
_RIGID_BODY_MODES = {
    "solid": "move along x, y and z and to turn about x, y and z",
    "plane_strain": "move along x and y and to turn about z",
    "plane_stress": "move along x and y and to turn about z",
    "axisymmetric": "move along z",
}


class PartFile(Table):
    """A STEP or BREP file, or a mesh."""

    file_keys: ClassVar[Mapping[str, str]] = {"scale": "unit"}

    file: Path
    scale: Length | None = None
    """mm per length unit of the file (`unit = "in"`), for formats that state none."""
    axis: Direction | None = None
    """The direction of torque, twist, cylindrical stresses and the 2D models. Default: z."""
    axis_through: Point | None = None
    """A point on the axis. Default: it runs through the part's round faces, or else through its centroid."""

    @classmethod
    def _prepare(cls, given: dict[str, Any]) -> dict[str, Any]:
        unit = given.get("unit")
        named = isinstance(unit, str) and unit.strip()[:1].isalpha() and fold(unit) != "none"
        return given | {"unit": f"1 {unit}"} if named else given

    def _check(self) -> None:
        positive(self, "scale")


class Region(Table):
    """Faces or edges picked by the user. Exactly one key is set."""

    plane: dict[Literal["x", "y", "z"], Length] | None = None
    near: tuple[Point, ...] | None = None
    faces: tuple[int, ...] | None = None
    between: tuple[Name, Name] | None = None

    def _check(self) -> None:
        stated = [key for key, value in vars(self).items() if value is not None]
        require(stated, "plane", "is missing. Pick the region by one of plane, near, faces or between.")
        require(len(stated) == 1, stated[-1], f"cannot stand beside '{stated[0]}'. Keep one.")
        require(getattr(self, stated[0]), stated[0], "is empty, so it picks nothing. Fill it in.")
        require(len(self.plane or "x") == 1, "plane", 'takes one axis. Write it like { z = "0 mm" }.')
        require(min(self.faces or [1]) > 0, "faces", "are counted from 1. `fea inspect` lists them.")
        if self.between:
            require(len(set(self.between)) == 2, "between", "names one region twice. Name two that meet.")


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
    on: Names = ()
    """Bodies. None named: every body that has no other material."""

    @classmethod
    def _prepare(cls, given: dict[str, Any]) -> dict[str, Any]:
        name = given.get("name")
        if not isinstance(name, str):
            return given
        if grade := find_grade(name):
            return grade.figures() | given | {"name": grade.name}
        if "youngs_modulus" not in given and set(given) <= set(cls.model_fields):
            fix = f"{nearest_grade(name)} Or state youngs_modulus and poisson_ratio."
            raise KeyedError("name", f"the library has no material {name!r}. {fix}")
        return given

    def _check(self) -> None:
        positive(self, "youngs_modulus", "yield_strength", "tensile_strength", "density", "hardness")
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


class Support(Table):
    """A Dirichlet constraint on regions; `remote` constrains only their mean motion, by a coupling.

    `x`, `y` and `z` are prescribed displacements in mm, and `rx`, `ry` and `rz` a `remote` support's
    rotations in rad, all along the global axes. `hold` lists the DOF that a `remote` one keeps at zero.
    """

    type: Literal["fixed", "displacement", "symmetry", "radial", "remote"]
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

    @property
    def prescribed(self) -> dict[Motion, float]:
        """The value of each DOF that `hold` or its own key constrains."""
        stated = {name: 0.0 if name in self.hold else getattr(self, name) for name in get_args(Motion)}
        return {name: value for name, value in stated.items() if value is not None}

    def _check(self) -> None:
        require(self.on, "on", "is empty. Name the region that is held.")
        require(self.step >= 1, "step", _FROM_ONE)
        for axis in "xyz":
            only_for(self, axis, self.type, ("displacement", "remote"))
        for key in ("hold", "rx", "ry", "rz"):
            only_for(self, key, self.type, ("remote",))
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


class Load(Table):
    """A surface traction, given as a pressure or by its resultant, or gravity. In N, N·mm and MPa."""

    type: Literal["torque", "force", "moment", "bearing", "pressure", "gravity"]
    value: float | Vector
    """A number for `torque` and `pressure`, else a vector. `gravity` is in mm/s²."""
    on: Names = ()
    """Only `gravity` may name nothing: it then acts on every body."""
    at: Point | None = None
    """`force` only: a point on its line of action. Default: a round seat's axis, or else the centroid."""
    distribution: Literal["uniform", "triangular"] | None = None
    """`torque` and `pressure` on an axial wall: an even pressure, or one that rises from foot to rim."""
    arc: Angle | None = None
    """`bearing` only: the loaded angle. Default: half the circle."""
    group: Name | None = None
    """A label, so that a quantity can be read for some of the loads alone."""
    axis: Direction | None = None
    """`torque`, and a triangular `pressure`: its own axis, in place of the part's."""
    step: int = 1
    """The load step in which it is applied. It stays on in the later ones."""

    @classmethod
    def _hints(cls, given: Mapping[str, Any]) -> dict[str, Any]:
        name = fold(given.get("type"))
        if name not in _LOAD_KINDS:
            return super()._hints(given) | {"value": Any}
        one: Any = Annotated[float, _LOAD_KINDS[name]]
        value = one if name in ("torque", "pressure") else tuple[one, one, one]
        return super()._hints(given) | {"value": value}

    def _check(self) -> None:
        require(
            self.on or self.type == "gravity", "on", f"is missing. Name the region the {self.type} acts on."
        )
        require(self.step >= 1, "step", _FROM_ONE)
        only_for(self, "at", self.type, ("force",))
        only_for(self, "distribution", self.type, ("torque", "pressure"))
        only_for(self, "arc", self.type, ("bearing",))
        only_for(self, "axis", self.type, ("torque", "pressure"))
        require(
            self.arc is None or 0 < self.arc <= math.pi * (1 + 1e-6),
            "arc",
            'must be above 0 and at most "180 deg": a bearing presses on one side only.',
        )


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

    @classmethod
    def _prepare(cls, given: dict[str, Any]) -> dict[str, Any]:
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
        fix = "Give Coulomb's coefficient, such as 0.12, or 0 for none."
        require(self.friction >= 0, "friction", f"is negative. {fix}")
        require(self.friction <= 2, "friction", f"is over 2, which no machine's surfaces have. {fix}")
        fix = "is not for a bond, which joins the faces as they are drawn. Leave out one or the other."
        for key in ("interference", "friction"):
            require(self.type != "bonded" or not getattr(self, key), key, fix)


class Published(Table):
    """A figure from a publication. Its own unit tells its kind."""

    value: float
    source: str
    unit: str = ""
    """The inner unit of `value`: `MPa`, `mm`, `N`, `N·mm`, `rad`, `kg`, `HB`, `cycles`, or empty."""
    when: dict[str, Any] = Field(default={})
    """Dotted keys and their values, as typed: the figure is for that design alone."""

    @classmethod
    def _prepare(cls, given: dict[str, Any]) -> dict[str, Any]:
        if isinstance(given.get("when"), Mapping):
            given["when"] = {key: value for key, _, value in leaves(given["when"], whole_lists=True)}
        if "value" not in given:
            return given
        with under("value"):
            text = f"{given['value']} {given.get('unit', '')}".strip()
            kind = kind_of(text)
            return given | {"value": parse(text, kind), "unit": KINDS[kind].inner}


class Quantity(Table):
    """A quantity of interest: a field read over regions or at a point, with its expected values and limit."""

    name: str
    field: str
    on: Names = ()
    at: Point | None = None
    take: Literal["max", "min", "mean"] = "max"
    expect: tuple[str | float, ...] = ()
    """Names of formulas, or the user's own values."""
    within: Share = 0.05
    limit: float | None = None
    published: tuple[Published, ...] = ()
    group: Name | None = None
    """Read the field that the loads of this group cause by themselves."""
    clearance: Literal["auto"] | Length | None = None
    """Leave out what lies within this distance of a sharp corner, a support's edge or a bond's edge.

    With `auto`, each such edge has a distance that suits the faces that meet there.
    """
    direction: Vector | None = None
    """`hot_spot_stress`: along the plate, away from the weld toe."""
    thickness: Length | None = None
    """`hot_spot_stress`: of the plate."""
    axis: Direction | None = None
    """For `twist`, `slope` and the cylindrical stresses: its own axis, in place of the part's."""
    step: int | None = None
    """Read at the end of this load step. Default: the last."""

    @classmethod
    def _prepare(cls, given: dict[str, Any]) -> dict[str, Any]:
        if "field" not in given:
            return given
        field = fold(given["field"])
        if field not in FIELDS:
            raise KeyedError("field", f"there is no field {given['field']!r}. {nearest(field, FIELDS)}")
        return given | {"field": field}

    @classmethod
    def _hints(cls, given: Mapping[str, Any]) -> dict[str, Any]:
        one: Any = Annotated[float, FIELDS[given["field"]]] if "field" in given else Any
        return super()._hints(given) | {"expect": tuple[Formula | one, ...], "limit": one | None}

    def _check(self) -> None:
        field, on, at = self.field, self.on, self.at
        require(self.name.strip(), "name", "is empty. Give the quantity a name.")
        positive(self, "within", "thickness")
        require(self.within <= 1, "within", 'is over 100 %. Write it like "5 %".')
        require(self.limit != 0, "limit", "is zero, which leaves no safety factor. Give the allowed value.")
        require(
            self.clearance == "auto" or (self.clearance or 0) >= 0,
            "clearance",
            "is negative. Give a distance.",
        )
        require(
            not self.axis or field in AXIAL_FIELDS or field == "stress_zz",
            "axis",
            f"has no bearing on '{field}'. It is for twist, slope and the cylindrical stresses: leave it "
            "out.",
        )
        require(any(self.direction or [1]), "direction", "is zero. Give a vector, such as [1, 0, 0].")
        for key in ("direction", "thickness"):
            only_for(self, key, field, ("hot_spot_stress", "membrane_stress", "membrane_bending_stress"))
        require(self.step is None or self.step >= 1, "step", _FROM_ONE)
        of_region = field.startswith(_REGION_FIELDS) and field not in CONTACT_FIELDS
        if of_region:
            require(on, "on", f"is missing. '{field}' belongs to a region, not a point: name the region.")
        require(on or at, "on", "is missing. Name a region or body with `on`, or a point with `at`.")
        require(
            not (at and of_region),
            "at",
            f"cannot stand beside `on`: '{field}' belongs to a region, not a point. Leave it out.",
        )
        measure = KINDS[FIELDS[field]]
        for number, figure in enumerate(self.published, 1):
            require(
                figure.unit == measure.inner or (measure.bare and not figure.unit),
                f"published.{number}.value",
                f"needs a unit that fits '{field}'. Use {measure.advice}.",
            )


class Study(Table):
    """Settings of the mesh convergence study: the model, the tolerance, the DOF limit and the solver."""

    model: Model = "solid"
    tolerance: Share = 0.01
    sizes: tuple[Length, ...] = ()
    max_dofs: int = 3_000_000
    symmetry: bool = True
    """Mesh and solve one sector of a part that has symmetry planes."""
    solver: Literal["tuned", "plain"] = "tuned"
    """`plain` is scikit-fem's assembly and SciPy's direct solver."""
    first_size: Length | None = None
    """The largest element of the first mesh."""
    units: Units = "si"
    """For display only: see `fea.case.units.convert`."""

    def _check(self) -> None:
        positive(self, "tolerance", "max_dofs", "first_size")
        require(self.tolerance < 1, "tolerance", 'is 100 % or more. Write it like "1 %".')
        require(min(self.sizes, default=1) > 0, "sizes", "must be above zero. Put decimal commas in quotes.")
        require(
            all(coarse > fine for coarse, fine in pairwise(self.sizes)),
            "sizes",
            "must decrease. List each size once, from the coarsest to the finest.",
        )
        if isinstance(self.units, dict):
            for kind, unit in self.units.items():
                with under(f"units.{kind}"):
                    unit_size(unit, kind)


class Fatigue(Table):
    """Settings of the stress-life fatigue check of a rotating shaft."""

    surface: Literal["ground", "machined", "hot_rolled", "forged"] = "machined"
    reliability: Share = 0.5
    temperature_factor: float = 1.0
    criterion: Literal["soderberg", "goodman", "gerber"] = "goodman"
    cycles: Annotated[float, "cycles"] | None = None
    """The life wanted. None is an unlimited life."""
    life_curve: Literal["basquin", "teixeira"] = "basquin"
    at_least: float | None = None
    """The safety factor required."""

    def _check(self) -> None:
        positive(self, "temperature_factor", "at_least")
        require(0.5 <= self.reliability < 1, "reliability", 'must be from "50 %" to below "100 %".')
        require(self.cycles is None or self.cycles >= 1, "cycles", "is below 1. Give the life wanted.")
        require(
            self.temperature_factor <= 1.1,
            "temperature_factor",
            "is over 1.1. Give the factor on the endurance limit, not the temperature: "
            "1 at room temperature.",
        )


class Case(Table):
    """A whole problem: the part, its materials, supports, loads and contacts, and what to report."""

    file_keys: ClassVar[Mapping[str, str]] = {
        "regions": "region",
        "materials": "material",
        "supports": "support",
        "loads": "load",
        "contacts": "contact",
        "quantities": "quantity",
    }

    title: str = ""
    notes: str = ""
    part: Part | PartFile
    regions: dict[Name, Region] = Field(default={})
    materials: tuple[Material, ...]
    supports: tuple[Support, ...] = ()
    loads: tuple[Load, ...] = ()
    contacts: tuple[Contact, ...] = ()
    quantities: tuple[Quantity, ...] = ()
    study: Study = Study()
    fatigue: Fatigue | None = None
    published: dict[str, tuple[Published, ...]] = Field(default={})
    """Figures for the hand calculations that stand alone, by the calculation's name."""
    assumed: Names = ()
    """Keys, such as `part.length`, whose values the source leaves open."""
    sweep: dict[str, tuple[Any, ...]] = Field(default={})
    """Values as typed, for each dotted key."""

    @classmethod
    def _prepare(cls, given: dict[str, Any]) -> dict[str, Any]:
        if isinstance(given.get("sweep"), Mapping):
            # Without quotes, TOML reads part.diameter as a table within a table.
            given["sweep"] = {key: values for key, _, values in leaves(given["sweep"], whole_lists=True)}
        if isinstance(given.get("part"), Mapping):
            with under("part"):
                part = folded(given["part"])
                if "file" in part and "type" in part:
                    raise KeyedError("type", "cannot stand beside `file`. Keep one.")
                given["part"] = PartFile(**part) if "file" in part else read_part(part)
        if "part" in given and not isinstance(given["part"], Part | PartFile):
            raise KeyedError("part", "must be one [part] table with a `type` or a `file`, or a Part object.")
        return given

    @classmethod
    def _hints(cls, given: Mapping[str, Any]) -> dict[str, Any]:
        return super()._hints(given) | {"part": Any}

    def _check(self) -> None:
        self._check_materials()
        self._check_statics()
        self._check_quantities()
        self._check_steps()
        for key, values in self.sweep.items():
            require(values, f"sweep.{key}", "is empty. List the values to try.")
        if self.assumed or self.sweep:
            tables = write(self, unset=True)
            for table, keys in (("assumed", self.assumed), ("sweep", self.sweep)):
                for key in keys:
                    with under(table):
                        locate(tables, key)

    @property
    def steps(self) -> int:
        """The number of load steps."""
        return max([1, *(load.step for load in self.loads), *(support.step for support in self.supports)])

    @property
    def has_friction(self) -> bool:
        """Whether any contact has friction, which makes the result depend on the load path."""
        return any(contact.friction for contact in self.contacts)

    def state_of(self, quantity: Quantity) -> LoadState:
        """The load state in which a quantity is read."""
        return quantity.group or (None if quantity.step == self.steps else quantity.step)

    def loads_in(self, state: LoadState) -> dict[int, Load]:
        """The loads that act in a state, by their numbers from 1."""
        return {
            number: load
            for number, load in enumerate(self.loads, 1)
            if (load.step <= state if isinstance(state, int) else state in (None, load.group))
        }

    def material_of(self, body: str) -> Material | None:
        """The material that names this body, or else the one that names none. None if there is neither."""
        named = (material for material in self.materials if body.lower() in material.on)
        return next(named, None) or next((material for material in self.materials if not material.on), None)

    def _check_materials(self) -> None:
        require(self.materials, "material", 'is missing. Add a [material] table, such as name = "steel".')
        taken: set[str] = set()
        for number, material in enumerate(self.materials, 1):
            bodies = set(material.on or [""])
            twice = min(bodies & taken, default=None)
            whom = f"the body '{twice}'" if twice else "every body"
            require(
                twice is None, f"material.{number}.on", f"gives {whom} a second material. Name its own body."
            )
            taken |= bodies
        for load in (load for load in self.loads if load.type == "gravity"):
            weighed = map(self.material_of, load.on) if load.on else self.materials
            require(
                all(material is None or material.density for material in weighed),
                "material.density",
                'is missing, so gravity has nothing to act on. Add it, such as "7850 kg/m3".',
            )
        require(
            not self.fatigue or any(material.tensile_strength for material in self.materials),
            "material.tensile_strength",
            "is missing, and the endurance limit follows from it. Add it, or remove [fatigue].",
        )

    def _check_statics(self) -> None:
        model = self.study.model
        if model == "section":
            for number, load in enumerate(self.loads, 1):
                require(
                    load.type == "torque",
                    f"load.{number}.type",
                    f'the section model takes torques only, not a {load.type}. Use model = "solid".',
                )
            for number, support in enumerate(self.supports, 1):
                require(
                    not any(support.prescribed.values()),
                    f"support.{number}",
                    'the section model takes no support that moves. Give the torque, or use model = "solid".',
                )
            require(self.loads, "load", 'is missing. Add a [[load]] with type = "torque".')
            require(not self.contacts, "contact", 'the section model has no contact. Use model = "solid".')
            return
        # Loads that balance each other need no support. Whether several do, the mesh shows.
        require(
            self.supports
            or self.contacts
            or len(self.loads) > 1
            or any(load.type == "pressure" for load in self.loads),
            "support",
            f"the case has no support, so the part is free to {_RIGID_BODY_MODES[model]}. "
            'Add a [[support]], such as type = "fixed" on one end.',
        )
        moved = any(any(support.prescribed.values()) for support in self.supports)
        require(
            self.loads or moved or any(contact.interference for contact in self.contacts),
            "load",
            "nothing loads the part. Add a [[load]], a support that moves, or an interference.",
        )

    def _check_steps(self) -> None:
        stated = [
            *((f"load.{number}.step", load.step) for number, load in enumerate(self.loads, 1)),
            *((f"support.{number}.step", support.step) for number, support in enumerate(self.supports, 1)),
        ]
        used = {step for _, step in stated} | {1 for contact in self.contacts if contact.interference}
        for key, step in sorted(stated, key=lambda each: each[1]):
            require(
                step == 1 or step - 1 in used,
                key,
                f"is {step}, but nothing happens in step {step - 1}. Number the steps 1, 2, 3 without a gap.",
            )
        for number, quantity in enumerate(self.quantities, 1):
            require(
                (quantity.step or 1) <= self.steps,
                f"quantity.{number}.step",
                f"is {quantity.step}, and the last step is {self.steps}. Give a step that a load or support "
                "has.",
            )
            require(
                not quantity.group or self.steps == 1,
                f"quantity.{number}.group",
                "cannot be read in a case with load steps. Read a `step`, or leave the steps out.",
            )
        require(
            self.study.model != "section" or all(support.step == 1 for support in self.supports),
            "support",
            'the section model takes no support in a later step. Use model = "solid".',
        )

    def _check_quantities(self) -> None:
        sliding = any(contact.type != "bonded" for contact in self.contacts)
        for number, load in enumerate(self.loads, 1):
            require(
                not (load.group and sliding),
                f"load.{number}.group",
                "groups rest on superposition, which does not hold where bodies can part or slide. "
                "Remove the groups and run a case for each, or bond the contact.",
            )
        groups = {load.group for load in self.loads if load.group}
        names: set[str] = set()
        for number, quantity in enumerate(self.quantities, 1):
            with under(f"quantity.{number}"):
                require(
                    fold(quantity.name) not in names, "name", f"'{quantity.name}' is used twice. Rename one."
                )
                if quantity.group and quantity.group not in groups:
                    fix = nearest(quantity.group, groups) if groups else "Give some loads that `group`."
                    raise KeyedError("group", f"no load is in the group '{quantity.group}'. {fix}")
                require(
                    self.contacts or not quantity.field.startswith("contact_"),
                    "field",
                    f"'{quantity.field}' needs two bodies in contact. Add a [[contact]].",
                )
                require(
                    self.has_friction or quantity.field not in FRICTION_FIELDS,
                    "field",
                    f"'{quantity.field}' needs a contact with friction. Give the [[contact]] its `friction`.",
                )
            names.add(fold(quantity.name))
