"""Stress along paths on the finest mesh, for the report's charts. They have no error bands."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import partial

from fea.assessment.entries import QuantityResult
from fea.case.fields import FIELDS
from fea.case.schema import Case
from fea.errors import InputError
from fea.recovery.stresses import RecoveredStress
from fea.runtime.entries import Profile
from fea.study import contact_profiles, stress_profiles


def profiles(
    case: Case, stresses: RecoveredStress, results: Mapping[str, QuantityResult]
) -> tuple[Profile, ...]:
    """The profiles of the contacts, and of those `results` that are read in the state of `stresses`."""
    makers: list[Callable[[], Iterable[Profile]]] = [
        partial(contact_profiles.of_contact, case, stresses, state)
        for state in stresses.solution.contacts
        if state.normal_force
    ]
    for quantity in case.quantities:
        result = results.get(quantity.name)
        if not result or result.value is None or result.location is None:
            continue
        reader = FIELDS[quantity.field].reader
        if reader == "hot_spot":
            makers.append(partial(stress_profiles.ahead_of_toe, stresses, quantity))
        elif reader == "structural":
            makers.append(partial(stress_profiles.structural_line, stresses, quantity))
        elif reader == "linearised":
            makers.append(partial(stress_profiles.through_wall, stresses, quantity))
        elif reader == "stress" and quantity.on:
            makers.append(partial(stress_profiles.round_fillet, stresses, quantity, result.location))
    found: list[Profile] = []
    for make in makers:
        # A path that the geometry does not allow costs its chart, never the study's numbers.
        with suppress(InputError, ValueError, IndexError, ArithmeticError):
            for profile in make():
                if all(len(curve.x) > 1 for curve in profile.curves):
                    found.append(profile)
    return tuple(found)
