"""A quantity's limit and band, by least squares on its values and each mesh's error indicators.

With a mesh's indicator P, its recovery error R and the value σ, the error is taken as

    e = k P + m √P + c R − s P R / σ + noise.

k, m and c are unknown, of either sign, and the same on every mesh, so meshes that are much alike show nothing
by agreeing. The root, scaled to P on the last mesh, is for singular edges, whose error falls more slowly than
an indicator shows. The product says that a notch reads low where both it and its surroundings are coarse: s
scatters from mesh to mesh, by as much as its mean. An `ErrorModel` has the sizes of all these. The limit is
the generalised least-squares fit, and the band comes from its variance, widened when the residuals are large.
"""

from dataclasses import dataclass, replace

import numpy as np

from fea.convergence.settings import BAND, ErrorModel
from fea.runtime.arrays import Floats

_LEAST = 1e-9  # of the value: an indicator's round-off, where the elements hold the exact solution


@dataclass(frozen=True, eq=False)
class Series:
    """A quantity's value, indicators and noise on one or more meshes, coarsest first."""

    model: ErrorModel
    values: Floats
    indicators: Floats
    recovery_errors: Floats
    noises: Floats
    scale: float
    """What the indicators are judged against."""

    def latest(self, count: int) -> "Series":
        """The series of the last meshes."""
        columns = (self.values, self.indicators, self.recovery_errors, self.noises)
        values, indicators, recovery_errors, noises = (each[-count:] for each in columns)
        return Series(self.model, values, indicators, recovery_errors, noises, self.scale)

    def with_observed_slope(self, otherwise: float) -> "Series":
        """With a wider prior, if the value has moved further since the first mesh than k would let it.

        A deflection may follow a small load, and a stress a sharp corner nearby, which no indicator knows.
        A stress that has risen is left to the shortfall, and a change of `otherwise` to the other terms.
        """
        model, (first, last) = self.model, self.indicators[[0, -1]]
        fallen = (self.values[0] - self.values[-1]) * np.sign(self.values[-1])
        change = (fallen if model.shortfall else abs(fallen)) - otherwise
        slope = change / max(first - last, last, _LEAST * self.scale)
        factor = max(float(slope) / model.slope, 1.0)
        wider = replace(
            model, slope=factor * model.slope, scatter=factor * model.scatter, slow=factor * model.slow
        )
        return replace(self, model=wider)

    def continued(self, limit: float, share: float, meshes: int) -> "Series":
        """With more meshes, over which the indicator falls evenly to `share`, and the value nears `limit`."""
        shares = share ** (np.arange(1, meshes + 1) / meshes)
        return replace(
            self,
            values=np.append(self.values, limit + (self.values[-1] - limit) * shares**3),
            indicators=np.append(self.indicators, self.indicators[-1] * shares),
            recovery_errors=np.append(self.recovery_errors, self.recovery_errors[-1] * shares**2),
            noises=np.append(self.noises, self.noises[-1] * shares**2),
        )


def fit(series: Series) -> tuple[float, float]:
    """The limit and half its band's width."""
    series = series.latest(BAND.latest)
    model, scale, last, count = series.model, series.scale, series.values[-1], len(series.values)
    indicators, recovery_errors = (series.indicators / scale).clip(min=_LEAST), series.recovery_errors / scale
    shortfall = model.shortfall * indicators * recovery_errors
    values = (series.values - last) / scale + last / scale * shortfall * model.reads_low
    roots = np.sqrt(indicators * indicators[-1])
    common = np.array([model.slope * indicators, model.slow * roots, model.recovery * recovery_errors])
    own = shortfall**2 + (model.scatter * indicators) ** 2 + (model.noise * series.noises / scale) ** 2
    inverse = np.linalg.inv(common.T @ common + np.diag(own))
    variance = 1 / inverse.sum()
    limit = variance * inverse.sum(axis=0) @ values
    chi_squared = (values - limit) @ inverse @ (values - limit)
    if count > 1 and chi_squared > BAND.rejected * (count - 1):
        # A coarser mesh missed something altogether. If even the last two disagree, the band spans both.
        value, error = fit(series.latest(count - 1))
        return value, max(error, float(abs(series.values[0] - last)) if count == 2 else 0.0)
    deviation = np.sqrt(variance * (BAND.prior_weight + chi_squared) / (BAND.prior_weight + count - 1))
    return float(last + scale * limit), float(scale * model.coverage * deviation)
