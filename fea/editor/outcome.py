"""A finished run on the page: its verdict, its spots, and the stress on the part."""

from pathlib import Path
from typing import Any

import numpy as np

from fea.report.html import summary, write_report
from fea.report.turntable import result_view
from fea.results.ranking import rank_result
from fea.results.store import REPORT, load
from fea.viz.scene.compose import close_up_camera
from fea.viz.scene.peaks import Peak
from fea.viz.scene.stage import Stage


class Outcome:
    """The result in a folder."""

    def __init__(self, folder: Path) -> None:
        self._folder, (self._record, self._field) = folder, load(folder)
        self._ranking, self._has_report = rank_result(self._record), False
        self._solid, self.model = result_view(Stage(self._record, self._field))

    def context(self) -> dict[str, Any]:
        """What templates/result.html shows."""
        found = summary(self._record, self._ranking)
        spots = iter(enumerate(self._ranking.spots))
        # A spot's further rows have no name.
        named = [next(spots) if row[0][0] else None for row in found["rows"][1:]]
        places = [each[0] if each and each[1].location else None for each in named]
        return found | {"places": places, "model": self.model, "bodies": self._field.bodies}

    def close_up(self, number: int) -> dict[str, Any]:
        """The camera for a spot, counted from 0. It stands further off than the report's, for context."""
        spot, centre = self._ranking.spots[number], self._solid.surface.box.mean(axis=0)
        point = np.array(spot.location)
        camera, hidden, plane = close_up_camera(self._solid, Peak(point, spot.name))
        return {
            "text": spot.name,
            "point": (point - centre).tolist(),
            "axes": camera.axes.tolist(),
            "height": max(camera.height, min(4 * camera.height, 0.15 * self._solid.surface.extent)),
            "hidden": sorted(hidden),
            "section": plane and [*plane.normal.tolist(), float((plane.origin - centre) @ plane.normal)],
        }

    def report(self) -> Path:
        """report.html, which is drawn when it is first asked for."""
        if not self._has_report:
            write_report(self._record, self._field, self._folder)
            self._has_report = True
        return self._folder / REPORT
