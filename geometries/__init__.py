"""Parametric Gmsh parts, one file each. A part names its regions and knows nothing of the solver."""

import importlib
import pkgutil
from typing import TYPE_CHECKING

from geometries.part import Angle, GeometryError, Length, Part, Shape, Slice
from geometries.part import TakesUnits as TakesUnits

if TYPE_CHECKING:
    from geometries.bolted_flange import BoltedFlange as BoltedFlange
    from geometries.disc import Disc as Disc
    from geometries.extruded import Extruded as Extruded
    from geometries.flat_bar import FlatBar as FlatBar
    from geometries.gearbox_housing import GearboxHousing as GearboxHousing
    from geometries.keyed_joint import KeyedJoint as KeyedJoint
    from geometries.keyed_shaft import KeyedShaft as KeyedShaft
    from geometries.meander_carrier import MeanderCarrier as MeanderCarrier
    from geometries.pin_in_lug import PinInLug as PinInLug
    from geometries.press_fit import HubOnShaft as HubOnShaft
    from geometries.revolved import Revolved as Revolved
    from geometries.shaft import Shaft as Shaft
    from geometries.tubular_shaft import TubularShaft as TubularShaft
    from geometries.wheel_on_rail import WheelOnRail as WheelOnRail

__all__ = ["Angle", "GeometryError", "Length", "Part", "Shape", "Slice", "part_types"]


def __getattr__(name: str) -> type[Part]:
    """Each built-in part by its class's name, as in `from geometries import KeyedShaft`."""
    # A lower-case name is a submodule on its way in, which must not load all the others.
    found = {part.__name__: part for part in part_types().values()} if name[:1].isupper() else {}
    if name not in found:
        raise AttributeError(f"module 'geometries' has no attribute '{name}'")
    return found[name]


def part_types(only: str | None = None) -> dict[str, type[Part]]:
    """The built-in parts by their `type` in a case file, which is the name of their module.

    With `only`, no other type is loaded.
    """
    names = (found.name for found in pkgutil.iter_modules(__path__))
    modules = (importlib.import_module(f"{__name__}.{name}") for name in names if only in (None, name))
    return {
        member.type_name: member
        for module in modules
        for member in vars(module).values()
        if isinstance(member, type)
        and issubclass(member, Part)
        and module.__name__ == f"{__name__}.{member.type_name}"
    }
