"""Turn a stream of landmarks into a stream of measured movements."""

from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import TYPE_CHECKING

import numpy as np

from biomech.arrays import Array, smoothstep
from biomech.geometry.rigid import Pose
from biomech.measures.canonical_face import canonical_face
from biomech.measures.filtering import DEFAULT_CUTOFF_HZ, OneEuroFilter
from biomech.measures.head_frame import locate_head, to_head_frame
from biomech.measures.movement import Covered, Movement, movement_between
from biomech.measures.rest import Rest
from biomech.measures.synkinesis import Synkinesis, SynkinesisMeter
from biomech.sides import Side

if TYPE_CHECKING:
    from biomech.muscles.network import MuscleState

MAX_TURN_DEG = 20.0  # from the resting pose; further on, the far mouth corner slips behind the lips


class Trouble(Enum):
    """`Trouble` names the reason why a frame could not be measured."""

    NO_PICTURE = auto()
    NO_FACE = auto()
    TURNED = auto()
    COVERED = auto()
    FROZEN = auto()
    DARK = auto()
    OTHER_FACE = auto()
    OUT_OF_PICTURE = auto()
    EYE_COVERED = auto()  # only that eye, and the brow if it is under the same cover, cannot be measured


@dataclass(frozen=True)
class Reading:
    """`Reading` holds what was measured in one frame. It has either a movement or a trouble."""

    time_s: float
    movement: Movement | None = None
    trouble: Trouble | None = None
    pose: Pose | None = None
    points_mm: Array | None = None  # (478, 3), head frame, filtered
    raw: Movement | None = None  # before the filter
    synkinesis: Synkinesis | None = None
    jaw_deg: float = 0.0
    muscles: "MuscleState | None" = None  # this and jaw_deg are added later, where the player's head is known

    def moves_mm(self, mirror: Side | None = None) -> Array | None:
        """Return the landmarks' moves (468, 3) on the player's head, or None if the reading has no muscles.

        If `mirror` names a side, that side's moves are shown on both sides.
        """
        if self.muscles is None or mirror is None:
            return self.muscles.moves_mm if self.muscles else None
        moves = self.muscles.moves_mm
        face = canonical_face()
        own = smoothstep(-6, 6, mirror.sign * face.points_mm[: len(moves), :1])
        return np.asarray(own * moves + (1 - own) * moves[face.twins[: len(moves)]] * (-1, 1, 1))


class FaceMeter:
    """`FaceMeter` measures each frame's landmarks against a resting face, and smooths the result over time."""

    def __init__(self, rest: Rest, cutoff_hz: float = DEFAULT_CUTOFF_HZ) -> None:
        self.rest = rest
        self._filter = OneEuroFilter(cutoff_hz)
        self._synkinesis = SynkinesisMeter()

    def read(
        self, time_s: float, landmarks: Array | None, trouble: Trouble | None = None, covered: Covered = Covered()
    ) -> Reading:
        """Measure one frame. `trouble` and `covered` are what the source already knows about it."""
        if landmarks is None:
            return self._missing(time_s, trouble or Trouble.NO_FACE)
        head = locate_head(landmarks, self.rest.shape_mm)
        pose = Pose.of(head.rotation)
        rest_pose = self.rest.pose
        if max(abs(pose.yaw_deg - rest_pose.yaw_deg), abs(pose.pitch_deg - rest_pose.pitch_deg)) > MAX_TURN_DEG:
            trouble = Trouble.TURNED
        if trouble:
            return self._missing(time_s, trouble, pose)
        seen = to_head_frame(landmarks, head)
        points = self._filter(time_s, seen)
        movement = replace(movement_between(self.rest.shape_mm, points), covered=covered)
        raw = replace(movement_between(self.rest.shape_mm, seen), covered=covered)
        return Reading(time_s, movement, None, pose, points, raw, self._synkinesis.read(time_s, raw))

    def _missing(self, time_s: float, trouble: Trouble, pose: Pose | None = None) -> Reading:
        """Forget the earlier frames, and return a reading that has no movement."""
        self._filter.reset()
        self._synkinesis.reset()
        return Reading(time_s, trouble=trouble, pose=pose)
