"""Use a video file as a source."""

import contextlib
import queue
import threading
from collections.abc import Sequence

import cv2

from biomech.measures.rest import Rest
from engine.sources._pictures_in_memory import Footage, PicturesInMemory, opened_video
from engine.sources.source import Source
from engine.sources.video_file import VideoFile
from engine.tracking.face_frame import FaceFrame
from engine.tracking.keyframes import tracked
from engine.tracking.tracker import LandmarkTracker

FRAMES_AHEAD = 4


class VideoSource(Source):
    """Tracks every frame of a video, in order, on a thread that keeps a little ahead of the frames' use."""

    kind = "video"
    recorded = True

    def __init__(self, path: Footage, mirrored: bool = False) -> None:
        super().__init__()
        self.path = path
        self.mirrored = mirrored
        self.rest_frames: range | None = None  # the frames that show the resting face, once they are known
        self.more_relaxed_frames: range | None = None  # later frames, if `rest_frames` may show a faint smile
        self._tracker = LandmarkTracker()
        self._start()

    def anchor(self, resting: Sequence[FaceFrame]) -> None:
        self._tracker.anchor(resting)

    def rest_on(self, resting: Sequence[FaceFrame]) -> Rest:
        """Anchor on frames that were read from this video, and return the rest that they show.

        The source then gives no more frames until it is rewound.
        """
        self.close()
        return self._tracker.rest_on([frame.sighting for frame in resting if frame.sighting])

    def rewind(self) -> None:
        self.close()
        super().__init__()
        self._tracker.reset()
        self._start()

    def read(self, wait: bool) -> FaceFrame | None:
        if self.ended:
            return None
        try:
            item = self._queue.get(block=wait)
        except queue.Empty:
            return None
        if isinstance(item, FaceFrame):
            return item
        self.ended = True
        if item is not None:
            raise item
        return None

    def close(self) -> None:
        super().close()
        while self._worker.is_alive():
            with contextlib.suppress(queue.Empty):
                self._queue.get_nowait()
            self._worker.join(timeout=0.005)

    def _start(self) -> None:
        video = opened_video(self.path)
        self.frame_count = video.frame_count
        self._queue: queue.Queue[FaceFrame | Exception | None] = queue.Queue(FRAMES_AHEAD)
        self._worker = threading.Thread(target=self._track, args=(video,), name="tracker", daemon=True)
        self._worker.start()

    def _track(self, video: VideoFile | PicturesInMemory) -> None:
        try:
            with video:
                pictures = ((time_s, cv2.flip(picture, 1) if self.mirrored else picture) for time_s, picture in video)
                for frame in tracked(self._tracker, pictures):
                    if self.ended:
                        return
                    self._queue.put(frame)
            self._queue.put(None)
        except Exception as error:  # raised again by `read`, on the thread that can report it
            self._queue.put(error)
