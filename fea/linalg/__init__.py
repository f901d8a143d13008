"""Sparse linear algebra on 3×3 block matrices: CG, smoothers, multigrid, Cholesky. It knows no mechanics."""
