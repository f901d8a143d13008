"""A case's loads as forces and moments on the shaft's axis."""

import math

from fea.case.schema import Case, Load
from fea.errors import InputError
from fea.handbook import bars, beams
from fea.handcalc.shaft.regions import Place, Vector, layout_of, outwards, places_of, wall_of

_NONE: Vector = (0.0, 0.0, 0.0)


def cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


def scaled(factor: float, vector: Vector) -> Vector:
    return factor * vector[0], factor * vector[1], factor * vector[2]


def plus(a: Vector, b: Vector, factor: float = 1.0) -> Vector:
    return a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]


def centroid(places: list[Place]) -> Vector:
    area = sum(place.area for place in places)
    x, y, z = (sum(place.area * place.centre[i] for place in places) / area for i in range(3))
    return x, y, z


def on_axis(case: Case, load: Load, axis: float) -> list[beams.Load]:
    """`axis` is the y of the line about which the beam is worked out."""
    if load.type == "gravity":
        return _weight(case, load, axis)
    places = places_of(case, load.on)
    if not isinstance(load.value, tuple):
        if load.type == "pressure":
            return [_pressed(case, place, load, load.value, axis) for place in places]
        return _torque(case, places, load, load.value, axis)
    found, area = [], sum(place.area for place in places)
    couple = cross(plus(load.at, centroid(places), -1), load.value) if load.at else _NONE
    for place in places:
        value, share = scaled(place.area / area, load.value), scaled(place.area / area, couple)
        if load.type == "moment":
            found.append(_spread(place, axis, _NONE, place.centre, value))
        elif load.type == "bearing":
            found.append(_spread(place, axis, (value[0], value[1], 0.0), (0.0, place.axis, place.z)))
            found.append(_spread(place, axis, (0.0, 0.0, value[2]), place.centre))
        else:
            found.append(_spread(place, axis, value, place.centre, share))
    return found


def _spread(place: Place, axis: float, force: Vector, through: Vector, couple: Vector = _NONE) -> beams.Load:
    moment = plus(couple, cross(plus(through, (0.0, axis, place.z), -1), force))
    return beams.Load(place.z, force, moment, place.length)


def _torque(case: Case, places: list[Place], load: Load, torque: float, axis: float) -> list[beams.Load]:
    if all(place.kind == "wall" for place in places) and len({place.sense for place in places}) == 1:
        pressure = torque / sum(place.sense * _on_wall(place, load)[1] for place in places)
        return [_pressed(case, place, load, pressure, axis) for place in places]
    weights = [place.area * place.diameter**2 for place in places]
    return [
        _spread(place, axis, _NONE, place.centre, (0.0, 0.0, torque * weight / sum(weights)))
        for place, weight in zip(places, weights, strict=True)
    ]


def _on_wall(place: Place, load: Load) -> tuple[float, float]:
    """The force of a unit pressure on all these walls, and its moment about the axis."""
    assert place.slot
    foot, rim = wall_of(place.slot)
    mean, height = (1 / 2, 2 / 3) if load.distribution == "triangular" else (1, 1 / 2)
    return mean * place.area, mean * place.area * (foot + height * (rim - foot))


def _pressed(case: Case, place: Place, load: Load, pressure: float, axis: float) -> beams.Load:
    middle = (0.0, place.axis, place.z)
    if place.kind == "wall" and place.slot:
        push, turn = (place.sense * pressure * size for size in _on_wall(place, load))
        x, y = outwards(place.slot.angle)
        # The pushes on evenly spaced walls cancel. A lone one bends the shaft too.
        force = (-y * push, x * push, 0.0) if place.slot.count == 1 else _NONE
        return _spread(place, axis, force, middle, (0.0, 0.0, turn))
    layout = layout_of(case)
    cuts = (*layout.keyways, *layout.splines, *layout.holes)
    met = [cut for cut in cuts if cut.start <= place.end and place.start <= cut.end]
    if place.kind == "other" or met:
        raise InputError(
            f"Beam theory has no resultant for a pressure on '{place.name}': give it as a force."
        )
    if place.kind == "face":
        return _spread(place, axis, (0.0, 0.0, -place.sense * pressure * place.area), place.centre)
    push = -pressure * place.diameter * round(math.sin(place.arc / 2), 12) * place.length
    return _spread(place, axis, scaled(push, (*outwards(place.angle), 0.0)), middle)


def _weight(case: Case, load: Load, axis: float) -> list[beams.Load]:
    """Of the plain steps: the notches take little away."""
    material, layout = case.material_of("shaft"), layout_of(case)
    assert isinstance(load.value, tuple)
    if not material or not material.density or len(case.contacts):
        raise InputError("Beam theory here weighs a shaft of known density, with no other bodies on it.")
    found = []
    for step in layout.steps:
        length = step.end - step.start
        force = scaled(material.density * bars.area(step.diameter, layout.bore_diameter) * length, load.value)
        moment = cross((0.0, step.eccentricity - axis, 0.0), force)
        found.append(beams.Load((step.start + step.end) / 2, force, moment, length))
    return found
