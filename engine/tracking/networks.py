"""Run the Face Landmarker's two networks on LiteRT: one finds faces, and the other places their landmarks."""

import math
from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from biomech.arrays import Array
from biomech.measures import landmarks as lm
from biomech.measures.canonical_face import IRIS_MM, landmarker_file
from engine._visual_cpp import present_runtime
from engine.native import native_messages_hidden

with present_runtime():
    from ai_edge_litert.interpreter import Interpreter

DETECTOR_PX = 128
LANDMARKER_PX = 256
CROP_MARGIN = 1.5  # the landmark network learned from squares this much larger than the face
MIN_DETECTION_LOGIT = 0.0  # a probability of one half
# The network draws an iris wider than people outline it: in 41 adults, theirs was 0.94 of its width.
DRAWN_IRIS_MM = IRIS_MM / 0.94


@dataclass(frozen=True)
class Crop:
    """Describes a square of the picture, turned by `angle` radians so that the eyes are level in it."""

    x: float
    y: float
    size: float
    angle: float = 0.0

    @classmethod
    def around(cls, landmarks: Array) -> "Crop":
        """Return the crop around a face, with the margin that the landmark network expects."""
        dx, dy = landmarks[lm.OUTER_CANTHUS.left, :2] - landmarks[lm.OUTER_CANTHUS.right, :2]
        angle = math.atan2(dy, dx)
        axes = np.array([[math.cos(angle), math.sin(angle)], [-math.sin(angle), math.cos(angle)]])
        level = landmarks[:, :2] @ axes.T
        low, high = level.min(axis=0), level.max(axis=0)
        x, y = (low + high) / 2 @ axes
        return cls(x, y, CROP_MARGIN * float(np.max(high - low)), angle)

    def contains(self, other: "Crop") -> bool:
        """Tell whether another crop's centre is so near this one's that both are around the same face."""
        return math.hypot(self.x - other.x, self.y - other.y) < 0.3 * self.size

    def to_picture(self, pixels: int) -> Array:
        """Return the affine map (2, 3) from a `pixels`-wide cut-out to the picture. Whole numbers are pixel centres."""
        cos, sin = math.cos(self.angle), math.sin(self.angle)
        linear = self.size / pixels * np.array([[cos, -sin], [sin, cos]])
        return np.column_stack([linear, [self.x, self.y] - linear @ np.full(2, (pixels - 1) / 2)])

    def cut(self, image: Array, pixels: int) -> Array:
        """Cut the square out of an image, as an upright picture that is `pixels` wide."""
        # Sampling a large face directly would skip most of its pixels, and keep all of their noise.
        # Shrinking the picture first is quicker, but its blur costs a turning head a tenth of a millimetre.
        oversample = min(4, max(1, round(self.size / pixels)))
        flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
        wide = pixels * oversample
        cut = cv2.warpAffine(image, self.to_picture(wide), (wide, wide), flags=flags)
        return cv2.resize(cut, (pixels, pixels), interpolation=cv2.INTER_AREA) if oversample > 1 else cut


class _Network:
    def __init__(self, name: str) -> None:
        with native_messages_hidden():
            self._interpreter = Interpreter(model_content=landmarker_file(name), num_threads=1)
            self._interpreter.allocate_tensors()
        self._input = self._interpreter.get_input_details()[0]["index"]
        self._outputs = [output["index"] for output in self._interpreter.get_output_details()]

    def _run(self, values: Array) -> list[Array]:
        self._interpreter.set_tensor(self._input, values[None])
        self._interpreter.invoke()
        return [self._interpreter.get_tensor(output) for output in self._outputs]


class Detector(_Network):
    """Runs BlazeFace, which finds faces that fill about a tenth of a square or more."""

    def __init__(self) -> None:
        super().__init__("face_detector.tflite")
        self._anchors = np.array(
            [
                ((column + 0.5) * DETECTOR_PX / cells, (row + 0.5) * DETECTOR_PX / cells)
                for cells, per_cell in ((16, 2), (8, 6))
                for row in range(cells)
                for column in range(cells)
                for _ in range(per_cell)
            ]
        )

    def __call__(self, image: Array, area: Crop) -> list[Crop]:
        """Return a crop for each face in an upright `area` of an RGB image, the surest first."""
        boxes, logits = self._run(area.cut(image, DETECTOR_PX).astype(np.float32) / 127.5 - 1)
        logits = logits.ravel()
        scale = area.size / DETECTOR_PX
        faces: list[Crop] = []
        for index in sorted(np.flatnonzero(logits > MIN_DETECTION_LOGIT), key=lambda i: -logits[i]):
            centre, extent, right_eye, left_eye = boxes[0, index, :8].reshape(4, 2)
            x, y = (centre + self._anchors[index] - DETECTOR_PX / 2) * scale + (area.x, area.y)
            dx, dy = left_eye - right_eye
            face = Crop(x, y, CROP_MARGIN * float(extent.max()) * scale, math.atan2(dy, dx))
            if not any(surer.contains(face) for surer in faces):
                faces.append(face)
        return faces


class Landmarker(_Network):
    """Runs the network that places 478 landmarks on a face."""

    def __init__(self) -> None:
        super().__init__("face_landmarks_detector.tflite")
        self.presence_logit = 0.0  # how sure it was that its last picture held a face

    @cached_property
    def twin(self) -> "Landmarker":
        """Return a second landmarker, which can work at the same time as this one."""
        return Landmarker()

    def __call__(self, image: Array, crop: Crop) -> Array | None:
        """Return the landmarks (478, 3) in the pixels of an RGB image, or None if the crop holds no face."""
        if (points := self.locate(crop.cut(image, LANDMARKER_PX))) is None:
            return None
        matrix = crop.to_picture(LANDMARKER_PX)
        flat = points[:, :2] @ matrix[:, :2].T + matrix[:, 2]
        return np.column_stack([flat, points[:, 2] * crop.size / LANDMARKER_PX])

    def locate(self, square: Array) -> Array | None:
        """Return the landmarks in a picture that already has the network's size, or None if it holds no face."""
        points, presence_logit, _ = self._run(square.astype(np.float32) / 255)
        self.presence_logit = presence_logit.item()
        # The network counts from the corner of the first pixel.
        return None if self.presence_logit < 0 else points.reshape(lm.COUNT, 3) - np.array([0.5, 0.5, 0.0])
