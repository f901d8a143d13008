"""Everyday design jobs whose outcome follows from a closed form or a handbook, half of them failures."""

import math
import tomllib

import pytest

import fea

FIT_PRESSURE = 210e3 * 0.015 / 20 * (1 - 0.5**2) / 2  # Lamé, for the pulley
FIT = """
part = { type = "press_fit", diameter = 40, hub_diameter = 80, hub_length = 40 }
contact = { between = ["shaft_seat", "hub_bore"], interference = 0.015, friction = 0.12 }
study.model = "axisymmetric"
"""


def bore_stress(density, poisson, rpm, outer, inner):
    """The hoop stress of a spinning disc, from SI units."""
    radii = (3 + poisson) * outer**2 + (1 - poisson) * inner**2
    return density * (rpm * math.pi / 30) ** 2 * radii / 4e6


# Each has its case, its status, the mode that governs, that mode's factor, and how well the factor is known.
JOBS = {
    "a tie bar with a hole, of which only the stretch is asked": (
        """
        part = { type = "flat_bar", length = 300, width = 60, thickness = 8, hole = { diameter = 20 } }
        material.name = "St 52-3"
        load = [
            { type = "force", on = "end_a", value = ["-40 kN", 0, 0] },
            { type = "force", on = "end_b", value = ["40 kN", 0, 0] },
        ]
        quantity = { name = "stretch", field = "displacement_x", on = "end_b" }
        require.yield = 1.5
        study.model = "plane_stress"
        """,
        ("fails", "yield", 355 / (2.31 * 40e3 / (40 * 8)), 0.02),
    ),
    "a flywheel of grey iron": (
        """
        part = { type = "disc", diameter = 600, bore_diameter = 100, thickness = 40 }
        material.name = "GG-20"
        load = { type = "rotation", value = "6000 rpm" }
        study.model = "plane_stress"
        """,
        ("fails", "rupture", 200 / bore_stress(7200, 0.26, 6000, 0.3, 0.05), 0.01),
    ),
    "a pulley whose fit must carry a torque": (
        FIT + 'material.name = "C45"\nrequire.slip_torque = "1.1 kN*m"',
        ("fails", "slip", 0.12 * FIT_PRESSURE * math.pi * 40 * 40 * 20 / 1.1e6, 0.08),
    ),
    "an aluminium hub on a steel shaft, in hot oil": (
        FIT
        + """
        material = [{ name = "6082-T6", on = "hub" }, { name = "C45", on = "shaft" }]
        load = { type = "temperature", value = "95 °C", step = 2 }
        """,
        ("fails", "separation", None, 0),
    ),
    "a forged axle that turns": (
        """
        material.name = "C45"
        support = { type = "fixed", on = "end_a" }
        load = { type = "moment", on = "end_b", value = ["260 N*m", 0, 0] }
        fatigue.surface = "forged"
        study.tolerance = "5 %"
        part.type = "shaft"
        part.step = [{ diameter = 45, length = 50 }, { diameter = 30, length = 60, fillet_radius = 3 }]
        """,
        # Marin's factors, and Shigley's charts: Kt = 1.68 and q = 0.83.
        ("fails", "fatigue", 0.484 * 0.862 * 290 / (1.56 * 260e3 / (math.pi * 30**3 / 32)), 0.08),
    ),
    "a hydraulic cylinder": (
        """
        part = { type = "tubular_shaft", outer_diameter = 100, inner_diameter = 80, length = 200 }
        material = { name = "S355", size = "10 mm" }
        load = { type = "pressure", on = "inner", value = "300 bar" }
        require = { yield = 2, rupture = 2.5 }
        study.model = "axisymmetric"
        """,
        ("holds", "yield", 355 * (1 - 0.8**2) / (30 * math.sqrt(3 + 0.8**4)), 0.01),
    ),
    "a drive tube that turns backwards": (
        """
        part = { type = "tubular_shaft", outer_diameter = 60, inner_diameter = 50, length = 1000 }
        material.name = "EN AW-6082 T6"
        support = { type = "fixed", on = "end_a" }
        load = { type = "torque", on = "end_b", value = "-250 N*m" }
        quantity = { name = "twist", field = "twist", on = "end_b", limit = "1 deg" }
        study.model = "axisymmetric"
        """,
        ("holds", "limit", math.radians(1) * 70e3 / 2.66 * math.pi * (60**4 - 50**4) / 32 / 250e6, 0.01),
    ),
    "a stainless impeller's disc at 300 °C": (
        """
        part = { type = "disc", diameter = 400, bore_diameter = 60, thickness = 12 }
        material.name = "V4A"
        load = [{ type = "rotation", value = "5500 rpm" }, { type = "temperature", value = "300 °C" }]
        study.model = "plane_stress"
        """,
        ("holds", "yield", 0.64 * 205 / bore_stress(8000, 0.3, 5500, 0.2, 0.03), 0.01),
    ),
    "a strap that is loaded and let go": (
        """
        part = { type = "flat_bar", length = 300, width = 60, thickness = 10, hole = { diameter = 12 } }
        material = { name = "S275", endurance_limit = "190 MPa" }
        load = [
            { type = "force", on = "end_a", value = ["-25 kN", 0, 0], group = "pull" },
            { type = "force", on = "end_b", value = ["25 kN", 0, 0], group = "pull" },
        ]
        load_case = [{ name = "idle", factors.pull = 0 }, { name = "lifting", factors.pull = 1 }]
        fatigue = { between = ["idle", "lifting"], diameter = 7.62, at_least = 1.5 }
        study.model = "plane_stress"
        """,
        # Howland's Kt is 2.51, and the surface factor 0.916. Half of the peak alternates.
        ("holds", "fatigue", 2 / (2.51 * 25e3 / 480 * (1 / (0.916 * 190) + 1 / 410)), 0.02),
    ),
    "a press ram's spacer of grey iron": (
        """
        part = { type = "tubular_shaft", outer_diameter = 80, inner_diameter = 40, length = 60 }
        material.name = "EN-GJL-250"
        support = { type = "symmetry", on = "end_a" }
        load = { type = "pressure", on = "end_b", value = "300 MPa" }
        require.rupture = 2.5
        study.model = "axisymmetric"
        """,
        ("holds", "rupture", 840 / 300, 0.01),
    ),
}


@pytest.mark.parametrize("job", JOBS)
def test_the_verdict_is_the_one_known_beforehand(job):
    text, (status, mode, factor, within) = JOBS[job]
    result = fea.run(fea.Case(**tomllib.loads(text)))
    verdict = result.verdict
    assert (verdict.status, verdict.governs) == (status, mode), str(result)
    assert verdict.modes[mode].factor == (factor and pytest.approx(factor, rel=within))
    assert result.passed == (status == "holds")
    assert ("It holds" if status == "holds" else "It does not hold") in str(result)
