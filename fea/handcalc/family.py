"""What each family of parts tells the study about the handbook."""

from collections.abc import Callable, Mapping
from typing import Protocol

from fea.case.schema import Case, Quantity
from fea.handbook.estimate import Estimate
from fea.handcalc.lines import HandResult

Offer = Mapping[str, Callable[[], Estimate]]
"""Formulas by their catalogue name. One that does not fit may stay in and raise InputError to say why."""


class SolvedQuantity(Protocol):
    """What a hand calculation may read of a finite-element result, in the units of result.json."""

    @property
    def value(self) -> float | None:
        """None when singular."""

    @property
    def error(self) -> float | None:
        """The half-width of the error band."""

    @property
    def status(self) -> str:
        """`converged`, `unconverged`, `singular` or `single_mesh`."""

    @property
    def field(self) -> str:
        """As in the case."""

    @property
    def on(self) -> tuple[str, ...]:
        """As in the case."""

    @property
    def group(self) -> str | None:
        """As in the case."""


class Adviser(Protocol):
    """A module with these four functions. None of them builds or meshes the part."""

    def applies(self, case: Case, /) -> bool: ...

    def usual_quantities(self, case: Case, /) -> tuple[Quantity, ...]:
        """What an engineer checks on this part under these loads."""

    def estimates(self, case: Case, quantity: Quantity, /) -> Offer:
        """The formulas that predict this quantity, in inner units and signed like its field."""

    def calculations(self, case: Case, results: Mapping[str, SolvedQuantity], /) -> tuple[HandResult, ...]:
        """Those that stand by themselves. `results` is empty when nothing has been solved."""
