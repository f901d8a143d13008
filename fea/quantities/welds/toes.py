"""The highest of a value that is read all along a weld toe."""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace

import numpy as np

from fea.cad.selection import Selection
from fea.case.schema import Quantity
from fea.errors import InputError
from fea.meshing.spheres import Spheres
from fea.meshing.surface import missing_from, quoted
from fea.quantities.rays import unit
from fea.quantities.reading import Reading
from fea.quantities.settings import PEAKS
from fea.quantities.welds.sites import Sites, measured, sides_on_singular_edges, spaced
from fea.recovery.singular_edges import Cause
from fea.recovery.stresses import RecoveredStress
from fea.runtime.arrays import Floats, Ints

_SEARCHED = 6  # element edges in which the peak is sought closely


@dataclass(frozen=True)
class SiteValues:
    """What is read at each site. The value is not a number where nothing can be."""

    value: Floats
    scale: Floats
    size: Floats
    recovery_error: Floats
    noise: Floats
    targets: Spheres
    """(sites, spheres)"""


def along_toe(
    stresses: RecoveredStress, quantity: Quantity, read: Callable[[Sites], SiteValues]
) -> tuple[Reading, Sites]:
    """The highest, lowest or mean value along a region's toes, and its site."""
    asked = quantity.field, quantity.on, quantity.take, quantity.direction, quantity.thickness
    return stresses.memoised(asked, lambda: _search(stresses, quantity, read))


def _search(
    stresses: RecoveredStress, quantity: Quantity, read: Callable[[Sites], SiteValues]
) -> tuple[Reading, Sites]:
    mesh, key = stresses.mesh, f"quantity.{quantity.name}"
    facets, sides = _named_sides(stresses, quantity)
    sites = spaced(mesh, facets, sides, 5)
    if quantity.direction:
        sites = sites.only(sites.away @ unit(np.array(quantity.direction)) > 0.5)
        if not len(sites.facets):
            raise InputError(
                f"{key}.direction: no plate runs that way from {quoted(quantity.on)}. Point it "
                "along the plate, away from the toe, or leave it out."
            )
    sites = measured(mesh, sites, quantity.thickness)
    values, sign = read(sites), -1 if quantity.take == "min" else 1
    if not (usable := np.isfinite(values.value)).any():
        raise InputError(
            f"{key}.on: no plate runs on from {quoted(quantity.on)} for as far as it is thick. "
            "State `thickness`, or ask for `von_mises` with a `clearance`."
        )
    if quantity.take == "mean":
        lengths = np.linalg.norm(np.diff(sites.points, axis=0), axis=1) * (np.diff(sites.edges) == 0)
        weights = (np.append(lengths, 0) + np.append(0, lengths) + 1e-12)[usable]
        value, scale, size, recovery_error, noise = (
            float(np.average(getattr(values, field.name)[usable], weights=weights))
            for field in fields(values)[:5]
        )
        targets = values.targets[usable].flat()
        return Reading(value, scale, size, None, recovery_error, noise / 2, targets=targets), sites.only(
            usable
        )
    signed = np.where(usable, sign * values.value, -np.inf)
    # Where a toe runs into another, its readable part ends between two sites.
    edges = np.array(list(dict.fromkeys(sites.edges[np.argsort(-signed)[: usable.sum()]]))[:_SEARCHED])
    close = measured(mesh, spaced(mesh, facets[edges], sides[edges], 33), quantity.thickness)
    closely = read(close)
    top = int(np.nanargmax(sign * closely.value))
    peak = reading_of(close, closely, top)
    coarser = usable & (values.size > PEAKS.coarser * peak.size)
    candidate = usable & (signed + 3 * values.noise >= sign * peak.value)
    return replace(
        peak,
        coarse_excess=float((signed + values.noise - sign * peak.value)[coarser].max(initial=0)),
        targets=Spheres.joined([peak.targets, values.targets[candidate].flat()]),
    ), close.only(np.array([top]))


def reading_of(sites: Sites, values: SiteValues, row: int) -> Reading:
    """The reading at one site."""
    value, scale, size, recovery_error, noise = (
        float(getattr(values, f.name)[row]) for f in fields(values)[:5]
    )
    return Reading(value, scale, size, sites.points[row], recovery_error, noise, targets=values.targets[row])


def _named_sides(stresses: RecoveredStress, quantity: Quantity) -> tuple[Ints, Ints]:
    mesh = stresses.mesh
    selection, outer = mesh.select(quantity.on), np.flatnonzero(~stresses.bonds)
    faces = np.intersect1d(mesh.facets_of(selection), outer)
    nodes = mesh.nodes_of(Selection(edges=selection.edges))
    if not len(faces) and not len(nodes):
        raise missing_from(mesh, quantity.on, f"quantity.{quantity.name}.on")
    rows, sides = np.nonzero(np.isin(mesh.facets[outer][:, mesh.facet_sides], nodes).all(axis=2))
    # A face with no inner corner may still end at a bond or a clamp, which then stands for its weld.
    for least in (Cause.CORNER, Cause.BOND):
        toe_facets, toe_sides = sides_on_singular_edges(stresses, faces, least)
        if len(toe_facets) or len(rows):
            return np.concatenate([outer[rows], toe_facets]), np.concatenate([sides, toe_sides])
    raise InputError(
        f"quantity.{quantity.name}.on: {quoted(quantity.on)} ends at no sharp inner corner, so it "
        "has no weld "
        "toe. Name the toe's edge with a region's `between`, or give a point with `at`."
    )
