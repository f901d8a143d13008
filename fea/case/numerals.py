"""Numbers as people type them: decimal commas, grouped thousands, inch fractions, powers of ten."""

import re
import unicodedata
from fractions import Fraction

from fea.errors import InputError

LONGEST = 100
"""Characters in a value. With three-digit exponents it bounds the work that one value can cause."""

_SIGNS = str.maketrans({"−": "-", "–": "-", "‐": "-", "‑": "-", "⁄": "/", "’": "'"})
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_FRACTION = re.compile(r"(?:(\d+)(?: ?- ?| ))?(\d+) ?/ ?(\d+)", re.ASCII)
_DECIMAL = re.compile(
    r"([.,]?\d(?:[\d.,]|[ '_](?=\d))*)(?:(?:[eE]| ?[x×*·] ?10 ?\^ ?)([-+]?\d{1,3})(?!\d))?", re.ASCII
)
_GROUPED = re.compile(r"([1-9]\d{0,2}(?P<gap>[ '_.,])\d{3}(?:(?P=gap)\d{3})*)(?:(?!(?P=gap))[.,](\d*))?")


def split_number(typed: str) -> tuple[Fraction, str]:
    """The exact number that a text starts with, and the rest, which should be its unit."""
    if len(typed) > LONGEST:
        raise InputError(f"the value is over {LONGEST} characters long. Write one number and its unit.")
    text = _plain(typed)
    sign = -1 if text.startswith("-") else 1
    text = re.sub(r"^[-+] ?", "", text)
    text = re.sub(r"(?<=\d) (?:1 ?)?/ ?(?=[^\d ])|(?<=\d)/(?=[^\d ])", " ⁄", text)  # 1/min is a unit
    if found := _FRACTION.match(text):
        number = _fraction(typed, *found.groups())
    elif found := _DECIMAL.match(text):
        number = _decimal(typed, found[1]) * Fraction(10) ** int(found[2] or 0)
    else:
        raise InputError(f"{typed!r} does not start with a finite number. Write one, such as 12.5.")
    rest = text[found.end() :].strip()
    if re.match(r"[-+*/^.,(\d]|[eE][-+]?\d", rest):
        raise InputError(f"{typed!r} is not one number. Sums are not worked out: write the result.")
    return sign * number, rest.replace("⁄", "1/")


def has_decimal_comma(typed: str) -> bool:
    """Whether a text starts with a number whose comma can only be a decimal one."""
    return bool(re.match(r"[-+]? ?\d[\d .']*,\d+(?![\d,.])", _plain(typed)))


def may_be_thousands(typed: str) -> str | None:
    """The digits of a number such as 1.790, whose point some would read as a thousands mark."""
    found = re.match(r"[-+]? ?([1-9]\d{0,2}\.\d{3})(?![\d,.eE])", _plain(typed))
    return found[1] if found else None


def _plain(typed: str) -> str:
    text = re.sub("[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda raised: "^" + raised[0].translate(_RAISED), typed)
    # The space keeps 1½ from becoming 11/2.
    text = re.sub("[¼-¾⅐-⅞]", lambda part: " " + unicodedata.normalize("NFKC", part[0]), text)
    text = "".join(letter for letter in text if unicodedata.category(letter) != "Cf")
    return " ".join(text.translate(_SIGNS).split())


def _fraction(typed: str, whole: str | None, above: str, below: str) -> Fraction:
    if not int(above) < int(below):
        raise InputError(f"{typed!r} is not a proper fraction. Write it like '1 1/2', or as a decimal.")
    return int(whole or 0) + Fraction(int(above), int(below))


def _decimal(typed: str, digits: str) -> Fraction:
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", digits):
        raise InputError(
            f"{typed!r} is ambiguous: {digits} may be {digits.replace(',', '')} (a thousands comma) or "
            f"{digits.replace(',', '.')} (a decimal comma). Write the one you mean."
        )
    if re.fullmatch(r"\d*[.,]?\d*", digits):
        return Fraction(digits.replace(",", "."))
    if grouped := _GROUPED.fullmatch(digits):
        return Fraction(f"{grouped[1].replace(grouped['gap'], '')}.{grouped[3] or 0}")
    raise InputError(
        f"{typed!r} is not one number: its digits are not in groups of three. Write it like 1790.5."
    )
