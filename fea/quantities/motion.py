"""Reading displacements, rotations and reactions."""

from collections.abc import Callable
from typing import SupportsFloat

import numpy as np

from fea.analysis.section import height_of
from fea.cad.axis import direction_words
from fea.cad.geometry import PartGeometry
from fea.case.fields import FIELDS
from fea.case.schema import Quantity
from fea.errors import InputError
from fea.fem.coupling import DistributingCoupling
from fea.fem.rigid_body import resultant
from fea.meshing.axes import own_axis
from fea.meshing.elements import interpolate, shape_functions
from fea.meshing.locate import nearest_in_cells
from fea.meshing.surface import element_sizes, faces_named, missing_from, quoted, reference_point, sample
from fea.meshing.volume import cell_volumes
from fea.quantities.exclusion import ExclusionZone
from fea.quantities.interfaces import read_either_side
from fea.quantities.peaks import highest
from fea.quantities.points import into_model, section_words, to_global
from fea.quantities.reading import Reading
from fea.recovery.fields import displacement_field
from fea.recovery.settings import RECOVERY
from fea.recovery.stresses import RecoveredStress
from fea.runtime.arrays import Floats


def read_displacement(stresses: RecoveredStress, quantity: Quantity, _: ExclusionZone) -> Reading:
    """A displacement at a point, or its extreme or mean on a region, mm."""
    mesh, moved = stresses.mesh, stresses.solution.displacement
    scale, key = float(np.abs(moved).max()), f"quantity.{quantity.name}"
    warping = f"displacement_{direction_words(mesh.axis.direction).lstrip('-')}"
    if mesh.model == "section" and quantity.field != warping:
        gives = f"`{warping}`, its warping, and " if warping in FIELDS else ""
        raise InputError(f"{key}.field: of displacements, the section model gives only {gives}`twist`.")
    if quantity.at:
        point, turn = into_model(mesh, quantity.at)

        def in_body(body: int) -> tuple[Reading, float, float]:
            cells, local, outside = nearest_in_cells(mesh, np.flatnonzero(mesh.cell_body == body), point)
            vector = shape_functions(mesh.cells.shape[1], local[:1])[0][0] @ moved[mesh.cells[cells[0]]]
            value = float(displacement_field(quantity.field, to_global(mesh, quantity) @ vector))
            size = float(element_sizes(mesh.points, mesh.cells[cells[:1]])[0])
            # Within a cell the error is its strain's times its size, of a lower order than the energy error.
            strain = float(stresses.recovery_errors(cells[:1])[0] / stresses.solution.elasticity.young[body])
            noise = RECOVERY.displacement_noise * strain * size
            return Reading(value, scale, location=turn @ point, noise=noise), float(outside[0]), size

        return read_either_side(mesh, quantity, point, in_body)
    moved = moved @ mesh.frame.axes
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


def read_twist(stresses: RecoveredStress, quantity: Quantity, _: ExclusionZone) -> Reading:
    """The region's mean rotation about the axis, rad."""
    return _read_rotation(stresses, quantity, np.dot)


def read_slope(stresses: RecoveredStress, quantity: Quantity, _: ExclusionZone) -> Reading:
    """The size of the region's mean rotation across the axis, rad."""
    if stresses.mesh.model != "solid":
        raise InputError(f"quantity.{quantity.name}.field: `slope` needs the solid model.")
    return _read_rotation(stresses, quantity, lambda turn, axis: np.linalg.norm(np.cross(turn, axis)))


def _read_rotation(
    stresses: RecoveredStress, quantity: Quantity, measure: Callable[[Floats, Floats], SupportsFloat]
) -> Reading:
    mesh, moved = stresses.mesh, stresses.solution.displacement
    facets = faces_named(mesh, quantity.on, f"quantity.{quantity.name}.on")
    mean = DistributingCoupling.of(mesh, facets, sample(mesh, facets))
    value = measure(mean(moved)[3:], own_axis(mesh, quantity.axis, quantity.on).direction)
    return Reading(float(value), float(np.abs(moved).max() / mesh.extent), location=mean.centre)


def read_section_twist(stresses: RecoveredStress, quantity: Quantity, geometry: PartGeometry) -> Reading:
    """The twist of a region in the section model: the twist rate times its distance from the support."""
    mesh, solution = stresses.mesh, stresses.solution
    length = height_of(geometry, mesh, quantity.on) - solution.twist_origin
    note = f"As though all {abs(length):g} mm had the section at {section_words(mesh)}."
    sense = own_axis(mesh, quantity.axis, quantity.on).direction[2]
    return Reading(sense * solution.twist_rate * length, abs(solution.twist_rate) * mesh.extent, note=note)


def read_reaction(stresses: RecoveredStress, quantity: Quantity, _: ExclusionZone) -> Reading:
    """What the supports on a region exert on the part. Moments are about the region's reference point."""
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
    centre = reference_point(mesh, facets, sample(mesh, facets)) if len(facets) else chosen[0][0].centre
    total = sum(
        resultant(mesh, reaction.nodes[kept], reaction.forces[kept], centre) for reaction, kept in chosen
    )
    field = FIELDS[quantity.field]
    moment = field.kind == "moment"
    scale = max(np.linalg.norm(reaction.forces, axis=1).sum() for reaction in reactions) * (
        mesh.extent if moment else 1
    )
    value = (np.reshape(total, (2, 3))[int(moment)] @ mesh.frame.axes)["xyz".index(field.component)]
    model_scale = _force_scale(stresses) * (mesh.extent if moment else 1)
    return Reading(float(value), 0.01 * scale, location=centre, model_scale=model_scale)


def _force_scale(stresses: RecoveredStress) -> float:
    """The largest force on the model, N. A moment counts as a couple that spans the part."""
    solution, extent = stresses.solution, stresses.mesh.extent
    resultants = [
        *(each.resultant for each in solution.loads),
        *(each.resultant for each in solution.reactions),
    ]
    forces = [float(np.linalg.norm(each / np.repeat([1.0, extent], 3))) for each in resultants]
    # A closed pressure, a press fit and a rigid shift have no resultant.
    spread = [solution.load_size, *(state.normal_force for state in solution.contacts)]
    return float(max([*forces, *(0.01 * size for size in spread), 1e-4 * stresses.scale * extent**2]))
