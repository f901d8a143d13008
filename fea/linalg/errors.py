"""The ways in which a linear solve fails. The caller says what they mean for its model."""


class SingularMatrixError(ArithmeticError):
    """The Cholesky factorisation met a pivot that is not positive."""


class NoConvergenceError(ArithmeticError):
    """Conjugate gradients did not reach their tolerance."""
