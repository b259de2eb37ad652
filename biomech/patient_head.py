"""Hold, store and mirror a patient's own head and skull."""

import io
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

import cv2
import numpy as np
from PIL.JpegImagePlugin import JpegImageFile

from assets.text import _
from biomech.arrays import Array, smoothstep
from biomech.formats.versioned_npz import _numbers, packed, unpacked
from biomech.head.atlas import atlas
from biomech.head.template import template_head
from biomech.measures.canonical_face import canonical_face
from biomech.sides import Side
from biomech.skull.generic import Skull

FORMAT_VERSION = 1
JPEG_QUALITY = 93
_MOST_BYTES = 20e6
_FARTHEST_MM = 1000
_SIZES = (0.25, 4.0)  # of a head, relative to the template's
_TEXTURE_EDGES_PX = range(16, 2049)
_BRIGHTEST = 10  # a colour's white is 1


@dataclass(frozen=True, eq=False)
class PatientHead:
    """`PatientHead` holds a patient's fitted skin, texture and skull, at rest and in the head frame."""

    points_mm: Array  # (n, 3), the template's points in this patient's shape
    landmarks_mm: Array  # (478, 3), the tracker's reading that it was fitted to
    texture: Array
    iris: Array  # (3,), its colour
    skull: Skull
    sclera: Array | None = None  # (3,), the colour of the eyes' whites, if they were seen

    @property
    def triangles(self) -> Array:
        """Return the triangles (m, 3) that join `points_mm` into the skin."""
        return template_head().triangles

    @property
    def origins_mm(self) -> Array:
        """Return where each line muscle arises on this skull (muscles, 2, 3), left and then right."""
        return atlas().origins.on(self.skull.points_mm).reshape(-1, 2, 3)

    def mirrored(self, side: Side) -> Self:
        """Return a copy that has this side's shape and skin on both sides."""
        across = np.linspace(-1, 1, self.texture.shape[1])[:, None]
        own = smoothstep(-0.008, 0.008, side.sign * across)
        texture = (own * self.texture + (1 - own) * self.texture[:, ::-1]).astype(np.uint8)
        face = canonical_face()
        on_side = side.sign * face.points_mm[:, :1] >= 0
        landmarks_mm = np.where(on_side, self.landmarks_mm, self.landmarks_mm[face.twins] * (-1, 1, 1))
        points_mm = mirrored_points(self.points_mm, side)
        return replace(self, points_mm=points_mm, landmarks_mm=landmarks_mm, texture=texture)

    def encoded(self) -> bytes:
        """Pack the head into bytes for storage, with its texture as a JPEG."""
        jpeg = cv2.imencode(".jpg", self.texture[..., ::-1], [cv2.IMWRITE_JPEG_QUALITY, JPEG_QUALITY])[1]
        own = {"points_mm": self.points_mm, "landmarks_mm": self.landmarks_mm, "iris": self.iris}
        if self.sclera is not None:
            own["sclera"] = self.sclera
        skull = {f"skull_{name}": value for name, value in vars(self.skull).items()}
        return packed(FORMAT_VERSION, texture=jpeg, **own, **skull)

    @classmethod
    def decoded(cls, content: bytes) -> Self:
        """Unpack what `encoded` wrote. Raises InputError if it is damaged or from a newer version."""
        damaged = _("The stored head is damaged. Make it again.")
        with unpacked(content, FORMAT_VERSION, _("This head"), damaged, _MOST_BYTES) as file:
            return cls(
                _shaped_like(template_head().points_mm, file["points_mm"]),
                _shaped_like(canonical_face().points_mm, file["landmarks_mm"]),
                _stored_texture(file["texture"].tobytes()),
                _numbers(file["iris"], _BRIGHTEST, 3),
                _stored_skull(file),
                _numbers(file["sclera"], _BRIGHTEST, 3) if "sclera" in file else None,
            )


def _shaped_like(usual_mm: Array, stored_mm: Array) -> Array:
    """Return stored points, or raise ValueError unless they are as many as the usual ones, and of about their size."""
    points_mm = _numbers(stored_mm, _FARTHEST_MM, *usual_mm.shape)
    sizes = points_mm.std(axis=0) / usual_mm.std(axis=0)
    if sizes.min() < _SIZES[0] or sizes.max() > _SIZES[1]:
        raise ValueError("No head has this size.")
    return points_mm


def _stored_texture(jpeg: bytes) -> Array:
    """Decode a texture, or raise an error. Its size is read first, since a few bytes can claim a vast picture."""
    if not all(edge_px in _TEXTURE_EDGES_PX for edge_px in JpegImageFile(io.BytesIO(jpeg)).size):
        raise ValueError("No texture has this size.")
    if (texture := cv2.imdecode(np.frombuffer(jpeg, np.uint8), cv2.IMREAD_COLOR_RGB)) is None:
        raise ValueError("The texture is not whole.")
    return texture


def _stored_skull(file: Mapping[str, Array]) -> Skull:
    """Return the skull in a head's arrays, or raise ValueError unless its parts fit each other and the muscles."""
    points_mm = _numbers(file["skull_points_mm"], _FARTHEST_MM, None, 3)
    triangles = file["skull_triangles"]
    on_jaw = file["skull_on_jaw"]
    is_mesh = triangles.dtype.kind in "iu" and triangles.shape[1:] == (3,) and triangles.min() >= 0
    has_points = len(points_mm) > max(triangles.max(), atlas().origins.corners.max())
    if not (is_mesh and has_points and on_jaw.dtype == bool and on_jaw.shape == (len(points_mm),)):
        raise ValueError("The skull's parts do not fit.")
    return Skull(points_mm, triangles, on_jaw, _numbers(file["skull_hinge_mm"], _FARTHEST_MM, 2, 3))


def mirrored_points(points_mm: Array, side: Side) -> Array:
    """Reflect one side of a head onto the other, in its midplane. `points_mm` (n, 3) are the template's points."""
    head = template_head()
    own = smoothstep(-6, 6, side.sign * head.points_mm[:, :1])
    return np.asarray(own * points_mm + (1 - own) * points_mm[head.twins] * (-1, 1, 1))


def asymmetry_mm(points_mm: Array) -> Array:
    """Measure how far each point (n,) lies from its counterpart on the mirrored face. The back of the head gets 0.

    The distance to the nearest point, as in the thesis, would miss a corner that slides along the cheek.
    """
    head = template_head()
    distances = np.linalg.norm(points_mm - points_mm[head.twins] * (-1, 1, 1), axis=1)
    return np.asarray(distances * smoothstep(-50, -25, head.points_mm[:, 2]))
