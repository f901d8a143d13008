"""The reference contact solver: the method itself, with a direct solve in every step."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from fea.arrays import Floats
from fea.contact.constraints import ContactConstraints, ContactIterate, not_converged
from fea.contact.settings import NEWTON
from fea.contact.stabilisation import Stabilisation
from fea.fem.plain import solve_plain
from fea.fem.system import ConstrainedSystem


def solve_contact_plain(
    system: ConstrainedSystem,
    contact: ContactConstraints,
    stabilisation: Stabilisation,
    forces: Floats,
    start: ContactIterate,
    tolerance: float,
) -> ContactIterate:
    """Uzawa's augmented-Lagrangian iteration round a semi-smooth Newton method (Wriggers 2006).

    Newton steps solve K u = f + Gᵀ A p with p = max(0, λ − ε g(u)). Each time they have, λ ← p. It ends when
    p changes by less than the share `tolerance`.
    """
    # A double-precision factor bears a stiffer penalty, which needs fewer updates, and weaker springs.
    contact = replace(contact, penalty=NEWTON.plain_penalty * contact.penalty)
    springs = sparse.diags_array(np.repeat(NEWTON.least_damping * stabilisation.springs, 3))
    stiffness, u, multiplier = system.matrix.tocsr(), start.displacement, start.pressure
    for _ in range(NEWTON.most_steps):
        gap = contact.gap(u)
        pressure = contact.pressure(multiplier, gap)
        active = contact.bonded | (multiplier - contact.penalty * gap >= 0)
        unbalanced = (stiffness @ u.ravel()).reshape(-1, 3) - forces

        tangent = stiffness + contact.stiffness(active) + springs
        step = solve_plain(
            tangent, contact.forces(pressure) - unbalanced, system.dirichlet, stabilisation.coupling
        )
        elastic = float(np.vdot(step, unbalanced)), float(step.ravel() @ stiffness @ step.ravel())
        opening = contact.rows @ step.ravel()
        u = u + contact.line_search(multiplier, gap, opening, *elastic) * step

        linearised = np.where(active, pressure - contact.penalty * opening, 0.0)
        pressure = contact.pressure(multiplier, contact.gap(u))
        if contact.relative(pressure - linearised, pressure) < tolerance:  # the active set was the right one
            if (change := contact.relative(pressure - multiplier, pressure)) < tolerance:
                return ContactIterate(u, pressure, change)
            multiplier = pressure
    raise not_converged()
