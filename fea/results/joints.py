"""A bolted joint in each load case: its bolts' forces, the clamp force left, and the load that opens it."""

from collections.abc import Iterator, Mapping

import numpy as np

from fea.analysis.solution import BoltState, ContactState, Solution
from fea.case.loads import LoadState
from fea.case.schema import Case
from fea.handbook import bolts
from fea.handcalc.lines import HandResult, hand_result
from fea.recovery.stresses import RecoveredStress
from fea.results.record import Bolt, Joint

_CLAMPED = 0.1  # of a preload: a contact that carries less along the bolts is no part of the joint
_UNCHANGED = 2e-3  # of the clamp force: a smaller loss is the contact solver's tolerance


def joints_of(
    case: Case, stresses: Mapping[LoadState, RecoveredStress]
) -> Iterator[tuple[Joint, list[HandResult]]]:
    """For each load case that tightens a bolt: the joint on the finest mesh, and its joint diagram."""
    for end in case.final_states:
        first, last = (stresses[state].solution for state in (case.path_to(end)[0], end))
        pairs = [pair for pair in zip(first.bolts, last.bolts, strict=True) if pair[0].shortening]
        if not pairs:
            continue
        joint = Joint(load_case=end.load_case, bolts=tuple(_bolt(first, *pair) for pair in pairs))
        preload, gained = (sum(pair[at].force for pair in pairs) for at in (0, 1))
        clamps = [
            (_along(first, before, pairs[0][0]), _along(last, after, pairs[0][0]), before.contact.between)
            for before, after in zip(first.contacts, last.contacts, strict=True)
        ]
        if not (clamps := [each for each in clamps if each[0] > _CLAMPED * pairs[0][0].force]):
            yield joint, []
            continue
        # The joint is the contact that loses the largest share of its force.
        before, after, between = min(clamps, key=lambda each: (round(each[1] / each[0], 2), -each[0]))
        load = (gained - preload) * before / preload + before - after
        loses = before - after > _UNCHANGED * before
        factor = before / (before - after) if loses and after > _UNCHANGED * before else None
        joint = joint.model_copy(
            update={
                "between": between,
                "clamp_force": after,
                "is_open": after <= _UNCHANGED * before,
                "opening_factor": factor,
                "opening_load": factor * load if factor and load > 0.5 * (before - after) else None,
            }
        )
        is_heated = first.thermal is not None or last.thermal is not None
        count = max(round(len(pairs) * before / preload), 1)
        yield joint, [] if is_heated else _by_hand(first, pairs[0][0], load / count if loses else 0.0)


def _bolt(solution: Solution, tightened: BoltState, loaded: BoltState) -> Bolt:
    x, y, z = (np.round(solution.mesh.frame.to_global(tightened.section.axis.point), 4) + 0.0).tolist()
    return Bolt(on=tightened.section.on, location=(x, y, z), preload=tightened.force, force=loaded.force)


def _along(solution: Solution, state: ContactState, bolt: BoltState) -> float:
    """A contact's force along a bolt, N."""
    nodes = np.unique(solution.mesh.facets[state.facets])
    return abs(float(state.forces[nodes].sum(axis=0) @ bolt.section.axis.direction))


def _by_hand(solution: Solution, bolt: BoltState, load: float) -> list[HandResult]:
    """The grip is the length of the shank, and the members are of the softest other body's material."""
    section, young = bolt.section, solution.elasticity.young
    members = np.delete(young, section.body).min(initial=np.inf)
    constant = bolts.joint_constant(section.diameter, section.length, young[section.body], members)
    diagram = bolts.joint_diagram(bolt.force, load, constant.value)
    return [
        hand_result("joint_constant", constant),
        *(hand_result(f"bolt_{name}", one) for name, one in vars(diagram).items()),
    ]
