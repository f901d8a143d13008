"""report.html: one file, for an engineer to read, print and file."""

import base64
from pathlib import Path
from typing import Any

from fea.report.page import write_page
from fea.report.plots import convergence_chart, profile_chart
from fea.report.shots import drawn_fields, shots
from fea.report.turntable import turntable
from fea.results.formatting import Units
from fea.results.record import Field, Record
from fea.results.store import REPORT, check_ours
from fea.stages import stage as noted
from fea.viz.render.child import Child
from fea.viz.render.jobs import render_images
from fea.viz.scene.stage import Stage
from fea.viz.scene.whole import whole_part


def write_report(record: Record, field: Field, folder: Path) -> list[str]:
    """Write report.html, and return any warnings. If drawing fails, the numbers and charts still appear."""
    check_ours(folder / REPORT)
    units = Units.of(record)
    visuals: dict[str, Any] = {"pictures": [], "model": None}
    warnings = []
    try:
        _draw(record, field, visuals)
    except Exception as error:  # a solved result is worth more than its pictures
        warnings.append(f"The report lacks its pictures. {str(error) or repr(error)}")
    write_page(
        folder / REPORT,
        "report.html",
        record=record,
        units=units,
        bodies=field.bodies,
        convergence=[
            convergence_chart(name, one, units) for name, one in record.quantities.items() if one.history
        ],
        profiles=[profile_chart(profile, units) for profile in record.profiles],
        missing=warnings,
        **visuals,
    )
    return warnings


@noted("drawing the pictures")
def _draw(record: Record, field: Field, visuals: dict[str, Any]) -> None:
    """Fills in `visuals` piece by piece, so that a late failure leaves the earlier pieces."""
    with Child[list[bytes]]() as child:
        stage = Stage(record, field)
        chosen = shots(stage)
        child.submit(render_images, [shot.scene for shot in chosen], "JPEG")

        moves = record.mesh.model != "section"
        names = [*dict.fromkeys(["von_mises", *drawn_fields(stage).values()])][:4] + ["displacement"] * moves
        solid = stage if record.mesh.model == "solid" else Stage(record, whole_part(field, record.mesh))
        visuals["model"] = turntable(solid, names) | {"magnification": solid.magnification if moves else None}

        images = [base64.b64encode(image).decode() for image in child.answer()]
        visuals["pictures"] = [(shot.caption, image) for shot, image in zip(chosen, images, strict=True)]
