"""Find the nearest face, and follow it from picture to picture."""

import math
from collections import deque
from collections.abc import Sequence

from biomech.arrays import Array
from biomech.measures.rest import Rest
from engine.capture.anchor import Anchor, Sighting
from engine.capture.depth import Survey
from engine.capture.networks import Crop, Detector, Landmarker
from engine.capture.source import FaceFrame
from engine.native import use_one_thread

LOOK_AROUND_FRAMES = 15  # how often a followed face is compared with the others in view
NEARER = 1.25  # a face must look this much larger to take over, so that two neighbours never alternate
DISTANT = 0.25  # of the picture; the detector misses or misplaces smaller crops until the picture is cut up
SEEK_S = 0.9  # the longest that a still face goes without a search
SETTLED = 0.04  # of the crop's size; beyond it the face was off centre, and the network is asked again
# A face that is followed may be half hidden, but a new one must be sure. Lettering in a cartoon has reached a logit of
# 4.6, and the least among 1,097 pictures of people (dim, small, turned, blurred or with an eye patch) was 8.2.
_SURE_LOGIT = 6.0


class LandmarkTracker:
    def __init__(self) -> None:
        use_one_thread()
        self._detect = Detector()
        self.network = Landmarker()
        self._anchor: Anchor | None = None
        self._resting: deque[list[Sighting]] = deque(maxlen=1)
        self.reset()

    def reset(self) -> None:
        self._crop: Crop | None = None
        self._frames = 0
        self._sought_s = -math.inf

    def anchor(self, resting: Sequence[FaceFrame]) -> None:
        """See `Source.anchor`. Any thread may call it; the work is done with the next frame."""
        self._resting.append([frame.sighting for frame in resting if frame.sighting])

    @property
    def has_new_rest(self) -> bool:
        """Whether the next frame changes the anchor."""
        return bool(self._resting)

    def rest_on(self, resting: Sequence[Sighting]) -> Rest:
        """Anchor at once, and measure the rest in the same pictures."""
        anchor = self._anchor = Anchor(self.network, resting)
        refined = [landmarks for landmarks, trouble in map(anchor.refine, resting) if not trouble]
        return Rest.of(refined or [anchor.posed(resting[0])], anchor.iris_mm)

    def frame(
        self, time_s: float, picture: Array, survey: Survey | None = None, still: Sighting | None = None
    ) -> FaceFrame:
        """A full reading. `still` is where flow has carried a face that has hardly moved, which spares a search."""
        if self._resting:
            resting = self._resting.pop()
            self._anchor = Anchor(self.network, resting) if resting else None
        size_px = picture.shape[1], picture.shape[0]
        if self._anchor and still and 0 < time_s - self._sought_s < SEEK_S:
            landmarks: Array | None = still.landmarks
        else:
            landmarks, self._sought_s = self.track(picture), time_s
        if landmarks is None:
            return FaceFrame(time_s, size_px, picture=picture)
        sighting = Sighting(picture, landmarks, survey)
        if self._anchor is None:
            return FaceFrame(time_s, size_px, landmarks, picture, sighting=sighting, provisional=True)
        landmarks, trouble = self._anchor.refine(sighting)
        return FaceFrame(time_s, size_px, landmarks, picture, trouble, sighting, iris_mm=self._anchor.iris_mm)

    def track(self, image: Array) -> Array | None:
        """The network's own landmarks (478, 3) of the nearest face in an unmirrored RGB image, or None."""
        self._frames += 1
        if self._crop is not None and self._frames >= LOOK_AROUND_FRAMES:
            self._crop, self._frames = self._nearer_than(self._crop, image), 0
        landmarks = None if self._crop is None else self._follow(image, self._crop)
        if landmarks is None:
            landmarks = self._search(image)
        self._crop = None if landmarks is None else Crop.around(landmarks)
        return landmarks

    def _follow(self, image: Array, crop: Crop) -> Array | None:
        landmarks = None
        for _ in range(3):
            landmarks = self.network(image, crop)
            if landmarks is None:
                break
            crop, used = Crop.around(landmarks), crop
            if math.dist((crop.x, crop.y, crop.size), (used.x, used.y, used.size)) < SETTLED * crop.size:
                break
        return landmarks

    def _acquire(self, image: Array, crop: Crop) -> Array | None:
        landmarks = self._follow(image, crop)
        return landmarks if self.network.presence_logit >= _SURE_LOGIT else None

    def _search(self, image: Array) -> Array | None:
        whole = _whole(image)
        landmarks = self._nearest(image, self._detect(image, whole))
        if landmarks is not None and Crop.around(landmarks).size > DISTANT * whole.size:
            return landmarks
        step = whole.size / 4
        tiles = [Crop(whole.x + i * step, whole.y + j * step, 2 * step) for i, j in _tiles(image)]
        faces = [] if landmarks is None else [Crop.around(landmarks)]
        for face in (face for tile in tiles for face in self._detect(image, tile)):
            if not any(known.contains(face) for known in faces):
                faces.append(face)
        return self._nearest(image, faces)

    def _nearest(self, image: Array, faces: list[Crop]) -> Array | None:
        found = (self._acquire(image, face) for face in sorted(faces, key=lambda face: -face.size)[:3])
        landmarks = [points for points in found if points is not None]
        return max(landmarks, key=lambda points: Crop.around(points).size, default=None)

    def _nearer_than(self, followed: Crop, image: Array) -> Crop:
        for face in self._detect(image, _whole(image)):
            if face.size > followed.size and not followed.contains(face):
                landmarks = self._acquire(image, face)
                if landmarks is not None and Crop.around(landmarks).size > NEARER * followed.size:
                    followed = Crop.around(landmarks)
        return followed


def _whole(image: Array) -> Crop:
    height, width = image.shape[:2]
    return Crop((width - 1) / 2, (height - 1) / 2, max(height, width))


def _tiles(image: Array) -> list[tuple[float, float]]:
    """Centres of half-size squares that cover the picture, in quarters of its longer edge."""
    height, width = image.shape[:2]
    across = max(0.0, 2 * min(height, width) / max(height, width) - 1)
    offsets = [(along, other) for along in (-1.0, 0.0, 1.0) for other in sorted({-across, across})]
    return offsets if width >= height else [(other, along) for along, other in offsets]
