"""Membrane and bending stress: the mean and the first moment of the stress on a line through a wall."""

from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from fea.case.schema import Quantity
from fea.errors import InputError
from fea.meshing.elements import node_coordinates
from fea.meshing.mesh import Mesh
from fea.meshing.spheres import Spheres
from fea.meshing.surface import element_sizes
from fea.quantities.exclusion import ExclusionZone
from fea.quantities.points import into_model, to_global
from fea.quantities.rays import locate_along, unit
from fea.quantities.reading import Reading
from fea.quantities.welds.sites import Sites, in_words, measured, sites_at, sites_near, walk
from fea.quantities.welds.toes import SiteValues, along_toe, reading_of
from fea.recovery.element_stress import cell_stress
from fea.recovery.fields import COLUMNS, ROWS, as_matrix, magnitude, von_mises
from fea.recovery.singular_edges import Cause
from fea.recovery.stresses import RecoveredStress
from fea.runtime.arrays import Floats

_ROOTS, _WEIGHTS = np.polynomial.legendre.leggauss(40)
DEPTHS, SHARES = (_ROOTS + 1) / 2, _WEIGHTS / 2
_REFINED = (0, 12, 19, 27, 39)  # the samples that are refined round
_BESIDE = {0.2: 5 / 3, 0.5: -2 / 3}  # thicknesses from a toe, and the weights that lead back to it
_CLEAR = 0.15  # thicknesses that those lines keep from every notch
# A line that ends in a notch misses about this share of the stress, times the root of size over thickness.
_MISSED = 0.3
# The power of a cell's share of the wall that the noise falls as. Tetrahedra along a line err more alike.
_AVERAGING = {2: 0.5, 3: 0.25}
_RAW_NOISE = 0.4  # of the mean raw stress across one cell, in recovery errors: more than a recovered value's


@dataclass(frozen=True, eq=False)
class ClassificationLines:
    """Stress classification lines: the stress inwards from each site, at `DEPTHS` of its thickness."""

    sites: Sites
    points: Floats
    stress: Floats
    """(sites, depths, 6)"""
    recovery_error: Floats
    sizes: Floats

    @cached_property
    def membrane(self) -> Floats:
        """The membrane stress (1/t) ∫ σ dz: (sites, 6) MPa."""
        return np.asarray(SHARES @ self.stress)

    @cached_property
    def bending(self) -> Floats:
        """The bending stress (6/t²) ∫ σ (t/2 − z) dz at the near surface, of the in-plane components."""
        moment = as_matrix((6 * SHARES * (0.5 - DEPTHS)) @ self.stress)
        flat = np.eye(3) - self.sites.normals[:, :, None] * self.sites.normals[:, None]
        return np.asarray((flat @ moment @ flat)[:, ROWS, COLUMNS])

    def scalar(self, stress: Floats, way: Floats | None) -> Floats:
        """Reduce stress (sites, n, 6) to the normal stress along the wall in a stated way, or von Mises."""
        if way is None:
            return von_mises(stress)
        along = _along_wall(way, self.sites)
        return np.asarray(np.einsum("si,snij,sj->sn", unit(along), as_matrix(stress), unit(along)))


def stated_way(stresses: RecoveredStress, quantity: Quantity) -> Floats | None:
    """The quantity's direction, in the model's space."""
    turn = to_global(stresses.mesh, quantity)
    return None if quantity.direction is None else unit(turn.T @ np.array(quantity.direction))


def read_linearised(stresses: RecoveredStress, quantity: Quantity, _: ExclusionZone) -> Reading:
    """The membrane stress, or the membrane plus bending stress, through a wall, MPa."""
    reading, site = linearised(stresses, quantity)
    if reading.location is None:
        return reading
    turn = into_model(stresses.mesh, quantity.at)[1] if quantity.at else np.eye(3)
    way, out = stated_way(stresses, quantity), to_global(stresses.mesh, quantity)
    what = (
        "Von Mises" if way is None else f"The stress along {in_words(out @ unit(_along_wall(way, site))[0])}"
    )
    note = f"{what}, linearised over {site.thickness[0]:.3g} mm towards {in_words(out @ -site.normals[0])}."
    if site.away.any():
        note += " The line ends at a toe, so the value is extrapolated from lines 0.2 t and 0.5 t beside it."
    return replace(reading, location=turn @ reading.location, note=note)


def linearised(stresses: RecoveredStress, quantity: Quantity) -> tuple[Reading, Sites]:
    """In the model's space, with the site that it was read at."""
    key, read = f"quantity.{quantity.name}", partial(_values, stresses, quantity)
    if not quantity.at:
        return along_toe(stresses, quantity, read)
    sites, way = sites_at(stresses, quantity), stated_way(stresses, quantity)
    if way is not None:
        if not (kept := np.linalg.norm(_along_wall(way, sites), axis=1) > 0.87).any():
            raise InputError(
                f"{key}.direction: it points through the wall, a way that is found without it. Leave it "
                "out for "
                "von Mises, or point it along the wall for the normal stress that way."
            )
        sites = sites.only(kept)
    sites = measured(stresses.mesh, sites, quantity.thickness)
    if not np.isfinite(sites.thickness).any():
        raise InputError(f"{key}.at: the wall has no far side at {list(quantity.at)}. State `thickness`.")
    if not sites.away.any():
        # On an outer edge, one face looks along the plate and not through it.
        sites = sites.only(np.array([np.nanargmin(sites.thickness)]))
        far = sites_near(stresses, sites.points[0] - sites.thickness[0] * sites.normals[0])
        if (opposite := far.normals @ sites.normals[0] < -0.95).any():
            sites = replace(sites, away=far.away[opposite][:1])
    values = read(sites)
    if not np.isfinite(values.value).any():
        values = read(sites := replace(sites, away=np.zeros_like(sites.away)))
    if not np.isfinite(values.value).any():
        raise InputError(f"{key}.thickness: the wall is thinner than that. Leave it out, and it is measured.")
    row = int(np.nanargmax(np.abs(values.value)))
    return reading_of(sites, values, row), sites.only(np.array([row]))


def through(stresses: RecoveredStress, sites: Sites) -> ClassificationLines:
    """Each line stays in its site's body, so no stress is taken across a change of material."""
    mesh = stresses.mesh
    depths = np.nan_to_num(sites.thickness)[:, None] * DEPTHS
    points = sites.points[:, None] - depths[..., None] * sites.normals[:, None]
    cells, shapes = np.zeros(depths.shape, int), np.zeros((*depths.shape, mesh.cells.shape[1]))
    bodies = mesh.facet_body[sites.facets]
    for body in np.unique(bodies):
        own, among = bodies == body, np.flatnonzero(mesh.cell_body == body)
        cells[own], shapes[own] = locate_along(
            mesh, among, sites.points[own], -sites.normals[own], depths[own]
        )
    used, rows = np.unique(cells, return_inverse=True)
    nodes = node_coordinates(mesh.cells.shape[1])
    # A hair inside the cell, since the hoop strain u/r has no value at a node on the axis.
    raw = cell_stress(stresses.solution, used, nodes + 1e-7 * (nodes.mean(axis=0) - nodes))[0]
    stress = (shapes[..., None, :] @ raw[rows.reshape(cells.shape)])[..., 0, :]
    reached = (shapes[..., None, :] @ mesh.points[mesh.cells[cells]])[..., 0, :]
    sizes = element_sizes(mesh.points, mesh.cells[used])[rows.reshape(cells.shape)]
    inside = (np.linalg.norm(reached - points, axis=2) < 0.05 * depths[:, -1:] + 0.02 * sizes).all(axis=1)
    stress[~inside | np.isnan(sites.thickness)] = np.nan
    return ClassificationLines(sites, points, stress, stresses.recovery_errors(cells), sizes)


def walls_at(
    stresses: RecoveredStress, sites: Sites
) -> tuple[ClassificationLines, list[ClassificationLines]]:
    """The stress to linearise, and the lines that it comes from.

    Elements take in a toe's infinite stress very slowly, while the wall's force and moment run smoothly up to
    it. So at a toe they are read beside it.
    """
    if not sites.away.any():
        return (walls := through(stresses, sites)), [walls]
    lines = []
    for share in _BESIDE:
        stop = walk(stresses, sites, share)
        lines.append(
            through(stresses, replace(sites, facets=stop.facets, points=stop.points, normals=stop.normals))
        )
        lines[-1].stress[~stop.found | (_to_notch(stresses, lines[-1]) < _CLEAR * sites.thickness)] = np.nan
    weights = np.array(list(_BESIDE.values()))
    stress = np.tensordot(weights, [line.stress for line in lines], axes=1)
    recovery_error = np.sqrt(np.tensordot(weights**2, [line.recovery_error**2 for line in lines], axes=1))
    return replace(lines[0], sites=sites, stress=stress, recovery_error=recovery_error), lines


def raw_noise(mesh: Mesh, recovery_error: Floats, relative_size: Floats) -> Floats:
    """The standard deviation of a linearised stress, from its cells' errors and size over the wall."""
    return np.asarray(_RAW_NOISE * recovery_error * relative_size.clip(max=1) ** _AVERAGING[mesh.dimension])


def _along_wall(way: Floats, sites: Sites) -> Floats:
    return np.asarray(way - (sites.normals @ way)[:, None] * sites.normals)


def _to_notch(stresses: RecoveredStress, walls: ClassificationLines) -> Floats:
    notches = stresses.singular_edges.only(stresses.singular_edges.cause >= Cause.BOND)
    return np.asarray(notches.distance(walls.points[:, _REFINED]).min(axis=1))


def _values(stresses: RecoveredStress, quantity: Quantity, sites: Sites) -> SiteValues:
    (walls, lines), way = walls_at(stresses, sites), stated_way(stresses, quantity)
    bent = quantity.field == "membrane_bending_stress"
    both = walls.scalar(walls.membrane[:, None] + bent * np.array([[1], [-1]]) * walls.bending[:, None], way)
    weights = SHARES * (1 + bent * np.abs(6 * (0.5 - DEPTHS)))
    size, scale = walls.sizes @ SHARES, magnitude(walls.stress) @ SHARES
    relative = (size / sites.thickness).clip(max=1)
    missed = _MISSED * scale * np.sqrt(relative) * (1 - _to_notch(stresses, walls) / size).clip(min=0)
    thickness = np.repeat(sites.thickness[:, None], len(_REFINED), axis=1)
    # Elements much larger than the wall is thick say little, so the next mesh skips to ones that do.
    targets = [
        Spheres(line.points[:, _REFINED], thickness / 3, np.minimum(line.sizes[:, _REFINED], thickness))
        for line in lines
    ]
    return SiteValues(
        # A component keeps its sign, so it is that of the surface that was asked for.
        value=both.max(axis=1) if way is None else both[:, 0],
        scale=scale,
        size=size,
        recovery_error=walls.recovery_error @ weights / weights.sum(),
        noise=np.hypot(raw_noise(stresses.mesh, walls.recovery_error @ weights, relative), missed / 2),
        targets=Spheres.joined(targets, axis=1),
    )
