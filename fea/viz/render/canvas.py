"""An off-screen window. It is bare VTK, which loads in a third of PyVista's time."""

import numpy as np
import vtkmodules.vtkRenderingOpenGL2  # noqa: F401  (registers the OpenGL classes)
from PIL import Image
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkFloatArray, vtkUnsignedCharArray
from vtkmodules.vtkRenderingCore import vtkRenderer, vtkRenderWindow

from fea.arrays import Floats
from fea.viz.render.drawing import Drawing, set_camera
from fea.viz.scene.picture import Scene
from fea.viz.scene.sight import SIZE


class Canvas:
    """An off-screen VTK render window. Making one ends the process where there is no OpenGL."""

    def __init__(self) -> None:
        self.renderer = vtkRenderer()
        self.window = vtkRenderWindow()
        self.window.SetOffScreenRendering(True)
        self.window.SetMultiSamples(4)
        self.window.SetSize(*SIZE)
        self.window.AddRenderer(self.renderer)
        if not self.window.SupportsOpenGL():
            raise SystemExit("There is no OpenGL.")
        self.window.Render()
        self._drawing: Drawing | None = None

    def show(self, scene: Scene) -> Image.Image:
        """Render a scene as an RGB image of `SIZE` pixels."""
        self._render(scene)
        pixels = vtkUnsignedCharArray()
        self.window.GetPixelData(0, 0, SIZE[0] - 1, SIZE[1] - 1, 1, pixels, 0)
        return Image.fromarray(vtk_to_numpy(pixels).reshape(SIZE[1], SIZE[0], 3)[::-1].copy())

    def _render(self, scene: Scene) -> None:
        if self._drawing:
            self._drawing.remove()
        self._drawing = Drawing(self.renderer, scene)
        set_camera(self.renderer, scene.camera, scene.extent)
        self._drawing.overlay.lay_out()
        self.window.Render()

    def heights(self, scene: Scene) -> Floats:
        """The depth buffer (rows from the bottom, columns), in mm from the focus towards the eye."""
        self._render(scene)
        depth = vtkFloatArray()
        self.window.GetZbufferData(0, 0, SIZE[0] - 1, SIZE[1] - 1, depth)
        camera = self.renderer.GetActiveCamera()
        near, far = camera.GetClippingRange()
        away = near + (far - near) * vtk_to_numpy(depth).astype(float)
        return np.asarray(camera.GetDistance() - away).reshape(SIZE[1], SIZE[0])
