"""A result's charts: how each quantity converged, and values along paths."""

from itertools import accumulate, pairwise

from fea.assessment.entries import QuantityResult
from fea.case.fields import field_title
from fea.case.formatting import Units
from fea.report import phrases
from fea.report.chart import Chart, ReferenceLine, Series
from fea.runtime.entries import Profile

_FALL = 0.9  # of a mesh's DOF: the next has fewer only where it was coarsened round other spots


def convergence_chart(name: str, quantity: QuantityResult, units: Units) -> Chart:
    """The convergence plot: a quantity's value against DOF, with its error band and hand values."""
    factor, _ = units.scale(quantity.unit)
    steps, dofs = quantity.history, [step.dofs for step in quantity.history]
    is_rising = all(after > _FALL * before for before, after in pairwise(dofs))
    meshes = Series(
        "FE on each mesh",
        dofs if is_rising else list(accumulate(dofs)),
        [units.shown(s.value, quantity.unit) for s in steps],
        dots=True,
    )
    levels = []
    if quantity.value is not None and quantity.error is not None:
        label = f"Result and its error band: {phrases.value(quantity, units)}"
        levels.append(
            ReferenceLine(
                label, units.shown(quantity.value, quantity.unit), quantity.error * factor, colour=0
            )
        )
    for colour, check in enumerate(quantity.checks, 1):
        expected = units.amount(check.expected, quantity.unit)
        label = f"{check.source}: {expected}, {phrases.spoken(check.verdict)}"
        levels.append(
            ReferenceLine(label, units.shown(check.expected, quantity.unit), dashed=True, colour=colour)
        )

    title = f"{name}: {phrases.spoken(quantity.status)}"
    y_label = units.label(field_title(quantity.field or name), quantity.unit)
    x_label = "Degrees of freedom (DOF)" + ("" if is_rising else ", summed over the meshes")
    return Chart(title, x_label, y_label, [meshes], levels, log_x=True)


def profile_chart(profile: Profile, units: Units) -> Chart:
    """A path plot in the display units. Closed-form curves are dashed."""
    across, up = units.scale(profile.x_unit)[0], units.scale(profile.y_unit)[0]
    # "Largest shear, Hertz" takes the colour of "Largest shear".
    stems = list(dict.fromkeys(curve.label.partition(", ")[0] for curve in profile.curves))
    paired = {curve.label for curve in profile.curves if not curve.by_hand} >= set(stems)
    series = [
        Series(
            curve.label,
            [x * across for x in curve.x],
            [y * up for y in curve.y],
            dashed=curve.by_hand,
            colour=stems.index(curve.label.partition(", ")[0]) if paired and curve.by_hand else None,
        )
        for curve in profile.curves
    ]
    x_label = units.label(profile.x_label, profile.x_unit)
    y_label = units.label(profile.y_label, profile.y_unit)
    return Chart(profile.title, x_label, y_label, series)
