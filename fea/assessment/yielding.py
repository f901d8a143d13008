"""An elastic peak above yield: Neuber's estimate of the real one, and how far the yielding spreads."""

from dataclasses import replace

import numpy as np

from fea.assessment.entries import Yielding
from fea.case.fields import FieldSpec
from fea.case.formatting import Units, figure
from fea.handbook.plasticity import neuber
from fea.meshing.mesh import Mesh
from fea.meshing.surface import at_nodes
from fea.quantities.points import onto_mesh
from fea.quantities.rays import unit
from fea.quantities.welds.linearisation import DEPTHS, through
from fea.quantities.welds.sites import Sites, sites_near, wall_thickness
from fea.recovery.fields import principal, von_mises
from fea.recovery.stresses import RecoveredStress
from fea.runtime.arrays import Floats
from fea.runtime.messages import significant

_TILTS = np.radians([0, -15, 15, -30, 30, -45, 45])


def yielding_at(
    stresses: RecoveredStress,
    field: FieldSpec,
    value: float,
    place: Floats,
    strength: float | None,
    modulus: float,
) -> Yielding | None:
    """None unless the value is a local stress above yield.

    The stress is linearised across the shortest section below the place. The yielding is local if that
    nominal stress stays elastic, and runs through the section if even its mean does not.
    """
    share = field.yield_share
    if not (strength and share and field.reader == "stress") or abs(value) <= share * strength:
        return None
    state = neuber(value / share, modulus, strength)
    found = Yielding(
        stress=np.sign(value) * state.stress.value * share, plastic_strain=state.plastic_strain.value
    )
    if not (line := _section(stresses.mesh, sites_near(stresses, onto_mesh(stresses.mesh, place)[0]))):
        return found
    section = through(stresses, line)
    if np.isnan(section.stress).any():
        return found
    # The notch adds stresses across the load, which lower von Mises but are no part of a nominal stress.
    linearised = np.vstack([section.membrane, section.membrane + section.bending])
    membrane, nominal = np.maximum(von_mises(linearised), np.abs(principal(linearised)).max(axis=1)).tolist()
    depth = np.append(DEPTHS, 1.0)[np.argmax(np.append(von_mises(section.stress[0]), 0) < strength)]
    extent = "section" if membrane > strength else "surface" if nominal > strength else "local"
    return found.model_copy(
        update={
            "extent": extent,
            "nominal": nominal,
            "membrane": membrane,
            "depth": float(depth * line.thickness[0]),
        }
    )


def yielding_note(found: Yielding, units: Units) -> str:
    """Neuber's estimate, and how far the yielding spreads."""
    text = (
        "This elastic value is above yield. Estimate by Neuber's rule, with no hardening: the real stress is "
        f"about {units.amount(found.stress, 'MPa')}, with {figure(100 * found.plastic_strain, 2)} % of "
        "plastic strain."
    )
    if found.nominal is None or found.depth is None:
        return f"{text} How far the yielding spreads was not found."
    nominal = units.amount(significant(found.nominal, 3), "MPa")
    depth = units.amount(significant(found.depth, 2), "mm")
    if found.extent == "local":
        return f"{text} The yielding is local: about {depth} deep, under a nominal {nominal}."
    spread = "runs through the section" if found.extent == "section" else f"is not local: it is {depth} deep"
    return f"{text} The yielding {spread}, under a nominal {nominal}. The real strain may be far larger."


def _section(mesh: Mesh, sites: Sites) -> Sites | None:
    """The shortest line through the body, of those that fan out across a notch about its normal."""
    if not len(sites.facets):
        return None
    facet = at_nodes(mesh, sites.facets[:1])
    apart, turned = (each[0][:, None] - each[0] for each in (facet.points, facet.normals))
    concavity = -(apart * turned).sum(axis=-1) / (apart**2).sum(axis=-1).clip(min=1e-300)
    tilts = _TILTS if concavity.max() * mesh.extent > 1 else _TILTS[:1]
    across = unit(turned[np.unravel_index(concavity.argmax(), concavity.shape)])
    fan = sites.only(np.zeros(len(tilts), dtype=int))
    normals = unit(np.outer(np.cos(tilts), fan.normals[0]) + np.outer(np.sin(tilts), across))
    lengths = wall_thickness(mesh, fan.facets, fan.points, -normals)
    if mesh.model == "axisymmetric":  # a solid shaft's section ends on the axis
        lengths = np.fmin(
            lengths, np.where(normals[:, 0] > 0.1, fan.points[:, 0] / normals[:, 0].clip(min=0.1), np.nan)
        )
    if np.isnan(lengths).all():
        return None
    return replace(fan, normals=normals, thickness=lengths).only(np.array([np.nanargmin(lengths)]))
