"""NGSolve at order 2 on the same curved mesh, for a shaft clamped at end_a and twisted at end_b."""

import sys
import time

import ngsolve as ng
import numpy as np
from peers.jobs import answer, received
from peers.ngsolve_mesh import converted

from fea.runtime.threads import thread_count

job = received()
mesh, material = job.mesh, job.case.materials[0]
vertices, theirs = np.unique(mesh.cells[:, :4]), converted(mesh, ("end_a", "end_b"))
ng.SetNumThreads(thread_count())
mu = material.youngs_modulus / (2 + 2 * material.poisson_ratio)
lam = 2 * mu * material.poisson_ratio / (1 - 2 * material.poisson_ratio)


def stress(motion: ng.CF) -> ng.CF:
    return 2 * mu * ng.Sym(ng.Grad(motion)) + lam * ng.Trace(ng.Grad(motion)) * ng.Id(3)


start = time.perf_counter()
with ng.TaskManager():
    space = ng.VectorH1(theirs, order=2, dirichlet="end_a", wb_withedges=False)
    trial, test = space.TnT()
    energy = ng.InnerProduct(stress(trial), ng.Sym(ng.Grad(test))).Compile() * ng.dx
    stiffness = ng.BilinearForm(energy, symmetric=True)
    polar = ng.Integrate(ng.x**2 + ng.y**2, theirs, definedon=theirs.Boundaries("end_b"))
    traction = job.case.loads[0].value / polar * ng.CF((-ng.y, ng.x, 0))
    forces = ng.LinearForm(traction * test * ng.ds("end_b", bonus_intorder=2)).Assemble()
    if sys.argv[1] == "bddc":
        inverse = ng.Preconditioner(stiffness, "bddc", inverse="sparsecholesky")
        stiffness.Assemble()
    else:
        # Our own method in NGSolve's terms: Gauss-Seidel on nodes, round a direct solve on the vertices.
        stiffness.Assemble()
        each, free = space.ndof // 3, space.FreeDofs()
        nodal = [[dof, dof + each, dof + 2 * each] for dof in range(each) if free[dof]]
        smoother, coarse = stiffness.mat.CreateBlockSmoother(nodal), ng.BitArray(free)
        for axis in range(3):
            coarse[axis * each + theirs.nv : (axis + 1) * each] = False
        factor = stiffness.mat.Inverse(coarse, inverse="sparsecholesky")

        class TwoLevel(ng.BaseMatrix):
            def Mult(self, residual: ng.BaseVector, step: ng.BaseVector) -> None:
                step[:] = 0.0
                smoother.Smooth(step, residual)
                step.data += factor * (residual - stiffness.mat * step).Evaluate()
                smoother.SmoothBack(step, residual)

            def Shape(self) -> tuple[int, int]:
                return space.ndof, space.ndof

        inverse = TwoLevel()
    solver = ng.krylovspace.CGSolver(stiffness.mat, inverse, tol=1e-7, maxiter=2000)
    moved = ng.GridFunction(space)
    moved.vec.data = solver * forces.vec
    nodal_stress = ng.GridFunction(ng.H1(theirs, order=1, dim=9))
    nodal_stress.Set(stress(moved).Reshape((9,)))
seconds = time.perf_counter() - start
displacement = np.full_like(mesh.points, np.nan)
displacement[vertices] = moved.vec.FV().NumPy().reshape(3, -1)[:, : len(vertices)].T
answer(seconds, displacement, f"{solver.iterations} iterations")
