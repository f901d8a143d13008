"""A solid case by NGSolve's elements of order 4, on one of our meshes that no indicator has refined."""

import ngsolve as ng
import numpy as np
from peers.jobs import job_of
from peers.ngsolve_mesh import converted

from fea.case.schema import Case, Quantity

_ORDER, _DOFS = 4, 60_000  # the DOF are those of the mesh at order 2


def values(case: Case) -> dict[str, float]:
    """Each von Mises stress or displacement at a point or on faces.

    The case has one clamp, and forces, torques about z or a uniform temperature.
    """
    ours = job_of(case, _DOFS).mesh
    named = {name for each in (*case.supports, *case.loads, *case.quantities) for name in each.on}
    mesh = converted(ours, sorted(named - {*ours.bodies} - {"toe"}))
    young, poisson, expansion = (
        mesh.MaterialCF({"|".join(each.on) or ".*": getattr(each, key) or 0.0 for each in case.materials})
        for key in ("youngs_modulus", "poisson_ratio", "thermal_expansion")
    )

    def stress(strain: ng.CF) -> ng.CF:
        return young / (1 + poisson) * (strain + poisson / (1 - 2 * poisson) * ng.Trace(strain) * ng.Id(3))

    space = ng.VectorH1(mesh, order=_ORDER, dirichlet=case.supports[0].on[0])
    trial, test = space.TnT()
    forces, thermal = ng.LinearForm(space), 0.0 * ng.Id(3)
    for load in case.loads:
        if load.type == "temperature":
            thermal = expansion * (load.value - case.study.reference_temperature) * ng.Id(3)
            forces += ng.InnerProduct(stress(thermal), ng.Grad(test)) * ng.dx
            continue
        is_force = load.type == "force"
        measure = ng.Integrate(ng.CF(1) if is_force else ng.x**2 + ng.y**2, mesh.Boundaries(load.on[0]))
        traction = ng.CF(load.value) if is_force else load.value * ng.CF((-ng.y, ng.x, 0))
        forces += traction / measure * test * ng.ds(load.on[0])
    energy = ng.InnerProduct(stress(ng.Sym(ng.Grad(trial))), ng.Grad(test)).Compile() * ng.dx
    stiffness = ng.BilinearForm(energy, symmetric=True)
    inverse = ng.Preconditioner(stiffness, "bddc", inverse="sparsecholesky")
    moved = ng.GridFunction(space)
    solver = ng.krylovspace.CGSolver(stiffness.Assemble().mat, inverse, tol=1e-7, maxiter=5000)
    moved.vec.data = solver * forces.Assemble().vec
    mises = 1.5**0.5 * ng.Norm(ng.Deviator(stress(ng.Sym(ng.Grad(moved)) - thermal)))
    fields = {"von_mises": mises, "displacement": ng.Norm(moved)}
    readable = (each for each in case.quantities if each.field in fields and not each.clearance)
    return {each.name: _read(mesh, fields[each.field], each) for each in readable}


def _read(mesh: ng.Mesh, field: ng.CF, quantity: Quantity) -> float:
    if quantity.at:
        # A point on the surface or on a bond is read from just inside its body.
        near = np.add(quantity.at, 1e-4 * np.random.default_rng(0).normal(size=(50, 3)) * max(quantity.at))
        points = mesh(*near.T)
        body = mesh.MaterialCF({"|".join(quantity.on) or ".*": 1})
        points = points[points["nr"] >= 0]
        return float(field(points)[body(points) > 0].mean())
    rule = ng.IntegrationRule([(i / 8, j / 8) for i in range(9) for j in range(9 - i)], [0] * 45)
    points = mesh.MapToAllElements(rule, mesh.Boundaries(quantity.on[0]))
    return float(ng.BoundaryFromVolumeCF(field)(points).max())
