"""Plain scikit-fem assembly, and PyAMG's smoothed aggregation with the rigid-body modes. No recovery."""

import time

import numpy as np
import pyamg
from peers.jobs import answer, received
from scipy import sparse

from fea.fem.assembly import plain_stiffness
from fea.fem.loads import traction
from fea.fem.materials import elasticity_of
from fea.fem.rigid_body import rigid_modes

job, start = received(), time.perf_counter()
mesh, case = job.mesh, job.case
matrix = plain_stiffness(mesh, elasticity_of(case, mesh.bodies), len(mesh.cells), len(mesh.points)).tocsr()
free = np.ones(mesh.points.shape, dtype=bool)
free[mesh.nodes_of(mesh.select(case.supports[0].on))] = False
held = sparse.bsr_matrix(matrix[free.ravel()][:, free.ravel()], blocksize=(3, 3))
modes = rigid_modes(mesh.points, mesh.points.mean(axis=0))[:, free].T
forces, residuals = traction(mesh, case.loads[0].action, "load").forces(len(mesh.points))[free], list[float]()
moved = np.zeros_like(mesh.points)
levels = pyamg.smoothed_aggregation_solver(held, B=modes, max_coarse=500, coarse_solver="splu")
moved[free] = levels.solve(forces, tol=1e-7, maxiter=2000, accel="cg", residuals=residuals)
answer(time.perf_counter() - start, moved, f"{len(residuals)} iterations")
