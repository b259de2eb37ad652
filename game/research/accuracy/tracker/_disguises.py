"""Draw on a picture of a face what makes it hard to measure: a turn of the head, a beard, or a cover on an eye."""

import math

import cv2
import numpy as np
from scipy.interpolate import griddata

from biomech.arrays import Array, smoothstep
from biomech.measures import landmarks as lm
from biomech.measures.canonical_face import canonical_face
from biomech.measures.head_frame import face_shape, locate_head
from biomech.sides import Side
from engine.tracking.networks import DRAWN_IRIS_MM
from game.research.accuracy.tracker.retouching import Portrait

# These are a black patch, a blue one with dots, a gauze pad that also hides the brow, skin-coloured tape, and crossed
# white tape.
EYE_COVERS = ("patch", "dotted", "pad", "tape", "cross")


def shown_turned(picture: Array, landmarks: Array, yaw_deg: float, lips_forward_mm: float = 0.0) -> Array:
    """Redraw a face as turned to its left by `yaw_deg`, using the depths that the network gives its landmarks.

    Those depths miss that the lips come forward in a pucker, so `lips_forward_mm` adds that.
    """
    height, width = picture.shape[:2]
    px_per_mm = locate_head(landmarks, face_shape([landmarks], DRAWN_IRIS_MM)).scale
    skin = landmarks[: lm.SKIN_COUNT]
    pixels = np.dstack(np.meshgrid(np.arange(width), np.arange(height)))
    eyes = landmarks[list(lm.OUTER_CANTHUS.both)].mean(axis=0)
    forward_px = griddata(skin[:, :2], eyes[2] - skin[:, 2], pixels, fill_value=eyes[2] - skin[:, 2].max())
    from_lips_mm = np.linalg.norm((pixels - landmarks[lm.UPPER_LIP_INNER, :2]) * (1, 1.6), axis=2) / px_per_mm
    forward_px = cv2.GaussianBlur(forward_px, (0, 0), 1.5 * px_per_mm)
    forward_px += px_per_mm * lips_forward_mm * smoothstep(50, 20, from_lips_mm)
    columns = np.arange(width)
    turn = math.radians(yaw_deg)
    shown = eyes[0] + (columns - eyes[0]) * math.cos(turn) + forward_px * math.sin(turn)
    source = np.array([np.interp(columns, np.maximum.accumulate(row), columns) for row in shown], np.float32)
    return cv2.remap(picture, source, pixels[..., 1].astype(np.float32), cv2.INTER_CUBIC)


def with_beard(picture: Array, landmarks: Array) -> Array:
    """Draw a dark, full beard that moves with the skin, and reaches the edge of the lips and their corners."""
    pixels = np.dstack(np.meshgrid(*(np.arange(length) for length in picture.shape[1::-1])))
    face_mm = canonical_face().points_mm
    places = griddata(landmarks[: lm.SKIN_COUNT, :2], face_mm[: lm.SKIN_COUNT, :2], pixels, fill_value=0)
    places = places.astype(np.float32)
    noise = np.random.default_rng(0).standard_normal((400, 400), np.float32)
    hairs = cv2.GaussianBlur(noise, (0, 0), 0.8, sigmaY=2.5)
    shade = 1 + 1.6 * cv2.remap(hairs, 2 * places + 200, None, cv2.INTER_LINEAR)  # type: ignore[call-overload]
    below_nose_mm = face_mm[lm.SUBNASALE, 1] - places[..., 1]
    up_the_cheeks_mm = 0.2 * np.maximum(np.abs(places[..., 0]) - 25, 0)
    cover = 0.85 * smoothstep(0, 6, below_nose_mm + up_the_cheeks_mm)
    lips = landmarks[lm.UPPER_LIP + lm.LOWER_LIP[::-1], :2].round().astype(np.int32)
    beard = cv2.GaussianBlur(cv2.fillPoly(cover, [lips], (0,)), (0, 0), 1.2)[..., None]
    return np.asarray(np.clip(beard * shade[..., None] * (55, 42, 34) + (1 - beard) * picture, 0, 255).astype(np.uint8))


def with_eye_cover(portrait: Portrait, picture: Array, side: Side, kind: str) -> Array:
    """Draw one of the EYE_COVERS over an eye."""
    centre_mm = portrait.shape_mm[lm.EYE_OUTLINE[side], :2].mean(axis=0) + portrait._eye_offset_mm(side)
    x, y = np.moveaxis(portrait.place_mm - centre_mm, -1, 0)
    skin = np.median(portrait.picture[np.hypot(x, y + 25) < 6], axis=0)
    white = np.full(3, min(1.5 * skin.max() + 30, 240))
    if kind == "patch":
        reach = np.hypot(x / 21, y / 13)
        colour = (18 + 30 * np.exp(-((x + 5) ** 2 + (y - 4) ** 2) / 90))[..., None] * np.ones(3)
    elif kind == "dotted":
        reach = np.hypot(x / 23, y / 16)
        colour = np.where((np.sin(1.3 * x) * np.sin(1.3 * y) > 0.45)[..., None], (230, 230, 230), (40, 70, 160))
    elif kind == "cross":
        reach = np.maximum(np.abs(x) / 22, np.minimum(np.abs(y + 0.45 * x), np.abs(y - 0.45 * x)) / 6.5)
        colour = (1 - 0.06 * reach**2)[..., None] * white
    elif kind == "pad":
        reach = np.hypot(x / 25, (y - 5) / 28)
        weave = 0.04 * np.sin(3 * x) * np.sin(3 * y) + 0.02 * np.sin(0.9 * y + 0.3 * x)
        colour = (1 - 0.2 * reach**2 + weave)[..., None] * white
    else:
        reach = np.maximum(np.abs(x) / 22, np.abs(y + 0.1 * x) / 9)
        colour = (1.08 - 0.1 * reach**2)[..., None] * skin
    cover = smoothstep(1.03, 0.97, reach)[..., None]
    return np.asarray(np.clip(cover * colour + (1 - cover) * picture, 0, 255).astype(np.uint8))
