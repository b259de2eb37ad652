"""Show a scene, such as the spa, through a fixed camera. The scenery is a picture, so only what moves is drawn."""

from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np
from panda3d.core import AntialiasAttrib, Camera, ColorWriteAttrib, LPoint3, PandaNode, PerspectiveLens, Texture

from biomech.arrays import Array
from engine._scene_graph import Node
from engine.host import Host
from engine.picture_files import load_picture
from engine.quality import Quality
from engine.render.baking import Daylight
from engine.render.lighting import light, unlit
from engine.render.mesh import Colour, Mesh, mixed
from engine.render.textures import card, texture_of

# Widths and heights at one metre from the camera.
VIEW_HEIGHT = 0.5
BACKDROP_SIZE = (1.22, 0.68)  # covers every window from 5:4 to 21:9
FAR_M = 200.0
_DIMMED = 0.3  # the share of its brightness that a dimmed backdrop keeps
_PICTURES_KEPT = 3  # in a large window, each takes over 50 MB


@dataclass(frozen=True, eq=False)
class Set:
    """Describes a place as a theatre set: the camera's position, the light and the backdrop."""

    camera_at: tuple[float, float, float]
    looking_at: tuple[float, float, float]
    daylight: Daylight
    backdrop: Path | Colour
    foreground: Mesh | None = None  # the part of the backdrop that hides what moves behind it

    def aim(self, camera: "Node[Camera]") -> None:
        """Put a camera at the set's viewpoint."""
        camera.set_pos(LPoint3(*self.camera_at))
        camera.look_at(LPoint3(*self.looking_at))


class Stage:
    """Shows one set at a time in the window."""

    def __init__(self, host: Host) -> None:
        self.dimmed = False  # a dark backdrop makes what moves stand out. It takes effect at the next `frame`.
        self._host = host
        self._root: Node[PandaNode] = Node("stage")
        self._root.set_antialias(AntialiasAttrib.M_multisample)
        self._camera = self._root.attach_new_node(Camera("camera"))
        self._region = host.output.make_display_region()
        self._region.set_camera(self._camera)
        self._backdrop = hang_backdrop(self._camera, Texture())
        self._textures: dict[tuple[Path | Colour, int, bool], Texture] = {}
        self._content = self._root.attach_new_node("content")
        self._place: Set | None = None
        self._left = 0.0
        self._width_needed = self._margin = 0.0

    def dress(self, place: Set) -> "Node[PandaNode]":
        """Replace the scene on the stage. Returns the node to attach moving things to, so that they are lit."""
        self._content.remove_node()
        self._content = self._root.attach_new_node("content")
        self._place = place
        place.aim(self._camera)
        light(self._content, place.daylight, self._host.shaders)
        if place.foreground:
            mask = place.foreground.node(self._content)
            mask.set_attrib(ColorWriteAttrib.make(ColorWriteAttrib.C_off))
            mask.set_bin("background", 1)
            unlit(mask)
        self.frame(self._left, self._width_needed, self._margin)
        return self._content

    def frame(self, left: float, width_needed: float, margin: float = 0.0) -> None:
        """Fit the stage to the part of the window that lies right of `left`, a fraction of the window's width.

        The view is at least `width_needed` wide at one metre from the camera, as far as the backdrop allows.
        A `margin`, as a fraction of the window's height, is left undrawn above the stage and below it.
        """
        self._left = left
        self._width_needed = width_needed
        self._margin = margin
        width_px, height_px = self._host.size_px
        aspect = (1 - left) * width_px / ((1 - 2 * margin) * height_px)
        height = min(max(VIEW_HEIGHT, width_needed / aspect), BACKDROP_SIZE[1], BACKDROP_SIZE[0] / aspect)
        self._region.set_dimensions(left, 1, margin, 1 - margin)
        self._camera.node().set_lens(film(aspect * height, height))
        if self._place:
            self._backdrop.set_texture(self._texture(self._place.backdrop, 1024 if height_px <= 800 else 2048), 1)

    def _texture(self, source: Path | Colour, height_px: int) -> Texture:
        """Return a backdrop's texture. Of the large ones, only those that were shown last are kept."""
        key = source, height_px, self.dimmed
        texture = self._textures.pop(key, None)
        if texture is None:
            picture = _backdrop(source, height_px)
            texture = texture_of(cv2.convertScaleAbs(picture, alpha=_DIMMED) if self.dimmed else picture)
            if self._host.quality is Quality.LOW:
                texture.set_quality_level(Texture.QL_fastest)
        self._textures[key] = texture
        pictures = [kept for kept in self._textures if isinstance(kept[0], Path)]
        for oldest in pictures[:-_PICTURES_KEPT]:
            self._textures.pop(oldest).clear()  # Panda3D's cache of states may refer to it for a long time yet
        return texture

    def count_nodes(self) -> int:
        return self._root.count_num_descendants()

    def photograph(self, size_px: tuple[int, int], width: float) -> Array:
        """Return an RGB picture of the stage as it stands, with a view that is `width` wide at one metre."""
        camera = self._camera.attach_new_node(Camera("photographer", film(width, width * size_px[1] / size_px[0])))
        picture = self._host.photograph(camera, (2 * size_px[0], 2 * size_px[1]))
        camera.remove_node()
        return cv2.resize(picture, size_px, interpolation=cv2.INTER_AREA)


def _backdrop(source: Path | Colour, height_px: int) -> Array:
    """Load a backdrop's picture, or make one from a colour with a faint glow in the middle."""
    if isinstance(source, Path):
        return cv2.resize(load_picture(source), (2 * height_px, height_px), interpolation=cv2.INTER_AREA)
    from_middle = np.hypot(*np.meshgrid(np.linspace(-1.8, 1.8, 256), np.linspace(-1, 1, 256)))
    return (255 * mixed(source, (1, 1, 1), 0.16 * np.exp(-2.5 * from_middle**2))).astype(np.uint8)


def film(width: float, height: float) -> PerspectiveLens:
    """Make a lens whose view has this width and height at one metre."""
    lens = PerspectiveLens()
    lens.set_film_size(width, height)
    lens.set_focal_length(1)
    lens.set_near_far(0.5, FAR_M)
    return lens


def hang_backdrop(camera: "Node[Camera]", texture: Texture) -> "Node[PandaNode]":
    """Attach a picture to a camera, far away and behind everything else, and return its node."""
    backdrop = card(camera, texture)
    backdrop.set_y(FAR_M / 2)
    backdrop.set_scale(BACKDROP_SIZE[0] * FAR_M / 4, 1, BACKDROP_SIZE[1] * FAR_M / 4)
    backdrop.set_bin("background", 0)
    backdrop.set_depth_test(False)
    backdrop.set_color(1, 1, 1, 1)
    return backdrop
