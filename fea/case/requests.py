"""The tables that say what is wanted of a model: quantities, the study and the fatigue check."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Annotated, Any, ClassVar, Literal

from pydantic import Field

from fea.case.expressions import is_expression
from fea.case.fields import FIELDS, read_by
from fea.case.keys import leaves
from fea.case.loads import Eigenmode
from fea.case.rules import FROM_ONE, only_for, positive, require
from fea.case.table import Table
from fea.case.units import KINDS, Units, kind_of, parse, unit_size
from fea.case.values import Direction, Formula, KeyedError, Name, Names, Point, Vector, fold, under
from fea.errors import nearest
from geometries import Length

MOST_MODES = 50
Share = Annotated[float, "share"]
"""A fraction, typed as a percentage."""
Model = Literal["solid", "section", "plane_strain", "plane_stress", "axisymmetric"]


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
    take: Literal["max", "min", "mean", "extreme"] = "max"
    """The default is `extreme` for a signed field with a `limit`, and `min` with `at_least`."""
    expect: tuple[str | float | dict[str, Any], ...] = ()
    """Names of formulas, the user's own values, or tables of a `formula` and its symbols' values."""
    within: Share = 0.05
    limit: float | dict[Name, float] | None = None
    """One for all, or one for each load case."""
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
    load_case: Name | None = None
    """Default: the worst of all."""
    spot: str | None = None
    """Quantities with the same spot and regions share a row of the summary, with its fatigue factors."""
    at_least: float | None = None
    """A lower bound."""
    mode: int = 1
    """For an eigenvalue: which, counted from the lowest."""
    loaded: bool = False
    """`frequency`: with the stiffening or softening that the loads give."""

    fat: float | None = None
    """`hot_spot_stress`: the weld's FAT class, which is its strength in MPa at two million cycles."""

    newer_keys: ClassVar[tuple[str, ...]] = (*Table.newer_keys, "mode", "loaded")

    @property
    def eigenmode(self) -> Eigenmode | None:
        """The mode whose eigenvalue it is, if it is one."""
        return (
            Eigenmode(self.field, self.mode, self.loaded)
            if FIELDS[self.field].reader == "eigenvalue"
            else None
        )

    @property
    def allowed(self) -> float | None:
        """The limit, once the quantity is that of one load case."""
        return self.limit.get(self.load_case or "") if isinstance(self.limit, dict) else self.limit

    def unchecked(self, **changes: Any) -> "Quantity":
        """A changed copy, with no hand values and no bounds."""
        return self.model_copy(
            update={"expect": (), "limit": None, "at_least": None, "published": ()} | changes
        )

    @property
    def depends_on_zones(self) -> bool:
        """Whether its value changes when another edge gets an exclusion zone."""
        return self.clearance == "auto" or FIELDS[self.field].reader == "structural"

    @classmethod
    def _prepare(cls, given: dict[str, Any]) -> dict[str, Any]:
        if "field" not in given:
            return given
        field = fold(given["field"])
        if field not in FIELDS:
            raise KeyedError("field", f"there is no field {given['field']!r}. {nearest(field, FIELDS)}")
        if "expect" in given:
            stated = given["expect"]
            given["expect"] = (
                [*map(_as_table, stated)] if isinstance(stated, list | tuple) else _as_table(stated)
            )
        spec, bounds = FIELDS[field], [key for key in ("limit", "at_least") if fold(given.get(key)) != "none"]
        if spec.reader == "eigenvalue":  # the least over the load cases is the worst
            return {"take": "min"} | given | {"field": field}
        if "take" not in given and not given.get("at"):
            if bounds == ["limit"] and (
                spec.is_signed or (spec.reader == "linearised" and given.get("direction"))
            ):
                given["take"] = "extreme"
            elif bounds == ["at_least"] and spec.reader != "structural":
                given["take"] = "min"
            require(
                len(bounds) < 2 or spec.of_region,
                "take",
                "is missing, and `limit` and `at_least` bound different ends. State it, or ask twice.",
            )
        return given | {"field": field}

    @classmethod
    def _hints(cls, given: Mapping[str, Any]) -> dict[str, Any]:
        one: Any = Annotated[float, FIELDS[given["field"]].kind] if "field" in given else Any
        return super()._hints(given) | {
            "expect": tuple[Formula | one | dict[str, Any], ...],
            "limit": one | dict[Name, one] | None,
            "at_least": one | None,
        }

    def _check(self) -> None:
        field, spec, on, at = self.field, FIELDS[self.field], self.on, self.at
        require(self.name.strip(), "name", "is empty. Give the quantity a name.")
        for entry in self.expect:
            require(
                not isinstance(entry, dict) or isinstance(entry.get("formula"), str),
                "expect.formula",
                'is missing. Give a formula\'s name or an expression, in quotes: formula = "F / (w * t)".',
            )
        positive(self, "within", "thickness")
        require(self.within <= 1, "within", 'is over 100 %. Write it like "5 %".')
        limits = self.limit.values() if isinstance(self.limit, dict) else [self.limit]
        require(
            0 not in limits or spec.kind == "temperature",
            "limit",
            "is zero, which leaves no safety factor. Give the allowed value.",
        )
        require(
            self.at_least != 0 or spec.kind == "temperature",
            "at_least",
            "is zero, which leaves no safety factor. Give the least value that will do.",
        )
        require(not (self.group and self.load_case), "load_case", "cannot stand beside `group`. Keep one.")
        require(
            self.clearance == "auto" or (self.clearance or 0) >= 0,
            "clearance",
            "is negative. Give a distance.",
        )
        require(
            not self.axis or spec.about_axis or spec.component == "zz",
            "axis",
            f"has no bearing on '{field}'. It is for twist, slope and the "
            "cylindrical stresses: leave it out.",
        )
        require(any(self.direction or [1]), "direction", "is zero. Give a vector, such as [1, 0, 0].")
        for key in ("direction", "thickness"):
            only_for(self, key, field, read_by("hot_spot", "linearised"))
        only_for(self, "fat", field, read_by("hot_spot"))
        require(
            self.fat is None or 10 <= self.fat <= 300, "fat", "is no FAT class. Give its number, such as 90."
        )
        require(
            spec.reader != "fatigue" or (self.take == "max" and not self.step),
            "field",
            f"'{field}' is the worst of the cycle. Leave out `take` and `step`.",
        )
        require(self.step is None or self.step >= 1, "step", FROM_ONE)
        if spec.of_region:
            require(on, "on", f"is missing. '{field}' belongs to a region, not a point: name the region.")
        require(
            spec.reader != "structural" or (not at and self.take in ("max", "extreme")),
            "at" if at else "take",
            "does not fit 'structural_stress', which is the highest on a region. For a place of your own "
            "choice, ask for 'membrane_bending_stress'.",
        )
        self._check_eigenvalue()
        require(
            on or at or self.eigenmode,
            "on",
            "is missing. Name a region or body with `on`, or a point with `at`.",
        )
        require(
            not (at and spec.of_region),
            "at",
            f"cannot stand beside `on`: '{field}' belongs to a region, not a point. Leave it out.",
        )
        measure = KINDS[spec.kind]
        for number, figure in enumerate(self.published, 1):
            require(
                figure.unit == measure.inner or (measure.bare and not figure.unit),
                f"published.{number}.value",
                f"needs a unit that fits '{field}'. Use {measure.advice}.",
            )

    def _check_eigenvalue(self) -> None:
        require(
            self.field == "frequency" or not self.loaded, "loaded", "is only for a `frequency`. Remove it."
        )
        if not self.eigenmode:
            require(self.mode == 1, "mode", f"does not fit '{self.field}'. Remove it.")
            return
        require(1 <= self.mode <= MOST_MODES, "mode", f"must be from 1, the lowest, to {MOST_MODES}.")
        for key in ("on", "at", "group", "clearance"):
            require(
                not getattr(self, key), key, f"does not fit '{self.field}', which belongs to the whole part."
            )


class MohrStress(Quantity):
    """The modified Mohr stress max(σ₁, (1 − k) σ₁ − k σ₃, −k σ₃), by which a brittle material breaks."""

    strength_ratio: float = 1.0
    """k, the tensile strength over the compressive one."""


class BoltAmplitude(Quantity):
    """The stress at the outer fibre of a bolt's stress area, with no torsion: in a cycle, its amplitude."""


def _as_table(entry: Any) -> Any:
    """An entry of `expect`, with an expression as a table. Symbols keep their letter case."""
    if isinstance(entry, Mapping):
        return {"formula" if fold(key) == "formula" else key: value for key, value in entry.items()}
    return {"formula": entry} if isinstance(entry, str) and is_expression(entry) else entry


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
    reference_temperature: Annotated[float, "temperature"] = 20.0
    """°C, at which the part is free of stress."""
    corner_radius: Length | None = None
    """The radius that sharp inner corners really have."""

    @property
    def states_tolerance(self) -> bool:
        """Whether the tolerance is the user's own. The default binds only the spots that may govern."""
        return "tolerance" in self.model_fields_set

    def _check(self) -> None:
        positive(self, "tolerance", "max_dofs", "first_size", "corner_radius")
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


class Require(Table):
    """The least safety factors, and what a press fit must carry. Fatigue has its own `at_least`."""

    file_keys: ClassVar[Mapping[str, str]] = {"yielding": "yield"}

    yielding: float | None = None
    rupture: float | None = None
    buckling: float | None = None
    slip: float | None = None
    resonance: float | None = None
    slip_torque: Annotated[float, "moment"] | None = None
    slip_force: Annotated[float, "force"] | None = None
    standard: Literal["nbr8883", "none"] | None = None
    """A standard whose rules are to judge the part."""
    bolt: float | None = None
    """Against yield in a bolt's thread and under its head. Default: that against `yield`."""

    def _check(self) -> None:
        positive(self, "yielding", "rupture", "buckling", "slip", "resonance", "slip_torque", "slip_force")
        positive(self, "bolt")


class Document(Table):
    """The report's title block."""

    project: str = ""
    drawing: str = ""
    revision: str = ""
    author: str = ""
    checker: str = ""

    @classmethod
    def _prepare(cls, given: dict[str, Any]) -> dict[str, Any]:
        # A drawing's number and its revision are often typed without quotes.
        return {key: str(value) if isinstance(value, int | float) else value for key, value in given.items()}
