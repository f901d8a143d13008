"""The singularity test: refine at one point of an edge, and see whether the stress grows without bound."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from fea.convergence.richardson import observed_order
from fea.convergence.settings import SINGULARITY
from fea.quantities.reading import EdgeValues
from fea.recovery.singular_edges import Cause
from fea.runtime.arrays import Floats

State = Literal["open", "bounded", "singular"]


@dataclass
class SingularityTest:
    """The stress at one point of a singular edge, against the element size there."""

    place: Floats
    cause: Cause
    sizes: list[float] = field(default_factory=list)
    values: list[float] = field(default_factory=list)
    state: State = "open"

    def judge(self, significant: float) -> None:
        """Decide the state. `significant` is the least change in the value that counts."""
        sizes, values = np.array(self.sizes), np.array(self.values)
        if len(values) < 3 or self.state == "singular":
            return
        rise = values[-1] - values[-3]
        if rise < significant or (sizes[0] / sizes[-1] > SINGULARITY.span and values[-1] < values[:-1].max()):
            self.state = "bounded"
        # Three values will do where each step has added more than the last.
        elif sizes[0] / sizes[-1] > SINGULARITY.span and (len(values) > 3 or self._order() < 0):
            order = self._order()
            steady = (np.diff(values[-4:]) > 0).all()
            # Noise can make a weak singularity look bounded, so such a peak stays open while it still rises.
            self.state = "singular" if steady and order < SINGULARITY.bounded_order else "open"
            if len(values) > 5 and order < SINGULARITY.bounded_order:
                self.state = "singular"
        else:
            self.state = "open"

    def _order(self) -> float:
        """The order of the steps, from the two halves of the history, to average out the meshes' noise."""
        picked = [0, (len(self.values) - 1) // 2, -1]
        first, second = np.diff(np.array(self.values)[picked])
        return observed_order([self.sizes[at] for at in picked], second / first) if first > 0 else -1.0

    @property
    def exponent(self) -> float | None:
        """The power of the element size that the value grows as."""
        values = np.array(self.values[-4:])
        return (
            float(np.polyfit(np.log(self.sizes[-4:]), np.log(values), 1)[0]) if (values > 0).all() else None
        )


def update_tests(
    tests: dict[int, SingularityTest], edges: EdgeValues, peak: float, significant: float
) -> None:
    """Add this mesh's values to the tests, and open one on each edge that could come to hold the peak."""
    points, numbers = edges.singular_edges.points[:, 0], edges.singular_edges.edge
    tops = [
        rows[edges.values[rows].argmax()]
        for rows in (np.flatnonzero(numbers == n) for n in np.unique(numbers))
    ]
    for top in sorted(tops, key=lambda row: -edges.values[row]):
        cause, value = Cause(edges.singular_edges.cause[top]), edges.values[top]
        holds_peak = value >= peak - significant
        worth = (
            cause >= Cause.BOND
            and value > SINGULARITY.worth_testing * abs(peak)
            and len(tests) < SINGULARITY.most_tests
        )
        known = tests.get(int(numbers[top]))
        # An edge that is bounded at one point can be singular at another, such as its end.
        moved = (
            known and known.state == "bounded" and holds_peak and value > max(known.values) + 3 * significant
        )
        if moved or (not known and (holds_peak or worth)):
            tests[int(numbers[top])] = SingularityTest(points[top], cause)
    for number, test in tests.items():
        rows = np.flatnonzero(numbers == number)
        if not len(rows):
            test.state = "bounded" if test.state == "open" else test.state
            continue
        distances = np.linalg.norm(points[rows] - test.place, axis=1)
        near = rows[distances <= distances.min() + 1.5 * edges.sizes[rows[distances.argmin()]]]
        top, size = near[edges.values[near].argmax()], float(edges.sizes[near].mean())
        if not test.sizes or size < SINGULARITY.refined * test.sizes[-1]:
            test.place = points[top]
            test.sizes.append(size)
            test.values.append(float(edges.values[top]))
            test.judge(significant)
        elif test.state == "open" and len(test.sizes) > 1 and size < test.sizes[0] / SINGULARITY.most_span:
            test.state = "bounded"
