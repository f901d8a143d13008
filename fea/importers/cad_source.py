"""A STEP, IGES or BREP file as a source of meshes."""

from contextlib import closing
from dataclasses import replace

from fea.cad.built_part import for_regions
from fea.cad.face import faces_in_words
from fea.cad.failures import REMODEL, MeshingError
from fea.cad.validity import FaultyFaces
from fea.cad.worker import GmshProcess
from fea.case.regions import drawn_regions
from fea.case.schema import Case, PartFile
from fea.errors import InputError, listed
from fea.importers import assemblies
from fea.importers.integrity import CHECKS
from fea.importers.labels import face_labels
from fea.importers.reading import LARGEST_SOLIDS, about, content_of, format_of, unit_warning
from fea.importers.repair import Repair, find_repair
from fea.importers.solids import Contents, FilePart, look_into
from fea.meshing.mesher import Mesher
from fea.runtime.stages import stage


def open_solids(file: PartFile, case: Case, *, as_drawn: bool = False) -> Mesher:
    """Regions are picked on the solids as drawn, so that face numbers do not depend on what is welded.

    `as_drawn` stops there, and reads the faces' names and colours whether or not a region needs them.
    """
    part, contents, warnings = read_solids(file)
    labels = {}
    if as_drawn or any(region.named or region.colour for region in case.regions.values()):
        with closing(GmshProcess()) as process:
            labels = process.call("reading the faces' names and colours", face_labels, part)
    # A weld renumbers faces and makes new edges, so these regions wait for it.
    later = {name: region for name, region in case.regions.items() if not region.is_whole_faces}
    first = {name: region for name, region in case.regions.items() if name not in later}
    if len(part.names) == 1:
        mesher = Mesher(part, for_regions(case, drawn_regions(case.regions)) if as_drawn else case, labels)
        mesher.warnings, mesher.faulty_faces = tuple(warnings), contents.faulty_faces
        return mesher
    mesher = Mesher(part, for_regions(case, first), labels)
    try:
        contacts = assemblies.contact_pairs(case, mesher.geometry)
        overlaps = assemblies.overlap_faults(part.names, contents.meetings, contacts)
        if overlaps and not as_drawn:
            raise InputError(overlaps[0])
        welds, notes = assemblies.plan_welds(part.names, contents.meetings, contacts)
    except BaseException:
        mesher.close()
        raise
    if (welds or later) and not as_drawn:
        mesher.close()
        picked = {name: mesher.geometry.regions[name].faces for name in first}
        mesher = Mesher(
            replace(part, welds=tuple(welds), regions=picked), for_regions(case, later), drawn=part
        )
    mesher.warnings, mesher.faulty_faces = (*warnings, *overlaps, *notes), contents.faulty_faces
    return mesher


def read_solids(file: PartFile) -> tuple[FilePart, Contents, list[str]]:
    """The solids as drawn and healed, how they meet, and warnings."""
    warnings = []
    with about(file.file), stage(f"reading {file.file.name}"):
        kind = format_of(file.file)
        stated = CHECKS[kind](content_of(file.file, LARGEST_SOLIDS))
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
        contents, repair = _contents(part)
        if len(contents.names) < stated.solids:
            raise InputError(
                f"holds {stated.solids} solids, and only {len(contents.names)} can be read. Repair the rest "
                "in CAD, or export without them."
            )
    if not stated.units and not file.scale:
        warnings.append(unit_warning(contents.box))
    if repair.change:
        warnings.append(f"part.file: {repair.change}. Check its volume against CAD's with `fea inspect`.")
    if repair.faulty:
        warnings.append(
            f"part.file: the outline of {faces_in_words(repair.faulty.numbers)} is faulty, and healing does "
            f"not help, so no mesh of it can be trusted. {REMODEL}"
        )
    if contents.loose_faces:
        warnings.append(f"part.file: {contents.loose_faces} of its faces bound no solid, and are left out.")
    if stated.refers_out:
        warnings.append(
            f"part.file: its parts in other files ({listed(stated.refers_out)}) are left out. "
            "Export it as one STEP file."
        )
    part = replace(part, names=contents.names, healing=repair.healing)
    return part, replace(contents, faulty_faces=repair.faulty), warnings


def _contents(part: FilePart) -> tuple[Contents, Repair]:
    with closing(GmshProcess()) as process:
        process.call("starting up", len)  # a Gmsh that crashes as it loads is no fault of the file
        try:
            contents = process.call("reading the solids", look_into, part)
            repair = _repair(process, part, contents)
            if repair.healing:
                healed = process.call("healing the solids", look_into, replace(part, healing=repair.healing))
                contents = replace(healed, names=contents.names or healed.names)  # healing loses the names
            return contents, repair
        except MeshingError as error:
            raise InputError(
                f"cannot be used. {error.cause}. Check the solid in CAD, and export it again."
            ) from None


def _repair(process: GmshProcess, part: FilePart, contents: Contents) -> Repair:
    try:
        return process.call("checking the solids", find_repair, part)
    except MeshingError as error:
        if not contents.names:
            raise
        # It has crashed on the trial's coarse mesh, and may not on a real one.
        return Repair(faulty=FaultyFaces(error.surfaces))
