"""A part's solids as a STEP file in mm, each a product with its body's name."""

import re
import tempfile
from contextlib import closing
from pathlib import Path
from typing import Any

import numpy as np

from fea.cad.model import build
from fea.cad.worker import GmshProcess
from fea.case.schema import Case, PartFile
from fea.errors import InputError
from fea.exporters.text import SIGNATURE, one_line
from fea.importers.cad_source import read_solids
from fea.importers.reading import MESHES
from fea.results.store import write_whole
from geometries import Part

_PRODUCT = r"Open CASCADE STEP translator [\d.]+ [\d.]+"


def write_step(case: Case, path: Path) -> list[str]:
    """Write the case's solids as STEP (ISO 10303-21), in mm. Returns any warnings from reading the part."""
    part, warnings = case.part, list[str]()
    if isinstance(part, PartFile):
        if part.file.suffix.lower() in MESHES:
            raise InputError("part.file: a mesh has no solids to write as STEP. Export it as .inp or .msh.")
        part, _, warnings = read_solids(part, case)
    with tempfile.TemporaryDirectory(prefix="fea-") as scratch, closing(GmshProcess()) as process:
        file = Path(scratch, "part.step")
        names = process.call("writing STEP", _write, part, file)
        text = file.read_text(encoding="latin-1")
    text = re.sub(f"'({_PRODUCT})'", lambda found: _string(names.get(found[1], "assembly")), text)
    write_whole(path, text.replace("'Open CASCADE Model'", f"'{SIGNATURE}'", 1).encode("latin-1"))
    return warnings


def _write(state: dict[str, Any], part: Part, file: Path) -> dict[str, str]:
    """In the Gmsh process. Gmsh writes no names, so the file is read back to find each product's body."""
    import gmsh

    occ = gmsh.model.occ

    def moments(solid: int) -> list[float]:
        return [*occ.getCenterOfMass(3, solid), abs(occ.getMass(3, solid)) ** (1 / 3)]

    bodies = [(name, solid) for name, solids in build(part, "export").bodies.items() for solid in solids]
    known = np.array([moments(solid) for _, solid in bodies])
    for dim in (2, 1, 0):  # what the construction left over
        occ.remove(
            [
                entity
                for entity in gmsh.model.getEntities(dim)
                if not len(gmsh.model.getAdjacencies(*entity)[0])
            ]
        )
        occ.synchronize()
    gmsh.write(str(file))
    gmsh.model.add("written")
    occ.importShapes(str(file), format="step")
    occ.synchronize()
    names = {}
    for _, solid in gmsh.model.getEntities(3):
        for product in re.findall(_PRODUCT, gmsh.model.getEntityName(3, solid))[-1:]:
            names[product] = bodies[np.linalg.norm(known - moments(solid), axis=1).argmin()][0]
    return names


def _string(text: str) -> str:
    """As ISO 10303-21 writes it: quotes and backslashes doubled, and other alphabets as numbers."""
    plain = one_line(text).replace("\\", "\\\\").replace("'", "''")
    coded = re.sub(r"[^ -~]+", lambda run: f"\\X2\\{run[0].encode('utf-16-be').hex().upper()}\\X0\\", plain)
    return f"'{coded}'"
