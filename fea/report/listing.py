"""What is built in: cases, parts, materials and formulas."""

import inspect
import json

from rich.console import Console

from fea.case.grades import LIBRARY, Grade
from fea.case.reading import builtin_cases
from fea.case.text import parse_toml, read_text
from fea.errors import InputError, nearest
from fea.handbook.catalogue import FORMULAS
from fea.report.table import print_block
from geometries import part_types

Topics = dict[str, dict[str, str]]
"""For each topic, the names and what each is."""


def built_in(only: str | None = None) -> Topics:
    """The built-in names of every topic, or of the topic `only`, each with a line on what it is."""
    topics = {
        "cases": {
            name: parse_toml(read_text(file)).get("title", "") for name, file in builtin_cases().items()
        },
        "parts": {name: _summary(part) for name, part in part_types().items()},
        "materials": {grade.name: _figures(grade) for grade in LIBRARY},
        "formulas": dict(FORMULAS),
    }
    if only and only.lower() not in topics:
        raise InputError(f"There is no list of {only!r}. {nearest(only, topics)}")
    return {only.lower(): topics[only.lower()]} if only else topics


def print_listing(topics: Topics, console: Console) -> None:
    """Print a block of names for each topic."""
    for topic, entries in topics.items():
        rows = [(name, [(text or "-", "")]) for name, text in entries.items()]
        print_block(console, [(topic.capitalize(), "bold")], rows)


def listing_as_json(topics: Topics) -> str:
    """What `fea list --json` prints."""
    return json.dumps(topics, indent=2)


def _summary(part: type) -> str:
    return " ".join((inspect.getdoc(part) or "").split("\n\n")[0].split())


def _figures(grade: Grade) -> str:
    strengths = {"yield": grade.yield_strength, "tensile": grade.tensile_strength}
    stated = (f"{name} {value:g} MPa" for name, value in strengths.items() if value)
    about = f" ({grade.kind}; {grade.state})" if grade.state else ""
    about += f". Also {', '.join(grade.aliases)}" if grade.aliases else ""
    return ", ".join([f"E {grade.youngs_modulus / 1000:g} GPa", *stated]) + about
