"""A cross hole right through a round bar or tube."""

from dataclasses import replace

from fea.handbook.concentration import peak
from fea.handbook.estimate import Estimate
from fea.handbook.notches import Loading, nominal_stress
from fea.handbook.numerics import polynomial
from fea.handbook.ranges import Bound, require_below, require_positive

# The largest hole/D, the source, and rows that multiply (hole/D)ⁿ, each a polynomial in bore/D.
_FITS: dict[str, tuple[float, str, tuple[tuple[float, ...], ...]]] = {
    "tension": (
        0.4,
        "Peterson's Stress Concentration Factors, through secondary sources",
        ((3,), (0.427, -6.770, 22.698, -16.670), (11.357, 15.665, -60.929, 41.501)),
    ),
    "bending": (
        0.3,
        "Unconfirmed: recalled as Roark's table 17.1, and no source was found for the coefficients",
        ((3,), (-6.250, -0.585, 3.115), (41.000, -1.071, -6.746), (-45.000, 1.389, 13.889)),
    ),
    "torsion": (
        0.4,
        "Roark's Formulas for Stress and Strain, table 17.1, through secondary sources",
        ((4,), (-6.793, 1.133, -0.126), (38.382, -7.242, 6.495), (-44.576, -7.428, 58.656)),
    ),
}
_NOTES = {
    "bending": "For the hole's mouth at the outer fibre, as happens twice in each turn of a shaft. "
    "The coefficients for bending are unconfirmed: no source for them was found.",
    "torsion": "A normal stress over the nominal shear; the peak shear is half of it.",
}


def cross_hole(
    loading: Loading, load: float, diameter: float, hole_diameter: float, bore: float = 0.0
) -> Estimate:
    """Peak principal stress at a cross hole, Kt × the nominal stress of the gross section, in MPa.

    `load` is in N for `tension`, else in N·mm.
    """
    nominal = nominal_stress(loading, load, diameter, bore)
    require_positive(hole_diameter=hole_diameter)
    require_below("hole_diameter", hole_diameter, "the diameter", diameter)
    largest, reference, rows = _FITS[loading]
    x, q = hole_diameter / diameter, bore / diameter
    return peak(
        f"peterson.cross_hole_{loading}",
        polynomial([polynomial(row, q) for row in rows], x),
        replace(nominal, is_shear=False),  # the hole's edge is in plain tension under any load
        predicts="Peak principal stress in the hole's wall, near its mouth",
        fit="Σ Cₙ (hole/D)ⁿ, each C a polynomial in bore/D",
        reference=reference,
        bounds=(Bound("hole/D", x, 0, largest), Bound("bore/D", q, 0, 0.9)),
        note=_NOTES.get(loading, ""),
    )
