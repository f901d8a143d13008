"""The case's `[published]` figures, attached to the results that they name."""

from collections.abc import Iterable

from fea.case.fields import FIELDS
from fea.case.schema import Case, Published, Quantity
from fea.errors import InputError, nearest
from fea.handcalc.lines import HandResult, in_result_units
from fea.runtime.entries import Figure


def check_names(case: Case, known: Iterable[str]) -> None:
    """Raise InputError for a `[published]` key that is none of the `known` names."""
    names = {name.lower() for name in known}
    for name in case.published:
        if name.lower() not in names:
            fix = nearest(name, names) if names else "It has none: remove the key."
            raise InputError(f"published.{name}: this case has no hand calculation of that name. {fix}")


def on_line(case: Case, line: HandResult) -> HandResult:
    """The hand result with the figures that `[published]` lists under its name."""
    stated = _stated(case, line.name, line.unit)
    return line.model_copy(update={"published": line.published + figures(stated)})


def on_quantity(case: Case, quantity: Quantity) -> Quantity:
    """The quantity with its `[published]` figures: a default one has no table of its own for them."""
    stated = _stated(case, quantity.name, FIELDS[quantity.field].unit)
    new = tuple(figure for figure in stated if figure not in quantity.published)
    return quantity.model_copy(update={"published": quantity.published + new})


def figures(stated: Iterable[Published]) -> tuple[Figure, ...]:
    """Published figures in the result's units."""
    return tuple(Figure(value=in_result_units(one.value, one.unit)[0], source=one.source) for one in stated)


def _stated(case: Case, name: str, unit: str) -> tuple[Published, ...]:
    stated = tuple(one for key, some in case.published.items() if key.lower() == name.lower() for one in some)
    for figure in stated:
        given = in_result_units(figure.value, figure.unit)[1]
        if given != unit and (given or unit not in ("mm", "N", "MPa", "HB", "cycles")):
            wanted = f"a unit such as {unit}" if unit else "no unit, since it is a ratio"
            raise InputError(f"published.{name}: the figure from {figure.source} needs {wanted}.")
    return stated
