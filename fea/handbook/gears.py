"""The forces of a gear mesh, at the pitch point and without friction. `beams.solve` gives the reactions."""

import math
from dataclasses import dataclass

from fea.errors import InputError
from fea.handbook.beams import Load
from fea.handbook.estimate import Estimate
from fea.handbook.ranges import require_positive


@dataclass(frozen=True, kw_only=True)
class GearForces:
    """Tooth forces. `tangential` has the torque's sign, and `axial` that of torque × helix angle."""

    tangential: Estimate
    radial: Estimate
    axial: Estimate
    moment: Estimate
    torque: float

    def on_shaft(self, z: float, mesh_angle: float) -> Load:
        """The equivalent load on the shaft's axis. The mate lies at `mesh_angle` (rad) from +x to +y."""
        cos, sin = math.cos(mesh_angle), math.sin(mesh_angle)
        tangential, radial, moment = self.tangential.value, self.radial.value, self.moment.value
        return Load(
            z,
            force=(-radial * cos - tangential * sin, -radial * sin + tangential * cos, self.axial.value),
            moment=(moment * sin, -moment * cos, self.torque),
        )


def forces(
    torque: float,
    pitch_diameter: float,
    pressure_angle: float = math.radians(20),
    helix_angle: float = 0.0,
    *,
    transverse: bool = False,
) -> GearForces:
    """Tooth forces of a spur or helical gear: Ft = 2T/d, Fr = Ft tan αn / cos β, Fa = Ft tan β, in N.

    `torque` (N·mm) acts on the gear, about +z. `pressure_angle` is the normal one unless `transverse`.
    """
    require_positive(pitch_diameter=pitch_diameter)
    if not (0 <= pressure_angle < math.pi / 2 and abs(helix_angle) < math.pi / 2):
        raise InputError("The pressure and helix angles must be below 90°: give them in radians.")
    tangential = 2 * torque / pitch_diameter
    axial = tangential * math.tan(helix_angle)
    alpha, beta = f"{math.degrees(pressure_angle):g}°", f"{math.degrees(helix_angle):g}°"
    return GearForces(
        torque=torque,
        tangential=_estimate(
            "tangential",
            tangential,
            "Tangential force",
            "Ft = 2T/d",
            f"2 × {torque:.6g} / {pitch_diameter:g}",
        ),
        radial=_estimate(
            "radial",
            abs(tangential) * math.tan(pressure_angle) / (1 if transverse else math.cos(helix_angle)),
            "Force towards the gear's axis",
            "Fr = Ft tan αt" if transverse else "Fr = Ft tan αn / cos β",
            f"{abs(tangential):.6g} × tan {alpha}" + ("" if transverse else f" / cos {beta}"),
        ),
        axial=_estimate("axial", axial, "Axial force", "Fa = Ft tan β", f"{tangential:.6g} × tan {beta}"),
        moment=_estimate(
            "moment",
            axial * pitch_diameter / 2,
            "Couple of the axial force, in the plane of the radial force,",
            "M = Fa d/2",
            f"{axial:.6g} × {pitch_diameter / 2:g}",
            "N·mm",
        ),
    )


def _estimate(name: str, value: float, what: str, formula: str, numbers: str, unit: str = "N") -> Estimate:
    return Estimate(
        source=f"gear.{name}",
        value=value,
        unit=unit,
        predicts=f"{what} from the mesh",
        formula=formula,
        worked=f"{numbers} = {value:.6g} {unit}",
        reference="Statics",
        valid_for="Spur and helical gears on parallel shafts, without friction or dynamic load",
    )
