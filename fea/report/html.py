"""report.html: one file, for an engineer to read, print and file."""

import base64
from pathlib import Path
from typing import Any

from fea.case.formatting import Units
from fea.report.assumptions import assumptions
from fea.report.conclusion import conclude
from fea.report.convergence import history_table, limit_words
from fea.report.page import render, write_page
from fea.report.plots import convergence_chart, profile_chart
from fea.report.shaft_chart import is_along_shaft, shaft_chart
from fea.report.shots import shots
from fea.report.spot_table import spot_table
from fea.report.title_block import title_block
from fea.report.turntable import result_view
from fea.results.ranking import Ranking, rank_result
from fea.results.record import Field, Record
from fea.results.store import REPORT, check_ours
from fea.runtime.stages import stage as noted
from fea.viz.render.child import Child
from fea.viz.render.jobs import render_images
from fea.viz.scene.stage import Stage


def write_report(record: Record, field: Field, folder: Path) -> list[str]:
    """Write report.html, and return any warnings. If drawing fails, the numbers and charts still appear."""
    check_ours(folder / REPORT)
    units, ranking = Units.of(record.case), rank_result(record)
    visuals: dict[str, Any] = {"pictures": [], "model": None}
    warnings = []
    try:
        _draw(record, field, ranking, visuals)
    except Exception as error:  # a solved result is worth more than its pictures
        warnings.append(f"The report lacks its pictures. {str(error) or repr(error)}")
    write_page(
        folder / REPORT,
        "report.html",
        **summary(record, ranking),
        record=record,
        units=units,
        title_block=title_block(record),
        bodies=field.bodies,
        governing=[*spot.members, *spot.details] if (spot := ranking.governing) else [],
        assumptions=list(assumptions(record)),
        shaft=shaft_chart(record, ranking),
        convergence={
            name: convergence_chart(name, one, units)
            for name, one in record.quantities.items()
            if one.history
        },
        profiles=[profile_chart(each, units) for each in record.profiles if not is_along_shaft(record, each)],
        history_table=history_table,
        limit_words=limit_words,
        missing=warnings,
        **visuals,
    )
    return warnings


def summary_html(record: Record) -> str:
    """The verdict and the table of spots, as a piece of a notebook's page."""
    return render("notebook.html", title=record.title, **summary(record, rank_result(record)))


def summary(record: Record, ranking: Ranking) -> dict[str, Any]:
    """The arguments of the macros in templates/summary.html."""
    rows, footnotes = spot_table(ranking, Units.of(record.case))
    return {"conclusion": conclude(record, ranking), "rows": rows, "footnotes": footnotes}


@noted("drawing the pictures")
def _draw(record: Record, field: Field, ranking: Ranking, visuals: dict[str, Any]) -> None:
    """Fills in `visuals` piece by piece, so that a late failure leaves the earlier pieces."""
    with Child[list[bytes]]() as child:
        stage = Stage(record, field)
        chosen = shots(stage, ranking.governing)
        child.submit(render_images, [shot.scene for shot in chosen], "JPEG")

        visuals["model"] = result_view(stage)[1]

        images = [base64.b64encode(image).decode() for image in child.answer()]
        visuals["pictures"] = [(shot.caption, image) for shot, image in zip(chosen, images, strict=True)]
