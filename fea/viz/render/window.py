"""The PyVista window: keys, picking and the movable section."""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pyvista

from fea.recovery.fields import stress_field
from fea.results.sampling import field_names
from fea.viz.render.drawing import Drawing, set_camera
from fea.viz.scene.compose import View, compose
from fea.viz.scene.picture import Callout
from fea.viz.scene.sight import SIZE, is_flat
from fea.viz.scene.stage import Stage

KEYS = (
    "Right click: values  ←→: field  d: deform  a: animate  m: mesh  l: loads  "
    "x y z: cut  c: close-up  1–9: bodies"
)


class Window:
    """An interactive PyVista window on a result. In a notebook it has no keys and no plane widget."""

    def __init__(self, stage: Stage, view: View, *, notebook: bool = False) -> None:
        self.stage, self.view, self._notebook = stage, view, notebook
        self.plotter: Any = pyvista.Plotter(window_size=list(SIZE), notebook=notebook, lighting="none")
        self.plotter.add_light(pyvista.Light(light_type="headlight"))
        self.drawing = self._draw(keep_camera=False)
        self.plotter.camera_set = True
        self.plotter.renderer.AddObserver("StartEvent", lambda *_: self.drawing.overlay.lay_out())
        if not notebook:
            self._bind()

    def show(self) -> None:
        """Open the window, and return when it is closed."""
        self.plotter.show(title=self.stage.record.title or "fea")

    def change(self, **changes: Any) -> None:
        """Redraw with these fields of `View` changed. A new close-up or section also moves the camera."""
        self.view = replace(self.view, **changes)
        self.drawing.remove()
        self.drawing = self._draw(keep_camera=not changes.keys() & {"close_up", "section"})
        self._refresh()

    def pick(self, position: tuple[int, int]) -> None:
        """Label the node nearest to what lies under a pixel, with its values."""
        from vtkmodules.vtkRenderingCore import vtkCellPicker

        picker = vtkCellPicker()
        picker.SetTolerance(1e-6)
        self.drawing.overlay.callouts = list(self._scene.callouts)
        if picker.Pick(*position, 0, self.plotter.renderer):
            field, units = self.stage.field, self.stage.units
            points = field.points + self.view.scale(self.stage) * field.displacement
            distance = np.linalg.norm(points - picker.GetPickPosition(), axis=1)
            node = int(np.where(self.stage.shown(self.view.hidden), distance, np.inf).argmin())
            names = dict.fromkeys(["von_mises", "max_shear", "principal_1", "principal_3"])
            rows = [f"{field.bodies[self.stage.node_body[node]]} at {units.vector(field.points[node], 'mm')}"]
            if self.view.name and self.view.name not in names:
                colours = self.stage.colouring(self.view.name, self.view.hidden)
                rows.append(f"{colours.name} {units.amount(colours.values[node], colours.unit)}")
            for name in names:
                value = float(stress_field(name, field.stress[node], field.points[node]))
                rows.append(f"{name} {units.amount(value, 'MPa')}")
            rows.append(f"displacement {units.vector(field.displacement[node], 'mm')}")
            if field.singular[node]:
                rows.append("At a singular edge: the stress may depend on the mesh")
            self.drawing.overlay.callouts.insert(0, Callout(points[node], "\n".join(rows)))
        self._refresh()

    def _refresh(self, *_: object) -> None:
        """Draw, and let each label say whether its point is still in sight."""
        renderer, overlay = self.plotter.renderer, self.drawing.overlay
        camera = renderer.GetActiveCamera()
        self.plotter.render()
        slack = 0.02 * camera.GetParallelScale() / float(np.ptp(camera.GetClippingRange()))
        for index, callout in enumerate(overlay.callouts):
            renderer.SetWorldPoint(*callout.point, 1)
            renderer.WorldToDisplay()
            x, y, depth = renderer.GetDisplayPoint()
            if renderer.IsInViewport(round(x), round(y)):
                overlay.callouts[index] = replace(
                    callout, hidden=renderer.GetZ(round(x), round(y)) < depth - slack
                )
        self.plotter.render()

    def _draw(self, *, keep_camera: bool) -> Drawing:
        scene = self._scene = compose(self.stage, self.view, movable=not self._notebook)
        drawing = Drawing(self.plotter.renderer, scene)
        if not self._notebook:
            drawing.overlay.caption = f"{KEYS}\n{scene.caption}"
            self.plotter.clear_plane_widgets()
        if scene.section and not self._notebook:
            self.plotter.add_plane_widget(
                lambda normal, origin: drawing.cut(np.array(origin), np.array(normal)),
                normal=scene.section.normal,
                origin=scene.section.origin,
                bounds=self.stage.surface.box.T.ravel(),
                factor=1.05,
                color="grey",
                outline_translation=False,
            )
        if not keep_camera:
            set_camera(self.plotter.renderer, scene.camera, scene.extent)
        self.plotter.renderer.ResetCameraClippingRange()
        return drawing

    def _bind(self) -> None:
        keys: dict[str, Callable[[], None]] = {
            "Right": partial(self._next_field, 1),
            "Left": partial(self._next_field, -1),
            "d": partial(self._toggle, "deformed"),
            "a": self._animate,
            "m": partial(self._toggle, "edges"),
            "l": partial(self._toggle, "markers"),
            "c": partial(self._toggle, "close_up"),
            **{name: partial(self._cut, axis) for axis, name in enumerate("xyz")},
            **{
                str(body + 1): partial(self._hide, body)
                for body in range(min(9, len(self.stage.field.bodies)))
            },
        }
        for key, action in keys.items():
            self.plotter.add_key_event(key, action)
        interactor = self.plotter.iren.interactor
        interactor.RemoveObservers("CharEvent")  # VTK's own keys: 3 would turn on stereo
        self.plotter.add_key_event("q", lambda: interactor.ExitCallback())
        interactor.AddObserver(
            "RightButtonPressEvent", lambda *_: self.pick(interactor.GetEventPosition()), 1.0
        )
        interactor.AddObserver("EndInteractionEvent", self._refresh)

    def _animate(self) -> None:
        """Move the deformed shape through two cycles."""
        before, scale = self.view.deformed, self.view.scale(self.stage) or self.stage.magnification
        for phase in np.linspace(0, 4 * np.pi, 32, endpoint=False):
            self.change(deformed=float(scale * np.cos(phase)))
            time.sleep(0.04)
        self.change(deformed=before)

    def _toggle(self, option: str) -> None:
        self.change(**{option: not getattr(self.view, option)})

    def _next_field(self, step: int) -> None:
        names = field_names(self.stage.field)
        self.change(name=names[(names.index(self.view.name or names[0]) + step) % len(names)])

    def _cut(self, axis: int) -> None:
        if not is_flat(self.stage.surface):
            self.change(section=None if self.view.section and self.view.section[0] == axis else (axis, None))

    def _hide(self, body: int) -> None:
        hidden = self.view.hidden ^ {body}
        if len(hidden) < len(self.stage.field.bodies):
            self.change(hidden=hidden)
