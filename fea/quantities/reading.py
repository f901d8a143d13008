"""A quantity's value on one mesh, with what the study needs to refine for it."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from fea.case.fields import Estimator
from fea.handbook.local_fatigue import LocalRule
from fea.meshing.spheres import Spheres
from fea.quantities.exclusion import ExclusionZone
from fea.quantities.settings import PEAKS
from fea.recovery.singular_edges import SingularEdges
from fea.runtime.arrays import Floats


@dataclass(frozen=True, eq=False)
class EdgeValues:
    """The field along singular edges, signed so that more is nearer to being the peak."""

    singular_edges: SingularEdges
    values: Floats
    sizes: Floats
    """The sizes of the elements there."""


@dataclass(frozen=True, eq=False)
class CyclePoint:
    """The cycle where a fatigue stress is read."""

    rule: LocalRule
    reference: float
    """MPa: the fatigue stress at which the safety factor is 1."""
    amplitude: float
    mean: float
    gradient: float
    """Relative, in 1/mm."""


@dataclass(frozen=True, eq=False)
class CornerPoint:
    """A sharp corner that is read as a fillet."""

    stress: Floats
    """(6 × states,) At the fillet's worst place."""
    value_at: Callable[[float], float]
    """About what would be read there with another radius."""
    drift: float
    """The share by which the value changes when it is taken from twice as deep."""
    size: float
    """The fillet's reach, over the narrower face or the wall."""
    gain: float
    """About how much an error on the bisector grows on the fillet."""

    @property
    def model_error(self) -> float:
        """The share by which a real fillet may differ: the singular field only begins a series."""
        least, per_drift, per_size = PEAKS.corner_error
        return least + per_drift * abs(self.drift) + per_size * self.size

    def grown(self, times: float) -> "CornerPoint":
        """With a radius so many times as large."""
        return replace(self, drift=times * self.drift, size=times * self.size)

    @property
    def is_too_large(self) -> bool:
        """Whether the fillet is no longer small beside the part."""
        return self.model_error > PEAKS.corner_limit


@dataclass(frozen=True, eq=False)
class Reading:
    """A quantity's value on one mesh, with its error indicators and the places to refine."""

    value: float
    """In the inner unit of its field."""
    scale: float
    """How large the field is where the value is read."""
    size: float = 0.0
    """The size of the elements where the value is read."""
    location: Floats | None = None
    """In the mesh's frame."""
    recovery_error: float = 0.0
    """How far the raw field strays from the recovered one there. It shows how well the mesh resolves it."""
    noise: float = 0.0
    """The standard deviation of the value among meshes of the same size."""
    overshoot: float = 0.0
    """How far it overstates an extreme. On a plateau, the highest spot is the one that errs most."""
    estimator: Estimator | None = None
    """The estimator of its error, where that is not its field's: a mean is no local stress."""
    pollution: float = 0.0
    """The error indicator of a local stress: the likely error from the cells there and all round."""
    coarse_excess: float = 0.0
    """By how much a coarser place might still exceed this peak."""
    targets: Spheres = field(default_factory=Spheres)
    """The places to refine, each with the element size there now.

    With none, the value rests on the whole part, which is then refined where its error is.
    """
    excludable: ExclusionZone = field(default_factory=ExclusionZone)
    """The targets that could be left as they are."""
    edges: EdgeValues | None = None
    is_on_rim: bool = False
    """Whether it lies on the rim of an exclusion zone, and so is no peak."""
    path: Floats | None = None
    """(3, 3) A structural stress's place on the singular edge, and the ends of its line through the wall."""
    note: str = ""
    model_scale: float = 0.0
    """How large such values are in the whole model, where that is more. A zero is judged against it."""
    body: int | None = None
    """The body that a point was read in."""
    other_side: "Reading | None" = None
    """At a point on an interface, the reading in the other body, if it differs."""
    cycle: CyclePoint | None = None
    thickness: float | None = None
    """Of the plate at a weld's toe."""
    corner: CornerPoint | None = None
    """Where the peak is that of a sharp corner's fillet."""
    fillet_error: float = 0.0
    """By how much the peak may differ with real fillets. No finer mesh lessens it."""

    @property
    def has_large_radius(self) -> bool:
        """Whether `study.corner_radius` is too large beside the part for the value to be relied on."""
        return self.fillet_error > PEAKS.corner_limit * abs(self.value)
