"""A case with contacts on one mesh: from its mortar constraints to the state of each contact."""

from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from fea.analysis.solution import ContactState, Solution
from fea.arrays import Floats, Ints
from fea.case.schema import Case, Contact
from fea.contact.active_set import solve_active_set
from fea.contact.constraints import ContactConstraints, ContactIterate
from fea.contact.mortar import Mortar, mortar, sides
from fea.contact.plain import solve_contact_plain
from fea.contact.settings import NEWTON, SEARCH
from fea.contact.stabilisation import stabilise
from fea.errors import InputError
from fea.fem.symmetry import Sector
from fea.fem.system import ConstrainedSystem
from fea.meshing.mesh import CORNERS, EDGES, Mesh
from fea.meshing.surface import quoted, sample


def solve_contact(
    system: ConstrainedSystem,
    case: Case,
    blank: Solution,
    forces: Floats,
    prescribed: bool,
    before: Solution | None,
) -> tuple[Solution, Floats]:
    """The solution under `forces` (nodes, 3), and the internal less the contact forces, in N.

    `blank` is the solution without its results. `before`, on the mesh before, gives the first pressure.
    """
    sector, mesh = system.sector, blank.mesh
    pairs = [sides(mesh, contact, f"contact.{number}") for number, contact in enumerate(case.contacts, 1)]
    mortars = [
        mortar(mesh, slave[slave < sector.facets], master[master < sector.facets], contact, sector.nodes)
        for contact, (slave, master) in zip(case.contacts, pairs, strict=True)
    ]
    joined = list(zip(case.contacts, pairs, mortars, strict=True))
    for contact, pair, found in joined:
        if not len(found.nodes) and all((side < sector.facets).any() for side in pair):
            raise InputError(
                f"contact.between: {quoted(contact.between)} do not face each other. Name regions that meet."
            )
    gaps = ContactConstraints(
        rows=sparse.vstack([found.rows for found in mortars], format="csr"),
        initial=np.concatenate([found.gap for found in mortars]),
        area=np.concatenate([found.area for found in mortars]),
        penalty=np.concatenate([_penalty(blank, *each) for each in joined]),
        bonded=np.concatenate(
            [np.full(len(found.nodes), contact.type == "bonded") for contact, _, found in joined]
        ),
    )
    loads = sector.fold_forces(forces)
    motion = sector.fold_motion(system.restraints.prescribed() * prescribed)
    stabilisation = stabilise(system, gaps.rows, gaps.bonded, loads)
    guess = np.concatenate(
        [_guess(mesh.points[found.nodes], contact, before) for contact, _, found in joined]
    )
    newton = solve_contact_plain if case.study.solver == "plain" else solve_active_set
    start, tolerance = ContactIterate(motion, guess), NEWTON.tolerance * case.study.tolerance
    solved = newton(system, gaps, stabilisation, loads, start, tolerance)
    motion, pressure, remaining = solved.displacement, solved.pressure, solved.remaining

    pushes = sector.unfold_forces(gaps.forces(pressure))
    internal = sector.unfold_forces(system.internal_forces(motion)) - pushes
    shares = np.split(pressure, np.cumsum([len(found.nodes) for found in mortars])[:-1])
    nodal = [_nodal(sector, found, share) for found, share in zip(mortars, shares, strict=True)]
    # A contact's mirror image may be another contact, whose pressure it then has.
    whole = np.max(nodal, axis=0)
    contacts = tuple(_state(mesh, *each, whole, pushes) for each in joined if each[0].type != "bonded")
    tied = [side for contact, pair, _ in joined if contact.type == "bonded" for side in pair]
    solution = replace(
        blank,
        displacement=sector.unfold_motion(motion),
        contacts=contacts,
        penetration=remaining,
        repeats=True,
        removed_modes=blank.removed_modes + stabilisation.removed,
    )
    return replace(
        solution, tied_faces=frozenset(int(f) for side in tied for f in np.unique(mesh.facet_face[side]))
    ), internal


def _penalty(blank: Solution, contact: Contact, pair: tuple[Ints, Ints], found: Mortar) -> Floats:
    if contact.penalty:
        return np.full(len(found.nodes), contact.penalty)
    young = blank.elasticity.young[blank.mesh.facet_body[np.concatenate(pair)]].min()
    return np.asarray(NEWTON.penalty[blank.mesh.dimension] * young / found.size)


def _guess(points: Floats, contact: Contact, before: Solution | None) -> Floats:
    """The pressure of the mesh before, at the nearest of its nodes."""
    state = next((state for state in before.contacts if state.contact == contact), None) if before else None
    if not before or not state:
        return np.zeros(len(points))
    nodes = np.unique(before.mesh.facets[state.facets])
    return np.asarray(state.pressure[nodes[KDTree(before.mesh.points[nodes]).query(points)[1]]])


def _nodal(sector: Sector, found: Mortar, pressure: Floats) -> Floats:
    """(nodes,) The pressure at both sides' vertices, on the whole part."""
    whole = np.zeros(len(sector.mesh.points))
    if found.to_master is not None:
        nodal = found.to_master @ pressure
        nodal[found.nodes] = pressure * found.cover
        whole[sector.mirrors.images] = nodal
    return whole


def _state(
    mesh: Mesh, contact: Contact, pair: tuple[Ints, Ints], found: Mortar, vertices: Floats, forces: Floats
) -> ContactState:
    facets = mesh.facets[np.concatenate(pair)]
    first, pressure = CORNERS[facets.shape[1]], np.zeros_like(vertices)
    pressure[facets[:, :first]] = vertices[facets[:, :first]]
    pressure[facets[:, first:]] = vertices[facets[:, EDGES[facets.shape[1]]]].mean(axis=2)
    surface = sample(mesh, pair[0])
    total = float((surface.of(pressure[:, None])[..., 0] * surface.areas).sum())
    closed = np.abs(found.gap + contact.interference) < 1e-9 * mesh.extent
    conforming = found.area[closed].sum() >= SEARCH.conforming * found.area.sum()
    return ContactState(contact, *pair, pressure, forces, bool(conforming), total)
