"""The rigid-body drift of a body that floats in its clearance, which friction would later lock in as slip."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial

import numpy as np

from fea.contact.constraints import ContactConstraints, ContactIterate
from fea.fem.symmetry import Sector
from fea.meshing.volume import cell_volumes
from fea.runtime.arrays import Floats


def without_drift(
    sector: Sector,
    contact: ContactConstraints,
    unsupported: Sequence[Floats],
    start: Floats,
    solved: ContactIterate,
) -> ContactIterate:
    """An increment's solution, with each body that touches nothing left where it was at `start` (nodes, 3).

    `unsupported` has each body's free rigid-body modes (k, nodes, 3). Equilibrium does not fix them while
    every gap is open, so the body's mean motion over its volume is taken as zero.
    """
    end, volumes = solved.displacement, cache(partial(_nodal_volumes, sector))
    for modes in unsupported:
        near = abs(contact.rows) @ np.abs(modes).sum(axis=0).ravel() > 0
        gaps = near & contact.unilateral
        if (near & contact.bonded).any() or solved.traction[gaps].any():
            continue
        weighted = (modes * volumes()[:, None]).reshape(len(modes), -1)
        amounts = np.linalg.solve(
            weighted @ modes.reshape(len(modes), -1).T, weighted @ (end - start).ravel()
        )
        still = end - np.tensordot(amounts, modes, axes=1)
        if (contact.gap(still)[gaps] > 0).all():
            end = still
    return replace(solved, displacement=end)


def _nodal_volumes(sector: Sector) -> Floats:
    """∫ N dV: (nodes,) mm³."""
    values, volumes = cell_volumes(sector.mesh, np.arange(sector.cells))
    nodes = sector.mesh.cells[: sector.cells].ravel()
    return np.asarray(np.bincount(nodes, (volumes @ values).ravel(), sector.nodes), dtype=float)
