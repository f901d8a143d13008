"""Each way to solve the equations, against SciPy's direct solver."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.linalg import spsolve

from fea.fem.dirichlet import DirichletCondition, DirichletConstraints
from fea.fem.materials import elasticity_of
from fea.fem.stiffness_kernel import tuned_stiffness
from fea.fem.tuned import sparsity_pattern
from fea.linalg import cg, cholesky
from fea.linalg.blocks import as_blocks, block_sum
from fea.linalg.ordering import fill_reducing_order, minimum_degree
from fea.linalg.symbolic import symbolic_factorisation
from fea.verify.problems import lame

WAYS = {
    "cholesky": {"direct_work": np.inf},
    "multigrid": {"direct_work": 0, "coarse_work": np.inf},
    "multigrid on aggregation": {"direct_work": 0, "coarse_work": 0},
}


@pytest.fixture(scope="module")
def system(meshed):
    """A ring that is clamped at one end and slides on a skew plane at the other."""
    case = lame.cylinder("solid").with_study(symmetry=False).case
    mesh, _ = meshed(case, 9)
    nodes = len(mesh.points)
    matrix = tuned_stiffness(mesh, elasticity_of(case, mesh.bodies), len(mesh.cells), nodes)
    clamped, sliding = (mesh.nodes_of(mesh.select([name])) for name in ("end_a", "end_b"))
    skew = np.array([0.6, 0.0, 0.8])
    dirichlet = DirichletConstraints.of(
        [*(DirichletCondition(clamped, axis) for axis in np.eye(3)), DirichletCondition(sliding, skew)]
    )
    forces = np.random.default_rng(1).normal(size=(nodes, 3))
    blocks = np.tile(np.eye(3), (nodes, 1, 1))
    blocks[clamped], blocks[sliding] = 0.0, np.eye(3) - np.outer(skew, skew)
    free = sparse.block_diag(list(blocks), format="csr")
    held = free @ matrix.tocsr() @ free + 1e6 * (sparse.identity(3 * nodes) - free)
    return mesh, matrix, dirichlet, forces, spsolve(held.tocsc(), free @ forces.ravel()).reshape(-1, 3)


@pytest.mark.parametrize("way", WAYS)
def test_the_solution_is_scipy_s(system, monkeypatch, way):
    mesh, matrix, dirichlet, forces, expected = system
    monkeypatch.setattr(cg, "SOLVER", replace(cg.SOLVER, **WAYS[way]))
    pattern, nodes = sparsity_pattern(mesh.points, mesh.cells, matrix), len(mesh.points)
    solver = cg.ProjectedCG(pattern, matrix, dirichlet, np.zeros((0, nodes, 3)), np.zeros(nodes))
    assert np.abs(solver.solve(forces) - expected).max() < 1e-5 * np.abs(expected).max()
    # After 60 steps multigrid would give way to the factor, and hide a broken cycle.
    assert solver.iterations in (range(1, 4) if way == "cholesky" else range(5, 60))


def test_a_sum_of_earlier_loads_takes_no_iteration(system, monkeypatch):
    mesh, matrix, dirichlet, forces, expected = system
    monkeypatch.setattr(cg, "SOLVER", replace(cg.SOLVER, **WAYS["multigrid"]))
    pattern, nodes = sparsity_pattern(mesh.points, mesh.cells, matrix), len(mesh.points)
    solver = cg.ProjectedCG(pattern, matrix, dirichlet, np.zeros((0, nodes, 3)), np.zeros(nodes))
    for share in ([1, 0, 0], [1, 3, 3]):
        solver.solve_next(forces * share, 1e-8, 0.0)
    before, found = solver.iterations, solver.solve_next(forces, 1e-6, 0.0)
    assert solver.iterations == before
    assert np.abs(found - expected).max() < 1e-5 * np.abs(expected).max()


def test_the_product_is_scipy_s(system):
    _, matrix, _, forces, _ = system
    assert cg.multiply(matrix, forces).ravel() == pytest.approx(matrix @ forces.ravel(), abs=1e-5)


def test_a_block_sum_is_scipys():
    large, small = (sparse.random(60, 60, density, random_state=1).tobsr((3, 3)) for density in (0.05, 0.01))
    small = small.T @ small  # a product's indices are not sorted
    found = block_sum(as_blocks(large), small)
    assert found.has_sorted_indices
    assert found.toarray() == pytest.approx((large + small).toarray())


@pytest.mark.parametrize("ordering", [fill_reducing_order, minimum_degree])
def test_substitution_in_threads_solves_the_system(monkeypatch, ordering):
    monkeypatch.setenv("FEA_THREADS", "3")
    monkeypatch.setattr(cholesky, "SOLVER", replace(cholesky.SOLVER, parallel_entries=0))
    monkeypatch.setattr(cholesky, "_BATCH", 10**5)
    line = sparse.diags([-1.0, 2.1, -1.0], [-1, 0, 1], (30, 30))
    matrix = as_blocks(sparse.kron(sparse.kronsum(line, line), np.eye(3) + 0.2))
    fronts = symbolic_factorisation(matrix.indptr, matrix.indices, ordering(matrix.indptr, matrix.indices))
    assert all(len(share) for share in fronts.partition(3))
    rhs = np.random.default_rng(0).normal(size=(900, 3))
    exact = spsolve(matrix.tocsc(), rhs.ravel())
    assert cholesky.Cholesky(matrix, fronts)(rhs).ravel() == pytest.approx(exact, abs=1e-4)


def test_minimum_degree_leaves_the_hub_of_a_star_to_the_end():
    star = np.eye(9)
    star[3], star[:, 3] = 1, 1
    graph = sparse.csr_array(star)
    order = minimum_degree(graph.indptr, graph.indices)
    assert (sorted(order), 3 in order[-2:]) == (list(range(9)), True)


@pytest.mark.parametrize("threads", [1, 2, 5])
def test_no_update_matrix_is_overwritten_before_its_parent_reads_it(system, threads):
    graph = system[1].indptr, system[1].indices
    fronts = symbolic_factorisation(*graph, fill_reducing_order(*graph))
    top, *subtrees = partition = fronts.partition(threads)
    (places, size), sizes = fronts.update_places(partition), (fronts.heights - fronts.widths) ** 2
    owner = np.full(size, -1)
    for front in np.concatenate([*subtrees, top]):
        owner[places[front] : places[front] + sizes[front]] = front
        for child in np.flatnonzero(fronts.parent == front):
            assert np.count_nonzero(owner[places[child] :][: sizes[child]] == child) == sizes[child]


def test_the_projection_is_numpy_s(system):
    _, _, dirichlet, forces, _ = system
    expected = forces.copy()
    expected[dirichlet.nodes] = np.einsum("nij,nj->ni", dirichlet.free, forces[dirichlet.nodes])
    assert dirichlet.project(forces.copy()) == pytest.approx(expected)
