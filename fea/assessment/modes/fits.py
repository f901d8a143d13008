"""Separation and slip of a press fit, which is any contact with an interference."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from fea.analysis.solution import ContactState, Solution
from fea.assessment.entries import Finding
from fea.assessment.findings import weighed
from fea.case.formatting import figure
from fea.case.loads import LoadState
from fea.case.schema import Case, Contact
from fea.fem.rigid_body import resultant
from fea.meshing.axes import own_axis
from fea.meshing.surface import sample

_LOST = 1e-4  # of the pressure that would close the interference across the part: less is none
_WRAPS = 0.3  # the most that the mean normal of a seat has left, with a keyway or a slit
_ONE_SIDED = 0.5  # resultant over normal force, at which a pressure p (1 + cos θ) opens on one side
_SLIGHT = 0.02  # a smaller loss of pressure, or share of the friction, is no load on the fit


@dataclass(frozen=True)
class _Grip:
    """What a fit presses with and what it carries, in one load state. In N and N·mm."""

    normal_force: float
    is_loose: bool
    radius: float
    """The mean lever of its pressure, mm."""
    torque: float
    thrust: float

    @classmethod
    def of(cls, solution: Solution, state: ContactState) -> "_Grip":
        mesh, contact = solution.mesh, state.contact
        surface, axis = sample(mesh, state.facets), own_axis(mesh, None, contact.between[:1])
        pressure = surface.of(state.pressure[:, None])[..., 0]
        closing = solution.elasticity.young.min() * contact.interference / mesh.extent
        if state.normal_force < _LOST * closing * surface.areas.sum():
            return cls(0.0, True, 0.0, 0.0, 0.0)
        weights = pressure / surface.mean(pressure)
        pushed = np.linalg.norm(surface.mean(weights[..., None] * surface.normals))
        wraps = mesh.model != "axisymmetric" and np.linalg.norm(surface.mean(surface.normals)) < _WRAPS
        nodes = np.unique(mesh.facets[state.facets])
        force, moment = resultant(mesh, nodes, state.forces[nodes], axis.point).reshape(2, 3) @ axis.direction
        radius = float(surface.mean(weights * axis.distance(surface.points)))
        return cls(state.normal_force, bool(wraps and pushed > _ONE_SIDED), radius, abs(moment), abs(force))


def of_fit(
    case: Case, contact: Contact, solutions: Mapping[LoadState, Solution], bands: Mapping[LoadState, float]
) -> Iterator[Finding]:
    """The fit in each load state. `bands` are the errors of its normal force, as shares of it."""
    grips = {
        state: _Grip.of(solution, each)
        for state, solution in solutions.items()
        for each in solution.contacts
        if each.contact == contact
    }
    tightest = max((grip.normal_force for grip in grips.values()), default=0.0)
    for state, grip in grips.items():
        facts: dict[str, Any] = {
            "spot": " on ".join(contact.between),
            "load_case": state.load_case,
            "step": state.step,
        }
        if grip.is_loose:
            how = "opens on one side" if grip.normal_force else "comes loose"
            reason = f"the fit of {facts['spot']} {how}"
            yield Finding(mode="separation", status="fails", reason=reason, **facts)
        elif (loss := 1 - grip.normal_force / tightest) > _SLIGHT:
            basis = f"the fit has lost {100 * loss:.0f} % of the pressure of its tightest load state"
            yield weighed("separation", loss, bands.get(state, 0.0) * (1 - loss), basis=basis, **facts)
        else:
            yield Finding(mode="separation", status="holds", **facts)
        if contact.friction and grip.normal_force:
            yield from _slip(case, contact.friction, grip, bands.get(state), facts)


def _slip(
    case: Case, friction: float, grip: _Grip, band: float | None, facts: dict[str, Any]
) -> Iterator[Finding]:
    """Torque and thrust share one friction cone. A prescribed motion may be meant to make the fit slip."""
    require, force = case.require, friction * grip.normal_force
    used = math.hypot((require.slip_torque or 0.0) / grip.radius, require.slip_force or 0.0) / force
    carried = math.hypot(grip.torque / grip.radius, grip.thrust) / force
    if carried > _SLIGHT and not case.has_prescribed_motion:
        used = max(used, carried)
    if used:
        grip_words = f"friction {friction:g} × {figure(grip.normal_force)} N of normal force"
        basis = f"{grip_words} carries {figure(force)} N, or {figure(force * grip.radius / 1e3)} N·m"
        yield weighed("slip", used, None if band is None else band * used, require.slip, basis=basis, **facts)
