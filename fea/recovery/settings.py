"""The tuned values of stress recovery and its error indicators. A mapping is by dimension."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class RecoverySettings:
    """Patch sizes, the scale of the indicators, and the angles that make an edge singular."""

    full_patch: Mapping[int, int] = field(default_factory=lambda: {2: 2, 3: 5})
    """Facets that determine a quadratic well. A vertex with fewer borrows its neighbours'."""
    neighbours: Mapping[int, int] = field(default_factory=lambda: {2: 16, 3: 48})
    """Cells in the fit round an inner point: about two layers."""
    on_surface: float = 0.005
    """About how far a facet may lie from the true face, as a share of its size."""
    noise: float = 0.25
    """The standard deviation of a recovered value, in recovery errors, as measured along keyway fillets."""
    displacement_noise: float = 0.1
    """The noise of a displacement at a point, over its cell's recovery error of strain times its size."""
    uniform_sum: Mapping[int, float] = field(default_factory=lambda: {2: 1.2, 3: 4.4})
    """The sum of the dual weights on a uniform half-space, where pollution equals recovery error."""
    locking: float = 4.0
    """The factor on (size / wall)² − 1 in a cell's pollution, as measured round holes in bent plates."""
    on_singular_edge: float = 6.0
    """The weight of a solid's cell at a sharp corner or a clamp, as measured near welds and bonds."""
    on_axis: float = 16.0
    """The factor on pollution at an axis of revolution, whose cells have too little energy to be accurate."""
    unknown_traction: Mapping[int, float] = field(default_factory=lambda: {2: 40.0, 3: 2.0})
    """The factor on pollution on a support or a bond, whose uncorrected raw stress errs alike all along."""
    thermal: float = 0.01
    """The least scale for judging a stress, as a share of a restrained thermal strain's stress."""
    kink: float = math.radians(12)
    """Facets of two tangent faces can meet at nearly this angle on a coarse mesh."""
    least_kink: float = math.radians(2)
    """At a corner below this, stress grows by under a tenth in each thousandfold refinement."""
    smooth: float = math.radians(50)
    """On an outer edge that turns by less, as a chamfer's does, a step in shear is as good as singular."""
    shear_step: float = 0.05
    """The least step, as a share of a load's largest traction. Less adds under 8 % in tenfold refining."""
    overrated: float = 3.0
    """The most by which a mesh overrates an eigenvalue, in its estimated errors."""
    bolt_zone: float = 0.5
    """The radius of the zones at a standard bolt, in diameters. Its pressure has spread by then."""
    washer: float = 1.15
    """The distance from its axis within which an edge is one of its own, in diameters: a washer's rim."""
    beyond_grip: float = 1.6
    """The same along its axis, from the end of its grip: a nut, or the thread that carries."""


RECOVERY = RecoverySettings()
