"""The limits of transition and interference fits, after ISO 286-1, up to 500 mm. The tables are in µm."""

import re
from bisect import bisect_left
from dataclasses import dataclass

from fea.errors import InputError

# fmt: off
_STEPS = (3, 6, 10, 18, 30, 50, 80, 120, 180, 250, 315, 400, 500)
_FINE_STEPS = (3, 6, 10, 14, 18, 24, 30, 40, 50, 65, 80, 100, 120, 140, 160, 180, 200, 225, 250, 280, 315,
               355, 400, 450, 500)
_GRADES = {
    4: (3, 4, 4, 5, 6, 7, 8, 10, 12, 14, 16, 18, 20),
    5: (4, 5, 6, 8, 9, 11, 13, 15, 18, 20, 23, 25, 27),
    6: (6, 8, 9, 11, 13, 16, 19, 22, 25, 29, 32, 36, 40),
    7: (10, 12, 15, 18, 21, 25, 30, 35, 40, 46, 52, 57, 63),
    8: (14, 18, 22, 27, 33, 39, 46, 54, 63, 72, 81, 89, 97),
}
# A shaft's lower deviation ei. None is a size for which the standard has no such letter.
_LOWER: dict[str, tuple[int | None, ...]] = {
    "k": (0, 1, 1, 1, 2, 2, 2, 3, 3, 4, 4, 4, 5),
    "m": (2, 4, 6, 7, 8, 9, 11, 13, 15, 17, 20, 21, 23),
    "n": (4, 8, 10, 12, 15, 17, 20, 23, 27, 31, 34, 37, 40),
    "p": (6, 12, 15, 18, 22, 26, 32, 37, 43, 50, 56, 62, 68),
    "r": (10, 15, 19, 23, 23, 28, 28, 34, 34, 41, 43, 51, 54, 63, 65, 68, 77, 80, 84, 94, 98, 108, 114, 126,
          132),
    "s": (14, 19, 23, 28, 28, 35, 35, 43, 43, 53, 59, 71, 79, 92, 100, 108, 122, 130, 140, 158, 170, 190, 208,
          232, 252),
    "t": (*[None] * 6, 41, 48, 54, 66, 75, 91, 104, 122, 134, 146, 166, 180, 196, 218, 240, 268, 294, 330,
          360),
    "u": (18, 23, 28, 33, 33, 41, 48, 60, 70, 87, 102, 124, 144, 170, 190, 210, 236, 258, 284, 315, 350, 390,
          435, 490, 540),
    "v": (*[None] * 4, 39, 47, 55, 68, 81, 102, 120, 146, 172, 202, 228, 252, 284, 310, 340, 385, 425, 475,
          530, 595, 660),
    "x": (20, 28, 34, 40, 45, 54, 64, 80, 97, 122, 146, 178, 210, 248, 280, 310, 350, 385, 425, 475, 525, 590,
          660, 740, 820),
    "z": (26, 35, 42, 50, 60, 73, 88, 112, 136, 172, 210, 258, 310, 365, 415, 465, 520, 575, 640, 710, 790,
          900, 1000, 1100, 1250),
}
# fmt: on


@dataclass(frozen=True)
class Limits:
    """A fit's least and greatest interference on the diameter, mm. A negative one is a clearance."""

    loosest: float
    tightest: float


def designation(fit: str) -> str:
    """A fit as the standard writes it, such as `H7/s6` or `S7/h6`. The hole comes first, in either case."""
    hole, hole_grade, shaft, shaft_grade = _parts(fit)
    return f"{hole.upper()}{hole_grade}/{shaft}{shaft_grade}"


def limits(fit: str, diameter: float) -> Limits:
    """The interference of a fit on a hole basis or a shaft basis, for a nominal diameter in mm."""
    hole, hole_grade, shaft, shaft_grade = _parts(fit)
    if not 0 < diameter <= _STEPS[-1]:
        raise InputError(
            f"is tabled up to {_STEPS[-1]} mm, and the seat has {diameter:g}. State `interference`."
        )
    step, letter = bisect_left(_STEPS, diameter), shaft if hole == "h" else hole
    row = _LOWER[letter]
    if (lower := row[step if len(row) == len(_STEPS) else bisect_left(_FINE_STEPS, diameter)]) is None:
        raise InputError(f"has no '{letter}' at {diameter:g} mm in ISO 286. Take the next letter.")
    bore, seat = _GRADES[hole_grade][step], _GRADES[shaft_grade][step]
    if hole == "h":
        least = (0 if letter == "k" and shaft_grade > 7 else lower) - bore
    else:
        # ES = −ei + Δ, so that the fit is that of its twin on a hole basis with a shaft one grade finer.
        has_delta = diameter > 3 and hole_grade <= (8 if letter in "kmn" else 7)
        least = lower - (bore - _GRADES[hole_grade - 1][step] if has_delta else 0) - seat
    return Limits(least / 1e3, (least + bore + seat) / 1e3)


def _parts(fit: str) -> tuple[str, int, str, int]:
    found = re.fullmatch(r"([a-z])\s*([5-8])\s*[/ -]?\s*([a-z])\s*([4-8])", fit.strip().lower())
    if not found or {found[1], found[3]} not in ({"h", letter} for letter in _LOWER):
        raise InputError(
            f'{fit!r} is no fit that is known. Write the hole first, as in "H7/s6" or "S7/h6", with one of '
            f"{', '.join(_LOWER)} and grades 5 to 8. For any other, state `interference`."
        )
    return found[1], int(found[2]), found[3], int(found[4])
