"""The largest mesh that fits in the available memory, and the time that Gmsh may take over one."""

from typing import TYPE_CHECKING

from fea.errors import InputError
from fea.runtime.resources import available_memory, memory_headroom

if TYPE_CHECKING:
    from fea.meshing.sizing import SizeField

# Of processor time, each about ten times what a sound part takes.
_SECONDS, _SECONDS_PER_ENTITY, _SECONDS_PER_ELEMENT = 8.0, 0.02, 2e-4
_PER_CUBE = {1: 1, 2: 2.3, 3: 8}  # elements in a line, a square or a cube as long as their edges
BYTES_PER_DOF = 2500  # the solver's peak, with the previous mesh and the copies of the symmetry sector
MAX_DOFS = 20_000_000  # beyond this, the matrix's 32-bit indices would overflow


class MeshTooLargeError(InputError, MemoryError):
    """Bad input on a study's first mesh. On a later one, the study stops as for any lack of memory."""


def dof_capacity() -> int:
    """The most DOF that can be solved in the memory that is available now."""
    return min(available_memory() // BYTES_PER_DOF, MAX_DOFS)


def check_fits(dofs: float, subject: str) -> None:
    """Refuse a mesh of more DOF than `dof_capacity`. `subject` names the key and what makes it large."""
    if dofs > (capacity := dof_capacity()):
        size, limit = dofs * BYTES_PER_DOF, memory_headroom().limit
        amount = f"{size / 1e9:,.0f} GB" if size > 1e10 else f"{size / 1e6:,.0f} MB"
        raise MeshTooLargeError(
            f"{subject} would need over {dofs:,.0f} DOF and {amount} of memory, and {limit} "
            f"leaves room for {capacity:,} DOF. Make them larger, use a 2D model, or allow more memory."
        )


def meshing_seconds(
    sizing: "SizeField", dimension: int, measures: tuple[float, float], entities: int
) -> float:
    """The budget for meshing the curves, surfaces or volumes of a part with this area and volume."""
    radii, sizes = sizing.spheres.radii, sizing.spheres.sizes
    even = {1: measures[0] ** 0.5, 2: measures[0], 3: measures[1]}[dimension] / sizing.largest**dimension
    graded = ((radii / sizes + 1 / max(sizing.growth, 0.1)) ** dimension).sum()
    elements = _PER_CUBE[dimension] * (abs(even) + graded + entities * sizing.per_circle ** min(dimension, 2))
    return float(_SECONDS + _SECONDS_PER_ENTITY * entities + _SECONDS_PER_ELEMENT * elements)
