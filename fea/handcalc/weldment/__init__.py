"""Hand calculations of the weldments: dispatch to the carrier or the housing."""

from collections.abc import Callable, Mapping

from fea.case.schema import Case, Quantity
from fea.handbook.estimate import Estimate
from fea.handcalc.family import SolvedQuantity
from fea.handcalc.lines import HandResult
from fea.handcalc.weldment import carrier, housing
from geometries.gearbox_housing import GearboxHousing
from geometries.meander_carrier import MeanderCarrier


def applies(case: Case) -> bool:
    """Whether the part is a `meander_carrier` or a `gearbox_housing`."""
    return isinstance(case.part, MeanderCarrier | GearboxHousing)


def usual_quantities(case: Case) -> tuple[Quantity, ...]:
    """The weldment's default stresses and displacements. Plane models have none."""
    if case.study.model != "solid":
        return ()
    if isinstance(case.part, MeanderCarrier):
        return carrier.usual_quantities(case.part)
    assert isinstance(case.part, GearboxHousing)
    return housing.usual_quantities(case, case.part)


def estimates(case: Case, quantity: Quantity) -> Mapping[str, Callable[[], Estimate]]:
    """The carrier's beam formulas, or the housing's bearing formulas, that predict this quantity."""
    if isinstance(case.part, MeanderCarrier):
        return carrier.estimates(case, case.part, quantity)
    assert isinstance(case.part, GearboxHousing)
    return housing.estimates(case, case.part, quantity)


def calculations(case: Case, results: Mapping[str, SolvedQuantity]) -> tuple[HandResult, ...]:
    """The carrier's beam stresses, or the housing's gear forces, bore loads and plate estimates."""
    if isinstance(case.part, MeanderCarrier):
        return carrier.calculations(case, case.part)
    assert isinstance(case.part, GearboxHousing)
    return housing.calculations(case, case.part, results)
