"""From a machine part's dimensions to a converged stress, checked against the handbook.

The names in `__all__` are the public API. Each is imported on first use, so that the command starts at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from geometries import TakesUnits as _TakesUnits

if TYPE_CHECKING:
    from fea.api import Result, design, export, hand, inspect, load_result, run, sweep
    from fea.case.reading import load_case, with_overrides
    from fea.case.schema import (
        Assembly,
        Bolt,
        Case,
        Contact,
        Document,
        Fatigue,
        Load,
        LoadCase,
        Mass,
        Material,
        PartFile,
        Quantity,
        Region,
        Require,
        Study,
        Support,
    )
    from fea.errors import AnalysisError, InputError
    from fea.sweeps.design import Design
    from fea.sweeps.outcome import Sweep
    from geometries import (
        BoltedFlange,
        Disc,
        Extruded,
        FlatBar,
        GearboxHousing,
        GeometryError,
        HubOnShaft,
        KeyedJoint,
        KeyedShaft,
        MeanderCarrier,
        PinInLug,
        Revolved,
        Shaft,
        TubularShaft,
        WheelOnRail,
    )

__all__ = [
    "AnalysisError",
    "Assembly",
    "Bolt",
    "BoltedFlange",
    "Case",
    "Contact",
    "Design",
    "Disc",
    "Document",
    "Extruded",
    "Fatigue",
    "FlatBar",
    "GearboxHousing",
    "GeometryError",
    "HubOnShaft",
    "InputError",
    "KeyedJoint",
    "KeyedShaft",
    "Load",
    "LoadCase",
    "Mass",
    "Material",
    "MeanderCarrier",
    "PartFile",
    "PinInLug",
    "Quantity",
    "Region",
    "Require",
    "Result",
    "Revolved",
    "Shaft",
    "Study",
    "Support",
    "Sweep",
    "TubularShaft",
    "WheelOnRail",
    "design",
    "export",
    "hand",
    "inspect",
    "load_case",
    "load_result",
    "run",
    "sweep",
    "with_overrides",
]

_MODULES = ("fea.errors", "geometries", "fea.case.schema", "fea.case.reading", "fea.api")


def _read_arguments(cls: type, given: dict[str, Any]) -> dict[str, Any]:
    from fea.case.parts import read_arguments

    return read_arguments(cls, given)


_TakesUnits.read = _read_arguments


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("fea-verify")
    if name not in __all__:
        raise AttributeError(f"module 'fea' has no attribute '{name}'")
    return next(getattr(module, name) for module in map(import_module, _MODULES) if hasattr(module, name))


def __dir__() -> list[str]:
    return __all__
