"""Measure whoever is in front of the source."""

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
    """Turns a source's frames into readings, and keeps the person's resting face, ranges and latest reading."""

    def __init__(self, source: Source, cutoff_hz: float = DEFAULT_CUTOFF_HZ) -> None:
        self.source = source
        self.meter: FaceMeter | None = None
        self.ranges_mm: dict[Exercise, Sides[float]] = {}
        self.frame: FaceFrame | None = None
        self.reading = Reading(0.0, trouble=Trouble.NO_FACE)
        self.cutoff_hz = cutoff_hz
        self.likeness = NEUTRAL
        self.muscles = NEUTRAL.muscles
        self.pupil_distance_mm: float | None = None  # if it is known, it sets the scale of each rest

    def rest_at(self, rest: Rest) -> None:
        """Measure from this resting face from now on, with a fresh filter."""
        self.meter = FaceMeter(rest.scaled_to(self.pupil_distance_mm), self.cutoff_hz)
        self.wear(self.likeness)

    def wear(self, likeness: Likeness) -> None:
        """Use this likeness, and align its muscles with today's resting face if that is known."""
        self.likeness = likeness
        self.muscles = likeness.muscles.aligned_to(self.rest.shape_mm) if self.meter else likeness.muscles

    def smooth(self, cutoff_hz: float) -> None:
        """Set the cut-off frequency of the filter, and start the filter afresh."""
        self.cutoff_hz = cutoff_hz
        if self.meter:
            self.rest_at(self.rest)

    @property
    def rest(self) -> Rest:
        """Return the resting face. It raises RuntimeError until the player has rested."""
        if self.meter is None:
            raise RuntimeError("the rest is unknown until the player has rested")
        return self.meter.rest

    def noise_mm(self, exercise: Exercise) -> Sides[float]:
        return self.rest.noise_mm[exercise]

    def reach(self, exercise: Exercise) -> Reach:
        """Return the player's calibrated range for an exercise, with today's noise."""
        return Reach(self.ranges_mm[exercise], self.noise_mm(exercise))

    def can_play(self, exercise: Exercise) -> bool:
        """Return whether the player has rested, and has an uncovered, calibrated movement that stands above noise."""
        measurable = self.meter is not None and not self._covers(exercise)
        return measurable and exercise in self.ranges_mm and bool(self.reach(exercise).moving)

    def _covers(self, exercise: Exercise) -> bool:
        """Return whether a side of the exercise was covered when the player rested."""
        return bool(self.meter and self.rest.covered.sides(exercise))

    def poll(self, dt: float) -> list[tuple[FaceFrame, Reading]]:
        """Measure and return the frames that fall due in the next `dt` seconds. It never blocks."""
        return [self.take(frame) for frame in self.source.poll(dt)]

    def __iter__(self) -> Iterator[tuple[FaceFrame, Reading]]:
        """Yield every frame with its reading, as fast as the source allows."""
        return map(self.take, self.source)

    def take(self, frame: FaceFrame) -> tuple[FaceFrame, Reading]:
        """Run `measure`, `open_jaw` and `flex` on a frame, and return it with its reading.

        A window runs these three steps as tasks of their own.
        """
        return frame, self.flex(self.open_jaw(self.measure(frame)))

    def open_jaw(self, reading: Reading) -> Reading:
        """Add the jaw's angle to a reading, and keep it as the latest."""
        self.reading = replace(reading, jaw_deg=self.muscles.jaw_deg(reading.movement)) if reading.movement else reading
        return self.reading

    def flex(self, reading: Reading) -> Reading:
        """Add the state of the muscles to a reading, and keep it as the latest."""
        if reading.points_mm is not None and self.meter:
            moves_mm = reading.points_mm - self.rest.shape_mm
            reading = replace(reading, muscles=self.muscles.state(moves_mm, reading.jaw_deg))
        self.reading = reading
        return reading

    def measure(self, frame: FaceFrame) -> Reading:
        """Measure the face in a frame, without the jaw or the muscles, and keep the reading as the latest."""
        if self.meter:
            reading = self.meter.read(frame.time_s, frame.landmarks, frame.trouble, frame.covered)
        elif frame.landmarks is None:
            reading = Reading(frame.time_s, trouble=frame.trouble or Trouble.NO_FACE)
        else:  # before there is a rest, only the pose is known
            reading = Reading(frame.time_s, pose=Pose.of(locate_head(frame.landmarks).rotation))
        self.frame = frame
        self.reading = reading
        return reading
