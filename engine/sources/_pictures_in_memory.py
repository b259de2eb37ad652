"""Let a program hand over pictures as arrays, in the place of a photo's or a video's file."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from biomech.arrays import Array
from engine.sources.video_file import FALLBACK_FPS, VideoFile


@dataclass(frozen=True, eq=False)
class PicturesInMemory:
    """Holds pictures that are read like a `VideoFile`. A message uses `name` where it would name a file."""

    name: str
    pictures: Sequence[Array]  # each (height, width, 3), RGB bytes
    fps: float = FALLBACK_FPS
    is_photo: bool = False

    @property
    def frame_count(self) -> int:
        return len(self.pictures)

    def __iter__(self) -> Iterator[tuple[float, Array]]:
        return ((frame / self.fps, picture) for frame, picture in enumerate(self.pictures))

    def __str__(self) -> str:
        return self.name

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_exception: object) -> None:
        """Do nothing, since there is no file to close."""


Footage = Path | PicturesInMemory


def opened_video(footage: Footage) -> VideoFile | PicturesInMemory:
    """Open a video to read its times and pictures from the start. Raises InputError."""
    return footage if isinstance(footage, PicturesInMemory) else VideoFile(footage)
