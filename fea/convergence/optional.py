"""Optional quantities: read on every mesh, but converged and reported only where another needs them."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

from fea.convergence.envelope import by_quantity
from fea.convergence.history import ConvergenceHistory


def unneeded(histories: Sequence[ConvergenceHistory], optional: Mapping[str, str]) -> set[str]:
    """The structural stresses that are not needed. `optional` names the peak that each is to supplement.

    One is needed where that peak lies on the rim of an exclusion zone, or below it.
    """
    highest = {
        name: max((each.reading for each in same), key=lambda reading: reading.value)
        for name, same in by_quantity(histories).items()
    }
    return {
        name
        for name, peak in optional.items()
        if highest[name].location is None
        or not (highest[peak].is_on_rim or highest[name].value > highest[peak].value)
    }


def lesser_ends(histories: Sequence[ConvergenceHistory], *, is_final: bool) -> list[ConvergenceHistory]:
    """Of each quantity that takes the `extreme`, the end that is plainly the smaller in a load state.

    Ends that the bands cannot tell apart are both refined, and in the end the positive one is kept.
    """
    found = []
    for high, low in pairwise(histories):
        if (high.quantity.name, high.state) == (low.quantity.name, low.state):
            gap, bands = abs(high.limit.value) - abs(low.limit.value), high.limit.error + low.limit.error
            if abs(gap) > bands:
                found.append(low if gap > 0 else high)
            elif is_final:
                found.append(high if low.singular and not high.singular else low)
    return found
