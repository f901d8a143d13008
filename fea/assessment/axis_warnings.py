"""Warnings that a torque, a twist or a cylindrical stress may refer to an axis that was not meant."""

from collections.abc import Iterator, Sequence

import numpy as np

from fea.cad.axis import direction_words
from fea.cad.round_faces import coaxial_groups, plain_axis, seat_of
from fea.case.fields import FIELDS
from fea.case.load_types import Rotation, Torque
from fea.case.schema import Case, PartFile
from fea.meshing.axes import faces_of
from fea.meshing.mesh import Mesh
from fea.meshing.surface import quoted
from fea.runtime.arrays import Floats

_APART = np.radians(1)


def axis_warnings(case: Case, mesh: Mesh) -> list[str]:
    """One sentence for each load and quantity that takes the part's axis, where its region has another."""
    users = [
        (f"load.{number}", f"the {load.type} acts", load.on, False)
        for number, load in enumerate(case.loads, 1)
        if isinstance(load.action, Torque | Rotation) and not load.axis
    ] + [
        (
            f"quantity.{quantity.name}",
            f"{quantity.field} is read",
            quantity.on,
            FIELDS[quantity.field].kind == "stress",
        )
        for quantity in case.quantities
        if FIELDS[quantity.field].about_axis and not quantity.axis
    ]
    if mesh.model != "solid":
        users.append(("study.model", f"the {mesh.model} model is cut", (), False))
    is_file, ours = isinstance(case.part, PartFile), direction_words(mesh.axis.direction)
    stated = isinstance(case.part, PartFile) and bool(case.part.axis)
    found = []
    for key, verb, on, is_stress in users:
        if other := next(_other_axes(mesh, on, stated, is_file), None):
            words = direction_words(other[1])
            typed = words if words.startswith("[") else f'"{words}"'
            where = "in [part]" if is_file and not stated else "on it"
            found.append(
                f"{key}: {verb} about the part's axis, {ours}, but {other[0]} {words}. If that is the axis "
                f"you mean, write axis = {typed} {where}."
            )
        elif is_stress and _is_off_axis(mesh, on):
            found.append(
                f"{key}: {verb} about the part's axis, and {quoted(on)} is "
                "round about another that runs beside "
                f'it. For that one, write axis = "{ours}" on the quantity.'
            )
    return found


def _other_axes(mesh: Mesh, on: Sequence[str], stated: bool, is_file: bool) -> Iterator[tuple[str, Floats]]:
    """What plainly gives the region or the part a direction other than the axis's: in words, and that one."""
    faces, main = faces_of(mesh, on), plain_axis(mesh.faces)
    is_body = bool(mesh.select(on).bodies)
    if not is_body and (seat := seat_of(faces)):
        found = f"{quoted(on)} is round about", seat.axis.direction
    elif main and (is_file or not on):
        parallel = any(
            mesh.axis.is_parallel(each.axis.direction, _APART) for each in coaxial_groups(mesh.faces)
        )
        if stated and parallel:
            return
        found = "the part is round about", main.axis.direction
    elif is_file and not stated and not is_body and {face.kind for face in faces.values()} == {"Plane"}:
        normal = np.linalg.eigh(max(faces.values(), key=lambda face: face.measure).spread)[1][:, 0]
        found = f"{quoted(on)} faces along", normal * np.sign(normal[np.abs(normal).argmax()])
    else:
        return
    if not mesh.axis.is_parallel(found[1], _APART):
        yield found


def _is_off_axis(mesh: Mesh, on: Sequence[str]) -> bool:
    seat = None if mesh.select(on).bodies else seat_of(faces_of(mesh, on))
    return bool(seat and not seat.is_on(mesh.axis))
