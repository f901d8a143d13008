"""A quantity over its load cases: the worst one, and the tolerance that the others need."""

from collections.abc import Sequence

from fea.case.limits import datum, severity
from fea.case.schema import Case
from fea.convergence.history import ConvergenceHistory
from fea.convergence.settings import REFINEMENT


def by_quantity(histories: Sequence[ConvergenceHistory]) -> dict[str, list[ConvergenceHistory]]:
    """Each quantity's histories, one for each load case in which it is read."""
    found: dict[str, list[ConvergenceHistory]] = {}
    for history in histories:
        found.setdefault(history.quantity.name, []).append(history)
    return found


def worst(case: Case, histories: Sequence[ConvergenceHistory]) -> ConvergenceHistory:
    """The worst of one quantity's histories: a singular one, or else the most severe."""
    return max(
        histories,
        key=lambda one: (
            bool(one.singular),
            severity(case, one.quantity, one.limit.value + datum(case, one.quantity)),
        ),
    )


def share_tolerance(case: Case, histories: Sequence[ConvergenceHistory]) -> None:
    """Give a lesser load case the band that the worst one may have, each as a share of its own limit."""
    for same in by_quantity(histories).values():
        if same[0].quantity.at_least is not None:  # the least value is then the worst
            continue
        sizes = [
            one.magnitude / abs(((one.quantity.allowed or 0) - datum(case, one.quantity)) or 1.0)
            for one in same
        ]
        top, asked = sizes[same.index(worst(case, same))], case.study.tolerance
        for history, size in zip(same, sizes, strict=True):
            history.tolerance = max(asked, min(asked * top / size if size else 0.0, REFINEMENT.loosest))
