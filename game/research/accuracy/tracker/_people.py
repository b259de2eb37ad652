"""The healthy people whose portraits the bench knows, a third of whom are kept out of all tuning."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np

from biomech.arrays import Array
from biomech.measures.head_frame import face_shape, locate_head
from biomech.measures.landmarks import SUBNASALE
from biomech.sides import Side
from engine.picture_files import load_picture
from engine.tracking.networks import DRAWN_IRIS_MM

COLLECTIONS = ("london", "imm")
WEBCAM_PX_PER_MM, WEBCAM_PX = 1.5, 480  # a face at arm's length from a 720p camera, and the square around it


@dataclass(frozen=True)
class Person:
    folder: Path
    number: str
    kept_out: bool

    @property
    def name(self) -> str:
        return f"{self.folder.name}/{self.number}"

    @property
    def side(self) -> Side:
        """The side that is retouched. It alternates among people."""
        return list(Side)[int(self.number) // 2 % 2]

    def has(self, file: str) -> bool:
        return (self.folder / f"{self.number}_{file}").exists()

    def picture(self, pose: str) -> Array:
        """`pose` is one like "rest" or "smile"."""
        return load_picture(self.folder / f"{self.number}_{pose}.jpg")

    def placed(self, pose: str) -> Array:
        """The landmarks (n, 2) that the collection's authors placed, in pixels."""
        return np.loadtxt(self.folder / f"{self.number}_{pose}.csv", delimiter=",", skiprows=1)


def people_in(folders: Sequence[Path]) -> list[Person]:
    """List everyone in the collections under these folders. Every third of each, by name, is kept out."""
    return [
        Person(folder / collection, path.name.removesuffix("_rest.jpg"), index % 3 == 2)
        for folder in folders
        for collection in COLLECTIONS
        for index, path in enumerate(sorted((folder / collection).glob("*_rest.jpg")))
    ]


def at_webcam_scale(pictures: Sequence[Array], landmarks: Array, px_per_mm: float = WEBCAM_PX_PER_MM) -> list[Array]:
    """Shrink pictures alike, and cut out the square around the face that has these landmarks in the first."""
    factor = px_per_mm / locate_head(landmarks, face_shape([landmarks], DRAWN_IRIS_MM)).scale
    x, y = np.round(factor * landmarks[SUBNASALE, :2]).tolist()
    shrunk = (cv2.resize(each, None, fx=factor, fy=factor, interpolation=cv2.INTER_AREA) for each in pictures)
    return [cv2.getRectSubPix(each, (WEBCAM_PX, WEBCAM_PX), (x - 0.5, y - 0.5)) for each in shrunk]
