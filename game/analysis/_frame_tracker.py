"""Track pictures that a program brings one at a time."""

import sys
from collections.abc import Iterable

import cv2

from assets.text import _
from biomech.arrays import Array
from biomech.errors import InputError
from biomech.measures.filtering import DEFAULT_CUTOFF_HZ
from engine.sources._resting import MOST_REST_FRAMES
from engine.sources.video_file import FALLBACK_FPS
from engine.tracking.tracker import LandmarkTracker
from game.analysis import _arguments
from game.analysis._arguments import FilePath
from game.analysis._photos import all_pictures
from game.analysis._track_columns import Row, measured_names, track_row
from game.analysis._videos import FrameReader


class Tracker:
    """A tracker measures a face picture by picture, for a program that has a camera or a decoder of its own.

    `rest` shows the relaxed face that every movement is measured from. It is one RGB picture, several, or the path of a
    photo. `mirrored`, `cutoff_hz` and `pupil_distance_mm` mean what they do for `track`.
    """

    def __init__(
        self,
        rest: FilePath | Array | Iterable[Array],
        *,
        mirrored: bool = False,
        cutoff_hz: float = DEFAULT_CUTOFF_HZ,
        pupil_distance_mm: float | None = None,
    ) -> None:
        cutoff_hz = _arguments.as_cutoff(cutoff_hz)
        pupil_distance_mm = _arguments.as_pupil_distance(pupil_distance_mm)
        footage = _arguments.as_footage("rest", rest)
        self._mirrored = mirrored
        self._tracker = LandmarkTracker()
        pictures = all_pictures(footage, MOST_REST_FRAMES)
        frames = (self._tracker.frame(0.0, self._unmirrored(picture)) for picture in pictures)
        sightings = [frame.sighting for frame in frames if frame.sighting]
        if not sightings:
            message = _("No face was found in {path}. Use a well-lit face, seen from the front.")
            raise InputError(message.format(path=footage))
        self._reader = FrameReader(self._tracker.rest_on(sightings).scaled_to(pupil_distance_mm), cutoff_hz)
        self._names = measured_names(self._reader.rest)
        self._next_s = 0.0
        self.moves_mm: Array | None = None  # (468, 3): each landmark's move since rest, in the latest picture

    def read(self, picture: Array, time_s: float | None = None) -> Row:
        """Measure the next RGB picture, which was taken at `time_s`: by default, 1/30 s after the last.

        Returns one row of `track`, without the speeds, lags and smoothness, which need the frames that follow. A
        picture with no face is no error: `tracked` is False, and its numbers are NaN.
        """
        picture = self._unmirrored(_arguments.as_picture("picture", picture))
        time_s = self._next_s if time_s is None else _arguments.as_number("time_s", time_s, 0, sys.maxsize)
        self._next_s = time_s + 1 / FALLBACK_FPS
        reading = self._reader.read(self._tracker.frame(time_s, picture))
        self.moves_mm = reading.moves_mm()
        return track_row(self._names, self._reader.rest, reading)

    def _unmirrored(self, picture: Array) -> Array:
        """Return a copy of the picture, flipped if the source is mirrored.

        It is always a copy, since the tracker keeps pictures and a camera may fill the same array again.
        """
        return cv2.flip(picture, 1) if self._mirrored else picture.copy()
