"""An exercise for a coach to show: the moves of the driving points over time, with nothing of whose face made them."""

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
from biomech.formats.versioned_npz import packed, unpacked
from biomech.head.simulation import simulated_shape
from biomech.measures import landmarks as lm
from biomech.measures.canonical_face import canonical_face
from biomech.measures.movement import Exercise, Movement, movement_between
from biomech.sides import Side, Sides, each_side

FORMAT_VERSION = 1
RATE_HZ, LONGEST_S, LEAST_MM = 15, 20.0, 1.5
RISE_S = 1.5  # of a pose; retraining is slow
LABELS = 10
REGIONS = ((Exercise.SMILE, Exercise.PUCKER, Exercise.SNARL), (Exercise.BROW,), (Exercise.EYE,))
_MEASURED = (*lm.MID_BROW.left, *lm.MID_BROW.right, *lm.BESIDE_NOSE.left, *lm.BESIDE_NOSE.right, *lm.CHIN)


@cache
def routine_landmarks() -> Array:
    """The driving points, and those that a movement is measured at."""
    return np.union1d(driving_landmarks(), _MEASURED)


@dataclass(frozen=True, eq=False)
class Routine:
    moves_mm: Array  # (t, points, 3) at RATE_HZ, from rest to rest

    @classmethod
    def recorded(cls, times_s: Array, moves_mm: Array) -> Self:
        """From the moves (t, 468, 3) of a face, without the stillness before and after. Raises InputError."""
        even = np.arange(times_s[0], times_s[-1], 1 / RATE_HZ) if len(times_s) > 1 else times_s
        if len(even) < RATE_HZ:
            raise InputError(_("It is too short. Record the whole movement, from rest to rest."))
        moves = gaussian_filter1d(interp1d(times_s, moves_mm[:, routine_landmarks()], axis=0)(even), 1.5, axis=0)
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
        """From rest through each pose (468, 3), with a moment in it, and back."""
        keys = np.array([0 * poses_mm[0], *poses_mm, 0 * poses_mm[0]])[:, routine_landmarks()]
        shares = smoothstep(0, RISE_S, np.arange(0, RISE_S + 0.4, 1 / RATE_HZ))[:, None, None]
        return cls(np.concatenate([start + shares * (end - start) for start, end in pairwise(keys)]))

    @cached_property
    def movements(self) -> list[Movement]:
        rest = simulated_shape(Movement())
        return [movement_between(rest, rest + self.landmark_moves(index)) for index in range(len(self.moves_mm))]

    def landmark_moves(self, index: float) -> Array:
        """(478, 3) at a frame, or between two."""
        first = min(int(index), len(self.moves_mm) - 2)
        moves, share = np.zeros((lm.COUNT, 3)), min(index - first, 1)
        moves[routine_landmarks()] = (1 - share) * self.moves_mm[first] + share * self.moves_mm[first + 1]
        return moves

    def excursions_mm(self, exercise: Exercise) -> Array:
        """(t, 2)"""
        return np.array([movement.excursion_mm(exercise).both for movement in self.movements])

    @cached_property
    def exercises(self) -> tuple[Exercise, ...]:
        """What it mainly is, and then what it also does in other regions of the face. Raises InputError."""
        usual = USUAL_MM | {Exercise.EYE: 9.0, Exercise.SNARL: 7.0}  # a smile narrows the eyes and lifts the lip too
        peaks = {each: self.excursions_mm(each).max() for each in Exercise}
        found = [max(region, key=lambda each: peaks[each] / usual[each]) for region in REGIONS]
        found = sorted((each for each in found if peaks[each] >= LEAST_MM), key=lambda each: -peaks[each] / usual[each])
        if not found:
            raise InputError(
                _("Nothing moves far enough to be followed. Make a larger movement of the mouth, brows or eyes.")
            )
        return tuple(each for each in found if peaks[each] / usual[each] > 0.6 * peaks[found[0]] / usual[found[0]])

    @property
    def exercise(self) -> Exercise:
        return self.exercises[0]

    def held(self, seconds: float) -> Self:
        """With a pause at its height."""
        counts = np.ones(len(self.moves_mm), int)
        counts[np.sum(self.moves_mm**2, axis=(1, 2)).argmax()] += round(seconds * RATE_HZ)
        return replace(self, moves_mm=np.repeat(self.moves_mm, counts, axis=0))

    def retargeted(self, peak_mm: Sides[float]) -> Self:
        """For a face whose sides should go that far. A side that the routine leaves at rest stays so."""
        own = self.excursions_mm(self.exercise)
        leftward = smoothstep(-10, 10, canonical_face().points_mm[routine_landmarks(), :1])
        gains = each_side(
            lambda side: peak_mm[side] / (own[:, list(Side).index(side)].max() if side in self.sides else own.max())
        )
        frames = np.union1d(evenly_spread(len(own), LABELS), own.argmax(axis=0))
        labels = self.moves_mm[frames] * (leftward * gains.left + (1 - leftward) * gains.right)
        return replace(self, moves_mm=retarget(self.moves_mm, frames, labels))

    @cached_property
    def sides(self) -> tuple[Side, ...]:
        peaks = self.excursions_mm(self.exercise).max(axis=0)
        return tuple(side for side, peak in zip(Side, peaks, strict=True) if peak > 0.4 * peaks.max())

    def encoded(self) -> bytes:
        return packed(FORMAT_VERSION, landmarks=routine_landmarks(), moves_mm=self.moves_mm.astype(np.float32))

    @classmethod
    def decoded(cls, content: bytes) -> Self:
        damaged = _("The stored exercise is damaged. Record it again.")
        with unpacked(content, FORMAT_VERSION, _("This exercise"), damaged) as file:
            moves = np.zeros((len(file["moves_mm"]), lm.COUNT, 3))
            moves[:, file["landmarks"]] = file["moves_mm"]
        return cls(moves[:, routine_landmarks()])
