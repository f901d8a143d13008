"""Section forces and deflection along z, from the finite-element stress, to set beside beam theory."""

from collections.abc import Mapping, Sequence

import numpy as np

from fea.analysis.solution import Solution
from fea.fem.assembly import CURVED_ORDER
from fea.meshing.elements import interpolate, quadrature, shape_functions, tangents
from fea.meshing.surface import depth, out_of_plane
from fea.recovery.element_stress import cell_stress
from fea.recovery.fields import as_matrix
from fea.runtime.arrays import Floats, Ints
from fea.runtime.entries import Profile
from fea.study.stress_profiles import curve

_SECTIONS = 24


def _section_state(solution: Solution, z: float, cut: Ints) -> Floats:
    """(10,) The mean z of the cells `cut` by a plane; the force, the moment and the mean motion there.

    With φ the sum of the shape functions beyond the plane, the force is ∫ σ ∇φ dV: by virtual work, what the
    part beyond exerts on the part before. The means are weighted by ∂φ/∂z. In mm, N and N·mm.
    """
    mesh = solution.mesh
    cells, (local, weights) = mesh.cells[cut], quadrature(mesh.cells.shape[1], CURVED_ORDER)
    values, derivatives = shape_functions(cells.shape[1], local)
    stress, points = cell_stress(solution, cut, local)
    nodal = mesh.points[cells]
    along = tangents(derivatives, np.dstack([nodal, nodal[..., 2] > z]))
    a, b = along[:, :, 0, :3], along[:, :, 1, :3]
    c = along[:, :, 2, :3] if mesh.dimension == 3 else out_of_plane(mesh)
    # ∇φ dV by the Jacobian's cofactors, which need no inverse.
    cofactors = np.cross(b, c), np.cross(c, a), np.cross(a, b)
    slope = sum(along[:, :, n, 3:] * cofactors[n] for n in range(mesh.dimension))
    slope = (slope * (weights * depth(mesh, points))[..., None]).reshape(-1, 3)
    points, moved = points.reshape(-1, 3), interpolate(values, solution.displacement[cells]).reshape(-1, 3)
    traction = np.einsum("sij,sj->si", as_matrix(stress.reshape(-1, 6)), slope)
    weight = slope[:, 2] / slope[:, 2].sum()
    centre, motion, force = weight @ points, weight @ moved, traction.sum(axis=0)
    moment = np.cross(points - [0, 0, centre[2]], traction).sum(axis=0)
    if mesh.model == "axisymmetric":  # what is radial cancels round the axis
        force[:2] = moment[:2] = motion[:2] = 0
    return np.concatenate([centre[2:], force, moment, motion])


def beside_beam_theory(diagrams: Sequence[Profile], solution: Solution) -> tuple[Profile, ...]:
    """A shaft's diagrams, each with finite-element points for its curves."""
    if not diagrams:
        return ()
    levels = solution.mesh.points[:, 2][solution.mesh.cells.T]
    low, high = levels.min(axis=0), levels.max(axis=0)
    # Off the even stations, at which faces often lie.
    planes = low.min() + (high.max() - low.min()) * (np.arange(_SECTIONS) + 0.487) / _SECTIONS
    states = [_section_state(solution, at, np.flatnonzero((low <= at) & (high > at))) for at in planes]
    z, *rows = np.array(states).T
    force, moment, motion = np.reshape(rows, (3, 3, -1))
    found: Mapping[str, Mapping[str, Floats]] = {
        "Shear force": _in_two_planes("along", force),
        "Bending moment": _in_two_planes("about", moment / 1e3),
        "Torque": {"torque": moment[2] / 1e3},
        "Axial force": {"axial force": force[2]},
        "Deflection": _in_two_planes("along", motion),
    }
    return tuple(
        profile.model_copy(
            update={
                "curves": profile.curves
                + tuple(
                    curve(f"{each.label}, FE", z, found[profile.y_label][each.label])
                    for each in profile.curves
                    if profile.y_label in found
                )
            }
        )
        for profile in diagrams
    )


def _in_two_planes(word: str, vector: Floats) -> dict[str, Floats]:
    return {f"{word} x": vector[0], f"{word} y": vector[1], "resultant": np.hypot(*vector[:2])}
