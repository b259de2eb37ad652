"""Choose the pictures that a head is built from."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from biomech.arrays import Array
from biomech.geometry.rigid import Pose
from biomech.measures import landmarks as lm
from biomech.measures.head_frame import locate_head, to_head_frame
from engine.tracking.per_side.anchor import Sighting

TURNS = ((20.0, 0.0), (-20.0, 0.0), (0.0, 14.0))  # yaw and pitch from the front: left, right and up
MOUTH = lm.UPPER_LIP + lm.LOWER_LIP
SAME_EXPRESSION_MM = 2.2


@dataclass(frozen=True)
class Views:
    """Holds a front view of a face, and any views in which it is turned."""

    front: Sighting
    others: Sequence[Sighting] = ()  # in the order of TURNS, as far as there are any


def views_among(sightings: Sequence[Sighting], resting: Sequence[int] = ()) -> Views:
    """Choose the best front, left, right and upward views of a face at rest, among the frames of a video.

    `resting` lists the indices of any frames that are known to show rest. The front view is then one of them.
    """
    heads = [locate_head(sighting.landmarks) for sighting in sightings]
    shapes = np.array(
        [to_head_frame(sighting.landmarks, head) for sighting, head in zip(sightings, heads, strict=True)]
    )
    poses = [Pose.of(head.rotation) for head in heads]
    yaws, pitches = np.array([(pose.yaw_deg, pose.pitch_deg) for pose in poses]).T
    costs = _unrest_mm(shapes) + 0.25 * np.abs(yaws) + 0.1 * np.abs(pitches)
    front = min(resting or range(len(sightings)), key=lambda index: costs[index])
    changes = (shapes - shapes[front])[:, MOUTH, :2]
    # The mouth's mean shift is taken out: a turn seems to shift all of it, whereas an expression changes its shape.
    unlike_mm = np.linalg.norm(changes - changes.mean(axis=1, keepdims=True), axis=2).mean(axis=1)
    others = []
    for yaw, pitch in TURNS:
        misses = np.hypot(yaws - yaws[front] - yaw, pitches - pitches[front] - pitch)
        best = int(np.argmin(np.where(unlike_mm < SAME_EXPRESSION_MM, misses, np.inf)))
        if misses[best] < np.hypot(yaw, pitch) / 2:
            others.append(sightings[best])
    return Views(sightings[front], others)


def _unrest_mm(shapes: Array) -> Array:
    """Rate how far each face (k, 478, 3) is from open eyes, closed lips and the video's opening expression."""
    lids = (shapes[:, list(lm.UPPER_LID.both), 1] - shapes[:, list(lm.LOWER_LID.both), 1]).mean(axis=1)
    lips = shapes[:, lm.UPPER_LIP_INNER, 1] - shapes[:, lm.LOWER_LIP_INNER, 1]
    features = [*lm.MOUTH_CORNER.both, *lm.MID_BROW.left, *lm.MID_BROW.right]
    changed = np.linalg.norm((shapes - np.median(shapes[:3], axis=0))[:, features, :2], axis=2).max(axis=1)
    return np.asarray(np.maximum(np.percentile(lids, 75) - lids, 0) + np.abs(lips) + 0.5 * changed)
