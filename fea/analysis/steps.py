"""Load steps: the supports that act in each."""

from fea.case.schema import Case, Support


def supports_in_step(case: Case, step: int) -> dict[int, Support]:
    """By their number in the case, each with the motion that it prescribes during this step.

    An earlier support holds still where it is. A later one takes over the DOF that it prescribes on the same
    regions, and moves them on from there.
    """
    acting = {n: support for n, support in enumerate(case.supports, 1) if support.step <= step}
    found = {}
    for number, support in acting.items():
        if support.step == step or support.type in ("symmetry", "radial"):
            found[number] = support
            continue
        later = [
            other for other in acting.values() if other.step > support.step and {*other.on} == {*support.on}
        ]
        own = ("x", "y", "z") if support.type == "fixed" else support.prescribed
        is_remote = support.type == "remote"
        taken = {
            name for other in later if (other.type == "remote") == is_remote for name in other.prescribed
        }
        if kept := [name for name in own if name not in taken]:
            kind = "displacement" if support.type == "fixed" and taken else support.type
            held = {} if kind == "fixed" else dict.fromkeys(kept, 0.0)
            found[number] = Support(type=kind, on=support.on, step=support.step, **held)
    return found
