"""Hold, store and mirror a patient's own head and skull."""

from dataclasses import dataclass, replace
from typing import Self

import cv2
import numpy as np

from assets.text import _
from biomech.arrays import Array, smoothstep
from biomech.formats.versioned_npz import packed, unpacked
from biomech.head.atlas import atlas
from biomech.head.template import template_head
from biomech.measures.canonical_face import canonical_face
from biomech.sides import Side
from biomech.skull.generic import Skull

FORMAT_VERSION = 1
JPEG_QUALITY = 93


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
        with unpacked(content, FORMAT_VERSION, _("This head"), _("The stored head is damaged. Make it again.")) as file:
            skull = Skull(*(file[f"skull_{name}"] for name in ("points_mm", "triangles", "on_jaw", "hinge_mm")))
            texture = np.asarray(cv2.imdecode(file["texture"], cv2.IMREAD_COLOR_RGB))
            return cls(file["points_mm"], file["landmarks_mm"], texture, file["iris"], skull, file.get("sclera"))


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
