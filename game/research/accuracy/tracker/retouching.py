"""Retouch pictures of a healthy face, so that it seems to have a palsy of a known size."""

import math
from dataclasses import dataclass

import cv2
import numpy as np

from biomech.arrays import Array, smoothstep
from biomech.measures import landmarks as lm
from biomech.measures.head_frame import face_shape, locate_head
from biomech.sides import Side
from engine.tracking.networks import DRAWN_IRIS_MM

BLEND_MM = 16.0  # at the midline, between the still half and the live one
SENSOR_NOISE = 3.0  # grey levels
FINGER_MM = 17.0
SKIN_REACH_MM = 38.0  # how far around a mouth corner the skin follows it
# Both are heights above a lid's margin. The skin between them unfolds as the lid comes down.
_LASHES_MM = 1.5
_LID_HEIGHT_MM = 6.0


@dataclass(frozen=True)
class Portrait:
    """A portrait is a picture of a resting face, with each pixel's place in the head's frontal plane."""

    picture: Array
    landmarks: Array
    shape_mm: Array
    place_mm: Array  # (height, width, 2)
    px_per_mm: Array  # (2, 2), from a step in the frontal plane to one in the picture

    @classmethod
    def of(cls, picture: Array, landmarks: Array) -> "Portrait":
        """Make a portrait from a picture and the landmarks that were found in it."""
        shape = face_shape([landmarks], DRAWN_IRIS_MM)
        head = locate_head(landmarks, shape)
        linear = (head.scale * head.rotation * lm.FLIP_TO_CAMERA[:, None])[:2, :2]
        mouth = [lm.UPPER_LIP_INNER, *lm.MOUTH_CORNER.both]
        pixels = np.dstack(np.meshgrid(*(np.arange(length) for length in picture.shape[1::-1])))
        from_mouth_px = pixels - landmarks[mouth, :2].mean(axis=0)
        place = from_mouth_px @ np.linalg.inv(linear).T + shape[mouth, :2].mean(axis=0)
        return cls(picture, landmarks, shape, place.astype(np.float32), linear)

    def aligned(self, picture: Array, landmarks: Array) -> Array:
        """Warp another frame of the clip so that its upper face lies over this portrait's."""
        matrix, _inliers = cv2.estimateAffinePartial2D(
            landmarks[lm.STABLE, :2], self.landmarks[lm.STABLE, :2], ransacReprojThreshold=1e6
        )
        return cv2.warpAffine(
            picture, matrix, picture.shape[1::-1], flags=cv2.INTER_CUBIC, borderMode=cv2.BORDER_REFLECT
        )

    def frozen(self, aligned: Array, side: Side) -> Array:
        """Return an aligned frame with one half of the face held at rest, as it is in this portrait."""
        still = smoothstep(-BLEND_MM / 2, BLEND_MM / 2, side.sign * self.place_mm[..., 0]).astype(np.float32)
        return cv2.blendLinear(self.picture, aligned, still, 1 - still)

    def pulled(self, picture: Array, moves_mm: dict[int, tuple[float, float]]) -> Array:
        """Warp the picture so that the given landmarks move by exactly (x, y) mm, and the skin around them follows."""
        centres = self.shape_mm[list(moves_mm), :2]
        moves = np.array(list(moves_mm.values()))

        def following(places: Array) -> Array:
            """Return how much the skin at each place follows each moved landmark, from 0 to 1."""
            return smoothstep(SKIN_REACH_MM, 0, np.linalg.norm(places[..., None, :] - (centres + moves), axis=-1))

        field_mm = following(self.place_mm[::4, ::4]) @ np.linalg.solve(following(centres + moves), moves)
        height, width = picture.shape[:2]
        field_px = cv2.warpAffine((field_mm @ self.px_per_mm.T).astype(np.float32), 4 * np.eye(2, 3), (width, height))
        pixels = np.dstack(np.meshgrid(np.arange(width), np.arange(height))).astype(np.float32)
        source = pixels - field_px
        return cv2.remap(picture, source[..., 0], source[..., 1], cv2.INTER_CUBIC, borderMode=cv2.BORDER_REFLECT)

    def lowered_lid(self, picture: Array, side: Side, mm: float) -> Array:
        """Draw one upper lid down over the eye by `mm` at its middle. The eyeball stays where it is."""
        outline = self.shape_mm[lm.EYE_OUTLINE[side][:9], :2]
        outline = outline[outline[:, 0].argsort()]
        x, y = np.moveaxis(self.place_mm - self._eye_offset_mm(side), -1, 0)
        margin = np.interp(x, *outline.T)
        arch = margin - np.interp(x, *outline[[0, -1]].T)
        drop_mm = mm * np.clip(arch / arch.max(), 0, 1)
        above_mm = y - (margin - drop_mm)
        share_of_drop = (drop_mm + _LID_HEIGHT_MM - above_mm) / (drop_mm + _LID_HEIGHT_MM - _LASHES_MM)
        moved_mm = drop_mm * np.clip(share_of_drop, 0, 1)
        pixels = np.dstack(np.meshgrid(*(np.arange(length) for length in picture.shape[1::-1])))
        source = (pixels + moved_mm[..., None] * self.px_per_mm[:, 1]).astype(np.float32)
        lid = cv2.remap(picture, source[..., 0], source[..., 1], cv2.INTER_CUBIC, borderMode=cv2.BORDER_REFLECT)
        cover = smoothstep(-1.6, -1.0, above_mm).astype(np.float32)  # the true margin lies a little below the landmarks
        return cv2.blendLinear(lid, picture, cover, 1 - cover)

    def _eye_offset_mm(self, side: Side) -> Array:
        """Return how far `place_mm` is off at an eye. It is exact at the mouth, and the eye lies deeper."""
        column, row = self.landmarks[lm.UPPER_LID[side], :2]
        place_mm = cv2.getRectSubPix(self.place_mm[..., [0, 1, 1]].copy(), (1, 1), (float(column), float(row)))
        return np.asarray(place_mm[0, 0, :2] - self.shape_mm[lm.UPPER_LID[side], :2])


def disturbed(picture: Array, time_s: float, random: np.random.Generator) -> Array:
    """Add sway, changing and uneven light, and sensor noise to a picture, so that no pixel stays as it was."""
    height, width = picture.shape[:2]

    def wave(period_s: float) -> float:
        return math.sin(2 * math.pi * time_s / period_s)

    sway = cv2.getRotationMatrix2D((width / 2, 0.8 * height), 3 * wave(5.3), 1 + 0.04 * wave(7.1))
    sway[:, 2] += 0.015 * height * np.array([wave(3.7), wave(4.3)])
    swayed = cv2.warpAffine(picture, sway, (width, height), borderMode=cv2.BORDER_REFLECT)
    light = (1 + 0.18 * wave(6.1)) * (1 + 0.2 * wave(4.7) * np.linspace(-1, 1, width, dtype=np.float32))
    noise = SENSOR_NOISE * random.standard_normal(picture.shape, np.float32)
    return np.asarray(np.clip(swayed * light[:, None] + noise + 0.5, 0, 255).astype(np.uint8))


def with_hand(portrait: Portrait, picture: Array, centre_mm: tuple[float, float], angle_deg: float) -> Array:
    """Draw four fingers in the face's own skin colour, lying along `angle_deg` from the horizontal."""
    cheeks = np.linalg.norm(np.abs(portrait.place_mm) - (38, 35), axis=2) < 8
    skin = np.median(portrait.picture[cheeks & (portrait.place_mm[..., 1] < 0)], axis=0)
    cos, sin = math.cos(math.radians(angle_deg)), math.sin(math.radians(angle_deg))
    along, across = np.moveaxis((portrait.place_mm - centre_mm) @ np.array([[cos, -sin], [sin, cos]]), -1, 0)
    finger = np.clip(np.floor(across / FINGER_MM), -2, 1) + 0.5
    off_axis = np.hypot(across - finger * FINGER_MM, np.maximum(along - 42 + 8 * finger**2, 0)) / (FINGER_MM / 2)
    hand = (0.72 + 0.33 * np.sqrt(np.clip(1 - off_axis**2, 0, 1)))[..., None] * skin
    cover = smoothstep(1.15, 1.02, off_axis)[..., None]
    return np.asarray(np.clip(cover * hand + (1 - cover) * picture, 0, 255).astype(np.uint8))
