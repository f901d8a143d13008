"""The size field that an adaptive study starts from."""

from dataclasses import replace

import numpy as np

from fea.cad.selection import select
from fea.case.fields import FIELDS
from fea.case.schema import Case
from fea.convergence.settings import REFINEMENT
from fea.meshing.sizing import SizeField
from fea.meshing.source import MeshSource


def first_sizing(case: Case, source: MeshSource) -> SizeField:
    """The part's own sizes, with small fillets resolved on the faces that a stress is read on."""
    geometry = source.geometry
    stresses = [each for each in case.quantities if FIELDS[each.field].kind == "stress" and not each.at]
    chosen = select(geometry.regions, (name for quantity in stresses for name in quantity.on))
    sizing = _for_tolerance(case, source.first_sizing(case.study.model))
    # Facets in contact must match, and a mean is no search that could come back to a coarse fillet.
    whole_body = bool(chosen.bodies) and not case.contacts and all(each.take != "mean" for each in stresses)
    faces = chosen.faces if whole_body else geometry.faces_of(chosen)
    return replace(sizing, asked=faces.union(*chosen.edges), whole_body=whole_body)


def _for_tolerance(case: Case, sizing: SizeField) -> SizeField:
    """Every later mesh pays again for the first one's cells, so a solid starts as coarse as it may.

    Facets in contact must match more closely than that.
    """
    if case.study.model != "solid" or case.contacts:
        return sizing
    share = float(np.interp(np.log(case.study.tolerance), np.log(REFINEMENT.coarse_from), [0, 1]))
    return replace(
        sizing,
        largest=case.study.first_size or sizing.largest * REFINEMENT.coarse_size**share,
        per_circle=sizing.per_circle / REFINEMENT.coarse_curvature**share,
    )
