"""Optional quantities: read on every mesh, but converged and reported only where another needs them."""

from collections.abc import Mapping, Sequence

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
