"""The error estimator: from a quantity's readings on finer and finer meshes to its limit and error band.

The band is the root sum of squares of named terms. The first, `discretisation`, comes from the readings'
trend, by the method that the quantity's `Estimator` names:

- `local_stress` and `wall_stress`: least squares on the pollution error of the place where it is read.
- `motion`: least squares on the energy error of the whole mesh.
- `resultant`: as `motion`, unless the readings show that statics fixes the value.
- `weld_stress` and `richardson`: Richardson extrapolation, since they have no indicator.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fea.case.fields import FIELDS, Estimator
from fea.case.schema import Quantity
from fea.convergence import least_squares
from fea.convergence.richardson import Limit, Sample, extrapolate
from fea.convergence.settings import BAND, REFINEMENT, RICHARDSON
from fea.quantities.reading import Reading
from fea.runtime.entries import BandTerm


@dataclass(frozen=True)
class HistoryEntry:
    """One mesh in a convergence history."""

    dofs: int
    size: float
    """Relative to the first mesh's, as it was asked for. Measured sizes scatter too much for an order."""
    reading: Reading
    energy_error: float = 0.0
    """The ZZ estimate of the relative error in strain energy: how much too stiff the whole mesh is."""
    model_error: float = 0.0
    """The share of error from the facets' missing volume, and from the tolerances of contact and preload."""
    path_error: float = 0.0
    """What the load increments leave in the value, with friction."""
    contact_forces: tuple[float, ...] = ()
    """N, the normal force of each contact."""


@dataclass(frozen=True)
class Band:
    """An extrapolated value, with the terms of its error band in the same unit."""

    value: float
    order: float | None
    """The observed order of convergence."""
    terms: Mapping[BandTerm, float]

    @property
    def error(self) -> float:
        """Half the band's width."""
        return float(np.linalg.norm([*self.terms.values()]))

    def without(self, term: BandTerm) -> float:
        """Half the band's width, were this term nothing."""
        return float(np.linalg.norm([size for name, size in self.terms.items() if name != term]))

    def spanning_zero(self) -> "Band":
        """The band, widened until it reaches zero."""
        missing = float(np.sqrt(max(self.value**2 - self.error**2, 0.0)))
        return Band(self.value, self.order, {**self.terms, "near_zero": missing})


@dataclass(frozen=True)
class ErrorEstimator:
    """The estimate for one quantity, as of its last mesh."""

    quantity: Quantity
    entries: Sequence[HistoryEntry]
    dimension: int
    magnitude: float
    """The size of the value, of which the relative terms are shares."""
    excluded: float
    """By how much the stretch of a ridge that is no longer refined may exceed the peak."""

    @cached_property
    def band(self) -> Band:
        """The limit and its band."""
        entry, (trend, bias) = self.entries[-1], self._trend()
        terms: dict[BandTerm, float] = {
            "discretisation": trend.error,
            "recovery": bias,
            "unresolved_peak": entry.reading.coarse_excess,
            "unrefined_ridge": self.excluded,
            "load_increments": entry.path_error,
            "facets_and_contact": entry.model_error * self.magnitude,
            "far_field": self.energy_share * self.magnitude,
            "round_off": BAND.floor[self.dimension] * self.magnitude,
        }
        return Band(trend.value, trend.order, terms)

    @property
    def method(self) -> Estimator:
        """The estimator that the last reading calls for."""
        return self._method_of(self._reading)

    @property
    def has_pollution(self) -> bool:
        """Whether its error indicator is the pollution error."""
        return self.method in ("local_stress", "wall_stress")

    @property
    def energy_factor(self) -> float:
        """The share of error in a stress at one place, for each share of energy error. Otherwise 0."""
        match self.method:
            case "local_stress" | "wall_stress":
                return BAND.stress_energy
            case "weld_stress":
                return BAND.weld_energy
            case "motion" | "resultant" | "richardson":
                return 0.0

    @cached_property
    def energy_share(self) -> float:
        """The `far_field` term over the value: too stiff a part sends its load by other paths."""
        if not self.energy_factor:
            return 0.0
        return max(self.energy_factor, self._redistribution()) * self.entries[-1].energy_error

    def expected(self, now: Band, share: float, meshes: int, excluded: float) -> float:
        """The likely band without `far_field`, once the indicator has fallen to `share` over more meshes."""
        reading = self._reading
        if self._series is None:
            # Richardson's band rests on earlier steps, and lags behind the error of the reading itself.
            own = float(np.hypot(RICHARDSON.coverage * reading.noise, reading.recovery_error / 2))
            return share * min(now.without("far_field"), REFINEMENT.richardson_band * own or np.inf)
        error = least_squares.fit(self._series.continued(now.value, share, meshes))[1]
        return float(np.hypot(error, excluded))

    @property
    def _reading(self) -> Reading:
        return self.entries[-1].reading

    def _method_of(self, reading: Reading) -> Estimator:
        return reading.estimator or FIELDS[self.quantity.field].estimator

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

    def _trend(self) -> tuple[Limit, float]:
        """The limit with its `discretisation` term, and the `recovery` term."""
        reading, richardson, series = self._reading, self._richardson(), self._series
        if series is None:  # with no indicator, values that agree by chance must not close the band
            return richardson, reading.recovery_error / 2
        value, error = least_squares.fit(series)
        if not self.has_pollution and len(self.entries) > 1:
            # Statics may fix a force or a mean stress however stiff the mesh is, as its trend then shows.
            is_determinate = np.ptp(series.values[-3:]) < BAND.determinate * np.ptp(series.indicators[-3:])
            if self.method == "resultant" and is_determinate and richardson.error < error:
                return richardson, 0.0
            # An uneven mesh excites soft modes that the load does not, such as a ring's ovalling, at random.
            steps = np.diff(series.values[-3:])
            if self.method == "motion" and steps[0] * steps[-1] < 0:
                error = max(error, RICHARDSON.safety * abs(steps[-1]))
        # While no mesh resolves the field, the finest is the best guess.
        return Limit(reading.value if error > self.magnitude else value, float(error), richardson.order), 0.0

    def _richardson(self) -> Limit:
        reading = self._reading
        if len(self.entries) > 1:
            return extrapolate(
                [Sample(entry.size, entry.reading.value, entry.reading.noise) for entry in self.entries]
            )
        error = RICHARDSON.two_mesh_safety * max(reading.recovery_error, reading.noise)
        return Limit(reading.value, error, None)

    @cached_property
    def _series(self) -> least_squares.Series | None:
        """The values with their error indicator. None where Richardson extrapolation must do."""
        series, facets = self._as_read(), max(entry.model_error for entry in self.entries) * self.magnitude
        return series.with_observed_slope(facets) if series and self.dimension == 3 else series

    def _as_read(self) -> least_squares.Series | None:
        if not self.magnitude:
            return None
        readings = [entry.reading for entry in self.entries]
        sign = -1 if self.quantity.take == "min" else 1
        rows = [(each.value - sign * each.overshoot, each.recovery_error, each.noise) for each in readings]
        values, errors, noises = np.array(rows).T
        match self.method:
            case "weld_stress" | "richardson":
                return None
            case "motion" | "resultant":
                indicators = self.magnitude * np.array([entry.energy_error for entry in self.entries])
                return least_squares.Series(BAND.motion, values, indicators, errors, noises, self.magnitude)
            case "local_stress" | "wall_stress":
                if any(self._method_of(reading) != self.method for reading in readings):
                    return None
                # A mesh that missed a narrow peak has a small indicator, but is no better than a finer one.
                indicators = np.maximum.accumulate([reading.pollution for reading in readings[::-1]])[::-1]
                if self.dimension == 2:  # a level edge stays as noisy when refinement narrows it to one spot
                    noises = errors * np.maximum.accumulate(noises / errors.clip(min=1e-300))
                is_pressure = FIELDS[self.quantity.field].reader == "contact_field"
                model = replace(BAND.stress[self.dimension], reads_low=not is_pressure)
                if self.method == "wall_stress":  # no notch is read, and the recovery errors average out
                    model = replace(model, shortfall=0.0, recovery=0.0, noise=1.0)
                scale = max(self.magnitude, self._reading.scale)
                return least_squares.Series(model, values, indicators, errors, noises, scale)
