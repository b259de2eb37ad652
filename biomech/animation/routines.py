"""Record, retarget and store the exercises that a coach shows.

A routine holds only the moves of the driving points over time, and nothing of the face that made them.
"""

from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import pairwise
from typing import Self

import numpy as np
from scipy.interpolate import interp1d
from scipy.ndimage import gaussian_filter1d

from assets.text import _
from biomech.animation.head import driving_landmarks
from biomech.animation.retargeting import evenly_spread, retarget
from biomech.arrays import Array, smoothstep
from biomech.assessment.grading import USUAL_MM
from biomech.errors import InputError
from biomech.formats.versioned_npz import _numbers, packed, unpacked
from biomech.head.simulation import simulated_shape
from biomech.measures import landmarks as lm
from biomech.measures.canonical_face import canonical_face
from biomech.measures.movement import Exercise, Movement, movement_between
from biomech.sides import Side, Sides, each_side

FORMAT_VERSION = 1
RATE_HZ = 15
LONGEST_S = 20.0
LEAST_MM = 1.5
RISE_S = 1.5  # the time taken to reach a pose; retraining is slow
LABELS = 10
_MOST_FRAMES = 2000  # the longest routine has fewer, even with the longest hold
_MOST_BYTES = 10e6
_LARGEST_MOVE_MM = 200
REGIONS = ((Exercise.SMILE, Exercise.PUCKER, Exercise.SNARL), (Exercise.BROW,), (Exercise.EYE,))
_MEASURED = (*lm.MID_BROW.left, *lm.MID_BROW.right, *lm.BESIDE_NOSE.left, *lm.BESIDE_NOSE.right, *lm.CHIN)


@cache
def routine_landmarks() -> Array:
    """Return the indices of the driving points, and of those that a movement is measured at."""
    return np.union1d(driving_landmarks(), _MEASURED)


@dataclass(frozen=True, eq=False)
class Routine:
    """`Routine` holds one repetition of an exercise, as the moves of `routine_landmarks` over time."""

    moves_mm: Array  # (t, points, 3) at RATE_HZ, from rest to rest

    @classmethod
    def recorded(cls, times_s: Array, moves_mm: Array) -> Self:
        """Make a routine from the moves (t, 468, 3) of a face, trimming the stillness before and after.

        Raises InputError if it is too short or too long, or nothing moves far enough.
        """
        even = np.arange(times_s[0], times_s[-1], 1 / RATE_HZ) if len(times_s) > 1 else times_s
        if len(even) < RATE_HZ:
            raise InputError(_("It is too short. Record the whole movement, from rest to rest."))
        resampled = interp1d(times_s, moves_mm[:, routine_landmarks()], axis=0)(even)
        moves = gaussian_filter1d(resampled, 1.5, axis=0)
        whole = cls(moves)
        size = np.abs(whole.excursions_mm(whole.exercise)).max(axis=1)
        moving = np.flatnonzero(size > 0.15 * size.max())
        moves = moves[max(moving[0] - RATE_HZ // 2, 0) : moving[-1] + RATE_HZ // 2]
        if len(moves) > LONGEST_S * RATE_HZ:
            raise InputError(
                _("An exercise lasts at most {seconds:g} s. Record one repetition.").format(seconds=LONGEST_S)
            )
        edge = np.minimum(np.arange(len(moves)), np.arange(len(moves))[::-1])
        return cls(moves * smoothstep(0, RATE_HZ / 2, edge)[:, None, None])

    @classmethod
    def of_poses(cls, *poses_mm: Array) -> Self:
        """Make a routine that goes from rest through each pose (468, 3), pausing in it, and back to rest."""
        keys = np.array([0 * poses_mm[0], *poses_mm, 0 * poses_mm[0]])[:, routine_landmarks()]
        shares = smoothstep(0, RISE_S, np.arange(0, RISE_S + 0.4, 1 / RATE_HZ))[:, None, None]
        return cls(np.concatenate([start + shares * (end - start) for start, end in pairwise(keys)]))

    @cached_property
    def movements(self) -> list[Movement]:
        """Return the measured movement of each frame, as the average face would make it."""
        rest = simulated_shape(Movement())
        return [movement_between(rest, rest + self.landmark_moves(index)) for index in range(len(self.moves_mm))]

    def landmark_moves(self, index: float) -> Array:
        """Return the landmarks' moves (478, 3) at a frame, or between two. Those that the routine lacks are 0."""
        first = min(int(index), len(self.moves_mm) - 2)
        moves = np.zeros((lm.COUNT, 3))
        share = min(index - first, 1)
        moves[routine_landmarks()] = (1 - share) * self.moves_mm[first] + share * self.moves_mm[first + 1]
        return moves

    def excursions_mm(self, exercise: Exercise) -> Array:
        """Return the exercise's excursion in each frame (t, 2), left and right."""
        return np.array([movement.excursion_mm(exercise).both for movement in self.movements])

    @cached_property
    def exercises(self) -> tuple[Exercise, ...]:
        """Return the routine's main exercise, and then those that it also does in other regions of the face.

        Raises InputError if nothing moves far enough.
        """
        usual = USUAL_MM | {Exercise.EYE: 9.0, Exercise.SNARL: 7.0}  # a smile narrows the eyes and lifts the lip too
        peaks = {exercise: self.excursions_mm(exercise).max() for exercise in Exercise}
        shares = {exercise: peaks[exercise] / usual[exercise] for exercise in Exercise}
        leading = [max(region, key=lambda exercise: shares[exercise]) for region in REGIONS]
        found = [exercise for exercise in leading if peaks[exercise] >= LEAST_MM]
        found.sort(key=lambda exercise: -shares[exercise])
        if not found:
            raise InputError(
                _("Nothing moves far enough to be followed. Make a larger movement of the mouth, brows or eyes.")
            )
        least_share = 0.6 * peaks[found[0]] / usual[found[0]]
        return tuple(exercise for exercise in found if shares[exercise] > least_share)

    @property
    def exercise(self) -> Exercise:
        """Return the routine's main exercise."""
        return self.exercises[0]

    def held(self, seconds: float) -> Self:
        """Return a copy that pauses this long at its peak."""
        counts = np.ones(len(self.moves_mm), int)
        counts[np.sum(self.moves_mm**2, axis=(1, 2)).argmax()] += round(seconds * RATE_HZ)
        return replace(self, moves_mm=np.repeat(self.moves_mm, counts, axis=0))

    def retargeted(self, peak_mm: Sides[float]) -> Self:
        """Return a copy in which each side peaks at `peak_mm`. A side that the routine leaves at rest stays so."""
        own = self.excursions_mm(self.exercise)
        leftward = smoothstep(-10, 10, canonical_face().points_mm[routine_landmarks(), :1])

        def gain(side: Side) -> float:
            own_peak_mm: float = own[:, list(Side).index(side)].max() if side in self.sides else own.max()
            return peak_mm[side] / own_peak_mm

        gains = each_side(gain)
        frames = np.union1d(evenly_spread(len(own), LABELS), own.argmax(axis=0))
        labels = self.moves_mm[frames] * (leftward * gains.left + (1 - leftward) * gains.right)
        return replace(self, moves_mm=retarget(self.moves_mm, frames, labels))

    @cached_property
    def sides(self) -> tuple[Side, ...]:
        """Return the sides that take part in the main exercise."""
        peaks = self.excursions_mm(self.exercise).max(axis=0)
        return tuple(side for side, peak in zip(Side, peaks, strict=True) if peak > 0.4 * peaks.max())

    def encoded(self) -> bytes:
        """Pack the routine into bytes for storage."""
        return packed(FORMAT_VERSION, landmarks=routine_landmarks(), moves_mm=self.moves_mm.astype(np.float32))

    @classmethod
    def decoded(cls, content: bytes) -> Self:
        """Unpack what `encoded` wrote. Raises InputError if it is damaged or from a newer version."""
        damaged = _("The stored exercise is damaged. Record it again.")
        with unpacked(content, FORMAT_VERSION, _("This exercise"), damaged, _MOST_BYTES) as file:
            landmarks = file["landmarks"]
            stored_mm = _numbers(file["moves_mm"], _LARGEST_MOVE_MM, None, len(landmarks), 3)
            if not 2 <= len(stored_mm) <= _MOST_FRAMES or landmarks.ndim != 1:
                raise InputError(damaged)
            moves = np.zeros((len(stored_mm), lm.COUNT, 3))
            moves[:, landmarks] = stored_mm
        return cls(moves[:, routine_landmarks()])
