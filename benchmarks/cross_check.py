"""Each built-in 3D case beside CalculiX, on one mesh. Run: python benchmarks/cross_check.py [NAME ...]

The mesh is the whole part, as coarse as a study starts it. It is finer in a contact, where CalculiX measures
gaps between facets. The differences are in displacement at the nodes. A contact case takes up to an hour.
"""

import sys
import tempfile
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import numpy as np
from peers.calculix import DIRECT, calculix
from peers.jobs import Job

import fea
from fea.analysis.static import StaticAnalysis
from fea.case.loads import ALL_LOADS
from fea.case.reading import builtin_cases
from fea.fem.rigid_body import middle_of, rigid_modes
from fea.fem.symmetry import usable_symmetry_planes
from fea.importers.opening import open_source
from fea.meshing.mesh import Mesh
from fea.meshing.spheres import Spheres
from fea.meshing.surface import sample
from fea.meshing.true_surface import true_surface
from fea.runtime.arrays import Floats

PATIENCE = 3600  # seconds
PER_CIRCLE = 32  # round a fit: facets then miss it by 3 millionths of its radius
# MPa/mm: at its default, CalculiX converges too slowly.
PENALTIES = {"gate-wheel-3d": 3e5, "keyed-joint": 2e6}
# A short joint with larger radii, so that CalculiX can solve a mesh that resolves the keys' flanks.
CHANGES = {
    "keyed-joint": {
        "part.length": "50 mm",
        "part.keyway_length": "26 mm",
        "part.hub_length": "26 mm",
        "part.fillet_radius": "1 mm",
        "part.key_edge_radius": "1.2 mm",
        "region.loaded_fillet.near": [[-6.707, 19.793, 25]],
        "load.1.value": "250 N*m",
    }
}
FLANK = 1.3  # mm, the element size on the keys' flanks: four elements across them
PATCHES = {
    # Elements of 2.5 mm along the wheel's contact, whose half-width is 4 mm.
    "gate-wheel-3d": Spheres.at([[0, 0, z] for z in range(-64, 65, 4)], 5, 2.5),
    "keyed-joint": Spheres.at(
        [[x, y, z] for x in (-7, 7) for y in (21, 22.5, 24, 25.5, 27) for z in range(17, 34)], 0.7, FLANK
    ),
}
# The rigid-body modes of dummy shafts and keys that frictionless contact leaves undetermined.
FLOATING = {"shaft_": [2, 5], "key_": [1, 2]}


def without_floating_modes(mesh: Mesh, moved: Floats) -> Floats:
    for number, body in enumerate(mesh.bodies):
        if free := FLOATING.get(body.rstrip("0123456789")):
            nodes = np.unique(mesh.cells[mesh.cell_body == number])
            modes = rigid_modes(mesh.points[nodes], middle_of(mesh, nodes))[free].reshape(len(free), -1).T
            moved[nodes] -= (modes @ np.linalg.lstsq(modes, moved[nodes].ravel(), rcond=None)[0]).reshape(
                -1, 3
            )
    return moved


def round_fits(mesh: Mesh, case: fea.Case) -> Spheres:
    """Spheres of small elements on the cylinders in contact, but for small fillets."""
    spheres = []
    for face in mesh.select(name for contact in case.contacts for name in contact.between).faces:
        if mesh.faces[face].kind == "Cylinder" and (turned := mesh.faces[face].revolution).radius > 2:
            facets, size = np.flatnonzero(mesh.facet_face == face), 2 * np.pi * turned.radius / PER_CIRCLE
            surface = sample(mesh, facets, order=6)
            points = true_surface(mesh, facets, surface.points, surface.normals)[0].reshape(-1, 3)
            spheres.append(Spheres.at(points, size, size))
    return Spheres.joined(spheres)


def compare(name: str, case: fea.Case) -> str:
    softer = tuple(contact.model_copy(update={"penalty": PENALTIES.get(name)}) for contact in case.contacts)
    with closing(open_source(case)) as source:
        sizing = replace(source.first_sizing("solid"), asked=frozenset())
        planes = usable_symmetry_planes(case, source.geometry)
        sizing = sizing.with_spheres(round_fits(source.mesh(sizing, "solid"), case))
        mesh = source.mesh(sizing.with_spheres(PATCHES.get(name, Spheres())), "solid", planes)
    ours = StaticAnalysis(case, source.geometry).solve(mesh)[ALL_LOADS]
    job = Job(case.model_copy(update={"contacts": softer}), mesh, source.geometry)
    with tempfile.TemporaryDirectory() as folder:
        theirs = calculix(job, Path(folder), DIRECT, PATIENCE)
    if theirs.displacement is None:
        return f"| `{name}` | {job.dofs:,} | CalculiX had no answer after {theirs.seconds:.0f} s | |"
    apart, size = (
        np.linalg.norm(without_floating_modes(mesh, moved), axis=1)
        for moved in (theirs.displacement[: len(mesh.points)] - ours.displacement, ours.displacement)
    )
    worst, typical = apart.max() / size.max(), np.sqrt((apart**2).mean()) / size.max()
    return f"| `{name}` | {job.dofs:,} | {worst:.3%} | {typical:.3%} |"


print("| Case | DOF | Largest difference | Root mean square |\n|---|---|---|---|")
for name in sys.argv[1:] or [name for name in builtin_cases() if "sweep" not in name]:
    if (case := fea.load_case(name, CHANGES.get(name))).study.model == "solid":
        print(compare(name, case.under(case.final_states[0])), flush=True)
