"""Separation of a bolted joint: it opens, or a bolt goes slack."""

from collections.abc import Iterator
from typing import Any

from fea.assessment.entries import Finding, Joint
from fea.assessment.findings import weighed

_SLACK = 0.01  # of its preload: with less, a bolt clamps nothing


def of_joint(joint: Joint) -> Iterator[Finding]:
    """The joint in one load state."""
    state: dict[str, Any] = {"load_case": joint.load_case, "step": joint.step}
    for bolt in joint.bolts:
        name = ", ".join(bolt.on)
        is_slack = bolt.force < _SLACK * bolt.preload
        yield Finding(
            mode="separation",
            status="fails" if is_slack else "holds",
            reason=f"the bolt in {name} goes slack" if is_slack else "",
            spot=name,
            location=bolt.location,
            **state,
        )
    state["spot"] = " on ".join(joint.between or ())
    if joint.is_open:
        yield Finding(mode="separation", status="fails", reason="the bolted joint opens", **state)
    elif joint.opening_factor:
        basis = "the factor on the later steps' loads at which the joint opens, by linear extrapolation"
        yield weighed("separation", 1 / joint.opening_factor, None, basis=basis, **state)
