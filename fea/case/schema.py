"""A case as typed, frozen values. Once read, everything is in mm, N, N·mm, MPa, rad and tonne/mm³.

Each class takes strings with units, or numbers in those inner units; a moment always needs its unit.
Names of regions, bodies and groups are held in lower case.
"""

from collections.abc import Iterable, Mapping
from typing import Any, ClassVar

from pydantic import Field, PrivateAttr

from fea.case.bolts import Bolt, ConnectorLoad, after_tightening
from fea.case.cad_objects import library_of, step_file_of
from fea.case.combinations import check_group, check_load_case_name, check_load_cases, check_not_added
from fea.case.dynamics import check_dynamics
from fea.case.fatigue import Fatigue
from fea.case.fields import FIELDS, FieldSpec
from fea.case.keys import leaves, locate
from fea.case.load_types import ConnectorPreload, Preload, Rotation, Temperature, Torque
from fea.case.loads import ALTERNATING, MEAN, TURNED, Eigenmode, Load, LoadCase, LoadState
from fea.case.model import Assembly, Contact, Mass, Material, PartFile, Support
from fea.case.parts import read_part
from fea.case.regions import Region
from fea.case.requests import Document, Model, Published, Quantity, Require, Study
from fea.case.requirements import check_requirements
from fea.case.rules import require
from fea.case.table import Table, write
from fea.case.values import KeyedError, Name, Names, fold, folded, under
from geometries import GeometryError, Part

__all__ = [
    "Assembly",
    "Bolt",
    "Case",
    "Contact",
    "Document",
    "Fatigue",
    "Load",
    "LoadCase",
    "Mass",
    "Material",
    "Model",
    "PartFile",
    "Published",
    "Quantity",
    "Region",
    "Require",
    "Study",
    "Support",
]

_RIGID_BODY_MODES = {
    "solid": "move along x, y and z and to turn about x, y and z",
    "plane_strain": "move along x and y and to turn about z",
    "plane_stress": "move along x and y and to turn about z",
    "axisymmetric": "move along z",
}


class Case(Table):
    """A whole problem: the part, its materials, supports, loads and contacts, and what to report."""

    file_keys: ClassVar[Mapping[str, str]] = {
        "regions": "region",
        "materials": "material",
        "supports": "support",
        "loads": "load",
        "load_cases": "load_case",
        "contacts": "contact",
        "bolts": "bolt",
        "masses": "mass",
        "quantities": "quantity",
    }

    newer_keys: ClassVar[tuple[str, ...]] = (*Table.newer_keys, "require", "document", "assembly")

    title: str = ""
    notes: str = ""
    part: Part | PartFile
    regions: dict[Name, Region] = Field(default={})
    materials: tuple[Material, ...]
    supports: tuple[Support, ...] = ()
    loads: tuple[Load, ...] = ()
    load_cases: tuple[LoadCase, ...] = ()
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
    require: Require = Require()
    document: Document = Document()
    assembly: Assembly = Assembly()
    bolts: tuple[Bolt, ...] = ()
    masses: tuple[Mass, ...] = ()
    _load_case: str | None = PrivateAttr(default=None)

    @classmethod
    def _prepare(cls, given: dict[str, Any]) -> dict[str, Any]:
        if isinstance(given.get("sweep"), Mapping):
            # Without quotes, TOML reads part.diameter as a table within a table.
            given["sweep"] = {key: values for key, _, values in leaves(given["sweep"], whole_lists=True)}
        if library_of(given.get("part")):
            with under("part"):
                given["part"] = PartFile(file=step_file_of(given["part"]))
        if isinstance(given.get("part"), Mapping):
            given["part"] = stated_part(given["part"])
        if "part" in given and not isinstance(given["part"], Part | PartFile):
            raise KeyedError(
                "part",
                "must be one [part] table with a `type` or a `file`. From Python, give a Part, or a "
                "build123d or CadQuery solid.",
            )
        return given

    @classmethod
    def _hints(cls, given: Mapping[str, Any]) -> dict[str, Any]:
        return super()._hints(given) | {"part": Any}

    def _check(self) -> None:
        fix = "is only for the solids of a CAD file. Join other bodies by [[contact]]."
        require(self.assembly == Assembly() or isinstance(self.part, PartFile), "assembly", fix)
        fix = 'is not for solids that are joined. State joint = "contact", or leave it out.'
        require(self.finds_contacts or not self.assembly.friction, "assembly.friction", fix)
        fix = f'needs the solid model, not {self.study.model}. Use model = "solid", or draw the bolt.'
        require(not self.bolts or self.study.model == "solid", "bolt", fix)
        solved = self.tightened()
        solved._check_materials()
        solved._check_statics()
        solved._check_load_cases()
        solved._check_quantities()
        solved._check_steps()
        check_dynamics(solved.study.model, solved.eigenmodes, self.materials, self.masses, self.supports)
        check_requirements(self.require, self.materials, self.fits, has_bolts=bool(solved.fasteners))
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

    @property
    def is_heated(self) -> bool:
        """Whether any load is a temperature."""
        return any(isinstance(load.action, Temperature) for load in self.loads)

    @property
    def is_bolted(self) -> bool:
        """Whether any load is a preload."""
        return any(isinstance(load.action, Preload) for load in self.loads)

    def tightened(self) -> "Case":
        """The case as it is solved: each [[bolt]] is a preload among the loads, and is tightened first."""
        if not self.bolts:
            return self
        loads, supports = after_tightening(self.loads, self.supports)
        loads += tuple(map(ConnectorLoad.of, self.bolts))
        return self.model_copy(update={"loads": loads, "supports": supports, "bolts": ()})

    def rounded(self) -> "Case":
        """The case with `study.corner_radius` drawn at a built-in part's sharp notches."""
        if not (self.study.corner_radius and isinstance(self.part, Part)):
            return self
        try:
            return self.model_copy(update={"part": self.part.with_corner_radius(self.study.corner_radius)})
        except GeometryError as error:
            raise KeyedError("study.corner_radius", f"is too large for part.{error}") from None

    @property
    def connectors(self) -> tuple[ConnectorPreload, ...]:
        """The preload of each [[bolt]], in their order."""
        return tuple(load.action for load in self.tightened().loads if isinstance(load, ConnectorLoad))

    @property
    def fasteners(self) -> tuple[Preload, ...]:
        """The preloads whose bolts have a size and a grade, and so are judged by their threads."""
        actions = (load.action for load in self.tightened().loads)
        return tuple(each for each in actions if isinstance(each, Preload) and each.size)

    @property
    def finds_contacts(self) -> bool:
        """Whether solids of a file that touch may come into contact, with no [[contact]] stated."""
        return self.assembly.joint == "contact" or bool(self.fasteners and isinstance(self.part, PartFile))

    @property
    def fits(self) -> tuple[Contact, ...]:
        """The contacts that have an interference."""
        return tuple(
            contact
            for contact in self.contacts
            if contact.interference > 0 or (contact.fit and not contact.interference)
        )

    @property
    def has_prescribed_motion(self) -> bool:
        """Whether any support moves."""
        return any(any(support.prescribed.values()) for support in self.supports)

    @property
    def is_loaded(self) -> bool:
        """Whether anything strains the part."""
        is_fitted = any(contact.interference or contact.fit for contact in self.contacts)
        return bool(self.loads or self.bolts or self.has_prescribed_motion or is_fitted)

    @property
    def speed(self) -> float:
        """That of its fastest rotation, in rad/s."""
        return _fastest(self.loads)

    @property
    def judges_buckling(self) -> bool:
        """Whether it asks for a buckling factor, or requires one. Otherwise buckling is screened for."""
        return bool(self.require.buckling) or any(each.field == "buckling_factor" for each in self.quantities)

    @property
    def buckling_states(self) -> list[LoadState]:
        """Those in which it may buckle: after each step of each load case, but for the bolts' tightening."""
        first = int(self.is_bolted and self.steps > 1)
        return [state for end in self.final_states for state in self.path_to(end)[first:] if self.is_loaded]

    @property
    def judged_modes(self) -> list[LoadState]:
        """The modes that the verdict judges: each state's buckling, and each nearest critical speed."""
        asked, states = {each.field for each in self.quantities}, self.buckling_states * self.judges_buckling
        found = [state._replace(mode=Eigenmode("buckling_factor")) for state in states]
        has_springs = any(support.type == "spring" for support in self.supports)
        for end in self.final_states:
            speed = _fastest(self.loads_in(end).values())
            if speed and ("critical_speed" in asked or self.require.resonance or has_springs):
                found.append(end._replace(mode=Eigenmode("critical_speed", near=speed)))
        # A plane model cannot whirl, a plate buckles out of its plane, and a section has no modes at all.
        seen = {"solid": 2, "axisymmetric": 2, "plane_strain": 1}.get(self.study.model, 0)
        return [
            each
            for each in found
            if each.mode and each.mode.field in ("buckling_factor", "critical_speed")[:seen]
        ]

    @property
    def eigenmodes(self) -> list[Eigenmode]:
        """All that are solved for."""
        modes = (*(each.eigenmode for each in self.quantities), *(each.mode for each in self.judged_modes))
        return [mode for mode in modes if mode]

    def depends_on_loads(self, mode: Eigenmode) -> bool:
        """Whether a mode differs between load cases: by their stress, or by what they press into contact."""
        can_part = self.finds_contacts or any(each.type != "bonded" for each in self.contacts)
        return mode.field == "buckling_factor" or mode.is_loaded or can_part

    @property
    def cycle(self) -> dict[str, dict[str, float]]:
        """With `fatigue.between`, the alternating and the mean state, as factors on its two load cases."""
        if not (self.fatigue and self.fatigue.between):
            return {}
        first, second = self.fatigue.between
        return {ALTERNATING: {first: 0.5, second: -0.5}, MEAN: {first: 0.5, second: 0.5}}

    @property
    def final_states(self) -> tuple[LoadState, ...]:
        """The end of each load case, or with none, of all the loads."""
        return tuple(LoadState(each.name) for each in self.load_cases) or (LoadState(),)

    def in_load_cases(self, quantity: Quantity) -> tuple[Quantity, ...]:
        """A quantity once for each load case in which it is read."""
        is_same_in_all = quantity.eigenmode and not self.depends_on_loads(quantity.eigenmode)
        if quantity.group or quantity.load_case or not self.load_cases or is_same_in_all:
            return (quantity,)
        return tuple(quantity.model_copy(update={"load_case": each.name}) for each in self.load_cases)

    def state_of(self, quantity: Quantity) -> LoadState:
        """The load state in which one of `in_load_cases` is read."""
        step = None if quantity.step == self.steps or quantity.group else quantity.step
        return LoadState(quantity.load_case, step, quantity.group, quantity.eigenmode)

    def path_to(self, end: LoadState) -> list[LoadState]:
        """The state after each load step, on the way to one after the last."""
        return [*(end._replace(step=step) for step in range(1, self.steps)), end]

    def factors_in(self, state: LoadState) -> dict[int, float]:
        """The factor on each load that acts in a state, by the load's number from 1."""
        if terms := self.cycle.get(state.load_case or ""):
            each = {name: self.factors_in(state._replace(load_case=name)) for name in terms}
            numbers = sorted({number for factors in each.values() for number in factors})
            summed = {n: sum(share * each[name].get(n, 0) for name, share in terms.items()) for n in numbers}
            return {number: factor for number, factor in summed.items() if factor}
        stated = next((each.factors for each in self.load_cases if each.name == state.load_case), None)
        factors = {
            number: stated.get(load.group, 0.0) if stated is not None and load.group else 1.0
            for number, load in enumerate(self.loads, 1)
            if load.step <= (state.step or self.steps)
            and (state.group == load.group or (not state.group and load.group != TURNED))
        }
        return {number: factor for number, factor in factors.items() if factor}

    def loads_in(self, state: LoadState) -> dict[int, Load]:
        """The loads that act in a state, with their factors applied, by their numbers from 1."""
        reference = self.study.reference_temperature
        return {n: self.loads[n - 1].times(factor, reference) for n, factor in self.factors_in(state).items()}

    def under(self, state: LoadState) -> "Case":
        """The case with only what acts in a state, and no load cases."""
        supports = tuple(support for support in self.supports if support.step <= (state.step or self.steps))
        loads = tuple(self.loads_in(state).values())
        loaded = self.model_copy(update={"loads": loads, "supports": supports, "load_cases": ()})
        if self.load_cases:
            loaded._load_case = state.load_case
        return loaded

    @property
    def acting_load_case(self) -> str | None:
        """The name of the load case whose loads these are, in a case that `under` gave."""
        return self._load_case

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
        for load in self.loads:
            match load.action.needs:
                case None:
                    continue
                case "density":
                    loaded = map(self.material_of, load.on) if load.on else self.materials
                    is_stated = all(each is None or each.density for each in loaded)
                    reason = f'so the {load.type} has nothing to act on. Add it, such as "7850 kg/m3".'
                case "thermal_expansion":
                    # A temperature may name faces, and only the mesh shows which bodies it then reaches.
                    is_stated = any(each.thermal_expansion is not None for each in self.materials)
                    reason = 'so a temperature strains nothing. Add it, such as "12e-6 /K".'
            require(is_stated, f"material.{load.action.needs}", f"is missing, {reason}")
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
                    isinstance(load.action, Torque),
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
            is_whole = not self.contacts and self.assembly.joint == "weld"
            require(is_whole, "contact", 'the section model has no contact. Use model = "solid".')
            return
        for number, load in enumerate(self.loads, 1):
            require(
                not (isinstance(load.action, Preload) and model.startswith("plane")),
                f"load.{number}.type",
                f'the {model} model has no bolts. Use model = "axisymmetric" or "solid".',
            )
        modes = [each.eigenmode for each in self.quantities]
        if not self.is_loaded and modes and all(mode and not self.depends_on_loads(mode) for mode in modes):
            return
        # Loads that balance each other need no support. Whether several do, the mesh shows.
        require(
            self.supports
            or self.contacts
            or len(self.loads) > 1
            or any(load.action.may_balance_itself for load in self.loads),
            "support",
            f"the case has no support, so the part is free to {_RIGID_BODY_MODES[model]}. "
            'Add a [[support]], such as type = "fixed" on one end.',
        )
        require(
            self.is_loaded,
            "load",
            "nothing loads the part. Add a [[load]], a support that moves, or an interference.",
        )

    def _check_steps(self) -> None:
        stated = [
            *((f"load.{number}.step", load.step) for number, load in enumerate(self.loads, 1)),
            *((f"support.{number}.step", support.step) for number, support in enumerate(self.supports, 1)),
        ]
        used = {step for _, step in stated} | {
            1 for contact in self.contacts if contact.interference or contact.fit
        }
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
                f"is {quantity.step}, and the last step is {self.steps}. Give "
                "a step that a load or support has.",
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

    def _check_load_cases(self) -> None:
        check_load_cases(self.load_cases, self.loads, self.study.reference_temperature)
        for state in self.final_states:
            check_not_added(self.loads_in(state))
        names = [each.name for each in self.load_cases]
        for name in self.cycle.keys() & names:
            raise KeyedError("load_case", f"'{name}' is the name of a state of the fatigue cycle. Rename it.")
        if not self.fatigue:
            return
        for name in self.fatigue.between or ():
            check_load_case_name(name, names, "fatigue.between")
        if self.fatigue.load_case:
            check_load_case_name(self.fatigue.load_case, names, "fatigue.load_case")
        require(
            len(names) < 2 or self.fatigue.load_case or self.fatigue.between,
            "fatigue.load_case",
            "is missing. Name the load case in which the shaft turns, or "
            "give two that alternate as `between`.",
        )

    def _check_quantities(self) -> None:
        sliding = self.finds_contacts or any(each.type != "bonded" for each in self.contacts)
        superposed = (
            "groups rest on superposition, which does not hold where bodies can part or slide. "
            "Combine them in a [[load_case]] and read that, or bond the contact."
        )
        for number, load in enumerate(self.loads, 1):
            require(not (load.group and sliding) or self.load_cases, f"load.{number}.group", superposed)
        names: set[str] = set()
        load_cases = [each.name for each in self.load_cases]
        for number, quantity in enumerate(self.quantities, 1):
            field = FIELDS[quantity.field]
            with under(f"quantity.{number}"):
                require(
                    fold(quantity.name) not in names, "name", f"'{quantity.name}' is used twice. Rename one."
                )
                if quantity.group:
                    check_group(quantity.group, self.loads, "group")
                    require(not sliding, "group", superposed)
                if quantity.load_case:
                    check_load_case_name(quantity.load_case, [*load_cases, *self.cycle], "load_case")
                    require(
                        quantity.load_case not in self.cycle or (field.kind == "stress" and not field.needs),
                        "load_case",
                        "a state of the fatigue cycle has stresses in the bodies "
                        "only. Name another load case.",
                    )
                if isinstance(quantity.limit, dict):
                    for name in quantity.limit:
                        check_load_case_name(name, [*load_cases, *self.cycle], f"limit.{name}")
                    for each in self.in_load_cases(quantity):
                        require(
                            each.allowed is not None,
                            "limit",
                            f"has none for '{each.load_case or each.group}'. Give one for each load case "
                            "that is "
                            "read, or one for all.",
                        )
                self._check_prerequisite(field)
            names.add(fold(quantity.name))

    def _check_prerequisite(self, field: FieldSpec) -> None:
        in_contact = bool(self.contacts) or self.finds_contacts
        match field.needs:
            case None:
                return
            case "temperature" | "preload":
                is_met = any(load.type == field.needs for load in self.loads)
                missing = f'a [[load]] with type = "{field.needs}". Add one.'
            case "fatigue":
                is_met, missing = bool(self.fatigue), "a cycle. Add [fatigue]."
            case "fastener":
                is_met = bool(self.fasteners)
                missing = "a [[bolt]], or a preload with its `size` and `grade`. Add one."
            case "friction" if in_contact:
                is_met = self.has_friction or bool(self.assembly.friction)
                missing = "a contact with friction. Give the [[contact]] its `friction`."
            case "contact" | "friction":
                is_met, missing = in_contact, "two bodies in contact. Add a [[contact]]."
        require(is_met, "field", f"'{field.name}' needs {missing}")


def stated_part(table: Mapping[str, Any]) -> Part | PartFile:
    """The built-in part or the file that a [part] table names."""
    with under("part"):
        part = folded(table)
        if "file" in part and "type" in part:
            raise KeyedError("type", "cannot stand beside `file`. Keep one.")
        return PartFile(**part) if "file" in part else read_part(part)


def _fastest(loads: Iterable[Load]) -> float:
    return max((abs(spin.value) for load in loads if isinstance(spin := load.action, Rotation)), default=0.0)
