"""What a child process can be asked to do. The caller can import this without loading VTK."""

import io
from collections.abc import Sequence
from typing import TYPE_CHECKING

from fea.viz.scene.picture import Scene

if TYPE_CHECKING:
    from PIL.Image import Image

    from fea.viz.render.canvas import Canvas


def render_images(canvas: "Canvas", scenes: Sequence[Scene], kind: str) -> list[bytes]:
    """Each scene as a file's content. `kind` is PNG or JPEG."""
    return [encode(canvas.show(scene), kind) for scene in scenes]


def has_screen(canvas: "Canvas") -> bool:
    """Whether a window can open. VTK falls back on EGL or OSMesa when there is no display."""
    return not any(word in canvas.window.GetClassName() for word in ("EGL", "OSOpenGL"))


def encode(image: "Image", kind: str) -> bytes:
    """An image as a file's content. `kind` is PNG or JPEG."""
    content = io.BytesIO()
    image.save(content, kind, quality=88, subsampling=0)
    return content.getvalue()
