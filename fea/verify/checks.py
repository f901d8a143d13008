"""One found value beside its known one, and whether it misses."""

from collections.abc import Mapping
from dataclasses import dataclass

from fea.assessment.entries import QuantityResult
from fea.verify.problems.problem import Problem

EXPONENT_TOLERANCE = 0.05


@dataclass(frozen=True)
class Check:
    """A computed value beside its reference. It holds when |found − known| ≤ band + known_to · |known|."""

    quantity: str
    found: float | None
    known: float | None
    band: float | None = None
    """The printed error band, or what a rate or an exponent may be off by."""
    known_to: float = 0.0
    """The share by which `known` may be off."""
    unit: str = ""
    fault: str = ""
    """What is wrong whatever the values are, such as the status."""

    @property
    def miss(self) -> str:
        """Why the check fails; empty when it holds."""
        if self.fault or self.found is None or self.known is None or self.band is None:
            return self.fault or "gave no value"
        inside = abs(self.found - self.known) <= self.band + self.known_to * abs(self.known)
        return "" if inside else "outside the band"


def judge(problem: Problem, quantities: Mapping[str, QuantityResult]) -> list[Check]:
    """A check for each reference value and each singularity exponent of a solved problem."""
    checks = []
    for name, exact in problem.exact.items():
        found = quantities[name]
        fault = _wrong_status(found, "converged")
        checks.append(Check(name, found.value, exact, found.error, problem.known_to, found.unit, fault))
    for name, exponent in problem.exponents.items():
        found = quantities[name]
        fault = _wrong_status(found, "singular")
        checks.append(Check(f"{name} exponent", found.order, exponent, EXPONENT_TOLERANCE, fault=fault))
    return checks


def _wrong_status(found: QuantityResult, wanted: str) -> str:
    return "" if found.status == wanted else f"{found.status}, not {wanted}"
