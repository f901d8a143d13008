"""Which pictures a report shows."""

from dataclasses import dataclass

import numpy as np

from fea.case.fields import FIELDS, UTILISATION, field_title
from fea.results.ranking import RankedSpot
from fea.results.sampling import field_names
from fea.runtime.messages import significant
from fea.viz.scene.compose import View, compose, visible_image
from fea.viz.scene.peaks import Peak, mirror_images, on_cut, quantity_peak
from fea.viz.scene.picture import Scene
from fea.viz.scene.stage import Stage

MOST_MODES = 6
_MOST_CLOSE_UPS = 4
_ALIKE = {"von_mises", "max_shear"}  # never more than 16 % apart, once scaled


@dataclass(frozen=True)
class Shot:
    """One figure of the report: a scene and its caption."""

    caption: str
    scene: Scene


def shots(stage: Stage, governing: RankedSpot | None) -> list[Shot]:
    """The part with its governing spot, its stress, close-ups on its peaks, and its deformation."""
    marks = []
    if governing and governing.location:
        amount = (
            stage.units.amount(governing.value, governing.unit, governing.error)
            if governing.value is not None
            else "singular"
        )
        marks.append(
            Peak(on_cut(stage.record, np.array(governing.location)), f"Governs: {governing.name}, {amount}")
        )
    bare = compose(stage, View(None, markers=True, marks=tuple(marks)))
    chosen = [Shot("Supports are blue, and loads orange.", bare)]
    if any(callout.hidden for callout in bare.callouts):
        behind = compose(stage, View(None, markers=True, marks=tuple(marks), from_behind=True))
        if any(a.hidden and not b.hidden for a, b in zip(bare.callouts, behind.callouts, strict=True)):
            chosen.append(Shot("Supports and loads, from the other side.", behind))
    views = [("von Mises stress.", View("von_mises")), *contact_views(stage), *close_ups(stage)]
    if stage.field.fatigue_utilisation is not None:
        views.append(("Fatigue utilisation, which is one over the safety factor.", View(UTILISATION)))
    if stage.field.temperature is not None:
        views.append(("Temperature.", View("temperature")))
    if stage.record.mesh.model != "section":
        views.append(("Displacement, on the deformed shape.", View("displacement", deformed=True)))
    chosen += [Shot(caption, compose(stage, view)) for caption, view in views if stage.field.stress.any()]
    for name in list(stage.field.modes)[:MOST_MODES]:
        one, shape = stage.record.quantities[name], Stage(stage.record, stage.field.in_mode(name))
        value = stage.units.amount(one.value or 0.0, one.unit, one.error)
        caption = f"The mode of {name}, {value}. Its size is arbitrary."
        chosen.append(Shot(caption, compose(shape, View("displacement", deformed=True))))
    return [*chosen, Shot("The finest mesh.", compose(stage, View(None, edges=True)))]


def drawn_fields(stage: Stage) -> dict[str, str]:
    """For each quantity that is a stress at a place, the field that shows it. The highest come first."""
    found = {}
    for name, one in sorted(stage.record.in_field.items(), key=lambda item: -abs(item[1].value or 0)):
        field = FIELDS[one.field].picture
        if one.location and field and field in field_names(stage.field):
            found[name] = field
    return found


def close_ups(stage: Stage) -> list[tuple[str, View]]:
    """Captions and views, the highest stress first. No place is shown twice in much the same field."""
    record, drawn = stage.record, drawn_fields(stage)
    if record.mesh.model != "solid":  # on a cut, a contact's pressure is a line: its path plot shows it
        drawn = {name: field for name, field in drawn.items() if FIELDS[field].reader != "contact_field"}
    # A notch's principal stress looks much like its von Mises stress, at another angle round the shaft.
    spots = {record.in_field[name].spot for name, field in drawn.items() if field == "von_mises"} - {None}
    drawn = {
        n: field for n, field in drawn.items() if field == "von_mises" or record.in_field[n].spot not in spots
    }
    targets = [(quantity_peak(record, name), field, name) for name, field in drawn.items()]
    asked = [record.in_field[name].value or 0 for name, field in drawn.items() if field == "von_mises"]
    if record.peaks and (top := record.peaks[0]).value and top.value > 1.03 * max(asked, default=0):
        text = f"peak on this mesh: {stage.units.amount(significant(top.value, 3), 'MPa')}"
        targets.append((Peak(np.array(top.location), text), "von_mises", "the surface's highest finite peak"))

    def novelty(index: int) -> int:
        """A new place comes before another field at a place already shown."""
        peak, field, _ = targets[index]
        if peak.path is not None:  # it is drawn as a section
            return 0
        images = mirror_images(record, peak.point)
        near = {
            f
            for p, f, _ in targets[:index]
            if p.path is None and np.linalg.norm(p.point - images, axis=1).min() < 0.01 * stage.surface.extent
        }
        repeats = field in near or (field in _ALIKE and near & _ALIKE) or (near and index >= len(drawn))
        return 2 if repeats else int(bool(near))

    order = sorted((index for index in range(len(targets)) if novelty(index) < 2), key=novelty)
    views = []
    for peak, field, name in (targets[index] for index in sorted(order[:_MOST_CLOSE_UPS])):
        image = visible_image(stage, stage.colouring(field), peak)
        caption = f"{field_title(field)}, close up on {name} at {stage.units.point(peak.point)}"
        caption += "." if np.allclose(image.point, peak.point) else ", shown at its mirror image."
        views.append((caption, View(field, edges=True, close_up=image)))
    return views


def contact_views(stage: Stage) -> list[tuple[str, View]]:
    """Pressure, shear, stick and slip on the most pressed body, alone: a contact hides its own patch."""
    pressure, bodies = stage.field.contact_pressure, stage.field.bodies
    if pressure is None or not pressure.any() or stage.record.mesh.model != "solid":
        return []
    body = int(stage.node_body[pressure.argmax()])
    hidden = frozenset(range(len(bodies))) - {body}
    names = ("contact_pressure", *(name for name in stage.field.friction if name != "contact_slip"))
    return [(f"{field_title(name)} on {bodies[body]}.", View(name, hidden=hidden)) for name in names]
