"""Reading a bolt's force."""

import numpy as np

from fea.case.schema import Quantity
from fea.errors import InputError
from fea.meshing.axes import faces_of
from fea.meshing.surface import quoted
from fea.quantities.exclusion import ExclusionZone
from fea.quantities.reading import Reading
from fea.recovery.stresses import RecoveredStress


def read_bolt_force(stresses: RecoveredStress, quantity: Quantity, _: ExclusionZone) -> Reading:
    """The tension in the bolts whose shanks, or bodies, are named: the greatest, the least or the mean. N."""
    faces, every = faces_of(stresses.mesh, quantity.on), stresses.solution.bolts
    if not (bolts := [bolt for bolt in every if faces.keys() & bolt.section.faces]):
        shanks = quoted(list(dict.fromkeys(name for bolt in every for name in bolt.section.on)))
        raise InputError(f"quantity.{quantity.name}.on: {quoted(quantity.on)} has no preload. Name {shanks}.")
    scale = max(abs(bolt.force) for bolt in every) or 1.0
    if quantity.take == "mean":
        return Reading(float(np.mean([bolt.force for bolt in bolts])), scale)
    chosen = (max if quantity.take == "max" else min)(bolts, key=lambda bolt: bolt.force)
    return Reading(chosen.force, scale, location=chosen.section.axis.point, body=chosen.section.body)
