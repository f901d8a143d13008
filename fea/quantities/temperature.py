"""Reading a temperature."""

import numpy as np

from fea.case.schema import Quantity
from fea.meshing.elements import shape_functions
from fea.meshing.locate import nearest_in_cells
from fea.meshing.surface import element_sizes, faces_named, missing_from, sample
from fea.meshing.volume import cell_volumes
from fea.quantities.exclusion import ExclusionZone
from fea.quantities.interfaces import read_either_side
from fea.quantities.points import into_model
from fea.quantities.reading import Reading
from fea.recovery.settings import RECOVERY
from fea.recovery.stresses import RecoveredStress
from fea.runtime.arrays import Floats


def read_temperature(stresses: RecoveredStress, quantity: Quantity, _: ExclusionZone) -> Reading:
    """The rise above the reference temperature at a point, or its extreme or mean on a region, K."""
    mesh, heat, key = stresses.mesh, stresses.solution.thermal, f"quantity.{quantity.name}.on"
    rise = heat.rise if heat else np.zeros(mesh.cells.shape)
    scale = float(np.abs(rise).max()) or 1.0

    def noise(cell: int) -> float:
        """Within a cell the error is its gradient's times its size."""
        if not (heat and stresses.heat_flux and (conductivity := heat.conductivity[mesh.cell_body[cell]])):
            return 0.0
        gradient = stresses.heat_flux.recovery_errors(np.array([cell]))[0] / conductivity
        return float(
            RECOVERY.displacement_noise * gradient * element_sizes(mesh.points, mesh.cells[[cell]])[0]
        )

    if quantity.at:
        point, turn = into_model(mesh, quantity.at)

        def in_body(body: int) -> tuple[Reading, float, float]:
            cells, local, outside = nearest_in_cells(mesh, np.flatnonzero(mesh.cell_body == body), point)
            value = float(shape_functions(mesh.cells.shape[1], local[:1])[0][0] @ rise[cells[0]])
            size = float(element_sizes(mesh.points, mesh.cells[cells[:1]])[0])
            return (
                Reading(value, scale, location=turn @ point, noise=noise(cells[0])),
                float(outside[0]),
                size,
            )

        return read_either_side(mesh, quantity, point, in_body)
    selection = mesh.select(quantity.on)
    if quantity.take == "mean" and selection.bodies:
        values, volumes = cell_volumes(mesh, cells := mesh.cells_of(selection))
        return Reading(float(np.average(rise[cells] @ values.T, weights=volumes)), scale)
    if quantity.take == "mean":
        surface = sample(mesh, facets := faces_named(mesh, quantity.on, key))
        cells = mesh.facet_cell[facets]
        slots = (surface.nodes[:, :, None] == mesh.cells[cells][:, None]).argmax(axis=2)
        return Reading(
            float(surface.mean(np.take_along_axis(rise[cells], slots, 1) @ surface.values.T)), scale
        )
    # A steady temperature has its extremes on the boundary.
    cells = mesh.facet_cell[mesh.facets_of(selection)] if not selection.edges else mesh.facet_cell
    inside, sign = np.isin(mesh.cells[cells], mesh.nodes_of(selection)), 1 if quantity.take == "max" else -1
    if not inside.any():
        raise missing_from(mesh, quantity.on, key)
    signed: Floats = np.where(inside, sign * rise[cells], -np.inf)
    row, slot = np.unravel_index(signed.argmax(), signed.shape)
    place = mesh.points[mesh.cells[cells[row], slot]]
    return Reading(sign * float(signed.max()), scale, location=place, noise=noise(cells[row]))
