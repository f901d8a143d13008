"""S-N curves, and the strength that they give for a number of cycles or, by Miner's rule, for a spectrum."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from fea.handbook.estimate import ProofStep
from fea.handbook.ranges import Bound, passed

Blocks = Sequence[tuple[float, float]]
"""Each block's factor on the stated cycle, and its number of cycles."""


class Life(NamedTuple):
    """What a duty does to a proof."""

    share: float = 1.0
    """The factor on the strength, for the highest block."""
    peak: float = 1.0
    """The factor on the stresses, in that block."""
    outside_range: str = ""
    steps: tuple[ProofStep, ...] = ()


ENDLESS = Life()


@dataclass(frozen=True)
class SNCurve:
    """Straight lines in log N and log S, through `points` of cycles and a share of some strength."""

    points: tuple[tuple[float, float], ...]
    """The last is the endurance limit."""
    source: str
    slope_below: float | None = None
    """The exponent by which a block below the limit does damage, once another is above it. None for none."""
    damage: float = 1.0
    """The sum at which it fails."""
    has_limit: bool = True
    """A spectrum that stays below the endurance limit does no damage."""

    @classmethod
    def sloping(cls, first: float, knee: float, slope: float, source: str, damage: float) -> "SNCurve":
        """N ∝ S^−slope from `first` cycles to a `knee` at a share of 1, and Haibach's 2k − 1 below it."""
        return cls(((first, (knee / first) ** (1 / slope)), (knee, 1.0)), source, 2 * slope - 1, damage)

    def with_points(self, points: Sequence[tuple[float, float]]) -> "SNCurve":
        """The same rules of damage on the user's own curve, as shares of its last strength."""
        (before, higher), (knee, limit) = points[-2:]
        slope = math.log(knee / before) / math.log(higher / limit)
        shares = tuple((cycles, strength / limit) for cycles, strength in points)
        return replace(
            self, points=shares, source="As stated", slope_below=self.slope_below and 2 * slope - 1
        )

    def share(self, cycles: float) -> float:
        """The strength for this life. Below the first point it stays that point's."""
        cycles = min(max(cycles, self.points[0][0]), self.points[-1][0])
        (n0, s0), (n1, s1) = next(pair for pair in pairwise(self.points) if cycles <= pair[1][0])
        return float(s0 * (s1 / s0) ** (math.log(cycles / n0) / math.log(n1 / n0)))

    def cycles(self, share: float) -> float:
        """The life at a constant amplitude. Above the first point its first line goes on."""
        for (n0, s0), (n1, s1) in pairwise(self.points):
            if share > s1:
                return float(n0 * (n1 / n0) ** (math.log(share / s0) / math.log(s1 / s0)))
        return math.inf

    def life(self, cycles: float | None, blocks: Blocks = ()) -> Life:
        """For `cycles`, for a spectrum, or with neither for an unlimited life."""
        if blocks:
            return self._under(blocks)
        share = self.share(cycles or math.inf)
        meaning = f"Life factor, for {f'{cycles:.6g} cycles' if cycles else 'an unlimited life'}"
        outside = passed(Bound("N", cycles or math.inf, self.points[0][0]))
        return Life(share, 1.0, outside, (ProofStep("KN", share, "", meaning, self.source),))

    def _under(self, blocks: Blocks) -> Life:
        (knee, limit), peak = self.points[-1], max(factor for factor, _ in blocks)

        def damage(share: float) -> float:
            levels = ((share * factor / peak, count) for factor, count in blocks)
            return sum(
                count / self.cycles(level)
                if level > limit or not self.slope_below
                else count / knee * (level / limit) ** self.slope_below
                for level, count in levels
            )

        low, high = limit * (1.0 if self.has_limit else 1e-3), self.points[0][1]
        for _ in range(50):  # bisection, as the damage jumps where a block passes the limit
            middle = math.sqrt(low * high)
            low, high = (middle, high) if damage(middle) < self.damage else (low, middle)
        below = f"a slope of {self.slope_below:.3g}" if self.slope_below else "no damage"
        rule = f"Life factor at which Miner's sum is {self.damage:g}, with {below} below the limit"
        if high == self.points[0][1]:
            rule += ", but no more than the curve's first point"
        steps = (
            ProofStep("f", peak, "", "The highest block, which multiplies the stresses", "As stated"),
            ProofStep("KN", low, "", rule, self.source),
        )
        return Life(low, peak, "", steps)
