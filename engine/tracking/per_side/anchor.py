"""Measure each side of a face on its own evidence, against pictures of it at rest.

1. Patches of the resting face are found again, and tell each side exactly where the head is.
2. The landmark network reads each half joined to its mirror image. That follows a movement of any size.
3. Where a corner, a brow, a lid or the upper lip has moved little and still looks like itself, it is followed by its
   own patch instead.

Every frame is compared with rest and with no other frame.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from biomech.arrays import Array, smoothstep
from biomech.face_meter import Trouble
from biomech.measures import landmarks as lm
from biomech.measures._corners import OUTWARD, settled
from biomech.measures.alignment import Aligner, Fit, depth_fields
from biomech.measures.head_frame import _pupil_distance, face_shape, iris_width, locate_head, to_head_frame
from biomech.measures.movement import Covered
from biomech.sides import Side, Sides, each_side
from engine.tracking import patches
from engine.tracking._framing import out_of_picture
from engine.tracking.depth import Survey, surveyed
from engine.tracking.frontalisation import STEPS, USUAL_DISTANCE_MM, Cutting, DepthMap, Sheet, View
from engine.tracking.networks import DRAWN_IRIS_MM, Landmarker
from engine.tracking.patches import Matches, Patches, detail
from engine.tracking.per_side._eyes import Eyes, covered_in
from engine.tracking.per_side._identity import Identity
from engine.tracking.per_side.mirrored_halves import MirroredHalves, joined
from engine.tracking.per_side.mouth_cover import CoverCheck

MOST_REST_FRAMES = 5
PATCH_SPACING_MM = 10.0
OUTLINE_MARGIN_MM = (-25.0, 30.0, 45.0), (9.0, 4.0, -10.0)  # by height: clear of the background, but up to the hair
BEYOND_CORNER_MM = 3.0  # a corner's patch holds little of the lips, which the other side may drag
SPREAD_MM = 30.0  # how far around a corner or brow its patch corrects the network
# A patch is trusted in full at the first of each pair, and not at all at the second.
LIKENESS = (0.95, 0.85)
CORNER_MM = (3.0, 5.0), (2.5, 4.0)  # its move, and its disagreement with the network
BROW_MM = (1.5, 3.0), (1.0, 2.0)  # a brow's patch may hold the rim of a pair of glasses
_USUAL_PUPIL_DISTANCE_MM = 63.0
_COVER_REACH_MM, _COVER_SLIDE_MM = 30.0, 5.0
_LIP_MM = (4.0, 6.0), (2.5, 4.0)


@dataclass(frozen=True)
class _Feature:
    """Describes a part of the face that has a patch of its own."""

    landmarks: Sides[list[int]]
    limits_mm: Sequence[tuple[float, float]]
    spread_mm: tuple[float, float] = (SPREAD_MM, 8.0)  # from where its patch corrects nothing to where it does in full
    axes: tuple[bool, bool] = (True, True)  # whether the patch is asked about the move across, and about the one up


_CORNER = _Feature(each_side(lambda side: [lm.MOUTH_CORNER[side]]), CORNER_MM)
_UPPER_LIP = _Feature(lm.BESIDE_NOSE, _LIP_MM, (13.0, 5.0), (False, True))
_FEATURES = [(side, feature) for feature in (_CORNER, _Feature(lm.MID_BROW, BROW_MM), _UPPER_LIP) for side in Side]


@dataclass(frozen=True)
class Sighting:
    """Holds a picture of a face, with the landmarks that the network placed in it."""

    picture: Array  # RGB, unmirrored
    landmarks: Array  # the network's own
    survey: Survey | None = None


class Anchor:
    """Learns a face from sightings of it at rest, and measures later sightings against them."""

    def __init__(self, network: Landmarker, resting: Sequence[Sighting]) -> None:
        self._network_shape = face_shape([sighting.landmarks for sighting in resting], DRAWN_IRIS_MM)
        resting = _typical(resting, self._network_shape)
        self.covered = _covered_at_rest(resting, self._network_shape)
        if self.covered.eyes:  # beside a cover the network draws both irises too small, but it still places the pupils
            self._network_shape *= _USUAL_PUPIL_DISTANCE_MM / _pupil_distance(self._network_shape)
        self._rest_rotation = locate_head(resting[0].landmarks, self._network_shape).rotation
        self._shape, self._distance_mm, true_size = _surface(resting, self._network_shape)
        shape = self._shape
        self._depth_map = DepthMap(shape)
        self._sheet = Sheet(self._depth_map, -80.0, 73.6, (200, 244), patches.PX_PER_MM)
        self._halves = MirroredHalves(network, shape, self._depth_map)
        features = np.array([shape[feature.landmarks[side], :2].mean(axis=0) for side, feature in _FEATURES])
        self._places = np.vstack([features, _grid(shape)])
        self._places[:2, 0] += BEYOND_CORNER_MM * np.array([1, -1])
        probe_offsets_mm = np.array([(0, 0), (3, 0), (-3, 0), (0, 3), (0, -3)])
        self._probes = self._depth_map.lift(self._places + probe_offsets_mm[:, None])
        self._aligner = Aligner(shape, self._places)
        self._on_cover = np.zeros((len(self._places), 2, 2))  # a cover has sharp edges, but it slides over the skin
        for side in self.covered.eyes:
            from_eye_mm = np.linalg.norm(self._places - shape[lm.IRIS_CENTRE[side], :2], axis=1)
            self._on_cover[from_eye_mm < _COVER_REACH_MM] = _COVER_SLIDE_MM**2 * np.eye(2)
        self._depth_fields = depth_fields(shape[:, :2])
        self._spread = np.column_stack(
            [
                smoothstep(*feature.spread_mm, np.linalg.norm(shape[:, :2] - place, axis=1))
                for (_side, feature), place in zip(_FEATURES, self._places, strict=False)
            ]
        )
        self._spread[[*lm.EYE_OUTLINE.left, *lm.EYE_OUTLINE.right]] = 0  # the lids have edges of their own
        self.likeness = 1.0  # how like the resting face the last one that was read is
        self._learn(resting)
        self.surveyed = true_size is not None
        # With both eyes covered no iris gives the scale. A single bare eye is lent to the other half, iris and all.
        if true_size is None and len(self.covered.eyes) == len(Side):
            true_size = _USUAL_PUPIL_DISTANCE_MM / _pupil_distance(self.rest_mm)
        self.iris_mm = DRAWN_IRIS_MM if true_size is None else true_size * iris_width(self.rest_mm)

    def _learn(self, resting: Sequence[Sighting]) -> None:
        """Align the resting pictures on the first, and average away their noise."""
        centres_px = self._sheet.to_px(self._places)
        self._patches = Patches(centres_px, detail(self._sheet.lay_out(*self._sight(resting[0]))))
        details, shapes, sights = [], [], []
        for sighting in resting:
            cutting, view = self._sight(sighting)
            fits = self._fit(self._patches.find(detail(self._sheet.lay_out(cutting, view))), view)
            view = view.adjusted((fits.left.view + fits.right.view) / 2)
            sights.append((cutting, Sides(view, view)))
            details.append(detail(self._sheet.lay_out(cutting, view)))
            self._halves.forget()
            stock = to_head_frame(sighting.landmarks, view.head)
            left, right = self._halves.read(cutting, Sides(view, view), self.covered.eyes).both
            shapes.append(stock if left is None or right is None else joined(Sides(left, right), stock))
        self._patches = Patches(centres_px, np.mean(details, axis=0))
        self._read_at_rest = np.median(shapes, axis=0)
        self.rest_mm = np.column_stack([self._read_at_rest[:, :2], self._shape[:, 2]])
        self._cover = CoverCheck(self._depth_map, self.rest_mm, *self._sight(resting[0]))
        self._identity = Identity(self._places, centres_px)
        self._eyes = Eyes(self._depth_map, self.rest_mm)
        self._eyes.learn([self._eyes.look(*sight) for sight in sights])

    def pixels(self, places_mm: Array, sighting: Sighting) -> Array:
        """Return where places (n, 2) of the frontal plane are in a sighting's picture."""
        return self._sight(sighting)[1].pixels(self._depth_map.lift(places_mm))

    def posed(self, sighting: Sighting) -> Array:
        """Return the resting face's landmarks (478, 3), in the pose of a sighting."""
        return np.asarray(self._sight(sighting)[1].head.apply(self.rest_mm) * lm.FLIP_TO_CAMERA)

    def refine(self, sighting: Sighting) -> tuple[Array, Trouble | None]:
        """Return landmarks (478, 3) with each side measured on its own, and None for the trouble.

        If that cannot be done, return the network's own landmarks and what is wrong.
        """
        return self._read(sighting)[:2]

    def _read(self, sighting: Sighting, anyone: bool = False) -> tuple[Array, Trouble | None, Covered]:
        """Refine the landmarks, and say what is covered. With `anyone`, the caller vouches for whose face it is."""
        landmarks = sighting.landmarks
        cutting, view = self._sight(sighting)
        seen = detail(self._sheet.lay_out(cutting, view))
        matches = self._patches.find(seen)
        self.likeness = self._identity.likeness(matches)
        if not (anyone or self._identity.admits(matches, seen, view.head)):
            return landmarks, Trouble.OTHER_FACE, Covered()
        if out_of_picture(landmarks, (sighting.picture.shape[1], sighting.picture.shape[0])):
            return landmarks, Trouble.OUT_OF_PICTURE, Covered()
        fits = self._fit(matches, view)
        views = each_side(lambda side: view.adjusted(fits[side].view))
        eyes = self._eyes.look(cutting, views)
        covered = covered_in(eyes) | self.covered  # what was covered at rest has nothing to be measured from
        left, right = self._halves.read(cutting, views, covered.eyes).both
        if left is None or right is None:
            return landmarks, Trouble.COVERED, Covered()
        stock = to_head_frame(landmarks, view.head)
        view = view.adjusted((fits.left.view + fits.right.view) / 2)
        moves = joined(Sides(left, right), stock) - self._read_at_rest
        familiar = matches.likeness[:2].min() > LIKENESS[0]  # both corners are in plain view
        if not familiar and self._cover.covered(cutting, view, moves[:, :2]):
            return landmarks, Trouble.COVERED, Covered()
        for side in set(Side) - set(covered.eyes):
            self._eyes.correct(side, eyes[side], moves)
        moves[:, :2] -= self._misjudged(fits)[:, None] * view.parallax
        self._follow_patches(matches, fits, moves)
        self._settle_corners(moves, stock - self._network_shape, view)
        for side in covered.eyes:
            moves[[*lm.EYE_OUTLINE[side], *range(lm.IRIS_CENTRE[side], lm.IRIS_CENTRE[side] + 5)]] = 0
        for side in covered.brows:
            moves[(side.sign * self._shape[:, 0] > 0) & (self._shape[:, 1] > 0)] = 0
        moves[lm.STABLE] = 0
        return view.head.apply(self.rest_mm + moves) * lm.FLIP_TO_CAMERA, None, covered

    def _follow_patches(self, matches: Matches, fits: Sides[Fit], moves: Array) -> None:
        """Correct `moves` around each corner, brow and side of the upper lip, as far as its own patch is trusted."""
        for index, (side, feature) in enumerate(_FEATURES):
            read = moves[feature.landmarks[side], :2].mean(axis=0)
            found = fits[side].moves_mm[index]
            found = np.where(feature.axes, found, read)
            trust = _trust(read, found, matches.likeness[index], feature.limits_mm)
            moves[:, :2] += trust * self._spread[:, index : index + 1] * (found - read)

    def _sight(self, sighting: Sighting) -> tuple[Cutting, View]:
        """Return the part of a sighting's picture around the face, and the view that its landmarks suggest."""
        head = locate_head(sighting.landmarks, self._network_shape)
        return Cutting.of(sighting.picture, head), View(head, self._rest_rotation, 1 / self._distance_mm)

    def _fit(self, found: Matches, view: View) -> Sides[Fit]:
        """Split the patches' moves into a correction of the view and an expression, for each side."""
        centre, leftward, rightward, above, below = view.pixels(self._probes)
        px_per_mm = np.stack([leftward - rightward, above - below], axis=2) / 6
        px_per_step = [(view.adjusted(step).pixels(self._probes[0]) - centre) / step.sum() for step in np.diag(STEPS)]
        slopes = np.linalg.solve(px_per_mm, np.stack(px_per_step, axis=2))
        evidence = found.moves_mm, found.covariance + self._on_cover, found.likeness, slopes, view.parallax
        return each_side(lambda side: self._aligner.fit(side, *evidence))

    def _misjudged(self, fits: Sides[Fit]) -> Array:
        """Return how far each resting landmark (478,) stands off the depth map."""
        on_left = self._shape[:, 0] > 0
        return np.where(on_left, self._depth_fields @ fits.left.depth, self._depth_fields @ fits.right.depth)

    def _settle_corners(self, moves: Array, whole_moves: Array, view: View) -> None:
        """Correct `moves` around the mouth corners, for the view and by the whole face's reading."""
        corners = list(lm.MOUTH_CORNER.both)
        toward_camera = view.head.rotation[2]
        # The network's pitch is off by some degrees for each face, so only its change since rest is used.
        seeming = np.array([-toward_camera[0] / toward_camera[2], view.parallax[1]])
        halves = moves[corners, :2] * OUTWARD
        whole = whole_moves[corners, :2] * OUTWARD
        moves[:, :2] += self._spread[:, :2] @ ((settled(halves, whole, seeming) - halves) * OUTWARD)


def _trust(read_mm: Array, found_mm: Array, likeness: float, limits_mm: Sequence[tuple[float, float]]) -> float:
    """Return how far to trust a patch's move rather than the network's, from 0 to 1."""
    move_mm = np.hypot(*found_mm)
    disagreement_mm = np.hypot(*found_mm - read_mm)
    limits = zip((LIKENESS, *limits_mm), (likeness, move_mm, disagreement_mm), strict=True)
    return float(np.prod([smoothstep(none, full, value) for (full, none), value in limits]))


def _covered_at_rest(resting: Sequence[Sighting], shape_mm: Array) -> Covered:
    """Return the eyes and brows that are covered in most of the resting sightings."""
    eyes = Eyes(DepthMap(shape_mm), shape_mm)
    frames = []
    for sighting in resting:
        head = locate_head(sighting.landmarks, shape_mm)
        view = View(head, head.rotation)
        frames.append(covered_in(eyes.look(Cutting.of(sighting.picture, head), Sides(view, view)), at_rest=True))
    return Covered.mostly(frames)


def _typical(resting: Sequence[Sighting], shape_mm: Array) -> list[Sighting]:
    """Choose the few frames that are most like the median, which leaves out a blink or a swallow."""

    def unlikeness(sighting: Sighting) -> float:
        seen = to_head_frame(sighting.landmarks, locate_head(sighting.landmarks, shape_mm))
        return float(np.sum((seen - shape_mm)[:, :2] ** 2))

    return sorted(resting, key=unlikeness)[:MOST_REST_FRAMES]


def _surface(resting: Sequence[Sighting], shape_mm: Array) -> tuple[Array, float, float | None]:
    """Return the face's shape, its distance, and the true length of one of its millimetres.

    They come from a depth camera. Without one they are `shape_mm`, the usual distance and None.
    """
    shapes, distances, sizes = [], [], []
    for sighting in resting:
        if sighting.survey and (measured := surveyed(sighting.landmarks, sighting.survey)):
            head = locate_head(sighting.landmarks, shape_mm)
            shapes.append(to_head_frame(measured.landmarks, head))
            distances.append(measured.distance_mm)
            sizes.append(head.scale / measured.px_per_mm)
    if not shapes:
        return shape_mm, USUAL_DISTANCE_MM, None
    return np.median(shapes, axis=0), float(np.median(distances)), float(np.median(sizes))


def _grid(shape_mm: Array) -> Array:
    """Return evenly spaced places (n, 2) all over the face."""
    across, up = np.arange(-65, 66, PATCH_SPACING_MM), np.arange(-110, 66, PATCH_SPACING_MM)
    places = np.dstack(np.meshgrid(across, up)).reshape(-1, 2)
    outline = cv2.convexHull(shape_mm[:, :2].astype("f4"))
    inside_mm = np.array([cv2.pointPolygonTest(outline, place, True) for place in places.tolist()])
    return np.asarray(places[inside_mm > np.interp(places[:, 1], *OUTLINE_MARGIN_MM)])
