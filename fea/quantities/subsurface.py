"""Reading the greatest shear below a contact, and its depth."""

import numpy as np
from numpy.polynomial import polynomial

from fea.case.schema import Quantity
from fea.errors import InputError
from fea.meshing.spheres import Spheres
from fea.meshing.surface import quoted
from fea.quantities.contact import contacts_on
from fea.quantities.contact_patch import ContactPatch
from fea.quantities.exclusion import ExclusionZone
from fea.quantities.reading import Reading
from fea.recovery.fields import stress_field
from fea.recovery.indicators import pollution
from fea.recovery.settings import RECOVERY
from fea.recovery.stresses import RecoveredStress
from fea.runtime.arrays import Floats


def below_contact(stresses: RecoveredStress, quantity: Quantity) -> tuple[Floats, Floats, float, int]:
    """The patch's centre, the direction into the region's body, the patch's breadth, and that body."""
    mesh, (region, contacts) = stresses.mesh, contacts_on(stresses, quantity)
    patch = ContactPatch(mesh, contacts[0])
    if not contacts[0].normal_force or contacts[0].conforming or np.isinf(patch.breadth):
        raise InputError(
            f"quantity.{quantity.name}.field: {quoted(quantity.on)} has no small contact patch to look "
            "below. Ask for `max_shear` on the body."
        )
    (centre, axes), pressed = patch.frame, np.isin(contacts[0].facets, region).any()
    body = mesh.facet_body[(contacts[0].facets if pressed else contacts[0].opposite)[0]]
    return centre, -axes[2] if pressed else axes[2], patch.breadth, int(body)


def read_shear(stresses: RecoveredStress, quantity: Quantity, _: ExclusionZone) -> Reading:
    """The greatest shear on the line into the body below the patch's centre, MPa."""
    return _peak_below(stresses, quantity)[0]


def read_depth(stresses: RecoveredStress, quantity: Quantity, _: ExclusionZone) -> Reading:
    """The depth of that shear, mm."""
    peak, place, depth = _peak_below(stresses, quantity)
    # The maximum is so flat that the error of the cells all round moves it as much as that of its own.
    error = float(np.hypot(peak.recovery_error, pollution(stresses, place)))
    return Reading(depth, depth, peak.size, place, noise=depth * error / peak.value / 2, targets=peak.targets)


def _peak_below(stresses: RecoveredStress, quantity: Quantity) -> tuple[Reading, Floats, float]:
    centre, inward, _breadth, body = below = below_contact(stresses, quantity)
    depth, peak, recovery_error, size = stresses.memoised(
        ("subsurface", body, *centre.tolist()), lambda: _greatest_shear(stresses, *below)
    )
    place, noise = centre + depth * inward, RECOVERY.noise * recovery_error / 2
    targets = Spheres.at(place, 0.6 * depth, size)
    return Reading(peak, peak, size, place, recovery_error, noise, targets=targets), place, depth


def _greatest_shear(
    stresses: RecoveredStress, centre: Floats, inward: Floats, breadth: float, body: int
) -> tuple[float, float, float, float]:
    """Its depth and value, and the recovery error and element size there."""

    def stress_at(depths: Floats) -> tuple[Floats, float, float]:
        points = centre + depths[:, None] * inward
        fits = [stresses.fit_near(point, body) for point in points]
        stress = np.array([fit(point[None])[0] for fit, point in zip(fits, points, strict=True)])
        middle = fits[len(fits) // 2]
        return stress, middle.recovery_error, middle.size

    depths = breadth * np.linspace(0.2, 1.4, 7)
    depth = depths[stress_field("max_shear", stress_at(depths)[0], centre).argmax()]
    offsets, fine = np.linspace(-0.45, 0.45, 13), np.linspace(-0.45, 0.45, 4001)
    for _pass in range(2):
        # The maximum is flat, so a curve through many points places it better than the highest of them.
        # The components are fitted: the shear has a kink where two principal stresses cross.
        stress, recovery_error, size = stress_at(depth * (1 + offsets))
        shear = stress_field(
            "max_shear", polynomial.polyval(fine, polynomial.polyfit(offsets, stress, 5)).T, centre
        )
        depth, peak = depth * float(1 + fine[shear.argmax()]), float(shear.max())
    return float(depth), peak, recovery_error, size
