"""The part's boundary surface, packed small for the report's 3D view (templates/turntable.js)."""

import base64
import zlib
from dataclasses import asdict
from typing import Any

import numpy as np

from fea.report.shots import MOST_MODES, drawn_fields
from fea.runtime.arrays import Floats, Ints
from fea.viz.scene.picture import AMBIENT, COLOUR_SCALE, SINGULAR
from fea.viz.scene.sight import fit_camera, overview_direction
from fea.viz.scene.stage import Stage
from fea.viz.scene.surface import QUARTERS, Surface
from fea.viz.scene.whole import whole_part

MOST_TRIANGLES = 300_000  # about 7 MB in the page, at the worst


def result_view(stage: Stage) -> tuple[Stage, dict[str, Any]]:
    """A result as a solid, and the data of its 3D view with the fields that it is judged by."""
    record, field = stage.record, stage.field
    moves = record.mesh.model != "section"
    names = [*dict.fromkeys(["von_mises", *drawn_fields(stage).values()])][:4]
    if moves:
        names.append("displacement")
    if field.modes and not field.stress.any():
        names = []
    solid = stage if record.mesh.model == "solid" else Stage(record, whole_part(field, record.mesh))
    return solid, turntable(solid, names) | {
        "magnification": solid.magnification if moves and names else None
    }


def turntable(stage: Stage, names: list[str]) -> dict[str, Any]:
    """The data of the 3D view, for the fields `names` and then the first modes.

    Its `arrays` is the deflated run of points, displacements, triangles, feature edges, each field's
    shades, and each mode's shape.
    """
    surface, field = stage.surface, stage.field
    by_body = np.argsort(surface.body, kind="stable")
    representative = _cluster_vertices(stage)
    pattern = QUARTERS if 4 * len(surface.faces) <= MOST_TRIANGLES else np.array([[0, 1, 2]])
    triangles = representative[surface.faces[by_body][:, pattern].reshape(-1, 3)]
    body = np.repeat(surface.body[by_body], len(pattern))
    kept = (triangles != np.roll(triangles, 1, axis=1)).all(axis=1)
    triangles, body = triangles[kept], body[kept]
    edges, is_feature = surface.edges
    lines = representative[edges[is_feature][:, [0, 2, 2, 1] if len(pattern) > 1 else [0, 1]].reshape(-1, 2)]
    lines = lines[np.argsort(stage.node_body[lines[:, 0]], kind="stable")]
    nodes, numbers = np.unique(np.concatenate([triangles.ravel(), lines.ravel()]), return_inverse=True)

    centre = surface.box.mean(axis=0)
    colourings = [stage.colouring(name) for name in names]
    labelled = [stage.peaks(colours) for colours in colourings]
    modes = {name: Stage(stage.record, field.in_mode(name)) for name in list(field.modes)[:MOST_MODES]}
    colourings += [each.colouring("displacement") for each in modes.values()]
    titles = [*({} for _ in names), *({"title": f"Mode of {name}", "moves": True} for name in modes)]
    labelled += [[] for _ in modes]
    arrays = [
        (field.points[nodes] - centre).astype("<f4"),
        (stage.magnification * field.displacement[nodes]).astype("<f4"),
        numbers.astype("<u4"),
        *(_packed(colours.shades[nodes]) for colours in colourings),
        np.zeros(len(nodes) * len(colourings) % 2, dtype="<u2"),  # WebGL needs floats to be aligned
        *((each.magnification * each.field.displacement[nodes]).astype("<f4") for each in modes.values()),
    ]
    camera = fit_camera(
        surface.coordinates, overview_direction(surface, labelled[0][0].point if labelled[0] else None)
    )
    return {
        "arrays": base64.b64encode(zlib.compress(b"".join(a.tobytes() for a in arrays), 1)).decode(),
        "nodes": len(nodes),
        "triangles": np.bincount(body, minlength=len(field.bodies)).tolist(),
        "lines": np.bincount(stage.node_body[lines[:, 0]], minlength=len(field.bodies)).tolist(),
        "fields": [
            {
                **asdict(colours.legend(stage.units)),
                **title,
                "peaks": [
                    {"text": peak.text, "singular": peak.singular, "point": (peak.point - centre).tolist()}
                    for peak in found
                ],
            }
            for colours, found, title in zip(colourings, labelled, titles, strict=True)
        ],
        "axes": camera.axes.tolist(),
        "height": camera.height,
        "extent": surface.extent,
        "colours": COLOUR_SCALE,
        "ambient": AMBIENT,
        "singular": SINGULAR,
        "simplified": len(pattern) == 1,
    }


def _packed(shades: Floats) -> Ints:
    """Shades from -15 to 17 in 16 bits: room for a singular value to keep its steep gradient."""
    return np.asarray(((shades + 15) * 2048).round().clip(0, 65535), dtype="<u2")


def _cluster_vertices(stage: Stage) -> Ints:
    """Decimation by vertex clustering: the node drawn for each node. On a coarse surface it is itself."""
    surface: Surface = stage.surface
    representative, box = np.arange(len(surface.points)), surface.extent / 4000
    corners = surface.faces[:, :3]
    while (representative[corners] != representative[np.roll(corners, 1, axis=1)]).all(
        axis=1
    ).sum() > MOST_TRIANGLES:
        places = ((surface.coordinates - surface.box[0]) / box).astype(np.int64)
        keys = places @ 4096 ** np.arange(3) + 4096**3 * stage.node_body[surface.nodes].astype(np.int64)
        _, first, which = np.unique(keys, return_index=True, return_inverse=True)
        representative[surface.nodes] = surface.nodes[first[which]]
        box *= 1.5
    return representative
