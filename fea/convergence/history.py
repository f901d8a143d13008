"""One quantity's convergence history: its readings so far, its limit and band, and its status."""

from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from fea.case.fields import DISPLACEMENT_FIELDS
from fea.case.loads import ALL_LOADS, LoadState
from fea.case.schema import Quantity
from fea.convergence import least_squares
from fea.convergence.richardson import Limit, Sample, extrapolate
from fea.convergence.settings import BAND, REFINEMENT, RICHARDSON, SINGULARITY
from fea.convergence.singularity import SingularityTest, update_tests
from fea.meshing.spheres import Spheres
from fea.quantities.exclusion import ExclusionZone
from fea.quantities.reading import Reading

Status = Literal["converged", "unconverged", "singular"]
Key = tuple[str, LoadState]
_WELD_STRESSES = ("hot_spot_stress", "membrane_stress", "membrane_bending_stress")
_MOTIONS = (*DISPLACEMENT_FIELDS, "twist", "slope", "contact_approach", "temperature")


@dataclass(frozen=True)
class HistoryEntry:
    """One mesh in a convergence history."""

    dofs: int
    size: float
    """Relative to the first mesh's, as it was asked for. Measured sizes scatter too much for an order."""
    reading: Reading
    energy_error: float = 0.0
    """The ZZ estimate of the relative error in strain energy: how much too stiff the whole mesh is."""
    uncertainty: float = 0.0
    """The share that a contact's penetration and the facets' missing volume may add to the error."""
    path_error: float = 0.0
    """What the load increments leave in the value, with friction."""
    contact_forces: tuple[float, ...] = ()
    """N, the normal force of each contact."""


@dataclass(eq=False)
class ConvergenceHistory:
    """A quantity's readings on finer and finer meshes, with its singularity tests."""

    quantity: Quantity
    tolerance: float
    dimension: int
    state: LoadState = ALL_LOADS
    entries: list[HistoryEntry] = field(default_factory=list)
    tests: dict[int, SingularityTest] = field(default_factory=dict)
    exclusion: ExclusionZone = field(default_factory=ExclusionZone)
    is_zero: bool = False
    """The value cannot be told from zero, so it is judged against the scale of the whole model."""
    peak_is_excluded: bool = False
    """The peak lies in a stretch that an earlier mesh excluded, so all of the ridge is refined again."""
    is_unneeded: bool = False
    """It is optional and no peak needs it, so it is read, but no mesh is refined for it."""
    limit: Limit = field(init=False)
    """The extrapolated value and its band, as of the last mesh."""

    def add(self, entry: HistoryEntry) -> None:
        """Record one more mesh, whose `size` is relative to the one before, and estimate the limit anew."""
        self.entries.append(replace(entry, size=self.entries[-1].size * entry.size if self.entries else 1.0))
        reading = entry.reading
        self.is_zero = self._may_be_zero()
        self.peak_is_excluded = reading.location is not None and bool(
            self.exclusion.contains(reading.location[None])[0]
        )
        self.exclusion = self.exclusion.widened(reading.excludable, REFINEMENT.excluded_share * self.allowed)
        if reading.edges:
            signed = -reading.value if self.quantity.take == "min" else reading.value
            update_tests(
                self.tests,
                reading.edges,
                abs(signed) if self.quantity.at else signed,
                SINGULARITY.significant * self.magnitude,
            )
        else:
            self.tests = {edge: test for edge, test in self.tests.items() if test.state == "singular"}
        self.limit = self._estimate()
        if self.is_zero:
            self.limit = replace(self.limit, error=max(self.limit.error, abs(self.limit.value)))

    def _may_be_zero(self) -> bool:
        """Whether the value is within a few bands of zero, and a few tolerances of the model's scale."""
        zero = replace(self, is_zero=True)
        if not zero.scale or abs(self.reading.value) > BAND.zero_bands * zero.allowed:
            return False
        # A wide band alone is no evidence of zero: the readings themselves must scatter that far.
        reading, latest = self.reading, [entry.reading.value for entry in self.entries[-3:]]
        scatter = (
            np.ptp(latest) + reading.noise + reading.recovery_error + BAND.floor[self.dimension] * zero.scale
        )
        if abs(reading.value) > BAND.zero_bands * scatter:
            return False
        limit = zero._estimate()
        return abs(limit.value) <= BAND.zero_bands * limit.error

    @property
    def key(self) -> Key:
        """What tells it from the others."""
        return self.quantity.name, self.state

    @property
    def scale(self) -> float:
        """What a value of zero is judged against, in the quantity's inner unit."""
        return max(self.reading.scale, self.reading.model_scale * self.is_zero)

    @property
    def reading(self) -> Reading:
        """The reading of the finest mesh."""
        return self.entries[-1].reading

    @property
    def is_local_stress(self) -> bool:
        """Whether it is a stress at one place, whose band then takes in the energy error."""
        return bool(self.reading.pollution) or self.quantity.field in (*_WELD_STRESSES, "structural_stress")

    @property
    def energy_share(self) -> float:
        """A local stress's band from the energy error: too stiff a part sends its load by other paths."""
        factor = BAND.weld_energy if self.quantity.field in _WELD_STRESSES else BAND.stress_energy
        return max(factor, self._redistribution) * self.entries[-1].energy_error * self.is_local_stress

    @property
    def _redistribution(self) -> float:
        """The share of load that has moved between contacts, for each share that the energy error fell.

        Too stiff a mesh closes a clearance late, which magnifies its error in the forces. A stress that has
        moved less than they have counts by its own change.
        """
        latest = self.entries[-BAND.latest :]
        forces = np.array([entry.contact_forces for entry in latest])
        errors = [entry.energy_error for entry in latest]
        total, fall = np.abs(forces[-1]).sum(), max(np.ptp(errors), BAND.least_fall * errors[-1])
        if not (total and fall and self.magnitude):
            return 0.0
        own = np.ptp([entry.reading.value for entry in latest]) / self.magnitude
        return float(min(np.ptp(forces, axis=0).sum() / total, own) / fall)

    @property
    def targets(self) -> Spheres:
        """The reading's places to refine, less those in the exclusion zone."""
        targets = self.reading.targets
        held = self.exclusion.contains(targets.centres)
        return targets if self.peak_is_excluded or held.all() else targets[~held]

    @property
    def allowed(self) -> float:
        """The widest band that meets the tolerance, in the quantity's inner unit."""
        return self.tolerance * self.magnitude

    @property
    def magnitude(self) -> float:
        """What the tolerance is a share of."""
        return self.scale if self.is_zero else max(abs(self.reading.value), BAND.zero * self.scale)

    def _estimate(self) -> Limit:
        entry, limit = self.entries[-1], self._trend()
        shares = [
            entry.uncertainty,
            self.energy_share,
            BAND.floor[self.dimension],
        ]
        terms = [
            limit.error,
            self.reading.coarse_excess,
            self.exclusion.uncertainty,
            entry.path_error,
            *(share * self.magnitude for share in shares),
        ]
        return replace(limit, error=float(np.linalg.norm(terms)))

    def _trend(self) -> Limit:
        plain, series = self._richardson(), self._series()
        if series is None:  # with no indicator, values that agree by chance must not close the band
            return replace(plain, error=float(np.hypot(plain.error, self.reading.recovery_error / 2)))
        value, error = least_squares.fit(series)
        change = abs(series.values[-1] - series.values[-2:][0])
        if self.reading.pollution:
            # Near a singular edge the values creep on more slowly than the indicator falls.
            creeps = plain.order is not None and plain.order < 1 and change > error / 2
            if creeps and self.reading.is_near_singularity:
                error = max(error, plain.error)
            error = np.hypot(error, BAND.recovery_bias * self.reading.recovery_error)
        elif len(self.entries) > 1:
            # The energy error is that of the largest load. A value that follows a small one converges slower.
            if change > BAND.motion.slope * np.ptp(series.indicators[-2:]):
                error = max(error, change / 2)
            # An uneven mesh excites soft modes that the load does not, such as a ring's ovalling, at random.
            steps = np.diff(series.values[-3:])
            if self.quantity.field in _MOTIONS and steps[0] * steps[-1] < 0:
                error = max(error, RICHARDSON.safety * change)
            # Statics may fix a force or a mean stress however stiff the mesh is, as its trend then shows.
            is_determinate = np.ptp(series.values[-3:]) < BAND.determinate * np.ptp(series.indicators[-3:])
            if self.quantity.field not in _MOTIONS and is_determinate and plain.error < error:
                return plain
        # While no mesh resolves the field, the finest is the best guess.
        return Limit(self.reading.value if error > self.magnitude else value, float(error), plain.order)

    def _richardson(self) -> Limit:
        if len(self.entries) > 1:
            return extrapolate(
                [Sample(entry.size, entry.reading.value, entry.reading.noise) for entry in self.entries]
            )
        error = RICHARDSON.two_mesh_safety * max(self.reading.recovery_error, self.reading.noise)
        return Limit(self.reading.value, error, None)

    def _series(self) -> least_squares.Series | None:
        """The values with their error indicator, if the quantity has one."""
        readings = [entry.reading for entry in self.entries]
        values, noises, pollution = np.array([(r.value, r.noise, r.pollution) for r in readings]).T
        if pollution.all() and self.magnitude:
            # A mesh that missed a narrow peak has a small indicator, but is no better than a finer one.
            indicators = np.maximum.accumulate(pollution[::-1])[::-1]
            if self.dimension == 2:  # a level edge stays as noisy when refinement narrows it to one high spot
                errors = np.array([reading.recovery_error for reading in readings])
                noises = errors * np.maximum.accumulate(noises / errors.clip(min=1e-300))
            scale = max(self.magnitude, self.reading.scale)
            model = BAND.point if self.quantity.at and self.dimension == 3 else BAND.stress[self.dimension]
            return least_squares.Series(model, values, indicators, noises, scale)
        if not len(self.reading.targets) and self.magnitude:
            indicators = self.magnitude * np.array([entry.energy_error for entry in self.entries])
            return least_squares.Series(BAND.motion, values, indicators, noises, self.magnitude)
        return None

    @property
    def meshes_to_go(self) -> int:
        """The fewest on which it can still converge."""
        return max(REFINEMENT.least_meshes - len(self.entries), 1)

    @property
    def local_error(self) -> float:
        """The band, less what the energy error adds to it."""
        return float(np.sqrt(max(self.limit.error**2 - (self.energy_share * self.magnitude) ** 2, 0.0)))

    def expected_band(self, share: float) -> float:
        """The likely band once the indicator has fallen to `share` of the last, on the fewest meshes."""
        if (series := self._series()) is None:
            # Richardson's band rests on earlier steps, and lags behind the error of the reading itself.
            own = float(np.hypot(RICHARDSON.coverage * self.reading.noise, self.reading.recovery_error / 2))
            return share * min(self.local_error, REFINEMENT.richardson_band * own or np.inf)
        error = least_squares.fit(series.continued(self.limit.value, share, self.meshes_to_go))[1]
        bias = BAND.recovery_bias * self.reading.recovery_error * share**2
        excluded = min(self.exclusion.uncertainty, REFINEMENT.excluded_share * self.allowed)
        return float(np.linalg.norm([error, bias, excluded]))

    @property
    def path_error_is_small(self) -> bool:
        """Whether two meshes in a row have shown that the load increments hardly matter."""
        latest = [entry.path_error for entry in self.entries[1:][-2:]]
        return bool(self.singular) or (len(latest) == 2 and max(latest) < BAND.small_path * self.allowed)

    @property
    def singular(self) -> SingularityTest | None:
        """The test that found the highest singular stress, if any did."""
        found = [test for test in self.tests.values() if test.state == "singular"]
        return max(found, key=lambda test: test.values[-1], default=None)

    @property
    def open_tests(self) -> list[SingularityTest]:
        """The singularity tests that are still undecided."""
        return [] if self.singular else [test for test in self.tests.values() if test.state == "open"]

    @property
    def is_precise(self) -> bool:
        """Whether there are enough meshes, and the band meets the tolerance."""
        return len(self.entries) >= REFINEMENT.least_meshes and self.limit.error <= self.allowed

    @property
    def status(self) -> Status:
        """A quantity is converged once it is precise and no singularity test is open."""
        if self.singular:
            return "singular"
        return "converged" if self.is_precise and not self.open_tests else "unconverged"

    @property
    def peak_is_under_test(self) -> bool:
        """While the peak sits on an edge that may be singular, refining all along it would be wasted."""
        on_edge = any(
            abs(test.values[-1]) >= SINGULARITY.holds_peak * abs(self.reading.value)
            for test in self.open_tests
        )
        return on_edge and self.reading.recovery_error > self.allowed

    def test_spheres(self) -> Spheres:
        """The refinement that the open singularity tests need."""
        sizes = [(test.place, REFINEMENT.least_ratio * test.sizes[-1]) for test in self.open_tests]
        return Spheres.joined(Spheres.at(place, 1.5 * size, size) for place, size in sizes)
