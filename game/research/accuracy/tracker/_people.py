"""Find the healthy people whose portraits the bench uses. A third of them are kept out of all tuning."""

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
WEBCAM_PX_PER_MM = 1.5  # a face at arm's length from a 720p camera
WEBCAM_PX = 480  # the side of the square that is cut out around it


@dataclass(frozen=True)
class Person:
    """A person is one healthy subject in a collection of portraits, whose files start with their `number`."""

    folder: Path
    number: str
    kept_out: bool

    @property
    def name(self) -> str:
        return f"{self.folder.name}/{self.number}"

    @property
    def side(self) -> Side:
        """Return the side that the trials retouch. It alternates among people."""
        return list(Side)[int(self.number) // 2 % 2]

    def has(self, file: str) -> bool:
        """Return True if the person has a file whose name ends in `file`, such as "smile.csv"."""
        return (self.folder / f"{self.number}_{file}").exists()

    def picture(self, pose: str) -> Array:
        """Load the person's portrait in a pose, such as "rest" or "smile"."""
        return load_picture(self.folder / f"{self.number}_{pose}.jpg")

    def placed(self, pose: str) -> Array:
        """Load the landmarks (n, 2) that the collection's authors placed on a portrait, in pixels."""
        return np.loadtxt(self.folder / f"{self.number}_{pose}.csv", delimiter=",", skiprows=1)


def people_in(folders: Sequence[Path]) -> list[Person]:
    """List everyone in the collections under these folders. Every third person of each, by name, is kept out."""
    return [
        Person(folder / collection, path.name.removesuffix("_rest.jpg"), index % 3 == 2)
        for folder in folders
        for collection in COLLECTIONS
        for index, path in enumerate(sorted((folder / collection).glob("*_rest.jpg")))
    ]


def at_webcam_scale(pictures: Sequence[Array], landmarks: Array, px_per_mm: float = WEBCAM_PX_PER_MM) -> list[Array]:
    """Shrink pictures alike to a webcam's scale, and cut the same square around the face out of each.

    `landmarks` are those of the first picture.
    """
    factor = px_per_mm / locate_head(landmarks, face_shape([landmarks], DRAWN_IRIS_MM)).scale
    x, y = np.round(factor * landmarks[SUBNASALE, :2]).tolist()
    shrunk = (cv2.resize(picture, None, fx=factor, fy=factor, interpolation=cv2.INTER_AREA) for picture in pictures)
    return [cv2.getRectSubPix(picture, (WEBCAM_PX, WEBCAM_PX), (x - 0.5, y - 0.5)) for picture in shrunk]
