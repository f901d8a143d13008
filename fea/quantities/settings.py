"""The tuned values with which quantities are read. A mapping is by dimension."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class PeakSettings:
    """Finding a peak, and the places that could yet prove higher. Errors are recovery errors."""

    searched: int = 8000
    """Facets with the highest nodes, in which the peak is sought between the nodes: a bound on the cost."""
    margin: float = 2.0
    """Errors by which a place's true value may be above its recovered one."""
    coarser: float = 1.3
    """The size over the peak's own from which a place is meshed too coarsely to compare with it."""
    level_edge: float = 2.0
    """Errors of noise on a level edge in 2D, whose few facets do not average out the highest."""
    level_length: float = 8.0
    """Elements over which an edge must be as high as its peak to count as level."""
    plateau: float = 0.75
    """The share of a face in 3D that must be as high as its peak to count as a plateau."""
    comeback: float = 0.03
    """The share by which an excluded place must top all the rest to count again: above its noise."""
    correlated: int = 4
    """Elements over which the noise is alike, as measured along keyway fillets."""
    fitted: float = 4.0
    """Errors below a ridge's top, down to which its facets count in the fit."""
    level: float = 2.5
    """Errors that a ridge may rise or fall within a window and still be fitted as one curve."""
    clearance: float = 0.4
    """The share of the wall's thickness left out round a singular edge, where the IIW ends a notch's peak."""
    corner_error: tuple[float, float, float] = (0.015, 0.35, 0.08)
    """A fillet's least error, and that per drift and size, by seeds below 50 of benchmarks/corners.py."""
    corner_limit: float = 0.08
    """The error beyond which a fillet is too large to be read from a sharp corner."""
    least_clearance: float = 0.1
    """The least such share, where a narrow face at the edge would make it less."""
    resolves_notch: float = 1.75
    """Radii: the longest elements that show a fillet's peak. A face that is asked starts at 1.14."""
    rim: float = 0.3
    """Elements from an exclusion zone, within which a value lies on its rim."""


@dataclass(frozen=True)
class ExclusionSettings:
    """Which stretch of a long ridge is refined no further. Lengths are in elements."""

    shortest: int = 20
    """A shorter ridge would be left whole by the window and its margins."""
    long_mean: int = 24
    """The half-length of the running mean that places the top: six correlation lengths."""
    window: int = 6
    """Refined each way from the top: twice as many on the next mesh, enough to fit a curve there."""
    margin: int = 3
    """Round the zone, where the sizes grade."""


@dataclass(frozen=True)
class StructuralSettings:
    """Where the structural stress is read. Lengths are in radii of the edge's exclusion zone."""

    offsets: tuple[float, float] = (0.5, 1.25)
    """The two lines' distances from the edge. On a plain wall they are 0.2 t and 0.5 t, as at a weld toe."""
    clear: float = 0.75
    """The share of the nearer offset that a line keeps from every singular edge."""
    same_wall: float = 0.25
    """The share by which the two lines may differ in length, and cross the same wall."""
    inward: float = 0.45
    """The least cosine between a line and the normal where it enters: a 60° countersink has 0.5."""
    spacings: tuple[float, ...] = (0.5, 0.1, 0.02)
    """Between the sites along an edge: at first, and in each closer search round the highest."""
    searched: int = 12
    """Places round which the search is closer. Where a line passes onto another wall, the value jumps."""
    worth_searching: float = 0.6
    """The least share of the highest reading that a place searched more closely has."""
    most_sites: int = 40
    """On one element's side, in the closer searches."""
    batch: int = 400
    """Sites read at once, the most stressed first."""
    bound: float = 1.2
    """Over the stress on the edge itself, which has the notch's peak in it: the most that a site can have."""
    margin: float = 3.0
    """Standard deviations by which a site may be below the highest, and is still refined."""
    marked: float = 0.2
    """A depth is refined if it adds this share of what the worst depth adds to a line's error."""


@dataclass(frozen=True)
class ContactReadingSettings:
    """The error indicators of contact pressure and width."""

    small_patch: float = 0.35
    """The factor on pollution in a small patch, whose whole pressure the load fixes."""
    close_fit: Mapping[int, float] = field(default_factory=lambda: {2: 1.0, 3: 1.5})
    """The factor on pollution in a fit, where facets that do not match leave high spots all over."""
    high_spots: float = 0.17
    """How high those spots read in 3D on every mesh alike, as a share of that indicator."""
    spike: float = 4.0
    """The least indicator, in recovery errors: a spike at an edge is narrower than the cells below show."""
    resolved: float = 0.1
    """The indicator over the pressure, above which a peak may be narrower than its elements."""
    overshoot: float = 2.0
    """Its error then, in indicators, as at the edge of a wheel's tread."""
    rim_window: float = 5.0
    """Elements each way, at the least, over which the pressure's moments place the patch's rim."""
    rim_noise: Mapping[int, float] = field(default_factory=lambda: {2: 0.03, 3: 0.02})
    """The scatter of that rim among meshes, as a share of the element size."""
    long_axis: float = 1.5
    """The factor on that at the ends of an elliptical patch, where the pressure falls more gently."""
    slip_scale: float = 0.01
    """The share of the largest displacement against which a slip of zero is judged."""


PEAKS, EXCLUSION, CONTACT = PeakSettings(), ExclusionSettings(), ContactReadingSettings()
STRUCTURAL = StructuralSettings()
