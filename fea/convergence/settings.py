"""The tuned values of refinement, the error band and the singularity test. A mapping is by dimension.

After any change to the band, score it again on new seeds of benchmarks/calibrate.py.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class RefinementSettings:
    """Refinement ratios, which multiply the element size from one mesh to the next, and when to stop."""

    least_meshes: int = 3
    """Fewer show no trend."""
    most_meshes: int = 14
    """More would only follow noise."""
    most_searches: int = 8
    """Meshes spent on finding a contact patch. Each shrinks the elements there about threefold."""
    coarse_from: tuple[float, float] = (0.0025, 0.01)
    """The tolerances between which a solid's first mesh goes from the part's own sizes to coarser ones."""
    coarse_size: float = 1.4
    """The factor on its largest size then. A sphere's facets then take a third of that tolerance."""
    coarse_curvature: float = 1.27
    """The coarsening factor for the size on curved faces. With more, a fillet first reads too low to fit."""
    least_ratio: float = 0.42
    """The largest step at a resolved peak. More would refine much of a ridge that the next mesh excludes."""
    probe_ratio: float = 0.33
    """The step of a singularity test, and at a peak that is not yet resolved. Two span a whole test."""
    most_ratio: Mapping[int, float] = field(default_factory=lambda: {2: 0.65, 3: 0.8})
    """Where only the trend is still to be shown. A smaller change would be lost in the noise."""
    global_ratio: Mapping[int, float] = field(default_factory=lambda: {2: 0.9, 3: 0.98})
    """The refinement ratio of all sizes, so that an error that no indicator sees shows in the trend."""
    trend_ratio: Mapping[int, float] = field(default_factory=lambda: {2: 0.85, 3: 0.87})
    """The global refinement ratio for a quantity with no pollution indicator. Far errors fall as size⁴."""
    energy_ratio: float = 0.6
    """The least mean ratio when refining for the energy error, which touches many cells."""
    least_energy_ratio: float = 0.45
    """The least ratio of a single cell in that refinement."""
    energy_share: float = 0.85
    """The most of a local stress's band that the energy error may take, as a share of the tolerance."""
    energy_aim: float = 0.75
    """The share that refinement then aims at. It is dear, and its effect is foreseen well."""
    unresolved: float = 0.1
    """Recovery error over stress, above which the asymptotic rate does not hold yet."""
    aim: float = 0.7
    """The share of the tolerance that the last mesh's band aims at. A near miss costs a whole mesh more."""
    cheap_aim: float = 0.5
    """The aim where the refinement costs far less than one more mesh would."""
    most_late_ratio: float = 0.67
    """The most that a cheap or a late refinement's ratio is. A milder one may leave the band as it is."""
    richardson_band: float = 2.2
    """The band over a reading's own error, once Richardson's extrapolation has left the coarse meshes."""
    dofs_per_target: int = 1500
    """Refinement is cheap on a mesh with more DOF than this for each target: it adds about a tenth."""
    indicator_order: Mapping[int, float] = field(default_factory=lambda: {2: 1.7, 3: 0.85})
    """The power of the ratio that the pollution error is seen to fall as. Graded cells slow it in 3D."""
    energy_order: float = 1.25
    """The order of convergence for the energy error, which singular edges slow."""
    richardson_order: float = 1.3
    """The order of convergence for a band with no indicator, much of which is noise."""
    early_accuracy: float = 5e-3
    """A linear solve's energy-norm accuracy on the first meshes, in tolerances. Their own error is larger."""
    last_accuracy: float = 1e-4
    """A linear solve's accuracy on later meshes. About a tenth as much is left in the equilibrium."""
    accuracy_up_to: float = 0.03
    """The tolerance beyond which the solves get no looser."""
    cell_order: float = 3.0
    """The power of the size that a cell's contribution falls as: 2 at the peak, 4 far from it."""
    wanted_order: float = 2.4
    """The power of the ratio that the sum of the contributions is to fall as: a little past the formal 2."""
    least_gain: float = 0.92
    """A cell is marked only if it shrinks this much more than all do. Each mark slows the mesher."""
    across_patch: Mapping[int, float] = field(default_factory=lambda: {2: 5.0, 3: 2.0})
    """Elements in a contact's half-width before its results count."""
    patch_aim: Mapping[int, float] = field(default_factory=lambda: {2: 0.65, 3: 0.85})
    """The share of that size to aim at, as a coarse mesh shows too wide a patch. Less is dear in 3D."""
    minor_contact: float = 0.02
    """A contact with less of the largest force gets no search of its own."""
    loosest: float = 0.2
    """The tolerance of a load case that is far below the worst. A band any wider says little."""
    at_corner: float = 0.02
    """The least tolerance of a sharp corner that is read as a fillet, which is no surer than that."""
    excluded_share: float = 0.45
    """The share of the tolerance, for the uncertainty of the exclusion zone: a fifth of the band's square."""


@dataclass(frozen=True)
class CoarseningSettings:
    """Meshes for the last few quantities alone."""

    most_dofs: float = 0.6
    """The share of the last mesh's DOF below which such a mesh pays, though the others cannot use it."""
    energy_share: float = 0.6
    """The most of the tolerance that the energy error of the coarser surroundings may take."""
    reach: float = 6.0
    """Element sizes from a goal, beyond which a cell's weight in the pollution error is below 0.01 %."""


@dataclass(frozen=True)
class ErrorModel:
    """The prior of the error e = k P + m √P + c R − s P R / σ + noise, for `least_squares`."""

    slope: float
    """The standard deviation of k."""
    scatter: float
    """The standard deviation of the noise, as a share of the error indicator P."""
    coverage: float
    """Standard deviations in the band, for about 99 % to hold."""
    recovery: float = 0.0
    """The standard deviation of c."""
    shortfall: float = 0.0
    """The standard deviation of s."""
    reads_low: bool = True
    """Whether that is its mean too. A contact pressure overshoots as often."""
    slow: float = 0.0
    """The standard deviation of m."""
    noise: float = 0.0
    """The standard deviation of more noise, as a share of the reading's own figure for it."""


@dataclass(frozen=True)
class BandSettings:
    """The error band. The priors were fitted to seeds below 26000 of benchmarks/calibrate.py."""

    stress: Mapping[int, ErrorModel] = field(
        default_factory=lambda: {
            2: ErrorModel(0.02, 0.012, 2.8, recovery=0.15, shortfall=3.0, noise=0.3),
            3: ErrorModel(0.03, 0.013, 2.9, recovery=0.36, shortfall=7.6, noise=0.6),
        }
    )
    """For a local stress or pressure, whose indicator is the pollution error."""
    motion: ErrorModel = field(default_factory=lambda: ErrorModel(1.6, 0.25, 2.2, slow=1.0, noise=1.0))
    """For a value that rests on the whole part, whose indicator is the energy error."""
    determinate: float = 0.1
    """A force that changes by less than this share of the energy error's change is fixed by statics."""
    latest: int = 4
    """Meshes in the fit. Older ones are outside the asymptotic range."""
    prior_weight: float = 5.0
    """The weight of the prior against the values' own scatter, in meshes."""
    rejected: float = 9.0
    """The mean squared residual, in variances, beyond which the model does not hold: three deviations."""
    floor: Mapping[int, float] = field(default_factory=lambda: {2: 1e-5, 3: 1e-4})
    """The least band, as a share of the value: what the solver and the CAD kernel leave."""
    stress_energy: float = 1.5
    """The share of error in a local stress for each share of energy error: up to 1.3 in the housings."""
    weld_energy: float = 2.0
    """The factor on the energy error at a weld, whose sharp toes hold most of that error: up to 2.0 there."""
    least_fall: float = 0.5
    """The least fall of the energy error. With less, the contact forces' scatter would look like a trend."""
    faceting: float = 2.0
    """The share of error for each share of volume that the facets miss: a section modulus goes as area²."""
    zero: float = 0.02
    """A value below this share of its scale is held to the tolerance of that share."""
    zero_bands: float = 3.0
    """A value this many bands from zero, or nearer, may be zero. The band then covers zero too."""
    small_path: float = 0.2
    """The share of the tolerance below which the load increments' error is kept, not measured anew."""


@dataclass(frozen=True)
class RichardsonSettings:
    """Richardson extrapolation, for values that have no indicator."""

    apart: float = 1.25
    """The ratio of sizes below which two meshes say little about the trend."""
    formal_order: float = 2.0
    """The formal order of stress in quadratic elements. Recovery often does better."""
    band_orders: tuple[float, float] = (0.7, 2.5)
    """The band takes the observed order within these, since noise moves it far."""
    limit_orders: tuple[float, float] = (1.5, 4.0)
    """The extrapolation takes it within these, so that it never leaps far past the last value."""
    safety: float = 1.25
    """Roache's safety factor for three meshes."""
    two_mesh_safety: float = 3.0
    """And for fewer."""
    coverage: float = 2.2
    """Standard deviations of the noise in the band."""


@dataclass(frozen=True)
class SingularitySettings:
    """The singularity test."""

    most_tests: int = 10
    """Edges tested for one quantity, beside any that holds its peak: each costs a graded mesh."""
    worth_testing: float = 0.25
    """The least share of the peak on an edge. With less, it would pass it only below the material's grain."""
    significant: float = 0.01
    """The least rise that counts, as a share of the value, whatever the tolerance."""
    span: float = 8.0
    """The fall in element size over which a growth must last: a coarse fillet rises for less."""
    bounded_order: float = 0.3
    """Increments that shrink faster than size to this power add up to a finite value."""
    refined: float = 0.85
    """A mesh counts in a test when its size there is below this share of the last."""
    most_span: float = 1e3
    """The fall in size beyond which a test that the mesher can refine no further is closed."""
    holds_peak: float = 0.9
    """An edge under test with this share of the peak makes refining elsewhere a waste."""


@dataclass(frozen=True)
class ScreeningSettings:
    """The search of the whole part. A share is that of the allowed value which a stress uses."""

    bands: float = 2.0
    """Error bands between a value and what is allowed, for it to decide. Its own mesh may be coarse."""
    loose: float = 0.05
    """The tolerance at which a solid's first meshes aim, for a spot that governs but is decided."""
    most_dofs: int = 400_000
    """The DOF beyond which only the first mesh is refined for it. A spot still open is then not shown."""
    wall_from: float = 0.5
    """The share from which the structural stress is read too. A zone's rim is taken to have half of it."""
    above_noise: float = 1.08
    """A node's value over a converged peak's, beyond which it is another peak."""
    stable_at: tuple[float, float] = (10.0, 100.0)
    """The range of the factor at which the first mesh must be stable. A real shell may carry only a fifth."""
    stable_over: float = 4.0
    """That factor over the least one on a strength, within that range, so that buckling does not govern."""
    buckling_tolerance: float = 0.02
    """The least tolerance of a buckling factor that nobody asked for."""


SCREENING, COARSENING = ScreeningSettings(), CoarseningSettings()
REFINEMENT, BAND = RefinementSettings(), BandSettings()
RICHARDSON, SINGULARITY = RichardsonSettings(), SingularitySettings()
