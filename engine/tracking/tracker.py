"""Find the nearest face, and follow it from picture to picture. Once it has rested, no other face is followed."""

import math
from collections import deque
from collections.abc import Iterator, Sequence

from biomech.arrays import Array
from biomech.face_meter import Trouble
from biomech.measures.rest import Rest
from engine._process import process_is_claimed
from engine.native import use_one_thread
from engine.tracking._framing import out_of_picture
from engine.tracking.depth import Survey
from engine.tracking.face_frame import FaceFrame
from engine.tracking.networks import DRAWN_IRIS_MM, Crop, Detector, Landmarker
from engine.tracking.per_side._identity import SAME
from engine.tracking.per_side.anchor import Anchor, Sighting

LOOK_AROUND_FRAMES = 15  # how often a followed face is compared with the others in view
NEARER = 1.25  # a face must look this much larger to take over, so that two neighbours never alternate
DISTANT = 0.25  # of the picture; the detector misses or misplaces smaller crops until the picture is cut up
SEEK_S = 0.9  # the longest that a still face goes without a search
SETTLED = 0.04  # of the crop's size; beyond it the face was off centre, and the network is asked again
# A face that is followed may be half hidden, but a new one must be sure. Lettering in a cartoon has reached a logit of
# 4.6, and the least among 1,097 pictures of people (dim, small, turned, blurred or with an eye patch) was 8.2.
_SURE_LOGIT = 6.0
_SETTLED_FROM_LAST = 0.02  # stricter, or a blurred face's reading would depend on the picture before it
_MOST_OTHERS = 5  # faces that are compared with the resting one in a picture


class LandmarkTracker:
    """Finds a face's landmarks in successive pictures. Once anchored on a rest, it reads each side on its own."""

    def __init__(self) -> None:
        if process_is_claimed():
            use_one_thread()
        self._detect = Detector()
        self.network = Landmarker()
        self._anchor: Anchor | None = None
        self._resting: deque[list[Sighting]] = deque(maxlen=1)
        self.reset()

    def reset(self) -> None:
        """Forget where the face was, so that the next picture is searched afresh. The anchor is kept."""
        self._crop: Crop | None = None
        self._frames = 0
        self._sought_s = -math.inf

    def anchor(self, resting: Sequence[FaceFrame]) -> None:
        """Track against these frames of the resting face from now on, as `Source.anchor` describes.

        Any thread may call this; the work is done with the next frame.
        """
        self._resting.append([frame.sighting for frame in resting if frame.sighting])

    @property
    def has_new_rest(self) -> bool:
        """Tell whether the next frame changes the anchor."""
        return bool(self._resting)

    def rest_on(self, resting: Sequence[Sighting]) -> Rest:
        """Anchor at once, and measure the rest in the same pictures."""
        anchor = self._anchor = Anchor(self.network, resting)
        refined = [landmarks for landmarks, trouble in map(anchor.refine, resting) if not trouble]
        return Rest.of(refined or [anchor.posed(resting[0])], anchor.iris_mm, anchor.covered)

    def frame(
        self, time_s: float, picture: Array, survey: Survey | None = None, still: Sighting | None = None
    ) -> FaceFrame:
        """Make a full reading of a picture.

        `still` is where flow has carried a face that has hardly moved, which spares a search.
        """
        if self._resting:
            resting = self._resting.pop()
            self._anchor = Anchor(self.network, resting) if resting else None
        size_px = picture.shape[1], picture.shape[0]
        if self._anchor and still and 0 < time_s - self._sought_s < SEEK_S:
            landmarks: Array | None = still.landmarks
        else:
            landmarks = self._track(picture, nearest=self._anchor is None)
            self._sought_s = time_s
        if landmarks is None:
            if self._anchor:
                self._anchor._identity.lose()
            return FaceFrame(time_s, size_px, picture=picture)
        sighting = Sighting(picture, landmarks, survey)
        if self._anchor is None:
            return FaceFrame(
                time_s, size_px, landmarks, picture, sighting=sighting, provisional=True, iris_mm=DRAWN_IRIS_MM
            )
        return self._of_anchored_face(self._anchor, time_s, sighting)

    def _of_anchored_face(self, anchor: Anchor, time_s: float, sighting: Sighting) -> FaceFrame:
        """Read the face that rested. If the one that is followed is another, or in doubt, try the others in view."""
        picture = sighting.picture
        size_px = picture.shape[1], picture.shape[0]
        landmarks, trouble, covered = anchor._read(sighting)
        in_doubt = anchor.likeness < SAME and self._frames >= LOOK_AROUND_FRAMES
        if trouble is Trouble.OTHER_FACE or in_doubt:
            self._frames = 0
            for other in self._others(picture, Crop.around(sighting.landmarks)):
                candidate = Sighting(picture, other, sighting.survey)
                reading = anchor._read(candidate)
                if reading[1] is not Trouble.OTHER_FACE:
                    sighting = candidate
                    landmarks, trouble, covered = reading
                    self._crop = Crop.around(other)
                    break
        if trouble is Trouble.OTHER_FACE:
            anchor._identity.lose()
            # A face that is partly out of the picture matches nobody, so that is reported as the cause.
            cut_off = out_of_picture(sighting.landmarks, size_px)
            return FaceFrame(time_s, size_px, picture=picture, trouble=Trouble.OUT_OF_PICTURE if cut_off else trouble)
        return FaceFrame(
            time_s, size_px, landmarks, picture, trouble, sighting, iris_mm=anchor.iris_mm, covered=covered
        )

    def track(self, image: Array) -> Array | None:
        """Return the network's own landmarks (478, 3) of the nearest face in an unmirrored RGB image, or None."""
        return self._track(image, nearest=True)

    def _track(self, image: Array, nearest: bool) -> Array | None:
        """Follow a face, or find one. With `nearest`, a face that comes nearer takes over."""
        self._frames += 1
        if nearest and self._crop is not None and self._frames >= LOOK_AROUND_FRAMES:
            self._crop = self._nearer_than(self._crop, image)
            self._frames = 0
        landmarks = None if self._crop is None else self._follow(image, self._crop, _SETTLED_FROM_LAST)
        if landmarks is None:
            landmarks = self._search(image)
        self._crop = None if landmarks is None else Crop.around(landmarks)
        return landmarks

    def _follow(self, image: Array, crop: Crop, settled: float = SETTLED) -> Array | None:
        """Read the face in a crop, and centre the crop on it again until it has settled, in up to three readings."""
        landmarks = None
        for _ in range(3):
            landmarks = self.network(image, crop)
            if landmarks is None:
                break
            used = crop
            crop = Crop.around(landmarks)
            if math.dist((crop.x, crop.y, crop.size), (used.x, used.y, used.size)) < settled * crop.size:
                break
        return landmarks

    def _acquire(self, image: Array, crop: Crop) -> Array | None:
        """Read a face that is not being followed yet. Returns None unless the network is sure that it is a face."""
        landmarks = self._follow(image, crop)
        return landmarks if self.network.presence_logit >= _SURE_LOGIT else None

    def _search(self, image: Array) -> Array | None:
        """Find the nearest face in the whole image. If there is none, or only a distant one, search its tiles too."""
        whole = _whole(image)
        landmarks = self._nearest(image, self._detect(image, whole))
        if landmarks is not None and Crop.around(landmarks).size > DISTANT * whole.size:
            return landmarks
        known = [] if landmarks is None else [Crop.around(landmarks)]
        return self._nearest(image, known + self._new_faces(image, _tiles(image), known))

    def _others(self, image: Array, followed: Crop) -> Iterator[Array]:
        """Yield the landmarks of the faces other than the one that is followed, the nearest first."""
        faces = self._new_faces(image, [_whole(image), *_tiles(image)], [followed])
        for face in sorted(faces, key=lambda face: -face.size)[:_MOST_OTHERS]:
            if (landmarks := self._acquire(image, face)) is not None and not followed.contains(Crop.around(landmarks)):
                yield landmarks

    def _new_faces(self, image: Array, areas: list[Crop], known: list[Crop]) -> list[Crop]:
        faces: list[Crop] = []
        for face in (face for area in areas for face in self._detect(image, area)):
            if not any(other.contains(face) for other in (*known, *faces)):
                faces.append(face)
        return faces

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


def _tiles(image: Array) -> list[Crop]:
    """Return overlapping squares that cover the picture, each half as wide as its longer edge."""
    height, width = image.shape[:2]
    across = max(0.0, 2 * min(height, width) / max(height, width) - 1)
    offsets = [(along, other) for along in (-1.0, 0.0, 1.0) for other in sorted({-across, across})]
    offsets = offsets if width >= height else [(other, along) for along, other in offsets]
    whole = _whole(image)
    return [Crop(whole.x + i * whole.size / 4, whole.y + j * whole.size / 4, whole.size / 2) for i, j in offsets]
