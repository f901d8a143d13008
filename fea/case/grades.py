"""The library of materials, each with where its figures come from."""

from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

from fea.handbook.strengths import Family, SizeLaw


@dataclass(frozen=True, kw_only=True)
class Grade:
    """Stresses in MPa, density in tonne/mm³, hardness in Brinell, expansion in 1/K, conductivity in W/(m·K).

    The defaults are usual for carbon steel near room temperature. No thesis gives thermal figures.
    """

    name: str
    source: str
    aliases: tuple[str, ...] = ()
    family: Family = "steel"
    state: str = ""
    """Its heat treatment or product form, and the sizes for which its strengths are given."""
    kind: Literal["minimum", "typical", "published"] = "published"
    """`published` is a thesis's figure, which does not say which of the other two it is."""
    size_law: SizeLaw | None = None
    """How its strengths fall in larger sizes."""
    youngs_modulus: float = 210_000.0
    poisson_ratio: float = 0.3
    yield_strength: float | None = None
    tensile_strength: float | None = None
    compressive_strength: float | None = None
    density: float = 7.85e-9
    hardness: float | None = None
    thermal_expansion: float = 12e-6
    conductivity: float = 50.0

    def figures(self) -> dict[str, float | str]:
        """The keys of a `[material]` table that this grade fills in."""
        numbers = {key: value for key, value in vars(self).items() if isinstance(value, float)}
        return {**numbers, "family": self.family}


_USUAL = "Modulus, Poisson's ratio and density are the usual ones for steel."
_CORREARD = "Correard 2006, chapter 4 and table A.4.1.1. The density is the usual one for steel."

_OF_THESES = (
    Grade(name="steel", aliases=("generic steel",), source=f"{_USUAL} No strength is given."),
    Grade(
        name="S235JR",
        family="structural_steel",
        state="hot-rolled, up to 16 mm",
        kind="minimum",
        aliases=("S235", "1.0038"),
        poisson_ratio=0.28,
        yield_strength=235.0,
        tensile_strength=360.0,
        density=7.8e-9,
        source="Coelho 2008: the yield strength, which it takes from EN 10025, and table 8. The tensile "
        "strength is the grade's usual minimum; table 8 has 400 MPa for a stand-in steel.",
    ),
    Grade(
        name="1.4057",
        family="stainless_steel",
        state="quenched and tempered",
        aliases=("X17CrNi16-2", "AISI 431"),
        youngs_modulus=215_000.0,
        poisson_ratio=0.283,
        yield_strength=565.0,
        tensile_strength=760.0,
        density=7.7e-9,
        thermal_expansion=10e-6,
        conductivity=25.0,
        source="Coelho 2008, table 12.",
    ),
    Grade(
        name="ASTM A148 115-95",
        family="cast_steel",
        state="cast, quenched and tempered",
        kind="minimum",
        aliases=("A148 115-95", "ASTM A148 Gr. 115-95"),
        youngs_modulus=205_940.0,
        yield_strength=655.0,
        tensile_strength=795.0,
        hardness=225.0,
        conductivity=40.0,
        source=_CORREARD,
    ),
    Grade(
        name="Virgo 39",
        family="stainless_steel",
        state="quenched and tempered",
        aliases=("X4CrNiMo16-5-1",),
        youngs_modulus=205_940.0,
        yield_strength=600.0,
        tensile_strength=930.0,
        hardness=260.0,
        thermal_expansion=10.3e-6,
        conductivity=15.0,
        source=_CORREARD,
    ),
    Grade(
        name="ASTM A276 410T",
        family="stainless_steel",
        state="tempered",
        kind="minimum",
        aliases=("A276 410T",),
        youngs_modulus=205_940.0,
        yield_strength=550.0,
        tensile_strength=690.0,
        hardness=207.0,
        thermal_expansion=10.5e-6,
        conductivity=30.0,
        source=_CORREARD,
    ),
    Grade(
        name="Ck45 (Grilo)",
        family="quenched_and_tempered_steel",
        state="plate",
        aliases=("Ck45",),
        yield_strength=323.0,
        tensile_strength=578.0,
        source=f"Grilo 2013, section 5.2, for plate: the weaker of the two Ck45. {_USUAL}",
    ),
    Grade(
        name="Ck45 (Teixeira)",
        family="quenched_and_tempered_steel",
        state="bar",
        yield_strength=330.0,
        tensile_strength=590.0,
        source=f"Teixeira 2017, table 4.46, which quotes a supplier's catalogue. {_USUAL}",
    ),
    Grade(
        name="30CrNiMo8",
        family="quenched_and_tempered_steel",
        state="over 250 mm",
        conductivity=40.0,
        yield_strength=800.0,
        tensile_strength=1000.0,
        source=f"Grilo 2013, section 5.1, for its chain shaft, and diameters over 250 mm. {_USUAL}",
    ),
    Grade(
        name="30CrNiMo8 (under 250 mm)",
        family="quenched_and_tempered_steel",
        state="under 250 mm",
        conductivity=40.0,
        yield_strength=900.0,
        tensile_strength=1100.0,
        source=f"Grilo 2013, chapter 4. {_USUAL}",
    ),
    Grade(
        name="34CrNiMo6",
        family="quenched_and_tempered_steel",
        state="large bar",
        conductivity=40.0,
        yield_strength=610.0,
        tensile_strength=820.0,
        source=f"Teixeira 2017, table 4.47, which quotes a supplier's catalogue. {_USUAL}",
    ),
    Grade(
        name="34CrNiMo6 (under 100 mm)",
        family="quenched_and_tempered_steel",
        state="under 100 mm",
        conductivity=40.0,
        yield_strength=800.0,
        tensile_strength=1100.0,
        source=f"Teixeira 2017, table 5.2, for diameters under 100 mm. {_USUAL}",
    ),
)

_DIN = "DIN 743-3, through two public programs that agree."
_SHIGLEY = "Shigley's tables A-5 and A-20, through a public copy."
_TABLE = "A public table of typical values, which names no source."
_AT_425 = "tempered at 425 °C, up to 16 mm"
_CARDS = "FreeCAD's material cards, with the usual thermal figures."


def _recalled(standard: str) -> str:
    return f"After {standard}. Unconfirmed: check it against the standard."


def _grade(names: str, yielding: int | None, tensile: int, source: str, **more: Any) -> Grade:
    """`names` are its own and then its aliases, between commas."""
    name, *aliases = names.split(", ")
    strengths = {"yield_strength": yielding and float(yielding), "tensile_strength": float(tensile)}
    keys: dict[str, Any] = {"kind": "minimum", **strengths, **more}
    return Grade(name=name, aliases=tuple(aliases), source=source, **keys)


_structural = partial(
    _grade, family="structural_steel", state="hot-rolled, up to 16 mm", size_law="structural"
)
_tempered = partial(
    _grade,
    family="quenched_and_tempered_steel",
    state="quenched and tempered, up to 16 mm",
    size_law="tempered",
    thermal_expansion=11e-6,
    conductivity=42.0,
)
_carburised = partial(_tempered, family="case_hardening_steel", state="the core, up to 16 mm")
_aisi = partial(_grade, youngs_modulus=207e3, poisson_ratio=0.292, density=7.87e-9)
_alloyed = partial(
    _tempered, kind="typical", size_law=None, state="annealed", youngs_modulus=205e3, poisson_ratio=0.29
)
_austenitic = partial(
    _grade,
    family="stainless_steel",
    state="annealed",
    youngs_modulus=193e3,
    density=8e-9,
    thermal_expansion=16e-6,
    conductivity=15.0,
)
_nodular = partial(
    _grade,
    family="nodular_iron",
    state="cast, walls up to 30 mm",
    youngs_modulus=169e3,
    poisson_ratio=0.275,
    density=7.2e-9,
    thermal_expansion=12.5e-6,
    conductivity=35.0,
)
_grey = partial(
    _nodular, family="grey_iron", state="a cast bar of 30 mm", poisson_ratio=0.26, thermal_expansion=10e-6
)
_aluminium = partial(
    _grade,
    family="wrought_aluminium",
    youngs_modulus=70e3,
    poisson_ratio=0.33,
    density=2.7e-9,
    thermal_expansion=23.6e-6,
    conductivity=160.0,
)
_titanium = partial(
    _grade,
    family="titanium",
    state="annealed",
    poisson_ratio=0.34,
    thermal_expansion=8.6e-6,
    conductivity=7.0,
)

# fmt: off
_EVERYDAY = (
    _structural("S275JR, S275, 1.0044, St 44-2", 275, 410, _DIN),
    _structural("S355J2, S355, S355JR, 1.0577, 1.0045, St 52-3, St 52", 355, 470, _DIN),
    _structural("S235J2, 1.0117, St 37-3, St 37-2, St 37", 235, 360, _DIN),
    _structural("E295, 1.0050, St 50-2, St 50", 295, 470, _DIN),
    _structural("E335, 1.0060, St 60-2, St 60", 335, 570, _DIN),
    _structural("E360, 1.0070, St 70-2, St 70", 360, 670, _DIN),
    _structural("S690QL, S690, 1.8928", 690, 770, _recalled("EN 10025-6"), state="plate, up to 50 mm"),
    _structural(
        "ASTM A36, A36", 250, 400, _recalled("ASTM A36"), state="hot-rolled, up to 200 mm", size_law=None,
        youngs_modulus=200e3,
    ),
    _tempered("C35+QT, C35E+QT, Ck35 V", 430, 630, _DIN),
    _tempered("C45+QT, C45E+QT, Ck45 V", 490, 700, _DIN),
    _tempered(
        "C45+N, C45, C45E, 1.0503, 1.1191", 305, 580, _recalled("EN 10083-2"),
        state="normalised, up to 100 mm", size_law="structural",
    ),
    _tempered("C60+QT, C60E+QT, Ck60 V", 580, 850, _DIN),
    _tempered("41Cr4, 41Cr4+QT, 1.7035", 800, 1000, _DIN),
    _tempered("25CrMo4, 25CrMo4+QT, 1.7218", 700, 900, _recalled("EN 10083-3")),
    _tempered("34CrMo4, 34CrMo4+QT, 1.7220", 800, 1000, _DIN),
    _tempered("42CrMo4, 42CrMo4+QT, 42CrMoS4, 1.7225", 900, 1100, _DIN),
    _tempered("34CrNiMo6+QT, 1.6582", 1000, 1200, _DIN),
    _tempered("31CrMoV9, 1.8519", 800, 1000, _DIN, state="to nitride, up to 100 mm", size_law="structural"),
    _carburised("16MnCr5, 1.7131, EC 80", 695, 1000, _DIN, size_law="case_hardened"),
    _carburised("20MnCr5, 1.7147, EC 100", 850, 1200, _DIN, size_law="case_hardened"),
    _carburised("18CrNiMo7-6, 1.6587, 17CrNiMo6", 850, 1200, _DIN, size_law="case_hardened_alloy"),
    _aisi("AISI 1018 HR, AISI 1018, SAE 1018", 220, 400, _SHIGLEY, state="hot-rolled, 18 to 32 mm"),
    _aisi("AISI 1018 CD", 370, 440, _SHIGLEY, state="cold-drawn, 18 to 32 mm"),
    _aisi("AISI 1045 HR, AISI 1045, SAE 1045", 310, 570, _SHIGLEY, state="hot-rolled, 18 to 32 mm"),
    _aisi("AISI 1045 CD", 530, 630, _SHIGLEY, state="cold-drawn, 18 to 32 mm"),
    _alloyed("AISI 4140 annealed, AISI 4140, SAE 4140", 415, 655, _TABLE),
    _alloyed("AISI 4140 QT", 1140, 1250, _TABLE, state=_AT_425, size_law="tempered"),
    _alloyed("AISI 4340 annealed, AISI 4340, SAE 4340", 470, 745, _TABLE),
    _alloyed("AISI 4340 QT", 1360, 1470, _TABLE, state=_AT_425, size_law="tempered"),
    _austenitic(
        "AISI 304, 1.4301, X5CrNi18-10, V2A", 215, 505, _TABLE, kind="typical", poisson_ratio=0.29,
        thermal_expansion=17.3e-6,
    ),
    _austenitic("AISI 316, 1.4401, X5CrNiMo17-12-2, V4A", 205, 515, _TABLE),
    _austenitic("AISI 316L, 1.4404, X2CrNiMo17-12-2", 170, 485, _recalled("ASTM A276")),
    _austenitic(
        "1.4462, X2CrNiMoN22-5-3, Duplex 2205", 450, 650, _recalled("EN 10088-3"), youngs_modulus=200e3,
        density=7.8e-9, thermal_expansion=13e-6,
    ),
    _grade("GE240, 1.0446, GS-45", 240, 450, _recalled("EN 10293"), family="cast_steel", state="normalised"),
    _nodular("EN-GJS-400-15, GJS-400, GGG-40", 250, 400, _CARDS, youngs_modulus=167e3),
    _nodular("EN-GJS-500-7, GJS-500, GGG-50", 320, 500, _CARDS, youngs_modulus=170e3),
    _nodular("EN-GJS-600-3, GJS-600, GGG-60", 370, 600, _recalled("EN 1563"), youngs_modulus=174e3),
    _grey(
        "EN-GJL-200, GJL-200, GG-20", None, 200, _recalled("EN 1561"), youngs_modulus=100e3,
        compressive_strength=720.0,
    ),
    _grey(
        "EN-GJL-250, GJL-250, GG-25", None, 250, f"{_CARDS} The compressive strength is unconfirmed.",
        youngs_modulus=115e3, compressive_strength=840.0,
    ),
    _aluminium(
        "6061-T6, AA 6061-T6, EN AW-6061 T6", 276, 310, f"{_CARDS} The minima are about 240 and 260 MPa.",
        state="T6", kind="typical", youngs_modulus=68.9e3,
    ),
    _aluminium(
        "6082-T6, EN AW-6082 T6, AlMgSi1", 250, 295, _recalled("EN 755-2"), state="T6, bar up to 150 mm"
    ),
    _aluminium("5083-H111, EN AW-5083, AlMg4.5Mn", 110, 270, _recalled("EN 755-2"), state="O or H111"),
    _aluminium(
        "7075-T6, AA 7075-T6, EN AW-7075 T6, AlZnMgCu1.5", 503, 572, _CARDS, state="T6", kind="typical",
        youngs_modulus=71.7e3, density=2.81e-9, conductivity=130.0,
    ),
    _aluminium(
        "EN AC-42100 T6, AlSi7Mg0.3 T6, A356-T6", 190, 230, _recalled("EN 1706"), family="cast_aluminium",
        state="sand-cast, T6", youngs_modulus=73e3, thermal_expansion=22e-6,
    ),
    _titanium(
        "Ti-6Al-4V, Ti Grade 5, 3.7165", 880, 950, f"{_TABLE} The minima are about 828 and 895 MPa.",
        kind="typical", youngs_modulus=114e3, density=4.43e-9,
    ),
    _titanium(
        "Ti Grade 2, 3.7035", 275, 345, _recalled("ASTM B348"), youngs_modulus=105e3, density=4.51e-9,
        conductivity=17.0,
    ),
)
# fmt: on
LIBRARY = (*_OF_THESES, *_EVERYDAY)
