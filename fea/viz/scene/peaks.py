"""The places worth a label or a close-up."""

from dataclasses import dataclass

import numpy as np

from fea.cad.axis import Axis
from fea.case.formatting import Units
from fea.results.record import Field, Record
from fea.runtime.arrays import Floats, Ints
from fea.runtime.messages import significant
from fea.viz.scene.colouring import Colouring


@dataclass(frozen=True, eq=False)
class Peak:
    """A stress peak or singularity to label: its point (3,) in mm, and its text."""

    point: Floats
    text: str
    singular: bool = False
    path: Floats | None = None
    """As in `QuantityResult`. A close-up cuts the part open along it."""


def quantity_peak(record: Record, name: str) -> Peak:
    """A quantity's location, labelled with its value and error band, or as singular."""
    quantity = record.in_field.get(name, record.quantities[name])
    singular, units = quantity.status == "singular", Units.of(record.case)
    text = (
        "singular" if quantity.value is None else units.amount(quantity.value, quantity.unit, quantity.error)
    )
    if quantity.status in ("unconverged", "single_mesh"):
        text += f", {quantity.status.replace('_', ' ')}"
    path = None if quantity.path is None else np.array(quantity.path)
    return Peak(on_cut(record, np.array(quantity.location)), f"{name}: {text}", singular, path)


def on_cut(record: Record, point: Floats) -> Floats:
    """A point of a body of revolution, turned into the half-plane that is drawn."""
    if record.mesh.model != "axisymmetric":
        return point
    axis = Axis.of(record.mesh.axis_through, record.mesh.axis)
    return np.asarray(axis.foot(point) + axis.distance(point) * axis.frame.axes[0])


def peaks(record: Record, field: Field, colours: Colouring, eye: Floats) -> list[Peak]:
    """A field's finite peaks, the highest first, then its singularities. Of equals, the one towards `eye`."""
    if colours.name == "contact_status":
        return []
    own = {
        name: quantity
        for name, quantity in record.in_field.items()
        if quantity.field.replace("subsurface_", "max_") == colours.name and quantity.location
    }
    sizes = {name: abs(quantity.value) for name, quantity in own.items() if quantity.value is not None}
    found = [quantity_peak(record, name) for name in sorted(sizes, key=lambda name: -sizes[name])[:3]]

    heights = np.where(colours.mesh_dependent, 0, np.abs(colours.values))
    equals = np.flatnonzero(heights >= 0.9995 * heights.max())
    node = int(equals[np.argmax(field.points[equals] @ eye)])
    top = float(colours.values[node])
    # Beside a singularity the highest value is no peak: it only says where the singular zone ends.
    around = _cells_at(field, node)
    is_peak = np.abs(colours.values[around]).max(initial=0) <= 1.02 * abs(top)
    if is_peak and abs(top) > 1.05 * max(sizes.values(), default=0):
        amount = Units.of(record.case).amount(significant(top, 3), colours.unit)
        found.insert(0, Peak(field.points[node], f"peak on this mesh: {amount}"))

    found += [quantity_peak(record, name) for name in own if name not in sizes]
    if colours.unit == "MPa" and not colours.is_of_contact:
        apart = 0.06 * np.linalg.norm(np.ptp(field.points[::7], axis=0))
        for spot in record.singular_spots[:3]:
            point = np.array(spot.location)
            if all(np.linalg.norm(point - peak.point) > apart for peak in found if peak.singular):
                found.append(Peak(point, "singular", singular=True))
    return found


def close_up_height(field: Field, colours: Colouring | None, node: int) -> float:
    """Half the height, in mm, of a close-up that shows a peak fall away and its elements one by one."""
    centre = field.points[node]
    element = float(np.linalg.norm(field.points[_cells_at(field, node)] - centre, axis=-1).max())
    if colours is None:
        return 8 * element
    fallen = np.abs(colours.values) < 0.6 * abs(colours.values[node])
    fallen &= colours.values != 0 if not colours.is_of_contact else True
    away = field.points - centre
    nearest = np.einsum("ij,ij->i", away, away).min(where=fallen, initial=np.inf)
    return max(5 * element, 4 * float(np.sqrt(nearest)))


def mirror_images(record: Record, point: Floats) -> Floats:
    """(n, 3) The point, then its reflections in the model's symmetry planes."""
    images = point[None]
    for mirror in record.mesh.mirrors:
        letter, _, place = mirror.partition(" = ")
        axis, reflected = "xyz".index(letter), images.copy()
        reflected[:, axis] = 2 * float(place.split()[0]) - reflected[:, axis]
        images = np.concatenate([images, reflected])
    return images


def _cells_at(field: Field, node: int) -> Ints:
    """The cells that hold a node."""
    return np.asarray(field.cells[np.flatnonzero(field.cells == node) // field.cells.shape[1]])
