"""Looking a material up in the library, by any of its names."""

import difflib
import re

from fea.case.grades import LIBRARY, Grade


def find_grade(name: str) -> Grade | None:
    """The library's material of this name, whatever its letter case, spaces and punctuation."""
    wanted = _bare(name)
    return next((grade for grade in LIBRARY if wanted in map(_bare, (grade.name, *grade.aliases))), None)


def nearest_grade(name: str) -> str:
    """A sentence that offers the closest names in the library, or says where all are listed."""
    names = {_bare(each): each for grade in LIBRARY for each in (grade.name, *grade.aliases)}
    close = " or ".join(f"'{names[each]}'" for each in difflib.get_close_matches(_bare(name), names, n=2))
    return f"Did you mean {close}?" if close else "`fea list materials` shows them all."


def _bare(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower())
