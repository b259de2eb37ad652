"""Look at each eye closely: notice a patch, a pad or tape over it, and follow its lids by their own edges.

The landmark network draws an eye on whatever covers one, and it reads a small movement of a lid at about half its size.
"""

from dataclasses import dataclass

import cv2
import numpy as np

from biomech.arrays import Array, smoothstep
from biomech.measures import landmarks as lm
from biomech.measures.movement import Covered
from biomech.sides import Side, Sides, each_side
from engine.tracking.frontalisation import Cutting, DepthMap, Sheet, View

PX_PER_MM = 2.0
SIZE_PX = (80, 128)  # from above the brow to the cheek
MIDDLE_PX = (40, 72)  # half way between the eye's corners
EYE, BROW, CHEEK = np.s_[64:82, 22:58], np.s_[20:52, 22:58], np.s_[116:128, 22:58]
LASHES, NEAR_EYE = np.s_[64:90, 24:56], np.s_[54:89, 12:68]
BLACK_LEVEL = 25  # added before the logarithm, so that the noise of a dark picture is not taken for contrast
# The contrast of an eye, open or shut, is 0.02 behind glaring glasses and about 0.1 otherwise. A cover's is about 0.01.
BLANK, FAINTEST_EYE, SURELY_AN_EYE = 0.013, 0.02, 0.04
LASH_LINE = 0.045  # the least depth of its dark line; the weave of gauze and the noise of a dim picture stay below
BLANKER = 0.36  # a side with less than this share of the other's contrast may be covered
BARE_BAND = 0.012  # around an open eye, every band has had 0.016 of detail or more
# A patterned cover has contrast, but relative to its cheek it differs from the other eye in brightness or colour.
ODD_SHADE, ODD_HUE = 0.5, 0.27
USUAL_SHADE = -0.45  # an eye and its lids are darker than the cheek
STEP_MM, FURTHEST_MM = 0.25, 5.0  # of the search for a lid
LEAST_GAIN, LEEWAY_MM = 0.35, 1.25  # the least share of a lid's move that the network reads, and a margin
LID_HALF_WIDTH_MM, LID_BLUR_PX = 6.5, 1.0
LID_BANDS_MM = ((-1.25, 2.5), (-2.5, 1.25))  # around the upper and the lower margin: mostly lid, and little eyeball
# A lid's edge is trusted in full at the first of each pair, and not at all at the second.
LID_LIKENESS, LID_MOVE_MM, LID_GAP_MM = (0.7, 0.4), (3.0, 4.75), (4.0, 2.5)


@dataclass(frozen=True)
class Eye:
    """Holds a picture of one eye, with its brow and the top of its cheek, as if seen from the front."""

    picture: Array  # RGB
    brightness: Array  # its logarithm, which a change of light only shifts

    @classmethod
    def of(cls, picture: Array) -> "Eye":
        return cls(picture, np.log(cv2.cvtColor(picture, cv2.COLOR_RGB2GRAY).astype(np.float32) + BLACK_LEVEL))

    def contrasts(self) -> Array:
        """Return how much detail the eye and the brow have (2,), at the size of a lash line or an iris."""
        detail = np.abs(cv2.GaussianBlur(self.brightness, (0, 0), 1.5) - cv2.GaussianBlur(self.brightness, (0, 0), 4))
        return np.array([detail[EYE].mean(), detail[BROW].mean()])

    def barest_band(self) -> float:
        """Return the least detail in any band near the eye that is as wide as the eye, and 7 mm high."""
        detail = np.abs(cv2.GaussianBlur(self.brightness, (0, 0), 1.5) - cv2.GaussianBlur(self.brightness, (0, 0), 3))
        return float(np.convolve(detail[NEAR_EYE].mean(axis=1), np.ones(14) / 14, "valid").min())

    def has_lash_line(self) -> bool:
        """Tell whether a thin dark line runs across, which is all that a shut eye with fair lashes shows."""
        smooth = cv2.GaussianBlur(self.brightness, (0, 0), 1.5, sigmaY=0.6)
        valleys = cv2.morphologyEx(smooth, cv2.MORPH_BLACKHAT, np.ones((7, 1), np.uint8))
        return bool(np.median(valleys[LASHES].max(axis=0)) > LASH_LINE)

    def tint(self) -> Array:
        """Return how the eye differs from its cheek (2,), in brightness and hue. A gleam on a patch hardly counts."""
        eye, cheek = (np.log(np.add(cv2.mean(self.picture[part])[:3], BLACK_LEVEL)) for part in (NEAR_EYE, CHEEK))
        shade = np.median(self.brightness[NEAR_EYE]) - np.median(self.brightness[CHEEK])
        return np.array([shade, np.ptp(eye - cheek)])


class Eyes:
    """Cuts both eyes out of each picture, and follows their lids."""

    def __init__(self, relief: DepthMap, rest_mm: Array) -> None:
        self._rest_mm = rest_mm

        def sheet(side: Side) -> Sheet:
            x, y = rest_mm[[lm.INNER_CANTHUS[side], lm.OUTER_CANTHUS[side]], :2].mean(axis=0)
            return Sheet(relief, x - MIDDLE_PX[0] / PX_PER_MM, y + MIDDLE_PX[1] / PX_PER_MM, SIZE_PX, PX_PER_MM)

        self._sheets = each_side(sheet)
        self._lids: dict[Side, list[Lid]] = {}

    def look(self, cutting: Cutting, views: Sides[View]) -> Sides[Eye]:
        """Return a picture of each eye, as if seen from the front."""
        return each_side(lambda side: Eye.of(self._sheets[side].lay_out(cutting, views[side])))

    def learn(self, resting: list[Sides[Eye]]) -> None:
        """Keep the edges of the resting lids."""
        for side in Side:
            brightness = np.mean([eyes[side].brightness for eyes in resting], axis=0)
            outline = lm.EYE_OUTLINE[side]
            margins = outline[:9], [*outline[8:], outline[0]]
            self._lids[side] = [
                Lid(self._sheets[side], self._rest_mm, margin, band_mm, brightness)
                for margin, band_mm in zip(margins, LID_BANDS_MM, strict=True)
            ]

    def correct(self, side: Side, eye: Eye, moves_mm: Array) -> None:
        """Put the lids' own moves in the place of the network's `moves_mm` (478, 3), as far as they are trusted."""
        upper, lower = lm.UPPER_LID[side], lm.LOWER_LID[side]
        resting_gap_mm = self._rest_mm[upper, 1] - self._rest_mm[lower, 1]
        gap_mm = min(resting_gap_mm, resting_gap_mm + moves_mm[upper, 1] - moves_mm[lower, 1])
        parted = smoothstep(*LID_GAP_MM[::-1], gap_mm)  # lids that nearly meet are mistaken for each other
        for lid, middle in zip(self._lids[side], (upper, lower), strict=True):
            rise_mm, trust = lid.find(eye, moves_mm[middle, 1])
            moves_mm[lid.margin, 1] += parted * trust * lid.arch * (rise_mm - moves_mm[middle, 1])


class Lid:
    """Follows the edge of one eyelid up and down."""

    def __init__(
        self, sheet: Sheet, rest_mm: Array, margin: list[int], band_mm: tuple[float, float], resting: Array
    ) -> None:
        """Keep the lid's edge as it looks at rest.

        `margin` lists its nine landmarks from corner to corner, and `resting` is the sheet's brightness at rest.
        """
        self.margin = margin
        self.arch = np.sin(np.linspace(0, np.pi, len(margin)))
        curve = rest_mm[margin, :2][rest_mm[margin, 0].argsort()]
        x = rest_mm[margin[4], 0] + np.linspace(-LID_HALF_WIDTH_MM, LID_HALF_WIDTH_MM, 13)
        rises = np.arange(band_mm[0] - FURTHEST_MM, band_mm[1] + FURTHEST_MM + STEP_MM / 2, STEP_MM)
        places = np.dstack(np.broadcast_arrays(x, np.interp(x, *curve.T) + rises[:, None]))
        self._pixels = sheet.to_px(places).astype(np.float32)
        reach = round(FURTHEST_MM / STEP_MM)
        self._resting = self._edges(resting)[reach:-reach]

    def find(self, eye: Eye, read_mm: float) -> tuple[float, float]:
        """Return how far the lid has risen since rest, in mm, and the trust in that from 0 to 1.

        The crease above a lid looks much like its margin, so the margin is sought only near `read_mm`, the rise that
        the network has read.
        """
        likeness = cv2.matchTemplate(self._edges(eye.brightness), self._resting, cv2.TM_CCOEFF_NORMED).ravel()
        rises_mm = STEP_MM * np.arange(len(likeness)) - FURTHEST_MM
        low_mm, high_mm = sorted((read_mm, read_mm / LEAST_GAIN))
        near = (rises_mm > low_mm - LEEWAY_MM) & (rises_mm < high_mm + LEEWAY_MM)
        best = int(np.where(near, likeness, -1)[1:-1].argmax()) + 1
        below, peak, above = likeness[best - 1 : best + 2]
        if not near[best] or peak < max(below, above):
            return read_mm, 0.0
        between = np.clip((above - below) / max(2 * (2 * peak - above - below), 1e-6), -0.5, 0.5)
        rise_mm = float(rises_mm[best] + between * STEP_MM)
        trust = smoothstep(*LID_LIKENESS[::-1], peak) * smoothstep(*LID_MOVE_MM[::-1], abs(rise_mm))
        return rise_mm, float(trust)

    def _edges(self, brightness: Array) -> Array:
        """Return the lid's straightened band as the slope of its brightness, which a glance sideways hardly changes."""
        smooth = cv2.GaussianBlur(brightness, (0, 0), 1.5, sigmaY=LID_BLUR_PX)
        band = cv2.remap(smooth, self._pixels[..., 0], self._pixels[..., 1], cv2.INTER_CUBIC)
        return np.asarray(np.diff(band, axis=0))


def covered_in(eyes: Sides[Eye], at_rest: bool = False) -> Covered:
    """Say which eyes are covered, and which brows the same cover hides.

    A plain cover is sought first, because beside one it is the bare eye that looks odd.
    """
    contrasts = each_side(lambda side: eyes[side].contrasts())

    def plain(side: Side) -> bool:
        own, other = contrasts[side][0], contrasts[side.other][0]
        faint = own < min(BLANKER * other, SURELY_AN_EYE)
        blank = own < BLANK or (faint and (own < FAINTEST_EYE or not eyes[side].has_lash_line()))
        return bool(blank or (at_rest and _taped(eyes[side], eyes[side.other])))

    hidden = tuple(filter(plain, Side)) or _oddly_tinted(eyes)
    brows = tuple(side for side in hidden if contrasts[side][1] < max(BLANK, BLANKER * contrasts[side.other][1]))
    return Covered(hidden, brows)


def _taped(eye: Eye, other: Eye) -> bool:
    """Tell whether a bare band crosses an eye that should be open. The network takes a tape's edge for a shut eye."""
    return eye.barest_band() < min(BARE_BAND, BLANKER * other.barest_band())


def _oddly_tinted(eyes: Sides[Eye]) -> tuple[Side, ...]:
    """Find the side under a patterned cover: where the sides differ much, the one that is less like an eye."""
    (left_shade, left_hue), (right_shade, right_hue) = (eye.tint() for eye in eyes.both)
    if abs(left_hue - right_hue) > ODD_HUE:
        return (Side.LEFT if left_hue > right_hue else Side.RIGHT,)
    if abs(left_shade - right_shade) > ODD_SHADE:
        return (Side.LEFT if abs(left_shade - USUAL_SHADE) > abs(right_shade - USUAL_SHADE) else Side.RIGHT,)
    return ()
