"""An `expect` that states its own numbers: a handbook formula with its arguments, or an expression."""

import re
from collections.abc import Mapping
from functools import partial
from typing import Any

from fea.case.dimensions import DIMENSIONS, Dimensioned
from fea.case.expressions import Calculator
from fea.case.fields import FIELDS
from fea.case.keys import locate
from fea.case.schema import Case, Quantity
from fea.case.table import write
from fea.case.units import KINDS
from fea.case.values import KeyedError, fold, under
from fea.errors import InputError, nearest
from fea.handbook.catalogue import FORMULAS
from fea.handbook.estimate import Estimate
from fea.handcalc import formula_arguments


def own_estimate(case: Case, quantity: Quantity, entry: Mapping[str, Any]) -> Estimate:
    """The value of one table in `expect`, in inner units, for one of `Case.in_load_cases`."""
    formula, symbols = entry["formula"].strip(), {key: one for key, one in entry.items() if key != "formula"}
    with under(f"quantity.{quantity.name}.expect"):
        calculator = Calculator(symbols, partial(_of_case, case, quantity))
        if formula.lower() in FORMULAS:
            known = formula_arguments.arguments_of(formula.lower())
            _refuse_unknown(symbols, known)
            material = None if case.materials[1:] else case.materials[0]
            found = formula_arguments.evaluate(formula.lower(), quantity.field, symbols, calculator, material)
            if found.unit != KINDS[FIELDS[quantity.field].kind].inner:
                raise KeyedError("formula", _misfit(f"'{formula}' is in {found.unit}", quantity))
            return found
        if re.fullmatch(r"[A-Za-z]\w*\.[A-Za-z]\w*", formula) and not formula.startswith(
            ("part.", "material.")
        ):
            raise KeyedError("formula", f"there is no formula '{formula}'. {_closest(formula)}")
        return _expression(formula, symbols, calculator, quantity)


def _expression(
    formula: str, symbols: Mapping[str, Any], calculator: Calculator, quantity: Quantity
) -> Estimate:
    (found, numbers), kind = calculator.worked(formula, "formula"), FIELDS[quantity.field].kind
    for name in symbols.keys() - calculator.used.keys():
        raise KeyedError(name, f"is not used in {formula!r}, where letter case counts. Use it, or remove it.")
    if found.dimension != DIMENSIONS[kind]:
        each = ", ".join(f"{name} is {value.words}" for name, value in calculator.used.items())
        raise KeyedError(
            "formula", _misfit(f"{formula!r} is {found.words}" + (f" ({each})" if each else ""), quantity)
        )
    if kind == "temperature" and not calculator.is_celsius:
        raise KeyedError("formula", "gives a temperature, so its own must all be in °C. Convert them.")
    return Estimate(
        source="expression",
        value=found.value,
        unit=KINDS[kind].inner,
        predicts=f"Your own value of {quantity.field}",
        formula="; ".join([formula, *(f"{name} = {value}" for name, value in symbols.items())]),
        worked=f"{numbers} = {found.value:.5g} {KINDS[kind].inner}",
    )


def _misfit(what: str, quantity: Quantity) -> str:
    wanted = Dimensioned.of(0, kind := FIELDS[quantity.field].kind)
    words = "an angle" if kind == "angle" else wanted.words
    return f"{what}, but {quantity.field} is {words}. Check the formula, and each value's unit."


def _closest(name: str) -> str:
    close = nearest(name.lower(), FORMULAS)
    return close if close.startswith("Did") else "`fea list` shows them all."


def _refuse_unknown(symbols: Mapping[str, Any], known: Mapping[str, Any]) -> None:
    """A key that is no argument must be a symbol that another key uses."""
    named = {word for value in symbols.values() for word in re.findall(r"[\w.]+", str(value))}
    for key in symbols:
        if fold(key) not in known and key not in named:
            raise KeyedError(key, f"the formula has no such argument. {nearest(fold(key), known)}")


def _of_case(case: Case, quantity: Quantity, key: str) -> Dimensioned:
    """The value of a dotted key. A load has the factor of the state in which the quantity is read."""
    factors, reference = case.factors_in(case.state_of(quantity)), case.study.reference_temperature
    loads = tuple(
        load.times(factors.get(number, 0.0), reference) for number, load in enumerate(case.loads, 1)
    )
    node = tables = write(case.model_copy(update={"loads": loads}), number=Dimensioned.of, unset=True)
    try:
        for step in locate(tables, key):
            node = node[step]
    except KeyedError as error:
        raise InputError(str(error)) from None
    if isinstance(node, list):
        raise InputError(f"{key} holds several values. Pick one, as in {key}.1")
    if isinstance(node, bool) or not isinstance(node, Dimensioned | int | float):
        raise InputError(f"{key} holds no number in this case. State it there, or give the value here")
    return node if isinstance(node, Dimensioned) else Dimensioned(node)
