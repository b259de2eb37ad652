"""`mimique exertion` writes a character's effort as a CSV file and as a chart."""

import csv
from dataclasses import asdict
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

import mimique
from assets import third_party
from assets.text import N_, _, number
from biomech.animation.exertion import WEIGHTS
from biomech.animation.mechanical_work import Character
from biomech.arrays import Array
from biomech.errors import InputError
from biomech.formats.whole_files import keep_inputs
from engine.picture_files import save_picture
from engine.render.mesh import Colour
from game import palette
from game.analysis._exertion import MOST_EXPRESSIVE
from game.cli.output import note, replacing
from game.clinic.reports.charts import round_ticks

PANELS = (
    (N_("Mechanical power (W)"), ("power_w",)),
    (N_("Heart rate (beats a minute)"), ("heart_rate_bpm",)),
    (N_("Breathing and oxygen"), ("breaths_per_min", "oxygen_ml_kg_min", "epoc_ml_kg")),
    (N_("Expression weights"), WEIGHTS),
)
LINE_COLOURS = (palette.TEAL, palette.RUST, palette.INK, palette.LAVENDER)


def write_exertion(
    path: Path,
    character: Character,
    expressiveness: str,
    repeat: int,
    rest_s: int,
    model_path: Path | None,
    out: Path,
    plot: Path,
) -> None:
    """Work out a character's effort in the BVH clip at `path`, and write the CSV file `out` and the chart `plot`."""
    keep_inputs(out, path, plot)
    keep_inputs(plot, path)
    scales = _parse_expressiveness(expressiveness)
    columns = mimique.exertion(
        path, **asdict(character), expressiveness=scales, repeat=repeat, rest_s=rest_s, model=model_path
    )
    save_picture(_plotted(columns), plot)
    rows = np.column_stack(list(columns.values())).round(4).tolist()
    with replacing(out) as file:
        csv.writer(file, lineterminator="\n").writerows([list(columns), *rows])
    note(_("Wrote {path} and {plot}. The pulse and the expressions are those of a model.").format(path=out, plot=plot))


def _parse_expressiveness(text: str) -> list[float]:
    """Parse `--expressiveness A,B,C,D` into a scale for each expression weight. Bad text raises InputError."""
    try:
        scales = [float(part) for part in text.split(",")]
    except ValueError:
        scales = []
    if len(scales) != len(WEIGHTS) or not all(0 <= scale <= MOST_EXPRESSIVE for scale in scales):
        raise InputError(
            _("--expressiveness is four numbers from 0 to 5, such as 1,1,0.5,1; got “{text}”.").format(text=text)
        )
    return scales


def _plotted(columns: dict[str, Array]) -> Array:
    """Draw the columns against time, in one chart for each of PANELS, and return the RGB picture.

    It is drawn twice as large, and shrunk to smooth its lines.
    """
    picture = Image.new("RGB", (2200, 460 * len(PANELS) + 40), "white")
    draw = ImageDraw.Draw(picture)
    font = ImageFont.truetype(third_party("fonts/SourceSansPro-Regular.ttf"), 32)
    times_s = columns["time_s"]
    x = np.interp(times_s, (0, times_s[-1]), (150, 2130))
    for index, (title, names) in enumerate(PANELS):
        top = 460 * index + 100
        values = np.array([columns[name] for name in names])
        ticks = round_ticks(float(values.min()), float(values.max()))
        span = ticks[0], ticks[-1]
        draw.text((150, top - 70), _(title), _ink(palette.INK), font)
        for tick, y in zip(ticks, np.interp(ticks, span, (top + 300, top)), strict=True):
            draw.line([(150, y), (2130, y)], _ink(palette.SAND), 2)
            draw.text((135, y), number(tick), _ink(palette.SLATE), font, "rm")
        time_ticks = [tick for tick in round_ticks(0, times_s[-1]) if tick <= times_s[-1]]
        for tick in time_ticks:
            draw.text((np.interp(tick, times_s, x), top + 312), f"{number(tick)} s", _ink(palette.SLATE), font, "ma")
        for place, (name, line, colour) in enumerate(zip(names, values, LINE_COLOURS, strict=False)):
            points = np.column_stack([x, np.interp(line, span, (top + 300, top))])
            draw.line(points.ravel().tolist(), _ink(colour), 4)
            draw.line([(760 + 345 * place, top - 48), (800 + 345 * place, top - 48)], _ink(colour), 8)
            draw.text((812 + 345 * place, top - 70), name, _ink(palette.INK), font)
    return np.asarray(picture.reduce(2))


def _ink(colour: Colour) -> tuple[int, ...]:
    """Convert a colour's channels from 0-1 to the 0-255 that Pillow takes."""
    return tuple(round(255 * part) for part in colour)
