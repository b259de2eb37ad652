"""Paint the healthy half of a face over the affected half, with no seam.

The face's own skin and its twin's are both warped to the shape that the mirror shows, so their features coincide. The
twin's is then given the light of the place where it lands, and laid over the other wherever it can be trusted.
"""

import cv2
import numpy as np

from biomech.arrays import Array, smoothstep
from biomech.geometry.rigid import Pose
from biomech.measures import landmarks as lm
from biomech.measures.canonical_face import canonical_face
from biomech.measures.head_frame import locate_head, to_head_frame
from biomech.measures.movement import Covered
from biomech.sides import Side
from engine._mirror import regions
from engine._mirror.knots import Knots
from engine._mirror.morph import Morph, outline
from engine.tracking.face_frame import FaceFrame

# Glasses and lashes follow no landmark, and would show double if two skins were mixed. So above the cheeks one skin is
# shown: the face's own up to this blend, and beyond it the twin's, since an open eye cannot be warped shut.
WHOLE_EYE_BLEND = 0.65
_MARGIN_MM = 12.0
_FEATHER_MM = 5.0  # the blur of the face's outline
_WARPED, _REPLACED = (0.1, 0.5), (0.55, 0.98)  # how deep into that blur the warp sets in, and then the twin's skin
_LIGHT_MM = (14.0, 9.0)  # the blurs that tell light from detail: at first, and once hair and shadows are set aside
_BLACK_LEVEL = 8.0  # keeps noise in the dark from counting as light
_UNLIKE = (0.1, 0.25)  # differences of log brightness: what two patches of skin may have, and what they do not
_STRAND_MM = 4.0  # the blur that widens a lock of hair, so that its edge is left out with it
_MOST_GAZE_MM = 3.0  # a larger shift would fold the corner of the eye


def reflected(picture: Array, placing: Array, frame: FaceFrame, healthy: Side, blend: float) -> Array:
    """Return a copy of a picture in which the face has gone the share `blend` of the way to its healthy half.

    The picture is the frame's own, moved by `placing` (2, 3), which scales it and flips it as a mirror does.
    """
    assert frame.landmarks is not None
    # The tracker reads each half beside its own mirror image. Only the whole face tells depth, outline and gaze.
    whole = frame.sighting.landmarks if frame.sighting else frame.landmarks
    head = locate_head(frame.landmarks)
    whole_px = _placed(whole, placing)
    landmarks_px = np.column_stack([_placed(frame.landmarks, placing)[:, :2], whole_px[:, 2]])
    whole_eye = blend > WHOLE_EYE_BLEND and healthy not in frame.covered.eyes
    morph = Morph.of(landmarks_px, head.scale * placing[1, 1], healthy, _blends(blend, whole_eye, frame.covered))

    knots = Knots(picture, morph.shown_px, _MARGIN_MM, morph.px_per_mm)
    own_px, twin_px, face_mm = morph.origins(knots.places_px)
    inside = knots.blurred(knots.within(whole_px[outline(), :2]), _FEATHER_MM)
    irises = regions.irises(face_mm)
    own = knots.sampled(picture, knots.places_px + smoothstep(*_WARPED, inside)[..., None] * (own_px - knots.places_px))
    twin = knots.sampled(picture, twin_px + irises[..., None] * _gaze_px(whole, frame.covered, morph))

    skin = smoothstep(*_REPLACED, np.minimum(inside, knots.looked_up(inside, twin_px)))
    skin *= regions.in_sight(face_mm, healthy.sign * Pose.of(head.rotation).yaw_deg)
    eyes = regions.eye_patches(face_mm) if frame.covered.eyes else irises
    light, unlikeness = _light(knots, own, twin, skin * (1 - eyes))
    hair = regions.featureless(face_mm) * smoothstep(*_UNLIKE, knots.blurred(unlikeness, _STRAND_MM))
    lower = regions.lower_face(face_mm)
    mix = lower * blend + (1 - lower) * whole_eye
    share = knots.spread(regions.half(face_mm, healthy.other) * skin * (1 - hair) * mix)
    relit = cv2.multiply(twin, knots.spread(light), dtype=cv2.CV_8U)
    return knots.pasted(picture, cv2.blendLinear(relit, own, share, 1 - share))


def _placed(landmarks: Array, placing: Array) -> Array:
    """Move landmarks (478, 3) from the camera's picture to the mirror's."""
    return np.column_stack([landmarks[:, :2] @ placing[:, :2].T + placing[:, 2], placing[1, 1] * landmarks[:, 2]])


def _blends(blend: float, whole_eye: bool, covered: Covered) -> Array:
    """Return the share of the way that each landmark (478,) goes."""
    blends = np.full(lm.COUNT, blend, float)
    if whole_eye:  # the twin's closed lashes would smear if they were drawn apart
        blends[[*lm.EYE_OUTLINE.left, *lm.EYE_OUTLINE.right]] = 1
    elif covered.eyes:  # a patch must not blink, and a bare eye has nothing to learn from one
        blends *= 1 - regions.eye_patches(canonical_face().points_mm[:, :2])
    return blends


def _light(knots: Knots, own: Array, twin: Array, skin: Array) -> tuple[Array, Array]:
    """Return at each knot the factors (3,) that give the twin's skin the light there, and how unlike the two remain."""
    ratio = np.log((knots.gathered(own) + _BLACK_LEVEL) / (knots.gathered(twin) + _BLACK_LEVEL))
    unlikeness = np.zeros_like(skin)
    for sigma_mm in _LIGHT_MM:
        weight = skin / (1 + (unlikeness / _UNLIKE[0]) ** 2) ** 2
        light = knots.blurred(ratio * weight[..., None], sigma_mm) / (knots.blurred(weight, sigma_mm)[..., None] + 1e-4)
        unlikeness = np.abs(ratio - light) @ np.full(3, 1 / 3, np.float32)
    return np.exp(light), unlikeness


def _gaze_px(landmarks: Array, covered: Covered, morph: Morph) -> Array:
    """Return the shift (2,) that makes a reflected eye look the same way as its twin. Without it, the face squints."""
    leftward_mm = to_head_frame(landmarks, locate_head(landmarks))[:, 0]
    offsets_mm = [
        leftward_mm[lm.IRIS_CENTRE[side]] - leftward_mm[[lm.INNER_CANTHUS[side], lm.OUTER_CANTHUS[side]]].mean()
        for side in Side
        if side not in covered.eyes
    ]
    gaze_mm = np.clip(np.mean(offsets_mm or [0.0]), -_MOST_GAZE_MM, _MOST_GAZE_MM)
    leftward_px = morph.seen_px[lm.OUTER_CANTHUS.left] - morph.seen_px[lm.OUTER_CANTHUS.right]
    return np.asarray(2 * gaze_mm * morph.px_per_mm * leftward_px / np.linalg.norm(leftward_px), np.float32)
