"""Track at a camera's rate: some pictures are read in full, and optical flow carries the landmarks between them.

A full reading compares with rest alone, so whatever the flow got wrong is gone at the next one.
"""

from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, wait
from dataclasses import replace

import numpy as np

from biomech.arrays import Array
from engine._workers import Worker
from engine.tracking.depth import Survey
from engine.tracking.face_frame import FaceFrame
from engine.tracking.optical_flow import Flow, Step
from engine.tracking.per_side.anchor import Sighting
from engine.tracking.tracker import LandmarkTracker

LONGEST_STEP_S = 0.15  # between two pictures that flow may join
SOONEST_S, LATEST_S = 0.09, 0.39  # between full readings, of a face that moves and of one that does not
BURST, SUSTAINED_S = 7, 0.15  # a face that never stops, as in speech, is read less often
MOST_CARRIED_MM, MOST_UNLIKENESS = 2.0, 0.6  # of any patch, before the face counts as having moved
_MOST_LID_MM, _MOST_LIP_MM = 0.8, 2.0  # a lid slides over the eyeball, and lips roll and part
_LIP_LEAP_MM, _HEAD_LEAP_MM = 1.5, 3.0  # from one picture to the next
_PATIENCE_S = 0.2  # for a full reading; on a slow machine a skipped picture is better than a wrong one


def tracked(tracker: LandmarkTracker, pictures: Iterable[tuple[float, Array]]) -> Iterator[FaceFrame]:
    """Track every frame of a video, given as (seconds, RGB picture).

    Frames that flow has carried are held back until the next full reading, so that the flow's error can be shared out
    among them.
    """
    chain = _Chain()
    waiting: list[FaceFrame] = []
    for time_s, picture, last in _with_last(pictures):
        carried = chain.extend(time_s, picture, None)
        if carried and not (last or chain.due(time_s) or tracker.has_new_rest):
            waiting.append(carried)
            continue
        read = tracker.frame(time_s, picture, None, chain.still(carried))
        # After a leap the error is that step's alone, and the frames before it were right.
        if carried and not chain.leapt and (error_px := _error_px(read, carried)) is not None:
            waiting = [
                replace(frame, landmarks=frame.landmarks + share * error_px)
                for frame, share in zip(waiting, chain.progress()[:-1], strict=True)
            ]
        yield from (*waiting, read)
        waiting = []
        chain.restart(read)


class KeyframeTracker:
    """Tracks a live camera. It makes a full reading when `tracked` would, and waits a moment for that reading.

    A reading that takes longer goes on in a thread of its own, while flow carries the last one. Flow cannot follow a
    blink or a sudden move, so meanwhile those pictures give no frame.
    """

    def __init__(self, tracker: LandmarkTracker) -> None:
        self._tracker = tracker
        self._chain = _Chain()
        self._reader = Worker("reader")
        self._reading: Future[FaceFrame] | None = None
        self._given_s = -np.inf

    def frame(self, time_s: float, picture: Array, survey: Survey | None = None) -> FaceFrame | None:
        """Take a picture, and return the newest frame. Returns None if there is none newer than the last."""
        chain = self._chain
        self._collect(0.0)
        frame = chain.extend(time_s, picture, survey)
        if self._reading is None and (frame is None or chain.due(time_s) or self._tracker.has_new_rest):
            self._reading = self._reader.submit(self._tracker.frame, time_s, picture, survey, chain.still(frame))
            if self._collect(_PATIENCE_S if chain.can_carry else None):
                frame = None
        if not frame or chain.leapt:
            frame = chain.read
        if frame is None or frame.time_s <= self._given_s:
            return None
        self._given_s = frame.time_s
        return frame

    def close(self) -> None:
        self._reader.shutdown()

    def _collect(self, timeout_s: float | None) -> bool:
        """Take over the reading that is under way, if it ends in time. Returns whether it did."""
        if self._reading is None or not wait([self._reading], timeout_s).done:
            return False
        reading = self._reading
        self._reading = None
        self._chain.restart(reading.result())
        return True


class _Chain:
    """Holds a full reading, and the flow's steps since. A step is None where the flow was lost."""

    def __init__(self) -> None:
        self.read: FaceFrame | None = None
        self._steps: dict[float, Step | None] = {}
        self._flow: Flow | None = None
        self._read_s: deque[float] = deque(maxlen=BURST)

    @property
    def can_carry(self) -> bool:
        return bool(self.read and self.read.sighting and not self.read.provisional)

    @property
    def leapt(self) -> bool:
        """Tell whether a lid, the lips or the head went too fast for flow, in any step since the reading."""
        steps = filter(None, self._steps.values())
        return any(
            step.blinking or step.head_mm > _HEAD_LEAP_MM or np.linalg.norm(step._lips_mm, axis=1).max() > _LIP_LEAP_MM
            for step in steps
        )

    def restart(self, read: FaceFrame) -> None:
        """Start from a new full reading, and keep only the steps that came after it."""
        self.read = read
        self._steps = {time_s: step for time_s, step in self._steps.items() if time_s > read.time_s}
        self._read_s.append(read.time_s)

    def extend(self, time_s: float, picture: Array, survey: Survey | None) -> FaceFrame | None:
        """Carry the reading on to a new picture by flow, and return that frame, or None if it cannot be carried."""
        read = self.read
        flow = self._flow
        self._flow = None
        last_s = max(self._steps, default=read.time_s if read else time_s)
        self._steps[time_s] = None
        if not (read and read.sighting and read.landmarks is not None and self.can_carry):
            return None
        landmarks = read.landmarks + self._shift_px()
        if flow is None and last_s == read.time_s:
            flow = Flow(read.sighting.picture, landmarks)
        if flow is None or not 0 < time_s - last_s <= LONGEST_STEP_S or picture.shape != read.sighting.picture.shape:
            self._flow = Flow(picture, landmarks) if last_s > read.time_s else None
            return None
        step = flow.step(landmarks, picture)
        self._flow = flow
        self._steps[time_s] = step if step.sure else None
        if not all(self._steps.values()):
            return None
        sighting = Sighting(picture, read.sighting.landmarks + self._shift_px(), survey)
        return replace(read, time_s=time_s, landmarks=landmarks + step.shift_px, picture=picture, sighting=sighting)

    def due(self, time_s: float) -> bool:
        """Tell whether a reading that was carried this far should be made afresh. Flow is poor at following a lid."""
        last = self._steps[time_s]
        if self.read is None or last is None or self.leapt or self._outrun():
            return True
        sustained = len(self._read_s) == BURST and time_s - self._read_s[0] < BURST * SUSTAINED_S
        soonest_s = SUSTAINED_S if sustained else SOONEST_S
        return time_s - self.read.time_s > (soonest_s if self._moved() or self.read.trouble else LATEST_S)

    def still(self, carried: FaceFrame | None) -> Sighting | None:
        """Return the carried frame's sighting if the face has hardly moved since the reading, or else None."""
        return carried.sighting if carried and not self._moved() else None

    def _outrun(self) -> bool:
        """Tell whether a lid or the lips have gone further than flow can be trusted with, even for one more picture."""
        steps = list(filter(None, self._steps.values()))
        lids_mm = np.abs(np.sum([step._lids_mm for step in steps], axis=0))
        lips_mm = np.linalg.norm(np.sum([step._lips_mm for step in steps], axis=0), axis=1)
        return bool(lids_mm.max() > _MOST_LID_MM or lips_mm.max() > _MOST_LIP_MM)

    def _moved(self) -> bool:
        """Tell whether any patch has moved, or changed its look, by more than a little since the reading."""
        steps = list(filter(None, self._steps.values()))
        carried_mm = np.linalg.norm(np.sum([step.expression_mm for step in steps], axis=0), axis=1)
        unlikeness = np.sum([step.unlikeness for step in steps], axis=0)
        return bool(carried_mm.max() > MOST_CARRIED_MM or unlikeness.max() > MOST_UNLIKENESS)

    def progress(self) -> Array:
        """Return for each step how much of the change since the reading had happened by then, from 0 to 1."""
        change = np.cumsum([np.sum(step.expression_mm**2) ** 0.5 + 1e-6 for step in self._steps.values() if step])
        return np.asarray(change / change[-1])

    def _shift_px(self) -> Array | int:
        return sum(step.shift_px for step in self._steps.values() if step)


def _error_px(read: FaceFrame, carried: FaceFrame) -> Array | None:
    """Return the flow's error: the reading less the carried frame, or None unless both show the face plainly."""
    if read.trouble or carried.trouble or read.provisional or read.landmarks is None:
        return None
    return np.asarray(read.landmarks - carried.landmarks)


def _with_last(pictures: Iterable[tuple[float, Array]]) -> Iterator[tuple[float, Array, bool]]:
    """Yield each time and picture, with a flag that is true for the last."""
    held = None
    for timed_picture in pictures:
        if held:
            yield *held, False
        held = timed_picture
    if held:
        yield *held, True
