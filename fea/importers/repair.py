"""Finding the healing that makes a CAD file's solids sound. This runs in the Gmsh process."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from fea.cad.face import faces_in_words
from fea.cad.model import diagonal, new_model
from fea.cad.validity import FaultyFaces, Healing, faulty_faces, inside_out_solids, open_faces
from fea.errors import InputError, listed
from fea.importers.solids import FilePart
from fea.runtime.stages import stage

_GAPS = (1e-6, 1e-5, 1e-4)  # of the part's size. A wider gap is more than an exporter's rounding
_SAME_VOLUME = 1e-3  # OpenCASCADE integrates over splines no better


@dataclass(frozen=True)
class Repair:
    """The healing that a file needs, what that changes, and the faces that stay faulty."""

    healing: Healing | None = None
    change: str = ""
    """It completes a sentence about the file."""
    faulty: FaultyFaces = field(default_factory=FaultyFaces)


@stage("checking the solids")
def find_repair(_: dict[str, Any], part: FilePart) -> Repair:
    """Check the solids that `look_into` has left, and try to heal them. Refuses a file with none."""
    import gmsh

    part = replace(part, factor=1.0)
    if not (volumes := [gmsh.model.occ.getMass(*solid) for solid in gmsh.model.getEntities(3)]):
        return _sewn(part)
    repair = Repair()
    if inverted := inside_out_solids():
        which = "its solid was" if len(volumes) == 1 else f"{len(inverted)} of its solids were"
        repair = Repair(Healing(), f"{which} inside out, and the faces have been turned outwards")
        if not _is_same(_volumes(replace(part, healing=repair.healing)), volumes):
            raise InputError("holds a solid that is inside out. Repair it in CAD, and export it again.")
    if not (faulty := faulty_faces()):
        return repair
    healed = _volumes(replace(part, healing=Healing(fix_faces=True)))
    if not repair.healing and _is_same(healed, volumes) and not open_faces() and not faulty_faces():
        return Repair(
            Healing(fix_faces=True),
            f"OpenCASCADE has rebuilt the faulty edges of {faces_in_words(faulty.numbers)}",
        )
    return replace(repair, faulty=faulty)


def _volumes(part: FilePart) -> list[float]:
    """Load the part into an empty model."""
    import gmsh

    new_model("checked")
    return [gmsh.model.occ.getMass(3, solid) for solid in part.imported()]


def _is_same(healed: list[float], written: list[float]) -> bool:
    return len(healed) == len(written) and np.allclose(healed, np.abs(written), rtol=_SAME_VOLUME, atol=0)


def _sewn(part: FilePart) -> Repair:
    """Most IGES files, and some STEP files, hold a solid as its loose faces."""
    import gmsh

    if not (count := len(gmsh.model.getEntities(2))):
        raise InputError("holds no solid. Export the part's solid body from CAD.")
    size = diagonal()
    for gap in (float(f"{share * size:.1g}") for share in _GAPS):
        volumes = _volumes(replace(part, healing=Healing(sew=gap)))
        if volumes and min(volumes) > 0 and not open_faces():
            change = f"its {count} loose faces have been sewn into a solid, across gaps of up to {gap:g} mm"
            return Repair(Healing(sew=gap), change, faulty_faces())
    places = [
        str((np.round(gmsh.model.occ.getCenterOfMass(2, face), 2) + 0).tolist()) for face in open_faces()
    ]
    where = f": those centred at {listed(places, 4)} mm have a free edge" if places else ""
    raise InputError(
        f"holds only surfaces ({count} faces), which do not close to a solid{where}. Sew or thicken the part "
        "into a solid in CAD, and export that."
    )
