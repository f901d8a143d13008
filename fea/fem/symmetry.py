"""Reflection symmetry: any load on a symmetric part is a sum of symmetric and antisymmetric ones.

Each of these is solved on one sector, with its own Dirichlet conditions on the symmetry planes.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np
from scipy import sparse

from fea.cad.axis import Axis
from fea.cad.geometry import PartGeometry, SymmetryPlane
from fea.cad.selection import Selection, select
from fea.case.load_types import (
    Action,
    BearingLoad,
    BodyLoad,
    Force,
    Gravity,
    Hydrostatic,
    Moment,
    Preload,
    Pressure,
    Rotation,
    Temperature,
    Torque,
)
from fea.case.schema import Case, Load, Support
from fea.case.values import Vector
from fea.fem.dirichlet import DirichletCondition
from fea.fem.materials import materials_of
from fea.meshing.mesh import Mesh, Symmetry
from fea.runtime.arrays import Floats, Ints
from fea.runtime.kernels import compiled


@dataclass(frozen=True, eq=False)
class Sector:
    """One sector, with one parity for each symmetry plane: symmetric (+1) or antisymmetric (-1)."""

    mesh: Mesh
    mirrors: Symmetry
    parities: tuple[int, ...]

    @property
    def nodes(self) -> int:
        """The sector's nodes, which come first in the mesh."""
        return int(self.mirrors.images.shape[1])

    @property
    def copies(self) -> int:
        """How many sectors make the whole part."""
        return len(self.mirrors.images)

    @property
    def cells(self) -> int:
        """The sector's cells, which come first in the mesh."""
        return len(self.mesh.cells) // self.copies

    @property
    def facets(self) -> int:
        """The sector's facets, which come first in the mesh."""
        return len(self.mesh.facets) // self.copies

    @property
    def _signs(self) -> Floats:
        """(copies, 3) What a vector is multiplied by in each copy."""
        mirrored = self.mirrors.signs[:, list(self.mirrors.axes)] < 0
        return np.asarray(
            self.mirrors.signs * np.where(mirrored, self.parities, 1).prod(axis=1, keepdims=True)
        )

    def conditions(self, whole: Sequence[DirichletCondition]) -> list[DirichletCondition]:
        """The whole part's Dirichlet conditions that fall in the sector, and those of its symmetry planes."""
        conditions = []
        for condition in whole:
            inside = condition.nodes < self.nodes
            conditions.append(
                DirichletCondition(
                    condition.nodes[inside],
                    condition.directions[inside] if condition.directions.ndim > 1 else condition.directions,
                )
            )
        for axis, parity in zip(self.mirrors.axes, self.parities, strict=True):
            on_plane = np.flatnonzero(self.mesh.points[: self.nodes, axis] == self.mirrors.centre[axis])
            conditions += [
                DirichletCondition(on_plane, np.eye(3)[held])
                for held in range(3)
                if (held == axis) == (parity > 0)
            ]
        return conditions

    def fold_motion(self, whole: Floats) -> Floats:
        """This parity's share of a displacement (nodes, 3), on the sector."""
        return _folded(np.ascontiguousarray(whole), self.mirrors.images, self._signs / self.copies)

    def fold_forces(self, whole: Floats) -> Floats:
        """Fold forces onto the sector. A node on a plane shares them among the copies that meet there."""
        return np.asarray(self.fold_motion(whole) / self.mirrors.sharing[:, None])

    def fold_rows(self, whole: Any) -> Any:
        """The sector's share of sparse rows R (k, DOF), whose energy ½ |R u|² has the part's symmetry."""
        if self.copies == 1:
            return whole
        folded = (self.fold_forces(whole[[row]].toarray().reshape(-1, 3)) for row in range(whole.shape[0]))
        return sparse.vstack(
            [sparse.csr_array(each.reshape(1, -1) * self.copies**0.5) for each in folded], format="csr"
        )

    def unfold_motion(self, motion: Floats) -> Floats:
        """The whole part's displacement (nodes, 3), from the sector's."""
        return self.unfold_forces(motion / self.mirrors.sharing[:, None])

    def unfold_forces(self, forces: Floats) -> Floats:
        """The whole part's nodal forces (nodes, 3), from the sector's. They add up on the planes."""
        return _unfolded(
            np.ascontiguousarray(forces), self.mirrors.images, self._signs, len(self.mesh.points)
        )


@compiled
def _unfolded(folded: Floats, images: Ints, signs: Floats, nodes: int) -> Floats:
    whole = np.zeros((nodes, 3))
    for copy in range(len(images)):
        for node in range(len(folded)):
            for axis in range(3):
                whole[images[copy, node], axis] += signs[copy, axis] * folded[node, axis]
    return whole


@compiled
def _folded(whole: Floats, images: Ints, weights: Floats) -> Floats:
    folded = np.zeros((images.shape[1], 3))
    for copy in range(len(images)):
        for node in range(len(folded)):
            for axis in range(3):
                folded[node, axis] += weights[copy, axis] * whole[images[copy, node], axis]
    return folded


def sectors_of(mesh: Mesh) -> list[Sector]:
    """Every choice of parities, the all-symmetric one first. With no symmetry, the whole part."""
    if not (mirrors := mesh.mirrors):
        return [whole_of(mesh)]
    return [Sector(mesh, mirrors, parities) for parities in product((1, -1), repeat=len(mirrors.axes))]


def whole_of(mesh: Mesh) -> Sector:
    """The whole part as one sector."""
    return Sector(mesh, Symmetry((), np.zeros(3), np.arange(len(mesh.points))[None], np.ones((1, 3))), ())


def dof_count(mesh: Mesh) -> int:
    """The DOF of one solve: those of a sector, when the mesh has symmetry planes."""
    return sectors_of(mesh)[0].nodes * {"section": 1, "plane_strain": 2, "plane_stress": 2}.get(mesh.model, 3)


def usable_symmetry_planes(case: Case, geometry: PartGeometry) -> tuple[SymmetryPlane, ...]:
    """The part's symmetry planes that its materials, supports, bolts and contacts share."""
    if not case.study.symmetry or case.study.model != "solid":
        return ()
    return tuple(mirror for mirror in geometry.mirrors if _is_usable(case, geometry, mirror))


def _is_usable(case: Case, geometry: PartGeometry, mirror: SymmetryPlane) -> bool:
    def region(names: Sequence[str]) -> Selection:
        return select(geometry.regions, names)

    # Any forces split into parities, but a temperature is solved on the sector, and contact is not linear.
    heating = [load for load in case.loads if isinstance(load.action, Temperature)]
    needed = ["youngs_modulus", "poisson_ratio"]
    is_weighed = case.contacts and any(isinstance(load.action, BodyLoad) for load in case.loads)
    if is_weighed or case.eigenmodes:
        needed.append("density")
    if heating:
        needed += ["thermal_expansion", "conductivity"]
    figures = [[getattr(each, name) for name in needed] for each in materials_of(case, geometry.bodies)]
    if figures != [figures[mirror.bodies[body]] for body in range(len(figures))]:
        return False
    if not _loads_mirror(heating, region, mirror, geometry.axis):
        return False
    supports = {(region(support.on), _held(support)) for support in case.supports}
    if supports != {(mirror.image(on), held) for on, held in supports}:
        return False
    fasteners = {bolt.on: bolt.fastener for bolt in case.connectors}
    bolts = {(region(stack.seat_names), fasteners[stack.on]) for stack in geometry.stacks}
    if bolts != {(mirror.image(seats), fastener) for seats, fastener in bolts}:
        return False
    if not _masses_mirror(case, region, mirror, geometry.axis):
        return False
    # A prestress that is not symmetric would couple the parities of a mode.
    if not case.contacts and not any(map(case.depends_on_loads, case.eigenmodes)):
        return True
    contacts = {
        (
            frozenset(region([name]) for name in contact.between),
            contact.type,
            contact.interference,
            contact.friction,
        )
        for contact in case.contacts
    }
    return (
        contacts == {(frozenset(map(mirror.image, pair)), *rest) for pair, *rest in contacts}
        and _loads_mirror(case.loads, region, mirror, geometry.axis)
        and all(_moves_alike(support, region(support.on), mirror) for support in case.supports)
    )


def _masses_mirror(
    case: Case, region: Callable[[Sequence[str]], Selection], mirror: SymmetryPlane, axis: Axis
) -> bool:
    """Whether the rigid masses are their own reflection, and so is the axis that they or a whirl refer to."""
    if not case.masses and all(mode.field != "critical_speed" for mode in case.eigenmodes):
        return True
    flip = np.where(np.arange(3) == mirror.axis, -1.0, 1.0)
    stated = {(region(m.on), m.at, m.value, m.polar_inertia, m.tilting_inertia) for m in case.masses}
    images = {
        (mirror.image(on), at and _vector(flip * at + (1 - flip) * mirror.at), *rest)
        for on, at, *rest in stated
    }
    return stated == images and _reflected(Rotation(value=1.0), mirror, axis) is not None


def _held(support: Support) -> object:
    return support.type, frozenset(support.prescribed), support.step, support.stiffness


def _moves_alike(support: Support, on: Selection, mirror: SymmetryPlane) -> bool:
    moving = [name for name, value in support.prescribed.items() if value]
    # A reflection reverses the shift along its normal, and the rotations about the other two axes.
    reversed_ = [name for name in moving if (name[-1] == "xyz"[mirror.axis]) != name.startswith("r")]
    return not moving or (mirror.image(on) == on and not reversed_)


def _loads_mirror(
    loads: Sequence[Load], region: Callable[[Sequence[str]], Selection], mirror: SymmetryPlane, axis: Axis
) -> bool:
    """Whether the loads, taken together, are their own reflection."""
    stated = [(region(load.on), load.group, load.step, _canonical(load.action, axis)) for load in loads]
    images = [
        (mirror.image(on), group, step, _reflected(load, mirror, axis)) for on, group, step, load in stated
    ]
    return all(stated.count(load) == images.count(load) for load in stated)


def _canonical(load: Action, axis: Axis) -> Action:
    """One of the ways to state a load that act alike, without its regions."""
    match load:
        case Torque():
            along = load.value * np.array(load.axis or axis.direction)
            return replace(load, on=(), value=1.0, axis=_vector(along))
        case Pressure():
            return replace(load, on=(), axis=None)
        case _:
            return replace(load, on=())


def _reflected(load: Action, mirror: SymmetryPlane, axis: Axis) -> Action | None:
    """The reflection of a canonical load. None where that is no load of its type about the part's axis."""
    flip = np.where(np.arange(3) == mirror.axis, -1.0, 1.0)
    across, offset = abs(axis.direction[mirror.axis]), abs(axis.point[mirror.axis] - mirror.at)
    keeps_axis = across > 1 - 1e-9 or (across < 1e-9 and offset < 1e-6)
    match load:
        case Force():
            at = load.at and _vector(flip * load.at + (1 - flip) * mirror.at)
            return replace(load, value=_vector(flip * load.value), at=at)
        case BearingLoad() | Gravity():
            return replace(load, value=_vector(flip * load.value))
        case Moment():
            return replace(load, value=_vector(-flip * load.value))
        case Torque():
            return replace(load, axis=_vector(-flip * load.axis))
        case Pressure() | Preload():
            return load
        case Hydrostatic():
            return None if load.down[mirror.axis] else load
        case Rotation():
            return load if keeps_axis and not load.axis else None
        case Temperature():
            is_changed = (load.axial_gradient and across > 1e-9) or (load.radial_gradient and not keeps_axis)
            return None if is_changed else load


def _vector(values: Floats) -> Vector:
    x, y, z = values.tolist()
    return x, y, z
