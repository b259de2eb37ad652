"""Draw on an A4 PDF as on the screen's canvas. Text is never read as markup."""

import io
import unicodedata

import numpy as np
import numpy.typing as npt
from PIL import Image
from reportlab.lib.pagesizes import A4
from reportlab.lib.utils import ImageReader, simpleSplit
from reportlab.pdfbase import pdfmetrics, ttfonts
from reportlab.pdfgen import canvas

from assets import third_party
from biomech.arrays import Array
from engine.render.mesh import Colour
from engine.ui.box import Box
from engine.ui.canvas import ASCENT, LINE_HEIGHT, Align

POINTS_PER_UNIT = 0.45  # the screen's type sizes come out at 8 to 12 points
PAGE = Box(0, 0, A4[0] / POINTS_PER_UNIT, A4[1] / POINTS_PER_UNIT)
SMALLEST_TYPE = 16


class Paper:
    """Builds an A4 PDF, page by page. Places are in the units of `PAGE`, from its top left corner."""

    def __init__(self, title: str) -> None:
        for weight in ("Regular", "Semibold"):
            if weight not in pdfmetrics.getRegisteredFontNames():
                font = io.BytesIO(third_party(f"fonts/SourceSansPro-{weight}.ttf").read_bytes())
                pdfmetrics.registerFont(ttfonts.TTFont(weight, font))
        self._content = io.BytesIO()
        self._pdf = canvas.Canvas(self._content, A4, initialFontName="Regular")  # type: ignore[arg-type]
        self._pdf.setTitle(title)
        self._pdf.setAuthor("Mimique")
        self._pdf.scale(POINTS_PER_UNIT, POINTS_PER_UNIT)

    def turn_page(self) -> None:
        self._pdf.showPage()
        self._pdf.scale(POINTS_PER_UNIT, POINTS_PER_UNIT)

    def finished(self) -> bytes:
        """Close the document, and return the bytes of the PDF."""
        self._pdf.save()
        return self._content.getvalue()

    def panel(self, box: Box, colour: Colour, rounding: float, alpha: float = 1.0) -> None:
        """Fill a box, with its corners rounded to the radius `rounding`."""
        self._pdf.setFillColorRGB(*colour, alpha)
        radius = min(rounding, box.width / 2, box.height / 2)
        self._pdf.roundRect(box.left, PAGE.height - box.bottom, box.width, box.height, radius, stroke=0, fill=1)
        self._pdf.setFillAlpha(1)

    def stroke(self, line: npt.ArrayLike, width: float, colour: Colour, closed: bool = False) -> None:
        """Draw a line through the (x, y) points of `line`."""
        path = self._pdf.beginPath()
        for index, (x, y) in enumerate(np.asarray(line, float).tolist()):
            if index == 0:
                path.moveTo(x, PAGE.height - y)
            else:
                path.lineTo(x, PAGE.height - y)
        if closed:
            path.close()
        self._pdf.setStrokeColorRGB(*colour)
        self._pdf.setLineWidth(width)
        self._pdf.setLineJoin(1)
        self._pdf.drawPath(path)

    def picture(self, box: Box, picture: Array) -> None:
        image = ImageReader(Image.fromarray(picture))
        self._pdf.drawImage(image, box.left, PAGE.height - box.bottom, box.width, box.height)

    def text(
        self, box: Box, text: str, size: int, colour: Colour, align: Align = Align.LEFT, bold: bool = False
    ) -> None:
        """Write wrapped text, centred in the box's height. If it does not fit, shrink it, and then cut it short."""
        pdf = self._pdf
        font = "Semibold" if bold else "Regular"
        for fitted in range(size, min(size, SMALLEST_TYPE) - 1, -1):
            rows = simpleSplit(unicodedata.normalize("NFC", text), font, fitted, box.width)
            room = max(int((box.height + 1) / LINE_HEIGHT / fitted), 1)
            if len(rows) <= room and all(pdf.stringWidth(row, font, fitted) <= box.width for row in rows):
                break
        if len(rows) > room:
            rows = [*rows[: room - 1], f"{rows[room - 1]}…"]
        pdf.setFont(font, fitted)
        pdf.setFillColorRGB(*colour)
        for index, row in enumerate(rows):
            while pdf.stringWidth(row, font, fitted) > box.width + fitted:
                row = f"{row[:-2]}…"
            spare = box.width - pdf.stringWidth(row, font, fitted)
            x = box.left + spare * {Align.LEFT: 0, Align.CENTRE: 0.5, Align.RIGHT: 1}[align]
            below_centre = ((index - len(rows) / 2) * LINE_HEIGHT + ASCENT) * fitted
            pdf.drawString(x, PAGE.height - box.y - below_centre, row)
