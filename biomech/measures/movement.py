"""Measure what each side of the face has done since rest, in millimetres."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cache
from typing import Any

import numpy as np

from biomech.arrays import Array, checked
from biomech.measures import landmarks as lm
from biomech.sides import Side, Sides, each_side


class Exercise(StrEnum):
    """`Exercise` names a facial movement that is practised and measured."""

    SMILE = "smile"
    PUCKER = "pucker"
    BROW = "brow"
    EYE = "eye"
    SNARL = "snarl"


@dataclass(frozen=True)
class Covered:
    """`Covered` lists the eyes and brows that a patch, a pad or tape hides. What they do is unknown."""

    eyes: tuple[Side, ...] = ()
    brows: tuple[Side, ...] = ()

    def sides(self, exercise: Exercise) -> tuple[Side, ...]:
        """Return the sides on which the exercise cannot be measured."""
        return {Exercise.EYE: self.eyes, Exercise.BROW: self.brows}.get(exercise, ())

    def __or__(self, other: "Covered") -> "Covered":
        """Return what is covered in either of the two."""
        return Covered(
            tuple(side for side in Side if side in self.eyes + other.eyes),
            tuple(side for side in Side if side in self.brows + other.brows),
        )

    @classmethod
    def mostly(cls, frames: Sequence["Covered"]) -> "Covered":
        """Return what is covered in at least half of the frames."""

        def sides(exercise: Exercise) -> tuple[Side, ...]:
            return tuple(
                side
                for side in Side
                if 2 * sum(side in frame.sides(exercise) for frame in frames) >= max(len(frames), 1)
            )

        return cls(sides(Exercise.EYE), sides(Exercise.BROW))


@dataclass(frozen=True)
class Movement:
    """`Movement` holds how far each part of the face has moved since rest. The defaults are a face at rest."""

    outward_mm: Sides[float] = Sides(0.0, 0.0)  # of the mouth corner, away from the head's midline
    upward_mm: Sides[float] = Sides(0.0, 0.0)
    brow_mm: Sides[float] = Sides(0.0, 0.0)
    closure_mm: Sides[float] = Sides(0.0, 0.0)  # how much narrower the eye is than at rest
    rest_eye_mm: Sides[float] = Sides(9.0, 9.0)
    lips_mm: float = 0.0  # how much further apart the lips are
    chin_mm: float = 0.0  # how far the chin has dropped
    snarl_mm: Sides[float] = Sides(0.0, 0.0)  # the rise of the upper lip beside the nose
    covered: Covered = Covered()  # covered parts read as at rest, so that a head can be drawn; never report them
    parting_mm: Sides[float] = Sides(0.0, 0.0)  # how much further apart the lips are, half way to the corner

    @property
    def smile_mm(self) -> Sides[float]:
        """Return each corner's travel outward and up, less its travel inward and down."""

        def travel(out: float, up: float) -> float:
            return math.hypot(max(out, 0), max(up, 0)) - math.hypot(min(out, 0), min(up, 0))

        return each_side(lambda side: travel(self.outward_mm[side], self.upward_mm[side]))

    @property
    def pucker_mm(self) -> Sides[float]:
        """Return how far each corner has moved in toward the midline."""
        return each_side(lambda side: -self.outward_mm[side])

    @property
    def eye_mm(self) -> Sides[float]:
        """Return the gap between the lids of each eye."""
        return each_side(lambda side: max(self.rest_eye_mm[side] - self.closure_mm[side], 0.0))

    @property
    def jaw_mm(self) -> float:
        """Return how far the jaw has opened: the lesser of the lips' parting and the chin's drop.

        A toothy smile parts the lips alone and a pout moves the chin alone. An open jaw does both.
        """
        return min(self.lips_mm, self.chin_mm)

    def scaled(self, share: float) -> "Movement":
        """Return the movement that goes this share of the way from rest."""
        moves = {name: value for name, value in vars(self).items() if name not in ("rest_eye_mm", "covered")}
        parts: dict[str, Any] = {
            name: Sides(share * value.left, share * value.right) if isinstance(value, Sides) else share * value
            for name, value in moves.items()
        }
        return Movement(rest_eye_mm=self.rest_eye_mm, covered=self.covered, **parts)

    def mirrored(self, side: Side) -> "Movement":
        """Return a copy in which both sides move as this side does."""
        both = {name: Sides(value[side], value[side]) for name, value in vars(self).items() if isinstance(value, Sides)}
        return Movement(**{**vars(self), **both})

    def excursion_mm(self, exercise: Exercise) -> Sides[float]:
        """Return how far each side has done the exercise: 0 at rest, and more with effort."""
        match exercise:
            case Exercise.SMILE:
                return self.smile_mm
            case Exercise.PUCKER:
                return self.pucker_mm
            case Exercise.BROW:
                return self.brow_mm
            case Exercise.EYE:
                return self.closure_mm
            case Exercise.SNARL:
                return self.snarl_mm


def movement_between(rest_mm: Array, points_mm: Array) -> Movement:
    """Measure the movement from a resting shape to another shape. Both are (478, 3) in the head frame."""
    moved = checked("points_mm", points_mm, lm.COUNT, 3) - checked("rest_mm", rest_mm, lm.COUNT, 3)
    *sided, (lips, chin) = (_heights() @ moved[:, 1]).reshape(-1, 2).tolist()
    upward, brow, closure, snarl, parting = (Sides(*pair) for pair in sided)
    return Movement(
        outward_mm=each_side(lambda side: side.sign * float(moved[lm.MOUTH_CORNER[side], 0])),
        upward_mm=upward,
        brow_mm=brow,
        closure_mm=closure,
        rest_eye_mm=each_side(lambda side: float(rest_mm[lm.UPPER_LID[side], 1] - rest_mm[lm.LOWER_LID[side], 1])),
        lips_mm=lips,
        chin_mm=chin,
        snarl_mm=snarl,
        parting_mm=parting,
    )


@cache
def _heights() -> Array:
    """Return the landmarks' weights (12, 478) in each vertical measure. One product is quicker than 12 means."""

    def mean(landmarks: int | list[int]) -> Array:
        return np.bincount(np.atleast_1d(landmarks), minlength=lm.COUNT) / np.size(landmarks)

    return np.array(
        [
            *(mean(lm.MOUTH_CORNER[side]) for side in Side),
            *(mean(lm.MID_BROW[side]) for side in Side),
            *(mean(lm.LOWER_LID[side]) - mean(lm.UPPER_LID[side]) for side in Side),
            *(mean(lm.BESIDE_NOSE[side]) for side in Side),
            *(mean(upper) - mean(lower) for upper, lower in lm._PARTING.both),
            mean(lm.UPPER_LIP_INNER) - mean(lm.LOWER_LIP_INNER),
            -mean(lm.CHIN),
        ]
    )
