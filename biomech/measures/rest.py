"""Capture the resting face that every movement is measured from, and the noise in measuring it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from biomech.arrays import Array
from biomech.geometry.rigid import Pose
from biomech.measures.canonical_face import IRIS_MM
from biomech.measures.head_frame import _pupil_distance, face_shape, locate_head, to_head_frame
from biomech.measures.movement import Covered, Exercise, movement_between
from biomech.sides import Sides

MAD_TO_SD = 1.4826  # the median absolute deviation ignores a blink, where the standard deviation would not


@dataclass(frozen=True)
class Rest:
    """`Rest` holds a relaxed face: its shape, its pose, the noise of each exercise's measure, and what is covered."""

    shape_mm: Array  # (478, 3), head frame
    pose: Pose
    noise_mm: Mapping[Exercise, Sides[float]]  # standard deviation, before filtering
    covered: Covered = Covered()

    @property
    def pupil_distance_mm(self) -> float:
        return _pupil_distance(self.shape_mm)

    def scaled_to(self, pupil_distance_mm: float | None) -> "Rest":
        """Rescale the face, and so every movement measured from it, to a known pupil distance. None changes nothing."""
        if pupil_distance_mm is None:
            return self
        factor = pupil_distance_mm / self.pupil_distance_mm
        noise_mm = {exercise: Sides(factor * mm.left, factor * mm.right) for exercise, mm in self.noise_mm.items()}
        return replace(self, shape_mm=factor * self.shape_mm, noise_mm=noise_mm)

    @classmethod
    def of(cls, frames: Sequence[Array], iris_mm: float = IRIS_MM, covered: Covered = Covered()) -> "Rest":
        """Build the rest from the landmarks (478, 3) of one or more frames of a relaxed face."""
        if not frames:
            raise ValueError("frames must hold at least one face, got none")
        shape = face_shape(frames, iris_mm)
        heads = [locate_head(frame, shape) for frame in frames]
        movements = [
            movement_between(shape, to_head_frame(frame, head)) for frame, head in zip(frames, heads, strict=True)
        ]

        def noise(exercise: Exercise) -> Sides[float]:
            readings = [movement.excursion_mm(exercise).both for movement in movements]
            return Sides(*(MAD_TO_SD * np.median(np.abs(readings), axis=0)).tolist())

        middle_pose = Pose.of(heads[len(heads) // 2].rotation)
        return cls(shape, middle_pose, {exercise: noise(exercise) for exercise in Exercise}, covered)
