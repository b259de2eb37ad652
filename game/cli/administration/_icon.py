"""Draw the program's icon: a calm, smiling bubble."""

from pathlib import Path

from PIL import Image, ImageDraw

from game import palette

SIZES_PX = (16, 24, 32, 48, 64, 256)


def write_icon(folder: Path) -> Path:
    """Write `mimique.ico` for Windows into `folder`, and return its path."""
    path = folder / "mimique.ico"
    _drawn().save(path, sizes=[(size, size) for size in SIZES_PX])
    return path


def write_png_icon(path: Path) -> None:
    """Write the icon at its largest size, for a Linux desktop."""
    _drawn().resize((max(SIZES_PX), max(SIZES_PX)), Image.Resampling.LANCZOS).save(path)


def _drawn() -> Image.Image:
    """Draw the icon large, so that shrinking smooths it."""
    teal, cream = (tuple(round(255 * part) for part in colour) for colour in (palette.TEAL, palette.CREAM))
    picture = Image.new("RGBA", (1024, 1024), (*teal, 0))
    pen = ImageDraw.Draw(picture)
    pen.ellipse((24, 24, 1000, 1000), teal)
    pen.arc((252, 280, 772, 790), 25, 155, cream, 76)
    for x in (362, 662):
        pen.ellipse((x - 58, 340, x + 58, 456), cream)
    return picture
