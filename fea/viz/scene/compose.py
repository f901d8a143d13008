"""From a result and a choice of view to a scene."""

from dataclasses import dataclass, replace

import numpy as np

from fea.case.formatting import figure
from fea.results.record import Marker
from fea.runtime.arrays import Floats
from fea.viz.scene import sight
from fea.viz.scene.colouring import Colouring
from fea.viz.scene.glyphs import draw_marker
from fea.viz.scene.peaks import Peak, close_up_height, mirror_images
from fea.viz.scene.picture import INK, SINGULAR, SUPPORT, Callout, Camera, Interior, Patch, Plane, Scene
from fea.viz.scene.stage import Bodies, Stage
from fea.viz.scene.surface import Surface, unit


@dataclass(frozen=True)
class View:
    """The options of one picture: its field, deformation, section, close-up and hidden bodies."""

    name: str | None = "von_mises"
    """None shows the bare part."""
    deformed: bool | float = False
    edges: bool = False
    section: tuple[int, float | None] | None = None
    """The axis that the plane is normal to, and its place. None: through the peak."""
    close_up: Peak | bool = False
    hidden: Bodies = frozenset()
    markers: bool = False
    from_behind: bool = False
    marks: tuple[Peak, ...] = ()
    """Places to label on the bare part."""

    def scale(self, stage: Stage) -> float:
        """The deformation scale factor. Zero draws the undeformed shape."""
        return stage.magnification if self.deformed is True else float(self.deformed)


def compose(stage: Stage, view: View, *, movable: bool = False) -> Scene:
    """The scene of a view. A `movable` one has all of the part, so its camera and section can be dragged."""
    return _Composition(stage, view, movable).scene()


def close_up_camera(stage: Stage, peak: Peak) -> tuple[Camera, Bodies, Plane | None]:
    """The camera of a close-up, with the bodies to hide or the section that lays its point open."""
    composition = _Composition(stage, View(close_up=peak), movable=True)
    return composition.camera, composition.view.hidden, composition.plane


class _Composition:
    def __init__(self, stage: Stage, view: View, movable: bool) -> None:
        self.stage, self.field, self.movable = stage, stage.field, movable
        self.colours = stage.colouring(view.name, view.hidden) if view.name else None
        candidates = stage.peaks(self.colours) if self.colours else view.marks
        found = [peak for peak in candidates if _is_shown(stage, peak.point, view.hidden)]
        if isinstance(target := view.close_up, Peak):
            found = [target, *(peak for peak in found if not np.allclose(peak.point, target.point))]
        elif self.colours and found and not (view.close_up or view.section or view.hidden):
            found[0] = visible_image(stage, self.colours, found[0])
        self.close = bool(found and view.close_up)
        self.path = found[0].path if self.close and not view.section else None
        self.view = _exposing(stage, view, found[0].point) if self.close and self.path is None else view
        self.peaks = found[:1] + [
            peak for peak in found[1:] if _is_shown(stage, peak.point, self.view.hidden)
        ]
        self.scale = view.scale(stage)
        self.points = (
            self.field.points + self.scale * self.field.displacement if self.scale else self.field.points
        )
        self.still = stage.surface_without(self.view.hidden)
        self.shape = replace(self.still, points=self.points) if self.scale else self.still
        self.plane = self._plane()
        self.camera = self._camera()

    def scene(self) -> Scene:
        callouts = [self._callout(peak) for peak in self.peaks]
        if self.plane and not self.movable:
            callouts = [callout for callout in callouts if not callout.hidden]
        elif not self.movable:  # only the main peak and a singular quantity may point through the part
            rest = (one for one in callouts[1:] if not one.hidden or one.text.endswith(": singular"))
            callouts = [*callouts[:1], *rest]
        if not self.movable:
            callouts = _apart(callouts, 0.04 * self.camera.height)
        markers = [self._placed(marker) for marker in self.field.markers if self.view.markers]
        glyphs = [glyph for marker in markers if (glyph := draw_marker(marker, self.shape, self.camera))]
        still = self.still
        if self.close and not self.movable:
            framed = self.shape.in_view(self.camera.focus, self.camera.axes, 1.9 * self.camera.height)
            still = replace(framed, points=self.field.points) if len(framed.faces) else still
        # The undeformed surface knows its triangles and feature edges already; only the points move.
        shape = replace(still, points=self.points)
        lines, is_feature = still.edges
        return Scene(
            camera=self.camera,
            extent=self.shape.extent,
            part=[self._patch(still)],
            feature_edges=shape.lines(lines[is_feature]),
            edges=shape.lines(lines) if self.view.edges else None,
            traces=[] if self.path is None else [(self._lifted(self.path[1:])[None], SUPPORT)],
            glyphs=[patch for patch, _ in glyphs],
            callouts=callouts + [label for _, label in glyphs],
            legend=self.colours.legend(self.stage.units) if self.colours else None,
            section=self.plane,
            interior=self._interior() if self.plane else None,
            caption=self._caption(),
            length_unit=self.stage.units.scale("mm"),
        )

    def _moved(self, point: Floats) -> Floats:
        if not self.scale:
            return point
        return np.asarray(
            point + self.scale * self.field.displacement[self.stage.node_at(point, self.view.hidden)]
        )

    def _lifted(self, points: Floats) -> Floats:
        """Points of the section's plane, moved towards the eye so that a line through them shows."""
        return np.asarray([*map(self._moved, points)] + 0.02 * self.camera.height * self.camera.axes[2])

    def _plane(self) -> Plane | None:
        if self.path is not None and not sight.is_flat(self.shape):
            edge, start, end = map(self._moved, self.path)
            normal = unit(np.cross(start - edge, end - start))
            # The larger piece stays.
            normal *= np.sign((edge - self.shape.box.mean(axis=0)) @ normal) or 1.0
            return Plane(edge - 1e-6 * self.shape.extent * normal, normal)
        if not self.view.section:
            return None
        (axis, place), centre = self.view.section, self.shape.box.mean(axis=0)
        origin = np.array(self._moved(self.peaks[0].point) if self.peaks else centre, dtype=float)
        origin[axis] = origin[axis] if place is None else place
        # The larger piece stays. The plane steps just inside it, off any face or symmetry plane of the mesh.
        step = 1e-6 * self.shape.extent
        normal = np.eye(3)[axis] * (1 if origin[axis] >= centre[axis] - step else -1)
        return Plane(origin - step * normal, normal)

    def _camera(self) -> Camera:
        shape, coordinates = self.shape, self.shape.coordinates
        point = self._moved(self.peaks[0].point) if self.peaks else None
        if self.path is not None:
            direction = self.plane.normal if self.plane else sight.view_directions(shape)[0]
            ends = np.array([*map(self._moved, self.path)])
            height = max(1.1 * np.linalg.norm(ends[2] - ends[1]), 8 * np.linalg.norm(ends[1] - ends[0]))
            return Camera(ends[1:].mean(axis=0), sight.axes_for(direction), float(height))
        if self.plane:
            origin, normal = self.plane.origin, self.plane.normal
            usual = next(way for way in sight.view_directions(shape) if way @ normal > 0)
            direction = unit(usual + (1.6 if self.close else 1) * normal)
            coordinates = coordinates - np.maximum((coordinates - origin) @ normal, 0)[:, None] * normal
        elif self.close and point is not None:
            square_on = sight.close_direction(shape, point)
            direction = sight.view_directions(shape)[0] if square_on is None else square_on
        elif (patch := self._contact_patch()) is not None:
            point = (
                patch[np.linalg.norm(patch - patch.mean(axis=0), axis=1).argmin()] if point is None else point
            )
            square_on = sight.close_direction(shape, point)
            direction = sight.overview_direction(shape, point) if square_on is None else square_on
            return sight.fit_camera(patch, direction, 1.3)
        else:
            direction = sight.overview_direction(shape, point) * (-1 if self.view.from_behind else 1)
        if self.close and point is not None:
            node = self.stage.node_at(self.peaks[0].point, self.view.hidden)
            height = min(close_up_height(self.field, self.colours, node), 0.15 * shape.extent)
            if not sight.is_flat(shape):  # a fillet that fills the picture is only a stripe
                height = max(height, min(3 * height, 0.02 * shape.extent))
                height = min(height, float(np.median(shape.span)))  # a slender part
            return Camera(point, sight.axes_for(direction), height)
        return sight.fit_camera(coordinates, direction, 1.12 if self.view.markers else 1.0)

    def _contact_patch(self) -> Floats | None:
        """The pressed points, when bodies are hidden to show them."""
        if self.movable or not (self.view.hidden and self.colours and self.colours.is_of_contact):
            return None
        pressed = self.points[self.colours.values > 0]
        return pressed if len(pressed) > 2 else None

    def _callout(self, peak: Peak) -> Callout:
        point, slack = self._moved(peak.point), 1e-4 * self.shape.extent
        beyond = float((point - self.plane.origin) @ self.plane.normal) if self.plane else -np.inf
        if beyond > -slack:
            hidden = beyond > slack
        else:
            size = sight.face_size(self.shape, self.shape.nearest(point)[0])
            hidden = not sight.is_unoccluded(self.shape, point, self.camera.axes[2], 0.5 * size)
        return Callout(point, peak.text, SINGULAR if peak.singular else INK, hidden)

    def _placed(self, marker: Marker) -> Marker:
        """On the deformed shape, and without its points on hidden bodies."""
        if not (self.view.hidden or self.scale):
            return marker
        from scipy.spatial import KDTree

        gap, index = KDTree(self.still.coordinates).query(marker.points)
        kept = gap <= 1.001 * KDTree(self.stage.surface.coordinates).query(marker.points)[0]
        points = marker.points + self.scale * self.field.displacement[self.still.nodes[index]]
        return replace(marker, points=points[kept], vectors=marker.vectors[kept])

    def _patch(self, surface: Surface) -> Patch:
        triangles, normals = surface.facets
        shades = (
            surface.interpolate(self.colours.shades[:, None], bounded=True)[:, 0] if self.colours else None
        )
        return Patch(surface.interpolate(self.points), triangles, normals=normals, shades=shades)

    def _interior(self) -> Interior:
        cells = self.field.cells[~np.isin(self.field.cell_body, list(self.view.hidden))]
        if self.plane and not self.movable:
            beyond = ((self.points - self.plane.origin) @ self.plane.normal > 0)[cells]
            cells = cells[beyond.any(axis=1) & ~beyond.all(axis=1)]
        nodes, cells = np.unique(cells, return_inverse=True)
        shades = self.colours.shades[nodes] if self.colours else None
        return Interior(self.points[nodes], cells.reshape(-1, 10), shades)

    def _caption(self) -> str:
        load_case = self.stage.record.load_case
        words = [f"load case {load_case}"] if load_case else []
        if self.scale:
            words.append(f"deformation × {figure(self.scale)}")
        if self.plane and self.view.section and not self.movable:
            axis = self.view.section[0]
            place = round(
                float(self.plane.origin[axis] + 1e-6 * self.shape.extent * self.plane.normal[axis]), 3
            )
            words.append(f"section at {'xyz'[axis]} = {self.stage.units.amount(place, 'mm')}")
        if self.path is not None:
            words.append("the blue line is the path through the wall")
        if self.view.hidden:
            words.append(f"hidden: {', '.join(self.field.bodies[body] for body in sorted(self.view.hidden))}")
        return "; ".join(words)


def _apart(callouts: list[Callout], gap: float) -> list[Callout]:
    """The callouts, with only the first of like labels on much the same point."""
    kept: list[Callout] = []
    for one in callouts:
        if all(one.colour != other.colour or np.linalg.norm(one.point - other.point) > gap for other in kept):
            kept.append(one)
    return kept


def _is_shown(stage: Stage, point: Floats, hidden: Bodies) -> bool:
    return not hidden or stage.node_body[stage.node_at(point, hidden)] not in hidden


def visible_image(stage: Stage, colours: Colouring, peak: Peak) -> Peak:
    """The peak, or its equal image in the symmetry planes, whichever is seen from the most usual side."""
    images = mirror_images(stage.record, peak.point)
    if len(images) == 1 or peak.path is not None:
        return peak
    values = colours.values[[stage.node_at(image) for image in images]]
    equals = images[np.isclose(values, values[0], rtol=1e-3)]
    for way in sight.overview_directions(stage.surface):
        for image in equals:
            if sight.is_visible(stage.surface, image, way):
                return replace(peak, point=image)
    return peak


def _exposing(stage: Stage, view: View, point: Floats) -> View:
    """Lay a covered point open: hide the other bodies, or else cut through it."""
    surface = stage.surface_without(view.hidden)
    if view.section or sight.is_flat(surface):
        return view
    node = stage.node_at(point, view.hidden)
    if node in surface.nodes:
        others = frozenset(range(len(stage.field.bodies))) - {int(stage.node_body[node])}
        for hidden in dict.fromkeys([view.hidden, view.hidden | others]):
            if sight.close_direction(stage.surface_without(hidden), point) is not None:
                return replace(view, hidden=hidden)
    _, normal = surface.nearest(point)
    return replace(view, section=(2 if abs(normal[2]) < 0.7 else 0, None))
