"""The carrier that slides a Meander gearbox's output gear along its shaft, which is the z axis.

The web stands between z = −web_thickness and 0. The bearing disc lies on its +z face, towards the gear.
The ribs and the nut's flange lie on its −z face, and the guide is below, at −y.
"""

import math
from dataclasses import dataclass, fields
from typing import ClassVar

from geometries.part import GeometryError, Part, Shape
from geometries.part import Length as Length
from geometries.weldment.carrier_dimensions import CarrierDimensions
from geometries.weldment.checks import require_at_least, require_at_most, require_positive
from geometries.weldment.outline import Point as Point
from geometries.weldment.outline import Side as Side
from geometries.weldment.outline import shortest_side


@dataclass(frozen=True, kw_only=True)
class MeanderCarrier(CarrierDimensions, Part):
    """A welded base, web and ribs, bonded to the guide plate, the ball nut and the bearing disc."""

    type_name: ClassVar[str] = "meander_carrier"

    def __post_init__(self) -> None:
        require_positive(self, *(field.name for field in fields(self) if field.type is not bool))
        self._check_neighbours()
        if self.ribbed:
            self._check_ribs()
        if self.web_pocket or self.rib_pockets:
            self._check_pockets()

    def build(self) -> Shape:
        """Add the weldment, the guide plate, the nut and the disc to the model, bonded."""
        from geometries.weldment.carrier_solids import build_carrier

        return build_carrier(self)

    def element_size(self) -> float:
        """The largest element of the first mesh, in mm: 2.5 web thicknesses, or the nut's radius if less."""
        # Coarser triangles on the nut's outside cut through its thin wall into the bore.
        return min(2.5 * self.web_thickness, self.nut_diameter / 2)

    @property
    def _ledge(self) -> float:
        """The narrowest face or gap. Narrower ones mesh as slivers."""
        return self.web_thickness / 5

    def _at_least(self, parameter: str, least: float, cause: str) -> None:
        require_at_least(parameter, getattr(self, parameter), least, cause)

    def _at_most(self, parameter: str, most: float, cause: str) -> None:
        require_at_most(parameter, getattr(self, parameter), most, cause)

    def _check_neighbours(self) -> None:
        ledge, flange = self._ledge, self.nut_flange_diameter / 2
        for plate in ("guide", "base", "nut_flange", "shoulder"):
            self._at_least(f"{plate}_thickness", ledge, "it is a sliver beside the web")
        for inner, outer in (
            ("screw_diameter", "nut_diameter"),
            ("nut_diameter", "nut_flange_diameter"),
            ("shoulder_diameter", "bearing_diameter"),
            ("bearing_diameter", "disc_diameter"),
        ):
            self._at_least(outer, getattr(self, inner) + 2 * ledge, f"it leaves no rim round {inner}")
        self._at_least("bearing_width", ledge, "the disc's bore is a sliver")
        least = self.nut_flange_thickness + self.web_thickness + ledge
        self._at_least("nut_length", least, "the nut does not reach through the web")
        self._at_least(
            "screw_distance", self.disc_diameter / 2 + flange + ledge, "the nut runs into the disc"
        )
        least = max(self.screw_distance + flange, self.head_radius) + self.base_thickness + ledge
        self._at_least("guide_distance", least, "the nut or the web's head runs into the base")
        self._at_least("base_overhang", ledge, "there is no room for the web's weld")
        least = self.base_overhang + self.web_thickness + ledge
        self._at_least("guide_size", least, "the web does not stand on the base")
        most = 2 * (self.flank.room((0, -self.screw_distance)) - ledge)
        self._at_most("nut_flange_diameter", most, "the nut overhangs the web")

    def _check_ribs(self) -> None:
        ledge, thickness = self._ledge, self.rib_thickness
        self._at_least("rib_thickness", ledge, "it is a sliver beside the web")
        most = (self.guide_size - self.base_overhang - self.web_thickness) / 3
        self._at_most("rib_thickness", most, "the base is too short for a tapered rib")
        self._at_least(
            "rib_spacing", self.nut_flange_diameter + thickness + 2 * ledge, "the ribs foul the nut"
        )
        self._at_most("rib_spacing", self.guide_size - thickness - 2 * ledge, "the ribs overhang the base")
        self._at_least("rib_height", 2 * thickness, "the ribs are stubs")
        inner, opening = (self.rib_spacing - thickness) / 2, self.shoulder_diameter / 2 + ledge
        most = -self.base_top - math.sqrt(max(opening**2 - inner**2, 0))
        self._at_most("rib_height", most, "the ribs run into the opening, or past the shaft's axis")
        if self.flank.room((inner + thickness, self.base_top + self.rib_height)) < ledge:
            raise GeometryError("rib_spacing", "the ribs' tips overhang the web. Bring the ribs closer.")

    def _check_pockets(self) -> None:
        ledge = self._ledge
        self._at_least("pocket_radius", ledge / 2, "the corners are all but sharp")
        if self.web_pocket:
            most = self.screw_distance - (self.nut_flange_diameter + self.disc_diameter) / 2 - 2 * ledge
            self._at_most("web_pocket_height", most, "the window runs into the nut or the disc")
            between = self.rib_spacing - self.rib_thickness if self.ribbed else self.guide_size
            most = min(between, 2 * self.head_radius) - 2 * ledge
            self._at_most("web_pocket_width", most, "the window runs into the ribs or the web's edges")
            most = (min(self.web_pocket_width, self.web_pocket_height) - ledge) / 2
            self._at_most("pocket_radius", most, "the corners of the web's window meet")
        if self.rib_pockets:
            if not self.ribbed:
                raise GeometryError("rib_pockets", "there are no ribs. Set ribbed = true, or this to false.")
            self._at_least("rib_pocket_rim", max(ledge, self.rib_thickness), "the rim is too narrow a bar")
            if shortest_side(self.rib_pocket_core) < ledge:
                raise GeometryError(
                    "rib_pocket_rim", "it leaves no window in the ribs. Reduce it, or pocket_radius."
                )
