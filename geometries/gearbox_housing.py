"""A welded gearbox housing, split at y = 0, with its shafts along z and its middle at z = 0."""

from dataclasses import dataclass
from typing import ClassVar

from geometries.part import Length as Length
from geometries.part import Part, Shape
from geometries.weldment.gear_train import SIDES as SIDES
from geometries.weldment.gear_train import Gear, GearShaft
from geometries.weldment.gear_train import Seat as Seat
from geometries.weldment.housing_checks import check_housing
from geometries.weldment.housing_dimensions import HousingDimensions
from geometries.weldment.outline import Side as Side

__all__ = ["Gear", "GearShaft", "GearboxHousing"]


@dataclass(frozen=True, kw_only=True)
class GearboxHousing(HousingDimensions, Part):
    """A box on two feet under a hood with sloping corners, both drawn round the gears."""

    type_name: ClassVar[str] = "gearbox_housing"

    def __post_init__(self) -> None:
        check_housing(self)

    def build(self) -> Shape:
        """Add the two halves and the covers to the model, bonded, and any dummy shafts as loose solids."""
        from geometries.weldment.housing_regions import name_regions
        from geometries.weldment.housing_solids import add_bodies

        return name_regions(self, add_bodies(self))

    def element_size(self) -> float:
        """The largest element of the first mesh: six wall thicknesses, in mm."""
        # Most of a housing is flat plate under little stress, which one layer of long elements follows.
        return 6 * self.wall_thickness
