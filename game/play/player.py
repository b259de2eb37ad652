"""Whoever is in front of the source: their rest, their ranges and their latest reading."""

from collections.abc import Iterator
from dataclasses import replace

from biomech.face_meter import FaceMeter, Reading, Trouble
from biomech.geometry.rigid import Pose
from biomech.measures.filtering import DEFAULT_CUTOFF_HZ
from biomech.measures.head_frame import locate_head
from biomech.measures.movement import Exercise
from biomech.measures.rest import Rest
from biomech.sides import Sides
from engine.sources.source import Source
from engine.tracking.face_frame import FaceFrame
from game.levels.rules.reach import Reach
from game.play.likeness import NEUTRAL, Likeness


class Player:
    def __init__(self, source: Source, cutoff_hz: float = DEFAULT_CUTOFF_HZ) -> None:
        self.source = source
        self.meter: FaceMeter | None = None
        self.ranges_mm: dict[Exercise, Sides[float]] = {}
        self.frame: FaceFrame | None = None
        self.reading = Reading(0.0, trouble=Trouble.NO_FACE)
        self.cutoff_hz = cutoff_hz
        self.likeness, self.muscles = NEUTRAL, NEUTRAL.muscles
        self.pupil_distance_mm: float | None = None  # if it is known, it sets the scale of each rest

    def rest_at(self, rest: Rest) -> None:
        self.meter = FaceMeter(rest.scaled_to(self.pupil_distance_mm), self.cutoff_hz)
        self.wear(self.likeness)

    def wear(self, likeness: Likeness) -> None:
        """Take a head, and align it with today's resting face."""
        self.likeness = likeness
        self.muscles = likeness.muscles.aligned_to(self.rest.shape_mm) if self.meter else likeness.muscles

    def smooth(self, cutoff_hz: float) -> None:
        self.cutoff_hz = cutoff_hz
        if self.meter:
            self.rest_at(self.rest)

    @property
    def rest(self) -> Rest:
        if self.meter is None:
            raise RuntimeError("the rest is unknown until the player has rested")
        return self.meter.rest

    def noise_mm(self, exercise: Exercise) -> Sides[float]:
        return self.rest.noise_mm[exercise]

    def reach(self, exercise: Exercise) -> Reach:
        return Reach(self.ranges_mm[exercise], self.noise_mm(exercise))

    def can_play(self, exercise: Exercise) -> bool:
        measurable = self.meter is not None and not self._covers(exercise)
        return measurable and exercise in self.ranges_mm and bool(self.reach(exercise).moving)

    def _covers(self, exercise: Exercise) -> bool:
        """Whether something has hidden a side of the exercise since the player rested."""
        return bool(self.meter and self.rest.covered.sides(exercise))

    def poll(self, dt: float) -> list[tuple[FaceFrame, Reading]]:
        """The frames that fall due in the next `dt` seconds, measured. Never blocks."""
        return [self.take(frame) for frame in self.source.poll(dt)]

    def __iter__(self) -> Iterator[tuple[FaceFrame, Reading]]:
        """Every frame, measured, as fast as it can be had."""
        return map(self.take, self.source)

    def take(self, frame: FaceFrame) -> tuple[FaceFrame, Reading]:
        """The three steps below, which a window runs as tasks of their own."""
        return frame, self.flex(self.open_jaw(self.measure(frame)))

    def open_jaw(self, reading: Reading) -> Reading:
        self.reading = replace(reading, jaw_deg=self.muscles.jaw_deg(reading.movement)) if reading.movement else reading
        return self.reading

    def flex(self, reading: Reading) -> Reading:
        if reading.points_mm is not None and self.meter:
            reading = replace(
                reading, muscles=self.muscles.state(reading.points_mm - self.rest.shape_mm, reading.jaw_deg)
            )
        self.reading = reading
        return reading

    def measure(self, frame: FaceFrame) -> Reading:
        if self.meter:
            reading = self.meter.read(frame.time_s, frame.landmarks, frame.trouble, frame.covered)
        elif frame.landmarks is None:
            reading = Reading(frame.time_s, trouble=frame.trouble or Trouble.NO_FACE)
        else:  # before there is a rest, only the pose is known
            reading = Reading(frame.time_s, pose=Pose.of(locate_head(frame.landmarks).rotation))
        self.frame, self.reading = frame, reading
        return reading
