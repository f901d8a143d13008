"""Whether a stress on a crease grows without bound: refine at one point of it, and watch."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from fea.arrays import Floats
from fea.convergence.richardson import observed_order
from fea.quantities.reading import EdgeValues
from fea.recovery.singular_edges import Cause

State = Literal["open", "bounded", "singular"]

_MOST = 10  # creases watched for one quantity, beside any that holds its peak
_WORTH_WATCHING = 0.25  # of the peak
_SPAN = 8.0  # the fall in element size over which a growth must last
_BOUNDED_ORDER = 0.3  # steps that shrink faster than size to this power add up to a finite value


@dataclass
class SingularityTest:
    place: Floats
    cause: Cause
    sizes: list[float] = field(default_factory=list)
    values: list[float] = field(default_factory=list)
    state: State = "open"

    def judge(self, matters: float) -> None:
        """`matters` is the least change in the value that counts."""
        sizes, values = np.array(self.sizes), np.array(self.values)
        if len(values) < 3 or self.state == "singular":
            return
        rise = values[-1] - values[-3]
        if rise < matters or (sizes[0] / sizes[-1] > _SPAN and values[-1] < values[:-1].max()):
            self.state = "bounded"
        elif sizes[0] / sizes[-1] > _SPAN and len(values) > 3:
            order = self._order()
            steady = (np.diff(values[-4:]) > 0).all()
            # Noise can make a weak singularity look bounded, so such a peak stays open while it still rises.
            self.state = "singular" if steady and order < _BOUNDED_ORDER else "open"
            if len(values) > 5 and order < _BOUNDED_ORDER:
                self.state = "singular"
        else:
            self.state = "open"

    def _order(self) -> float:
        """Of the steps, from the two halves of the history, which averages out the meshes' noise."""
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


def watch(probes: dict[int, SingularityTest], edges: EdgeValues, peak: float, matters: float) -> None:
    """Add this mesh's values to the probes, and open one on each crease that could come to hold the peak."""
    points, numbers = edges.creases.points[:, 0], edges.creases.edge
    tops = [
        rows[edges.values[rows].argmax()]
        for rows in (np.flatnonzero(numbers == n) for n in np.unique(numbers))
    ]
    for top in sorted(tops, key=lambda row: -edges.values[row]):
        cause, value = Cause(edges.creases.cause[top]), edges.values[top]
        holds_peak = value >= peak - matters
        worth = cause > Cause.LOAD and value > _WORTH_WATCHING * abs(peak) and len(probes) < _MOST
        known = probes.get(int(numbers[top]))
        # A crease that is bounded at one point can be singular at another, such as its end.
        moved = known and known.state == "bounded" and holds_peak and value > max(known.values) + 3 * matters
        if moved or (not known and (holds_peak or worth)):
            probes[int(numbers[top])] = SingularityTest(points[top], cause)
    for number, probe in probes.items():
        rows = np.flatnonzero(numbers == number)
        if not len(rows):
            probe.state = "bounded" if probe.state == "open" else probe.state
            continue
        distances = np.linalg.norm(points[rows] - probe.place, axis=1)
        near = rows[distances <= distances.min() + 1.5 * edges.sizes[rows[distances.argmin()]]]
        top, size = near[edges.values[near].argmax()], float(edges.sizes[near].mean())
        if not probe.sizes or size < 0.85 * probe.sizes[-1]:
            probe.place = points[top]
            probe.sizes.append(size)
            probe.values.append(float(edges.values[top]))
            probe.judge(matters)
        elif probe.state == "open" and len(probe.sizes) > 1 and size < probe.sizes[0] / 1e3:
            probe.state = "bounded"
