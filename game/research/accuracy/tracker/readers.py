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
    """Readings hold the movement that each tracker measured in each picture."""

    movements: list[list[Movement | None]]  # by tracker, then by picture; unfiltered

    def mm(self, exercise: Exercise) -> Array:
        """Return an exercise's excursions in mm as an array (tracker, picture, side), with NaN where none was read."""
        missing = (np.nan, np.nan)
        return np.array(
            [
                [movement.excursion_mm(exercise).both if movement else missing for movement in row]
                for row in self.movements
            ]
        )


class Readers:
    """The readers are two trackers: Mimique's, as `ours`, and the stock network that it is compared with."""

    def __init__(self) -> None:
        self.ours = LandmarkTracker()
        self._stock = LandmarkTracker()

    def landmarks(self, picture: Array) -> Array:
        """Return the stock network's landmarks in a picture, or raise InputError if it finds no face."""
        if (landmarks := self._stock.track(picture)) is None:
            raise InputError("A clip of the bench shows no face where it should. Check that it is the right file.")
        return landmarks

    def portrait(self, picture: Array) -> Portrait:
        """Track a picture afresh with the stock network, and return it as a portrait that can be retouched."""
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
        """Measure each picture's movement from the `resting` pictures, with both trackers.

        With `disturb`, sway, changing light and noise are added to every picture. With `fps`, the pictures are a film,
        and optical flow joins them; otherwise each one is read in full. With `camera`, the film is played through the
        camera's source, and a picture that it skips is not measured.
        """
        random = np.random.default_rng(0)
        self.ours.reset()
        self.ours.anchor([])
        self._stock.reset()
        frames = [
            self.ours.frame(0, disturbed(picture, index / 30, random) if disturb else picture)
            for index, picture in enumerate(resting)
        ]
        sightings = [frame.sighting for frame in frames if frame.sighting]
        ours = FaceMeter(self.ours.rest_on(sightings))
        stock = FaceMeter(Rest.of([sighting.landmarks for sighting in sightings], DRAWN_IRIS_MM))
        rows: list[list[Movement | None]] = [[], []]
        step_s = 1 / fps if fps else SWAY_STEP_S
        timed = zip(count(step_s, step_s), pictures, strict=False)
        shown = ((time_s, disturbed(picture, time_s, random) if disturb else picture) for time_s, picture in timed)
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
    """Pair each frame that has a picture with its time and that picture."""
    return ((frame, (frame.time_s, frame.picture)) for frame in frames if frame.picture is not None)
