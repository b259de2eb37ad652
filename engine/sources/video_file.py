"""Read the pictures of a video file, as a player shows them, with their times."""

import math
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Self

import cv2

from assets.text import _
from biomech.arrays import Array
from biomech.errors import InputError
from engine._process import ffmpeg_kept_offline
from engine.sources._containers import container_of

FALLBACK_FPS = 30.0
MOST_FRAMES, MOST_PIXELS = 500_000, 40e6  # over four hours, and over 8K
_TURNS = {90: cv2.ROTATE_90_CLOCKWISE, 180: cv2.ROTATE_180, 270: cv2.ROTATE_90_COUNTERCLOCKWISE}
_MOST_PIXEL_ASPECT = 4.0  # no format stretches its pixels further, so a header that says so is wrong


class VideoFile:
    """Reads a video file from its start. Creating one opens the file, or raises InputError."""

    def __init__(self, path: Path) -> None:
        self.path = path
        try:
            self._stream = path.open("rb")  # OpenCV cannot open every path itself on Windows
        except FileNotFoundError:
            raise InputError(_("The file {path} was not found. Check its name.").format(path=path)) from None
        except OSError as error:
            reason = _("{path} cannot be read: {reason}. Give a video file that you may open.")
            raise InputError(reason.format(path=path, reason=error.strerror)) from None
        try:
            self._open()
        except InputError:
            self._stream.close()
            raise

    def _open(self) -> None:
        size = os.fstat(self._stream.fileno()).st_size
        if size == 0:
            raise InputError(_("{path} is empty. Record or copy the video again.").format(path=self.path))
        self._container = container_of(self._stream, size)
        if self._container.cut_short:
            raise self._truncated()
        self._stream.seek(0)
        with ffmpeg_kept_offline():
            self._capture = cv2.VideoCapture(self._stream, cv2.CAP_FFMPEG, [])  # type: ignore[call-overload]
        if not self._capture.isOpened():
            raise self._unreadable()
        self._capture.set(cv2.CAP_PROP_ORIENTATION_AUTO, 0)
        self._turn = _TURNS.get(round(self._capture.get(cv2.CAP_PROP_ORIENTATION_META)) % 360)
        aspect = self._capture.get(cv2.CAP_PROP_SAR_NUM) / max(self._capture.get(cv2.CAP_PROP_SAR_DEN), 1)
        self._pixel_aspect = aspect if 1 / _MOST_PIXEL_ASPECT <= aspect <= _MOST_PIXEL_ASPECT else 1.0
        fps = self._capture.get(cv2.CAP_PROP_FPS)
        self.fps: float = fps if math.isfinite(fps) and fps > 0 else FALLBACK_FPS
        self.frame_count = max(int(self._capture.get(cv2.CAP_PROP_FRAME_COUNT)), 0)  # the header's estimate
        pixels = self._capture.get(cv2.CAP_PROP_FRAME_WIDTH) * self._capture.get(cv2.CAP_PROP_FRAME_HEIGHT)
        if self.frame_count > MOST_FRAMES or pixels > MOST_PIXELS:
            self._capture.release()
            raise self._too_large()

    def __iter__(self) -> Iterator[tuple[float, Array]]:
        """Yield (seconds from the first frame, RGB picture). Raises InputError at the end if the video fell short."""
        count = 0
        first_s = 0.0
        time_s = 0.0
        while (picture := self._capture.read()[1]) is not None:
            stamp_s = self._capture.get(cv2.CAP_PROP_POS_MSEC) / 1000
            if count == 0:
                first_s = stamp_s
            else:
                time_s = stamp_s - first_s if stamp_s - first_s > time_s else time_s + 1 / self.fps
            count += 1
            if count > MOST_FRAMES:
                raise self._too_large()
            yield time_s, self._as_shown(picture)
        if count == 0:
            raise self._unreadable()
        played_s = max(count / self.fps, time_s)
        missing_end_s = self._container.missing_end_s
        if missing_end_s is not None and played_s < 0.9 * self.frame_count / self.fps - missing_end_s:
            raise self._truncated()

    def _as_shown(self, stored: Array) -> Array:
        """Turn a decoded BGR picture into RGB, with square pixels and through the display matrix."""
        picture = cv2.cvtColor(stored, cv2.COLOR_BGR2RGB)
        if self._pixel_aspect != 1:
            picture = cv2.resize(picture, None, fx=self._pixel_aspect, fy=1, interpolation=cv2.INTER_CUBIC)
        if self._container.mirrored:  # OpenCV's angle gets the rows' direction right, so only their order is flipped
            picture = cv2.flip(picture, 0)
        return picture if self._turn is None else cv2.rotate(picture, self._turn)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_exception: object) -> None:
        self._capture.release()
        self._stream.close()

    def _too_large(self) -> InputError:
        message = _("{path} is beyond the limit of {frames} frames of {most:.0f} megapixels. Cut or shrink it.")
        return InputError(message.format(path=self.path, frames=MOST_FRAMES, most=MOST_PIXELS / 1e6))

    def _truncated(self) -> InputError:
        message = _("{path} is truncated or damaged: part of the video is missing. Copy or record it again.")
        return InputError(message.format(path=self.path))

    def _unreadable(self) -> InputError:
        message = _("{path} is not a video that can be read; it may be damaged. Save it again as MP4 (H.264).")
        return InputError(message.format(path=self.path))
