"""One-file HTML pages. A template extends `base.html`; all text is escaped."""

from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined

from fea.case.formatting import figure
from fea.report import joint_phrases, phrases
from fea.report.load_case_table import load_case_table
from fea.results.store import check_ours, write_whole
from fea.results.vtu import SIGNATURE


def render(template: str, package: str | None = None, /, **context: Any) -> str:
    """Fill a file of fea/report/templates, or of another package's templates, which may include those."""
    return _environment(package or "fea.report").get_template(template).render(context)


def write_page(file: Path, template: str, **context: Any) -> None:
    """The page appears whole, and takes the place of none but our own."""
    check_ours(file)
    write_whole(file, render(template, **context).encode())


@cache
def _environment(package: str) -> Environment:
    environment = Environment(
        loader=ChoiceLoader([PackageLoader(package), PackageLoader("fea.report")]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(
        signature=SIGNATURE, say=phrases, joints=joint_phrases, load_case_table=load_case_table, figure=figure
    )
    return environment
