"""Record a face as landmarks, with no picture. A recording can be replayed, and can be a level's source."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass
from itertools import compress
from pathlib import Path
from typing import Self

import numpy as np

from assets.text import _
from biomech.arrays import Array
from biomech.errors import InputError
from biomech.face_meter import Trouble
from biomech.formats.versioned_npz import MOST_BYTES, packed, unpacked
from biomech.formats.whole_files import read_bytes
from biomech.geometry.rigid import Pose
from biomech.head.simulation import photographed
from biomech.measures import landmarks as lm
from biomech.measures.head_frame import iris_width, locate_head, to_head_frame
from biomech.measures.movement import Covered, Exercise
from biomech.measures.rest import Rest
from biomech.sides import Side, Sides
from engine.sources.source import Source
from engine.tracking.face_frame import FaceFrame

FORMAT_VERSION = 1
SUFFIX = ".mimique"
STEP_MM = 0.01
LONGEST_S = 600.0
SIZE_PX, PX_PER_MM = (960, 720), 2.2  # of the picture that it is replayed in


@dataclass(frozen=True, eq=False)
class Recording:
    """Holds a resting face, and how its landmarks moved in each frame."""

    rest: Rest
    times_s: Array  # (n,), from 0
    steps: Array  # (n, 478, 3): each landmark's move from rest in the head frame, unfiltered, in STEP_MM
    poses: Array  # (n, 3): yaw, pitch and roll
    troubles: Array  # (n,): why a frame has no face, or ""
    simulated: bool
    covered: Array | None = None  # (n, 2, 2): whether the eye and the brow are covered, on the left and on the right

    def __len__(self) -> int:
        return len(self.times_s)

    def frame(self, index: int) -> FaceFrame:
        """Rebuild one frame, with its landmarks placed as if a camera had seen them."""
        time_s = float(self.times_s[index])
        iris_mm = iris_width(self.rest.shape_mm)
        if trouble := self.troubles[index]:
            return FaceFrame(time_s, SIZE_PX, trouble=Trouble[trouble.upper()])
        shape = self.rest.shape_mm + STEP_MM * self.steps[index]
        landmarks = photographed(shape, Pose(*self.poses[index]), (480, 300), PX_PER_MM)
        covered = Covered() if self.covered is None else _covered_of(self.covered[index])
        return FaceFrame(time_s, SIZE_PX, landmarks, iris_mm=iris_mm, covered=covered)

    def seen(self) -> tuple[Array, Array]:
        """Return the times (t,) of the frames with a face, and the moves (t, 468, 3) of its skin in them, in mm."""
        seen = self.troubles == ""
        return self.times_s[seen], np.float32(STEP_MM) * self.steps[seen, : lm.SKIN_COUNT]

    def encoded(self) -> bytes:
        """Return the content of the recording's file."""
        return packed(
            FORMAT_VERSION,
            rest_mm=self.rest.shape_mm,
            rest_pose=astuple(self.rest.pose),
            rest_covered=_flags(self.rest.covered),
            noise_of=[str(exercise) for exercise in self.rest.noise_mm],
            noise_mm=[noise.both for noise in self.rest.noise_mm.values()],
            **{name: value for name, value in vars(self).items() if name != "rest" and value is not None},
        )

    @classmethod
    def decoded(cls, content: bytes, name: object) -> Self:
        """Read a recording from a file's content. Raises InputError if it is damaged, and calls it `name` there."""
        damaged = _("{name} is not a whole recording. Export it again.").format(name=name)
        with unpacked(content, FORMAT_VERSION, name, damaged) as file:
            noise = {
                Exercise(exercise): Sides(*mm)
                for exercise, mm in zip(file["noise_of"], file["noise_mm"].tolist(), strict=True)
            }
            rest = Rest(
                file["rest_mm"].reshape(lm.COUNT, 3),
                Pose(*file["rest_pose"].tolist()),
                noise,
                _covered_of(file.get("rest_covered", np.zeros((2, 2)))),
            )
            times_s = file["times_s"]
            count = len(times_s)
            steps = file["steps"].reshape(count, lm.COUNT, 3)
            poses = file["poses"].reshape(count, 3)
            troubles = file["troubles"].reshape(count)
            known = {"", *(trouble.name.lower() for trouble in Trouble)}
            if count and set(troubles.tolist()) <= known and (np.diff(times_s) > 0).all() and np.isfinite(poses).all():
                covered = file["covered"].reshape(count, 2, 2) if "covered" in file else None
                return cls(rest, times_s, steps, poses, troubles, bool(file["simulated"]), covered)
        raise InputError(damaged)


def _flags(covered: Covered) -> Array:
    """Return what is covered as booleans (2, 2): the eyes and then the brows, each left and right."""
    return np.array([[side in part for side in Side] for part in (covered.eyes, covered.brows)])


def _covered_of(flags: Array) -> Covered:
    return Covered(*(tuple(compress(Side, part)) for part in flags))


class Recorder:
    """Collects frames, and makes a `Recording` of them."""

    def __init__(self, rest: Rest, simulated: bool) -> None:
        self._rest = rest
        self._simulated = simulated
        self._rows: list[tuple[float, Array, Sequence[float], str, Array]] = []

    @property
    def duration_s(self) -> float:
        return self._rows[-1][0] - self._rows[0][0] if self._rows else 0.0

    def add(self, frame: FaceFrame, trouble: Trouble | None) -> None:
        """Add a frame. If there is a `trouble`, it is stored in the place of the landmarks."""
        steps = np.zeros((lm.COUNT, 3), np.int16)
        pose = Pose()
        if frame.landmarks is not None and not trouble:
            head = locate_head(frame.landmarks, self._rest.shape_mm)
            moves = to_head_frame(frame.landmarks, head) - self._rest.shape_mm
            steps = np.clip(moves / STEP_MM, -32000, 32000).round().astype(np.int16)
            pose = Pose.of(head.rotation)
        trouble_name = trouble.name.lower() if trouble else ""
        self._rows.append((frame.time_s, steps, astuple(pose), trouble_name, _flags(frame.covered)))

    def finish(self) -> Recording | None:
        """Return the recording, or None if no frame showed a face."""
        if all(trouble for *_values, trouble, _covered in self._rows):
            return None
        times_s, steps, poses, troubles, covered = map(np.array, zip(*self._rows, strict=True))
        return Recording(
            self._rest,
            times_s - times_s[0],
            steps,
            poses,
            troubles,
            self._simulated,
            covered if covered.any() else None,
        )


class RecordingSource(Source):
    """Replays a recording as a source."""

    kind = "recording"
    recorded = True

    def __init__(self, recording: Recording) -> None:
        super().__init__()
        self.recording = recording
        self.simulated = recording.simulated
        self.frame_count = len(recording)
        self._next = 0

    @classmethod
    def of_file(cls, path: Path) -> Self:
        """Open a recording's file as a source. Raises InputError if it cannot be read."""
        return cls(Recording.decoded(read_bytes(path, MOST_BYTES), path))

    def rewind(self) -> None:
        super().__init__()
        self._next = 0

    def read(self, wait: bool) -> FaceFrame | None:
        self.ended = self.ended or self._next == self.frame_count
        if self.ended:
            return None
        self._next += 1
        return self.recording.frame(self._next - 1)
