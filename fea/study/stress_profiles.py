"""Stress round a fillet, through a wall, and on the way to a weld toe."""

from collections.abc import Iterator

import numpy as np

from fea.case.schema import Quantity
from fea.meshing.locate import nearest_on_facets
from fea.meshing.surface import element_sizes, sample
from fea.quantities.points import into_model
from fea.quantities.rays import cast_rays, unit
from fea.quantities.stress import component_of
from fea.quantities.structural import governing_line
from fea.quantities.welds.hot_spot import DISTANCES, across_toe, hot_spot
from fea.quantities.welds.linearisation import DEPTHS, ClassificationLines, linearised, stated_way, walls_at
from fea.quantities.welds.sites import walk
from fea.recovery.stresses import RecoveredStress
from fea.runtime.arrays import Floats
from fea.runtime.entries import Curve, Point, Profile
from fea.runtime.messages import significant


def curve(label: str, x: Floats, y: Floats, *, by_hand: bool = False) -> Curve:
    """Without the points that have no value, and to the digits that a chart can show."""
    kept = np.isfinite(y)
    xs, ys = (tuple(significant(value, 6) for value in values[kept]) for values in (x, y))
    return Curve(label=label, x=xs, y=ys, by_hand=by_hand)


def in_mpa(title: str, x_label: str, y_label: str, *curves: Curve, x_unit: str = "mm") -> Profile:
    """A profile of stresses."""
    return Profile(title=title, x_label=x_label, x_unit=x_unit, y_label=y_label, y_unit="MPa", curves=curves)


def round_fillet(stresses: RecoveredStress, quantity: Quantity, location: Point) -> Iterator[Profile]:
    """Nothing unless the peak lies in a hollow of the surface."""
    mesh, peak = stresses.mesh, into_model(stresses.mesh, location)[0]
    named = mesh.facets_of(mesh.select(quantity.on))
    if not len(named):
        return
    facets, local, gaps = nearest_on_facets(mesh, named, peak)
    size = element_sizes(mesh.points, mesh.facets[facets[:1]])[0]
    if gaps[0] > 0.05 * size:
        return
    # A peak on the edge between a fillet and a flat face belongs to the fillet.
    bends = [_hollow(stresses, int(facet)) for facet in facets[gaps < gaps[0] + 0.01 * size]]
    row = int(np.argmax([curvature for curvature, _ in bends]))
    curvature, across = bends[row]
    if curvature * mesh.extent < 4:
        return
    normal = sample(mesh, facets[row : row + 1], local=local[row : row + 1]).normals[0, 0]
    radius = 1 / curvature
    across = unit(across - (across @ normal) * normal)
    angles = np.radians(np.arange(-90, 91, 3))
    outward = np.cos(angles)[:, None] * normal - np.sin(angles)[:, None] * across
    own = np.flatnonzero((mesh.facet_body == mesh.facet_body[facets[row]]) & ~stresses.bonds)
    reach = np.full(len(angles), 0.3 * radius)
    there = cast_rays(mesh, own, peak + radius * (normal - outward), outward, -reach, reach, 0.7)
    stress = (there.shapes[there.found, None] @ stresses.on_facets(there.facets[there.found])[0])[:, 0]
    values = component_of(mesh, quantity)(stress, there.points[there.found])
    yield in_mpa(
        f"{quantity.name}: round the radius of {radius:.2g} mm",
        "Arc from the peak",
        quantity.field,
        curve("FE", radius * angles[there.found], values),
    )


def _hollow(stresses: RecoveredStress, facet: int) -> tuple[float, Floats]:
    """A facet's greatest concave curvature, and its direction."""
    surface = sample(stresses.mesh, np.array([facet]))
    points, normals = (values[0] - values[0].mean(axis=0) for values in (surface.points, surface.normals))
    tangents = np.linalg.svd(points)[2][: stresses.mesh.dimension - 1]
    turning = np.linalg.lstsq(points @ tangents.T, -normals @ tangents.T, rcond=None)[0]
    curvatures, ways = np.linalg.eigh((turning + turning.T) / 2)
    way = ways[:, -1] @ tangents
    return float(curvatures[-1]), way * np.sign(way @ [1, 1e-2, 1e-4])


def through_wall(stresses: RecoveredStress, quantity: Quantity) -> Iterator[Profile]:
    """The stress along a stress classification line, with its linearisation."""
    site, way = linearised(stresses, quantity)[1], stated_way(stresses, quantity)
    yield _linearisation(quantity.name, walls_at(stresses, site)[0], way, "toe")


def structural_line(stresses: RecoveredStress, quantity: Quantity) -> Iterator[Profile]:
    """The stress through the wall on the line where the structural stress is highest."""
    yield _linearisation(quantity.name, governing_line(stresses, quantity), None, "edge")


def _linearisation(name: str, walls: ClassificationLines, way: Floats | None, notch: str) -> Profile:
    site = walls.sites
    straight = walls.membrane[:, None] + (1 - 2 * DEPTHS)[:, None] * walls.bending[:, None]
    depths = site.thickness[0] * DEPTHS
    return in_mpa(
        f"{name}: through the wall",
        "Depth",
        "von_mises" if way is None else "Stress along the wall",
        curve(
            f"FE, extrapolated to the {notch}" if site.away.any() else "FE",
            depths,
            walls.scalar(walls.stress, way)[0],
        ),
        curve(
            "Membrane",
            depths,
            np.full(len(depths), walls.scalar(walls.membrane[:, None], way)[0, 0]),
            by_hand=True,
        ),
        curve("Membrane plus bending", depths, walls.scalar(straight, way)[0], by_hand=True),
    )


def ahead_of_toe(stresses: RecoveredStress, quantity: Quantity) -> Iterator[Profile]:
    """The surface stress ahead of a weld toe, with its hot-spot extrapolation."""
    reading, site = hot_spot(stresses, quantity)
    shares = np.arange(2, 41) / 20
    sites = site.only(np.zeros(len(shares), dtype=int))
    there = walk(stresses, sites, shares)
    values = np.where(there.found, across_toe(stresses, sites, there), np.nan)
    line = np.array([reading.value, *np.interp(DISTANCES, shares, values)])
    yield in_mpa(
        f"{quantity.name}: on the plate's surface",
        "Distance from the toe",
        "Stress across the toe",
        curve("FE", site.thickness[0] * shares, values),
        curve(
            "Extrapolation from 0.4 t and 1.0 t",
            site.thickness[0] * np.append(0, DISTANCES),
            line,
            by_hand=True,
        ),
    )
