"""Read the same pictures with Mimique's tracker and with the stock network."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import count

import numpy as np

from biomech.arrays import Array
from biomech.errors import InputError
from biomech.face_meter import FaceMeter
from biomech.measures.movement import Exercise, Movement
from biomech.measures.rest import Rest
from engine.tracking.face_frame import FaceFrame
from engine.tracking.keyframes import tracked
from engine.tracking.networks import DRAWN_IRIS_MM
from engine.tracking.tracker import LandmarkTracker
from game.research.accuracy.tracker._playback import through_camera
from game.research.accuracy.tracker.retouching import Portrait, disturbed

TRACKERS = ("mimique", "stock")
SWAY_STEP_S = 0.45  # between pictures, so that a few of them meet every sway and light


@dataclass(frozen=True)
class Readings:
    movements: list[list[Movement | None]]  # by tracker, then by picture; unfiltered

    def mm(self, exercise: Exercise) -> Array:
        """(tracker, picture, side), NaN where nothing was measured."""
        missing = (np.nan, np.nan)
        return np.array(
            [[each.excursion_mm(exercise).both if each else missing for each in row] for row in self.movements]
        )


class Readers:
    def __init__(self) -> None:
        self.ours, self._stock = LandmarkTracker(), LandmarkTracker()

    def landmarks(self, picture: Array) -> Array:
        """The stock network's."""
        if (landmarks := self._stock.track(picture)) is None:
            raise InputError("A clip of the bench shows no face where it should. Check that it is the right file.")
        return landmarks

    def portrait(self, picture: Array) -> Portrait:
        self._stock.reset()
        return Portrait.of(picture, self.landmarks(picture))

    def read(
        self,
        resting: Iterable[Array],
        pictures: Iterable[Array],
        disturb: bool = True,
        fps: float = 0.0,
        camera: bool = False,
    ) -> Readings:
        """With `fps` the pictures are a film, and flow joins them. Otherwise each one is read in full.

        With `camera` the film is played through the camera's source, and a picture that it skips is not measured.
        """
        random = np.random.default_rng(0)
        self.ours.reset()
        self.ours.anchor([])
        self._stock.reset()
        frames = [
            self.ours.frame(0, disturbed(each, index / 30, random) if disturb else each)
            for index, each in enumerate(resting)
        ]
        sightings = [frame.sighting for frame in frames if frame.sighting]
        ours, stock = (
            FaceMeter(self.ours.rest_on(sightings)),
            FaceMeter(Rest.of([each.landmarks for each in sightings], DRAWN_IRIS_MM)),
        )
        rows: list[list[Movement | None]] = [[], []]
        timed = zip(count(step_s := 1 / fps if fps else SWAY_STEP_S, step_s), pictures, strict=False)
        shown = ((time_s, disturbed(each, time_s, random) if disturb else each) for time_s, each in timed)
        seen: Iterable[tuple[FaceFrame | None, tuple[float, Array]]]
        if camera:
            film = list(shown)
            seen = zip(through_camera(frames, film), film, strict=True)
        else:
            seen = _with_pictures(tracked(self.ours, shown))
        for frame, (time_s, picture) in seen:
            rows[0].append(ours.read(time_s, frame.landmarks, frame.trouble, frame.covered).raw if frame else None)
            rows[1].append(stock.read(time_s, self._stock.track(picture)).raw)
        return Readings(rows)


def _with_pictures(frames: Iterable[FaceFrame]) -> Iterator[tuple[FaceFrame, tuple[float, Array]]]:
    return ((frame, (frame.time_s, frame.picture)) for frame in frames if frame.picture is not None)
