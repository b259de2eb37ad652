"""Draw the static measures on a photograph, and list them in a table beside it."""

from collections.abc import Sequence

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from assets import third_party
from assets.text import N_, _
from biomech.arrays import Array
from biomech.measures import landmarks as lm
from biomech.measures.static import Figure, StaticMeasures
from biomech.sides import Side
from engine.render.mesh import Colour
from engine.tracking.networks import Crop
from engine.tracking.photo import PhotographedFace
from game import palette

FACE_PX = 900
TABLE_PX = 640
# Each measure has a title, a unit, and the key in COLOURS of the line that shows it.
ROWS = {
    "brow_height_mm": (N_("Brow height"), "mm", "brow"),
    "mrd1_mm": (N_("Pupil to upper lid (MRD1)"), "mm", "lids"),
    "mrd2_mm": (N_("Pupil to lower lid (MRD2)"), "mm", "lids"),
    "lid_gap_mm": (N_("Lid gap"), "mm", "lids"),
    "eye_area_mm2": (N_("Eye area"), "mm²", "outline"),
    "corner_to_lip_midline_mm": (N_("Corner to lower-lip midline"), "mm", "mouth"),
    "smile_angle_deg": (N_("Smile angle"), "°", "mouth"),
    "dental_show_mm": (N_("Dental show"), "mm", "teeth"),
}
DIFFERENCES = {
    "corner_height_left_minus_right_mm": N_("Corner is higher by"),
    "upper_lip_height_left_minus_right_mm": N_("Upper lip is higher by"),
    "lower_lip_height_left_minus_right_mm": N_("Lower lip is higher by"),
}
COLOURS = {
    "axis": palette.WHITE,
    "outline": palette.MINT,
    "brow": palette.LAVENDER,
    "lids": palette.SKY,
    "mouth": palette.GOLD,
    "teeth": palette.LIME,
}


def table_of(measures: StaticMeasures) -> list[tuple[str, str, str]]:
    """Return the measures as rows of text: a name, the left value and the right value.

    A difference in height is shown in the column of the side that is higher.
    """

    def shown(value: float | None, unit: str) -> str:
        if value is None:
            return "\N{EN DASH}"
        if unit == "mm":
            return f"{value:z.1f} {unit}"
        return f"{value:.0f} {unit}".replace(" °", "°")

    left, right = map(vars, measures.sides.both)
    rows = [
        (_(title), shown(left[name], unit), shown(right[name], unit)) for name, (title, unit, _kind) in ROWS.items()
    ]
    for name, title in DIFFERENCES.items():
        difference = getattr(measures, name)
        if difference > 0:
            rows.append((_(title), shown(difference, "mm"), ""))
        else:
            rows.append((_(title), "", shown(-difference, "mm")))
    return rows


def annotated(face: PhotographedFace, warnings: Sequence[str]) -> Array:
    """Return an RGB picture of the marked face, beside the table of its measures, its scale and the warnings."""
    figure = face.figure
    page = Image.new("RGB", (FACE_PX + TABLE_PX, FACE_PX), _ink(palette.CREAM))
    page.paste(Image.fromarray(_marked(face, figure)))
    draw = ImageDraw.Draw(page)
    left = FACE_PX + 36

    def write(x: float, y: float, text: str, size: int = 24, bold: bool = False, anchor: str = "lm") -> None:
        weight = "Semibold" if bold else "Regular"
        font = ImageFont.truetype(third_party(f"fonts/SourceSansPro-{weight}.ttf"), size)
        draw.text((x, y), text, _ink(palette.INK), font, anchor)

    for x, text in ((110, _("Patient's right")), (FACE_PX - 110, _("Patient's left"))):
        draw.rounded_rectangle((x - 92, 18, x + 92, 62), 16, _ink(palette.CREAM))
        write(x, 40, text, bold=True, anchor="mm")
    write(left, 56, _("Static measures"), 40, bold=True)
    kinds = ["", *(kind for _title, _unit, kind in ROWS.values()), *[""] * len(DIFFERENCES)]
    for index, (name, *values) in enumerate([("", _("Left"), _("Right")), *table_of(figure.measures())]):
        y = 126 + 48 * index + 24 * (index > len(ROWS))
        if kinds[index]:
            draw.ellipse((left, y - 8, left + 16, y + 8), _ink(COLOURS[kinds[index]]), _ink(palette.SLATE))
        write(left + 28, y, name)
        for x, value in zip((left + 440, left + 568), values, strict=True):
            write(x, y, value, bold=True, anchor="rm")
    scale = _("Scale: {scale:.3f} mm a pixel. A training aid, not a medical device.").format(scale=face.mm_per_px)
    for index, line in enumerate([scale, *warnings]):
        write(left, 750 + 32 * index, line, 19)
    return np.asarray(page)


def _marked(face: PhotographedFace, figure: Figure) -> Array:
    """Cut the face out of its photo, and draw its outlines and the lines of its measures on it."""
    around = Crop.around(face.sighting.landmarks)
    crop = Crop(around.x, around.y, 0.8 * around.size, around.angle)
    picture = crop.cut(face.sighting.picture, FACE_PX)
    to_crop = cv2.invertAffineTransform(crop.to_picture(FACE_PX))

    def stroke(places_mm: Array, kind: str, width: int) -> Array:
        """Draw a line through places on the face, and return its points in sixteenths of a pixel."""
        pixels = np.asarray(16 * (face.pixels(places_mm) @ to_crop[:, :2].T + to_crop[:, 2])).astype(np.int32)
        cv2.polylines(picture, [pixels], False, _ink(COLOURS[kind]), width, cv2.LINE_AA, 4)
        return pixels

    covered = face.anchor.covered
    brows = [lm.BROW_TOP[side] for side in Side if side not in covered.brows]
    eye_outlines = [lm.EYE_OUTLINE[side] for side in Side if side not in covered.eyes]
    eyes = [[*outline, outline[0]] for outline in eye_outlines]
    for outline in (*eyes, *brows, lm.UPPER_LIP, lm.LOWER_LIP):
        stroke(face.shape_mm[outline, :2], "outline", 1)
    for kind, lines in figure.lines().items():
        for line in lines:
            ends = stroke(np.array(line), kind, 1 if kind == "axis" else 2)
            if kind != "axis":
                for end in ends.tolist():
                    cv2.circle(picture, end, 64, _ink(COLOURS[kind]), -1, cv2.LINE_AA, 4)
    return picture


def _ink(colour: Colour) -> tuple[int, ...]:
    """Convert a colour's channels from 0-1 to the 0-255 that Pillow and OpenCV take."""
    return tuple(round(255 * part) for part in colour)
