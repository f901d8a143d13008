"""The size field that an adaptive study starts from."""

from dataclasses import replace

from fea.case.fields import FIELDS
from fea.case.schema import Case
from fea.meshing.mesh import select
from fea.meshing.sizing import SizeField
from fea.meshing.source import MeshSource


def first_sizing(case: Case, source: MeshSource) -> SizeField:
    """The part's own sizes, with small fillets resolved on the faces that a stress is read on, or may be."""
    outline = source.outline
    stresses = [each for each in case.quantities if FIELDS[each.field] == "stress" and not each.at]
    chosen = select(outline.regions, (name for quantity in stresses for name in quantity.on))
    of_bodies = (tag for tag, face in outline.faces.items() if chosen.bodies.intersection(face.bodies))
    return replace(source.first_sizing(case.study.model), asked=chosen.faces.union(of_bodies, *chosen.edges))
