"""Shape the template into an avatar's face."""

from functools import cache

import numpy as np

from biomech.arrays import Array, smoothstep, unit
from biomech.head.atlas import resting_template
from biomech.head.template import PEOPLES, SEXES, face_unit, target, template_head
from biomech.sides import Side
from game.play._avatars.look import Face

OWN_SIZE = 0.4  # the share of its difference in size that a head keeps, so that every face is about as large
# A pleasant face at rest. These are kept slight, since the avatar has to show the player's own small movements.
AT_EASE = (("mouthSmile", 0.15), ("cheekSquint", 0.12), ("browOuterUp", 0.08))
LIFT_IN_AGE = 0.7  # an old face droops, and needs this much more of them not to look glum


def shaped(face: Face) -> tuple[Array, Array]:
    """Return a face's points (n, 3) at rest and the centres (2, 3) of its eyeballs, in the head frame."""
    head = template_head()
    points = resting_template() + _change_mm(face)
    size = np.ptp(points[:, 1]) / np.ptp(resting_template()[:, 1])
    points = points / size ** (1 - OWN_SIZE)
    centres = np.array(
        [head.eyes_mm[side] + np.average(points - resting_template(), 0, near_eye(side)) for side in Side]
    )
    for side, centre in zip(Side, centres, strict=True):
        # The lids take a new outline, but stay as far from the eyeball's centre as the template's, so they fit it.
        usual_mm = np.linalg.norm(resting_template() - head.eyes_mm[side], axis=1, keepdims=True)
        points += near_eye(side)[:, None] * (centre + usual_mm * unit(points - centre) - points)
    return points + (1 + LIFT_IN_AGE * face.old) * _at_ease_mm() - centres.mean(axis=0), centres - centres.mean(axis=0)


@cache
def near_eye(side: Side) -> Array:
    """Return a weight (n,) that is 1 on the lids of one eye, and falls to 0 around them."""
    head = template_head()
    return smoothstep(26, 19, np.linalg.norm(head.points_mm - head.eyes_mm[side], axis=1))


def _change_mm(face: Face) -> Array:
    """Return how MakeHuman's targets move the template's points, which are those of the average young adult."""
    change = np.zeros_like(resting_template())
    for people, share in zip(PEOPLES, face.ancestry, strict=True):
        for sex, sex_share in zip(SEXES, (1 - face.male, face.male), strict=True):
            young, old = _target(f"{people}-{sex}-young"), _target(f"{people}-{sex}-old")
            change += share * sex_share * (young + face.old * (old - young)) - young / (len(PEOPLES) * len(SEXES))
    for name, strength in (*face.details, ("head-age-incr", 0.35 * face.old)):
        change += strength * _target(name)
        if name.startswith("l-"):
            change += strength * _target(name)[template_head().twins] * (-1, 1, 1)
    return change


@cache
def _target(name: str) -> Array:
    return target(f"{name}.target.gz", template_head().body_index)


@cache
def _at_ease_mm() -> Array:
    return np.asarray(sum(strength * face_unit(name, side) for name, strength in AT_EASE for side in Side))
