"""Rigid-body stabilisation of bodies that only contact holds."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import nnls

from fea.arrays import Flags, Floats
from fea.contact.settings import NEWTON
from fea.errors import InputError
from fea.fem.rigid_body import connected_components_of
from fea.fem.supports import describe, free_motions, restraint_rows, scaled_modes
from fea.fem.system import ConstrainedSystem, orthonormal


@dataclass(frozen=True)
class Stabilisation:
    """What keeps the tangent stiffness regular while the active set is being found."""

    coupling: Floats
    """The supports' coupling rows, and one for each mode that neither contact nor load has a part in."""
    springs: Floats
    """(nodes,) N/mm. They regularise the Newton steps and are no part of the solution."""
    removed: tuple[str, ...] = ()
    """The modes that neither contact nor load has a part in, in words."""


def stabilise(system: ConstrainedSystem, rows: Any, bonded: Flags, forces: Floats) -> Stabilisation:
    """Check that contact can balance the loads, and constrain the modes it leaves free, such as a spin.

    `rows` is the gap operator G, and `forces` is (nodes, 3) on the sector.
    """
    mesh, nodes = system.sector.mesh, system.sector.nodes
    pieces = connected_components_of(mesh.cells[: system.sector.cells], nodes)
    loose, owners, springs = [], [], np.zeros(nodes)
    for piece in range(pieces.max() + 1):
        inside = np.flatnonzero(pieces == piece)
        rigid = scaled_modes(mesh, inside)
        modes = np.zeros((len(rigid), nodes, 3))
        modes[:, inside] = rigid
        for mix in free_motions(restraint_rows(modes, system.dirichlet, system.coupling)):
            loose.append(np.tensordot(mix, modes, axes=1))
            owners.append((piece, mix))
        if owners and owners[-1][0] == piece:
            springs += system.weak_springs((pieces == piece).astype(float))
    if not loose:
        return Stabilisation(system.coupling, springs)
    modes = np.array(loose)
    opening = rows @ modes.reshape(len(modes), -1).T
    work, scale = np.tensordot(modes, forces, axes=2), np.linalg.norm(forces, axis=1).sum()

    def words(mix: Floats) -> str:
        piece = owners[int(np.abs(mix).argmax())][0]
        motion = sum(share * own for share, (whose, own) in zip(mix, owners, strict=True) if whose == piece)
        return describe(mesh, pieces == piece, np.array([motion / np.linalg.norm(motion)]))

    sliding = free_motions(opening)
    if np.linalg.norm(driven := sliding.T @ (sliding @ work)) > NEWTON.unloaded * scale:
        raise InputError(
            f"support: {words(driven)}, and the loads drive it that way. Contact without friction cannot "
            "hold this. Add a support that does."
        )
    pushes = np.vstack([opening, -opening[bonded]]).T
    left = work - driven + pushes @ nnls(pushes, driven - work, maxiter=50 * len(work) + 1000)[0]
    if np.linalg.norm(left) > NEWTON.unloaded * scale:
        raise InputError(
            f"load: the loads pull the bodies apart: {words(left)}, out of contact. Check each load's sign, "
            "or add a support."
        )
    idle = np.tensordot(sliding, modes, axes=1)
    idle /= np.linalg.norm(idle, axis=(1, 2), keepdims=True)
    coupling = orthonormal(np.concatenate([system.coupling, idle]), system.dirichlet)
    return Stabilisation(coupling, springs, tuple(dict.fromkeys(map(words, sliding))))
