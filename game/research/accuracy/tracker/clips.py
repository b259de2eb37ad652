"""List the real clips that the bench uses. Their frames are model-labelled, and nobody in them has a palsy."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from biomech.arrays import Array
from biomech.measures.movement import Exercise
from engine.sources.video_file import VideoFile

WIDEST_PX = 1100  # wider pictures lose their edges, which hold no face


@dataclass(frozen=True)
class Take:
    """A take names a clip, the frames in which its face rests, and the frames to measure for an exercise."""

    file: str
    rest: range
    frames: Sequence[int]
    exercise: Exercise = Exercise.SMILE


ONE_SIDED = "one_sided_smiles_glasses.mp4"
MOVING = "pucker_smile_head_moving_glasses.mp4"
HAND = "WolfgangLanger_Pexels.mp4"
MOVEMENTS = (
    Take(ONE_SIDED, range(3), (*range(87, 96, 2), *range(233, 249, 4))),
    Take("rehab_smile_teeth.mp4", range(2, 5), range(22, 66, 5)),
    Take("single_face.mp4", range(2, 5), range(24, 66, 5)),
    Take(MOVING, range(2, 5), range(297, 360, 7)),
    Take(MOVING, range(2, 5), range(118, 131, 2), Exercise.PUCKER),
    Take("rehab_pucker.mp4", range(2, 5), range(44, 89, 5), Exercise.PUCKER),
    Take("rehab_brow_raise.mp4", range(2, 5), range(50, 60), Exercise.BROW),
    Take(MOVING, range(2, 5), range(458, 477, 2), Exercise.BROW),
    Take("rehab_eyes_closed.mp4", range(2, 5), range(18, 68, 6), Exercise.EYE),
    Take(MOVING, range(2, 5), (12, 14, 16, 37, 39, 41, 43), Exercise.EYE),
)
RESTS = (
    Take("rehab_neutral.mp4", range(10), (*range(10, 62), *range(76, 90))),
    Take("neutral_beard_1080p.mp4", range(10), range(10, 104, 2)),
)
# One frame of each face, to be retouched.
FACES = (
    *(Take(file, range(1), ()) for file in (ONE_SIDED, MOVING, "rehab_neutral.mp4", "neutral_beard_1080p.mp4")),
    *(Take(file, range(1), ()) for file in ("single_face.mp4", "talk_dark_skin_moustache.mpg", "talk_older_woman.mp4")),
    Take("grimace_dark_skin_goatee.mp4", range(16, 17), ()),
)
COVERED = (Take(HAND, range(3), range(74, 223, 2)),)
UNCOVERED = (
    Take(HAND, range(3), (*range(3, 45, 3), *range(232, 360, 4))),
    Take("grimace_dark_skin_goatee.mp4", range(16, 19), range(60)),
    Take("talk_fast_head_turns_glasses.mp4", range(3), range(0, 183, 3)),
    Take(ONE_SIDED, range(3), range(0, 250, 4)),
)
_WHOLE = (
    *FACES[:4],
    *FACES[5:],
    *(
        Take(f"rehab_{name}.mp4", range(3), ())
        for name in ("smile_teeth", "pucker", "eyes_closed", "brow_raise", "frown")
    ),
    Take("talk_fast_head_turns_glasses.mp4", range(3), ()),
)
LONG = (Take(MOVING, range(2, 5), range(0, 587, 3)),)  # ten frames a second


class Library:
    """A library finds the bench's clips by their file names in some folders, and reads their frames."""

    def __init__(self, folders: Sequence[Path]) -> None:
        self._files = {path.name: path for folder in folders for path in folder.iterdir()}

    def present(self, takes: Iterable[Take]) -> list[Take]:
        """Return the takes whose clips are in the library."""
        return [take for take in takes if take.file in self._files]

    def pictures(self, take: Take) -> tuple[list[Array], list[Array]]:
        """Read a take's pictures, and return those of its rest and those of its frames."""
        wanted = {*take.rest, *take.frames}
        found = {}
        with VideoFile(self._files[take.file]) as video:
            for index, (_time_s, picture) in enumerate(islice(video, max(wanted) + 1)):
                if index in wanted:
                    margin = max(picture.shape[1] - WIDEST_PX, 0) // 2
                    found[index] = picture[:, margin : picture.shape[1] - margin].copy()
        return [found[index] for index in take.rest], [found[index] for index in take.frames if index in found]
