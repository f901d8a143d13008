"""Gravity and rotation, as consistent nodal forces."""

import numpy as np

from fea.cad.axis import Axis, direction_words
from fea.case.load_types import BodyLoad, Gravity, Rotation
from fea.case.schema import Case
from fea.errors import InputError
from fea.fem.forms import SampledBasis, nodal_forces
from fea.fem.loads import check_in_model
from fea.fem.materials import materials_of
from fea.meshing.axes import own_axis
from fea.meshing.elements import interpolate
from fea.meshing.mesh import Mesh
from fea.meshing.surface import quoted
from fea.meshing.volume import cell_volumes
from fea.runtime.arrays import Floats


def body_force(mesh: Mesh, case: Case, load: BodyLoad, key: str) -> Floats:
    """∫ N ρ b dV as (nodes, 3) N, where b is gravity, or the centrifugal acceleration ω² r."""
    selection = mesh.select(load.on or mesh.bodies)
    if selection.faces or selection.edges:
        raise InputError(f"{key}.on: {load.type} acts on bodies. Choose from: {', '.join(mesh.bodies)}.")
    densities = np.array([material.density or 0.0 for material in materials_of(case, mesh.bodies)])
    if weightless := [mesh.bodies[body] for body in selection.bodies if not densities[body]]:
        raise InputError(
            f"{key}: {load.type} needs a density. Give one in the material of {quoted(weightless)}."
        )
    cells = mesh.cells_of(selection)
    values, volumes = cell_volumes(mesh, cells, 3 if mesh.dimension == 3 else 4)
    match load:
        case Gravity():
            check_in_model(mesh, acceleration := mesh.frame.axes @ np.array(load.value), key)
        case Rotation():
            points = interpolate(values, mesh.points[mesh.cells[cells]])
            acceleration = load.value**2 * spin_axis(mesh, load, key).radial(points)
    basis = SampledBasis(mesh.cells[cells], values[None], volumes, len(mesh.points))
    return nodal_forces(basis, densities[mesh.cell_body[cells], None, None] * acceleration)


def spin_axis(mesh: Mesh, load: Rotation, key: str) -> Axis:
    """A rotation's axis, in the mesh's coordinates. Raises InputError if a 2D model cannot carry it."""
    axis = own_axis(mesh, load.axis, load.on)
    if mesh.model == "solid":
        return axis
    if not axis.is_parallel(np.eye(3)[2]):
        raise InputError(
            f"{key}.axis: the {mesh.model} model can spin only about its own axis, "
            f"{direction_words(mesh.axis.direction)}. Leave `axis` out, or use the solid model."
        )
    return Axis(axis.point * (mesh.model != "axisymmetric"), np.eye(3)[2])
