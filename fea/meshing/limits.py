"""How large a mesh this machine can solve."""

import psutil

from fea.errors import InputError

BYTES_PER_DOF = 2500  # the solver's peak, with the mesh before and the mirrored copies
MAX_DOFS = 20_000_000  # beyond this, the matrix's 32-bit indices would overflow


def dof_capacity() -> int:
    return min(psutil.virtual_memory().available // BYTES_PER_DOF, MAX_DOFS)


def check_fits(unknowns: float, subject: str) -> None:
    """`subject` names the key and what makes the mesh large."""
    if unknowns > (room := dof_capacity()):
        gigabytes = unknowns * BYTES_PER_DOF / 1e9
        raise InputError(
            f"{subject} would need over {unknowns:,.0f} unknowns and {gigabytes:,.0f} GB, and memory has "
            f"room for {room:,}. Make them larger, or use a 2D model."
        )
