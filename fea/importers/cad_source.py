"""A STEP or BREP file as a source of meshes."""

from contextlib import closing
from dataclasses import replace

from fea.case.schema import Case, PartFile
from fea.errors import InputError
from fea.importers import assemblies
from fea.importers.integrity import check_brep, check_step
from fea.importers.reading import LARGEST_SOLIDS, about, content_of, format_of, listed, unit_warning
from fea.importers.solids import Contents, FilePart, look_into
from fea.meshing.failures import MeshingError
from fea.meshing.mesher import Mesher
from fea.meshing.worker import GmshProcess
from fea.stages import stage


def open_solids(file: PartFile, case: Case, *, as_drawn: bool = False) -> Mesher:
    """Regions are picked on the solids as drawn, so that face numbers do not depend on what is welded.

    `as_drawn` stops there, and leaves out the regions of edges, which may run between two solids.
    """
    part, contents, warnings = read_solids(file)
    if len(part.names) == 1:
        mesher = Mesher(part, case)
        mesher.warnings = tuple(warnings)
        return mesher
    edges = {name: region for name, region in case.regions.items() if region.between}
    faces = {name: region for name, region in case.regions.items() if not region.between}
    mesher = Mesher(part, case.model_copy(update={"regions": faces}))
    try:
        contacts = assemblies.contact_pairs(case, mesher.outline)
        overlaps = assemblies.overlap_faults(part.names, contents.meetings, contacts)
        if overlaps and not as_drawn:
            raise InputError(overlaps[0])
        welds, notes = assemblies.plan_welds(part.names, contents.meetings, contacts)
    except BaseException:
        mesher.close()
        raise
    if (welds or edges) and not as_drawn:
        mesher.close()
        picked = {name: mesher.outline.regions[name].faces for name in faces}
        part = replace(part, welds=tuple(welds), regions=picked)
        mesher = Mesher(part, case.model_copy(update={"regions": edges}))
    mesher.warnings = (*warnings, *overlaps, *notes)
    return mesher


def read_solids(file: PartFile) -> tuple[FilePart, Contents, list[str]]:
    """The solids as drawn, how they meet, and warnings."""
    warnings = []
    with about(file.file), stage(f"reading {file.file.name}"):
        kind = format_of(file.file)
        stated = (check_step if kind == "step" else check_brep)(content_of(file.file, LARGEST_SOLIDS))
        factor = file.scale or 1.0
        if file.scale and stated.units:
            if len(stated.units) > 1:
                raise InputError("states several units, and each is followed. Leave out `unit`.")
            (unit,) = stated.units
            factor = round(file.scale / unit, 12)
            if factor != 1:
                warnings.append(
                    f"part.unit: the file states a unit of {unit:g} mm, and is read in {file.scale:g} mm "
                    f"instead, so the part is {factor:g} times as large. Leave out `unit` to follow the file."
                )
        part = FilePart(path=file.file.absolute(), format=kind, factor=factor)
        contents = _contents(part)
        if len(contents.names) < stated.solids:
            raise InputError(
                f"holds {stated.solids} solids, and only {len(contents.names)} can be read. Repair the rest "
                "in CAD, or export without them."
            )
    if not stated.units and not file.scale:
        warnings.append(unit_warning(contents.box))
    if contents.loose_faces:
        warnings.append(f"part.file: {contents.loose_faces} of its faces bound no solid, and are left out.")
    if stated.refers_out:
        warnings.append(
            f"part.file: its parts in other files ({listed(stated.refers_out)}) are left out. "
            "Export it as one STEP file."
        )
    return replace(part, names=contents.names), contents, warnings


def _contents(part: FilePart) -> Contents:
    with closing(GmshProcess()) as process:
        process.call("starting up", len)  # a Gmsh that crashes as it loads is no fault of the file
        try:
            return process.call("reading the solids", look_into, part)
        except MeshingError as error:
            raise InputError(
                f"cannot be used. {error.cause}. Check the solid in CAD, and export it again."
            ) from None
