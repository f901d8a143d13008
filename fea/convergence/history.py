"""One quantity through the study: its readings so far, its status, and how it wants the next mesh."""

from dataclasses import dataclass, field, replace

import numpy as np

from fea.arrays import Floats
from fea.case.fields import DISPLACEMENT_FIELDS
from fea.case.schema import Quantity
from fea.convergence import least_squares
from fea.convergence.richardson import Limit, Sample, extrapolate
from fea.convergence.singularity import SingularityTest, watch
from fea.quantities.exclusion import ExclusionZone
from fea.quantities.reading import Reading, ball
from fea.results.record import Status

# What the element size at a quantity is multiplied by, from one mesh to the next.
PLUNGE = 0.42  # while the mesh does not yet resolve the field, and on a crease
_BOLD = 0.46
_GENTLE = {2: 0.65, 3: 0.8}  # where only the trend is still to be shown

_LEAST_MESHES = 3
_UNRESOLVED = 0.1  # misfit over stress
_LIKELY_BAND = 0.25  # in pollution, once the coarse meshes have dropped out of the fit
_ZERO = 0.02  # a value below this share of its scale is held to the tolerance of that share
_MATTERS = 0.01  # the least rise of a probe that counts, whatever the tolerance
_SPARED = 0.45  # of the tolerance, for what is set aside
_FLOOR = {2: 2e-5, 3: 1e-4}  # of any band, as a share
_MOTIONS = (*DISPLACEMENT_FIELDS, "twist", "slope", "contact_approach")


@dataclass(frozen=True)
class Level:
    dofs: int
    size: float
    """Relative to the first mesh's, as it was asked for. Measured sizes scatter too much for an order."""
    reading: Reading
    stiffness: float = 0.0
    """The likely share by which the whole mesh is too stiff."""
    doubt: float = 0.0
    """The share that a contact's penetration and the facets' missing volume may add to the error."""


@dataclass
class ConvergenceHistory:
    quantity: Quantity
    tolerance: float
    dimension: int
    levels: list[Level] = field(default_factory=list)
    probes: dict[int, SingularityTest] = field(default_factory=dict)
    aside: ExclusionZone = field(default_factory=ExclusionZone)

    def add(self, level: Level) -> None:
        """The level's `size` is relative to the one before."""
        self.levels.append(replace(level, size=self.levels[-1].size * level.size if self.levels else 1.0))
        reading = level.reading
        if (wider := self.aside + reading.spare).doubt < _SPARED * self.allowed:
            self.aside = wider
        if reading.edges:
            signed = -reading.value if self.quantity.take == "min" else reading.value
            watch(
                self.probes, reading.edges, abs(signed) if self.quantity.at else signed, _MATTERS * self._size
            )
        else:
            self.probes = {edge: probe for edge, probe in self.probes.items() if probe.state == "singular"}

    @property
    def reading(self) -> Reading:
        return self.levels[-1].reading

    @property
    def targets(self) -> Floats:
        """The reading's, less what is set aside."""
        targets = self.reading.targets
        held = self.aside.holds(targets[:, :3])
        returned = self.reading.location is not None and self.aside.holds(self.reading.location[None])[0]
        return targets if returned or held.all() else targets[~held]

    @property
    def allowed(self) -> float:
        return self.tolerance * self._size

    @property
    def _size(self) -> float:
        return max(abs(self.reading.value), _ZERO * self.reading.scale)

    @property
    def limit(self) -> Limit:
        level, limit = self.levels[-1], self._trend
        # Where a part is too stiff, its load takes other paths, which no local indicator shows.
        shares = [level.doubt, level.stiffness * bool(self.reading.pollution), _FLOOR[self.dimension]]
        doubts = [
            limit.error,
            self.reading.rival,
            self.aside.doubt,
            *(share * self._size for share in shares),
        ]
        return replace(limit, error=float(np.linalg.norm(doubts)))

    @property
    def _trend(self) -> Limit:
        readings = [level.reading for level in self.levels]
        values, noises = np.array([(reading.value, reading.noise) for reading in readings]).T
        if len(readings) > 1:
            plain = extrapolate(
                [Sample(level.size, level.reading.value, level.reading.noise) for level in self.levels]
            )
        else:
            plain = Limit(self.reading.value, 3 * max(self.reading.misfit, self.reading.noise), None)
        if all(reading.pollution for reading in readings) and self._size:
            indicators = np.array([reading.pollution for reading in readings])
            value, error = least_squares.fit(
                least_squares.STRESS[self.dimension],
                values,
                indicators,
                noises,
                max(self._size, self.reading.scale),
            )
        elif not len(self.reading.targets) and self._size:
            indicators = self._size * np.array([level.stiffness for level in self.levels])
            value, error = least_squares.fit(least_squares.MOTION, values, indicators, noises, self._size)
            # Statics may fix a force or a mean stress however stiff the mesh is, as its trend then shows.
            if self.quantity.field not in _MOTIONS and len(values) > 1 and plain.error < error:
                return plain
        else:  # with no indicator, values that agree by chance must not close the band
            return replace(plain, error=float(np.hypot(plain.error, self.reading.misfit / 2)))
        # Near a singular edge the values creep on more slowly than the indicator falls.
        if plain.order is not None and plain.order < 1 and abs(values[-1] - values[-2]) > error / 2:
            error = max(error, plain.error)
        return Limit(value, error, plain.order)

    @property
    def singular(self) -> SingularityTest | None:
        found = [probe for probe in self.probes.values() if probe.state == "singular"]
        return max(found, key=lambda probe: probe.values[-1], default=None)

    @property
    def open_probes(self) -> list[SingularityTest]:
        return [] if self.singular else [probe for probe in self.probes.values() if probe.state == "open"]

    @property
    def is_precise(self) -> bool:
        return len(self.levels) >= _LEAST_MESHES and self.limit.error <= self.allowed

    @property
    def status(self) -> Status:
        if self.singular:
            return "singular"
        return "converged" if self.is_precise and not self.open_probes else "unconverged"

    @property
    def wanted_step(self) -> float | None:
        """None when this quantity needs no more than the rest of the mesh gets."""
        reading = self.reading
        if self.singular or self.is_precise or self._peak_is_probed:
            return None
        if max(reading.misfit, 0.7 * reading.pollution) > _UNRESOLVED * max(
            abs(reading.value), reading.scale
        ):
            return PLUNGE
        # The error falls as the square of the size. Even steps share the way there, and end a little past it.
        error = min(self.limit.error, _LIKELY_BAND * reading.pollution or np.inf)
        way = float(np.clip(0.88 * np.sqrt(self.allowed / (error or 1e-300)), 1e-3, 1.0))
        steps = max(_LEAST_MESHES - len(self.levels), np.ceil(np.log(way) / np.log(_BOLD)), 1)
        return min(float(way ** (1 / steps)), _GENTLE[self.dimension])

    @property
    def needs_whole_part(self) -> bool:
        """Whether the error of the mesh as a whole is what holds this quantity back."""
        if not self.wanted_step:
            return False
        if not len(self.reading.targets):
            return len(self.levels) >= _LEAST_MESHES or self.limit.error > 2 * self.allowed
        return self.levels[-1].stiffness > 0.6 * self.tolerance

    @property
    def _peak_is_probed(self) -> bool:
        """While the peak sits on a crease that may be singular, refining all along it would be wasted."""
        on_crease = any(abs(probe.values[-1]) >= 0.9 * abs(self.reading.value) for probe in self.open_probes)
        return on_crease and self.reading.misfit > self.allowed

    def probe_balls(self) -> Floats:
        sizes = [(probe.place, PLUNGE * probe.sizes[-1]) for probe in self.open_probes]
        return np.vstack([np.zeros((0, 5)), *(ball(place, 1.5 * size, size) for place, size in sizes)])
