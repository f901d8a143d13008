"""Reading displacements, rotations and reactions."""

import numpy as np

from fea.arrays import Floats
from fea.case.schema import Quantity
from fea.errors import InputError
from fea.fem.coupling import DistributingCoupling
from fea.fem.loads import cell_volumes
from fea.fem.rigid_body import resultant
from fea.meshing.elements import interpolate, shape_functions
from fea.meshing.locate import nearest_in_cells
from fea.meshing.surface import centroid, element_sizes, faces_named, missing_from, quoted, sample
from fea.quantities.exclusion import ExclusionZone
from fea.quantities.peaks import highest
from fea.quantities.points import check_inside, into_model
from fea.quantities.reading import Reading
from fea.recovery.fields import displacement_field
from fea.recovery.stresses import RecoveredStress


def read_displacement(stresses: RecoveredStress, quantity: Quantity, _: ExclusionZone) -> Reading:
    """A displacement at a point, or its extreme or mean on a region, mm."""
    mesh, moved = stresses.mesh, stresses.solution.displacement
    scale, key = float(np.abs(moved).max()), f"quantity.{quantity.name}"
    if mesh.model == "section" and quantity.field != "displacement_z":
        raise InputError(
            f"{key}.field: the section model gives only `displacement_z`, its warping, and `twist`."
        )
    if quantity.at:
        point, turn = into_model(mesh, quantity.at)
        cells, local, outside = nearest_in_cells(mesh, np.arange(len(mesh.cells)), point)
        check_inside(mesh, quantity, outside[0], element_sizes(mesh.points, mesh.cells[cells[:1]])[0])
        vector = shape_functions(mesh.cells.shape[1], local[:1])[0][0] @ moved[mesh.cells[cells[0]]]
        return Reading(float(displacement_field(quantity.field, turn @ vector)), scale, location=turn @ point)
    selection = mesh.select(quantity.on)
    if not len(nodes := mesh.nodes_of(selection)):
        raise missing_from(mesh, quantity.on, f"{key}.on")
    if quantity.take == "mean" and selection.bodies:
        values, volumes = cell_volumes(mesh, cells := mesh.cells_of(selection))
        inside = displacement_field(quantity.field, interpolate(values, moved[mesh.cells[cells]]))
        return Reading(float(np.average(inside, weights=volumes)), scale)
    if quantity.take == "mean":
        surface = sample(mesh, faces_named(mesh, quantity.on, f"{key}.on"))
        return Reading(float(surface.mean(displacement_field(quantity.field, surface.of(moved)))), scale)
    sign = 1 if quantity.take == "max" else -1

    def measure(vectors: Floats, _: Floats) -> Floats:
        return sign * displacement_field(quantity.field, vectors)

    top = nodes[np.argsort(measure(moved[nodes], moved))[-20:]]
    sides = mesh.facets[:, mesh.facet_sides].reshape(-1, 3) if selection.edges else mesh.facets
    elements = mesh.cells if selection.bodies else sides
    elements = elements[np.isin(elements, top).any(axis=1)]
    elements = elements[np.isin(elements, nodes).all(axis=1)]
    tops, places = highest(mesh.points[elements], moved[elements], measure)
    return Reading(sign * float(tops.max()), scale, location=places[tops.argmax()])


def read_rotation(stresses: RecoveredStress, quantity: Quantity, _: ExclusionZone) -> Reading:
    """`twist` is the region's mean rotation about z, and `slope` the size of that about x and y."""
    mesh, moved = stresses.mesh, stresses.solution.displacement
    if quantity.field == "slope" and mesh.model != "solid":
        raise InputError(f"quantity.{quantity.name}.field: `slope` needs the solid model.")
    mean = DistributingCoupling.of(
        mesh, sample(mesh, faces_named(mesh, quantity.on, f"quantity.{quantity.name}.on"))
    )
    turn = mean(moved)[3:]
    value = turn[2] if quantity.field == "twist" else np.hypot(*turn[:2])
    return Reading(float(value), float(np.abs(moved).max() / mesh.extent), location=mean.centre)


def read_reaction(stresses: RecoveredStress, quantity: Quantity, _: ExclusionZone) -> Reading:
    """What the supports on a region exert on the part. Moments are about the region's centroid."""
    mesh, reactions = stresses.mesh, stresses.solution.reactions
    key = f"quantity.{quantity.name}"
    if mesh.model == "section":
        raise InputError(f"{key}.field: the section model has no reactions. Use the solid model.")
    selection = mesh.select(quantity.on)
    nodes, facets = mesh.nodes_of(selection), mesh.facets_of(selection)
    inside = [np.isin(reaction.nodes, nodes) for reaction in reactions]
    # A support that merely borders on the region is not one of its supports.
    chosen = [
        (reaction, kept)
        for reaction, kept in zip(reactions, inside, strict=True)
        if kept.all() or np.isin(mesh.facets_of(mesh.select(reaction.support.on)), facets).any()
    ]
    if not chosen:
        held = quoted([name for reaction in reactions for name in reaction.support.on])
        raise InputError(f"{key}.on: no support is on {quoted(quantity.on)}. The supports are on {held}.")
    centre = centroid(mesh, sample(mesh, facets)) if len(facets) else chosen[0][0].centre
    total = sum(
        resultant(mesh, reaction.nodes[kept], reaction.forces[kept], centre) for reaction, kept in chosen
    )
    moment = "moment" in quantity.field
    scale = max(np.linalg.norm(reaction.forces, axis=1).sum() for reaction in reactions) * (
        mesh.extent if moment else 1
    )
    return Reading(
        float(np.asarray(total)[3 * moment + "xyz".index(quantity.field[-1])]), 0.01 * scale, location=centre
    )
