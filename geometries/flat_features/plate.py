"""A plate of even thickness, centred on z = 0."""

from collections.abc import Sequence

from geometries.flat_features.cut_outs import Stadium
from geometries.shaft_features.naming import Regions, name_faces
from geometries.shaft_features.outline import Segment, line, polygon
from geometries.shaft_features.sweep import Prism, Sweep, Turned, X, Y, Z, carve


def build_plate(
    outline: Sequence[Segment],
    cut_outs: Sequence[tuple[str, Stadium]],
    thickness: float,
    openings: Sequence[Sequence[Segment]] = (),
) -> tuple[int, Regions]:
    """Extrude an outline in x + iy, less its named cut-outs and `openings`.

    Returns the solid and its regions. Each segment names the face that it sweeps.
    The flat faces are `front`, on +z, and `back`.
    """
    half = thickness / 2
    blank = Prism(outline, -half * Z, X, Y, thickness)
    cutters = [_cutter(name, stadium, thickness) for name, stadium in cut_outs]
    cutters += [Prism(opening, -thickness * Z, X, Y, 2 * thickness) for opening in openings]
    reach = 3 * max(abs(point) for segment in outline for point in (segment.start, segment.middle))
    planes = [
        line(complex(-reach, z), complex(reach, z), name) for name, z in (("front", half), ("back", -half))
    ]
    solid = carve([blank], cutters)
    return solid, name_faces(solid, [blank, *cutters, Prism(planes, -reach * X, Y, Z, 2 * reach)])


def _cutter(name: str, stadium: Stadium, reach: float) -> Sweep:
    if stadium.start != stadium.end:
        return Prism(stadium.outline(name), -reach * Z, X, Y, 2 * reach)
    # Turned, so that a round hole is one face.
    top, bottom = 1j * reach, -1j * reach
    section = polygon((bottom, ""), (bottom + stadium.radius, name), (top + stadium.radius, ""), (top, name))
    return Turned(section, stadium.start.real * X + stadium.start.imag * Y, -X, Z)
