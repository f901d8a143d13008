"""Finite elements: scikit-fem forms, assembly, Dirichlet and coupling constraints, loads and symmetry."""
