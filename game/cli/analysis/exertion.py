"""The work of `mimique exertion` and `exertion-train`."""

import csv
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from assets import third_party
from assets.text import N_, _, number
from biomech.animation.exertion import SHIPPED, WEIGHTS, ExertionModel, generated_captures, read_capture, train
from biomech.animation.mechanical_work import RATE_HZ, Character, mechanical_power
from biomech.animation.metabolism import PUBLISHED, Body
from biomech.arrays import Array
from biomech.errors import InputError
from biomech.formats.bvh import read_bvh
from biomech.formats.whole_files import write_whole
from engine.picture_files import save_picture
from engine.render.mesh import Colour
from game import palette
from game.cli.output import keep_inputs, note, print_table, replacing
from game.clinic.reports.charts import round_ticks

BODY = ("nhr", "heart_rate_bpm", "oxygen_ml_kg_min", "breaths_per_min", "epoc_ml_kg")
COLUMNS = ("time_s", "power_w", "work_j", *BODY, *WEIGHTS)
PANELS = (
    (N_("Mechanical power (W)"), ("power_w",)),
    (N_("Heart rate (beats a minute)"), ("heart_rate_bpm",)),
    (N_("Breathing and oxygen"), ("breaths_per_min", "oxygen_ml_kg_min", "epoc_ml_kg")),
    (N_("Expression weights"), WEIGHTS),
)
LINE_COLOURS = (palette.TEAL, palette.RUST, palette.INK, palette.LAVENDER)
LONGEST_S = 4 * 3600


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
    keep_inputs(out, path, plot)
    keep_inputs(plot, path)
    scales, model, clip = (
        _parse_expressiveness(expressiveness),
        ExertionModel.load(model_path or SHIPPED),
        read_bvh(path),
    )
    if repeat * len(clip.places) * clip.frame_s > LONGEST_S:
        raise InputError(
            _("That is more than {hours} hours. Use a shorter clip, or fewer repeats.").format(hours=LONGEST_S // 3600)
        )
    power_w = np.concatenate([np.tile(mechanical_power(clip, character), repeat), np.zeros(rest_s * RATE_HZ)])
    body, rows = Body(character, model.heart), []
    for power in power_w.tolist():
        body.step(power, 1 / RATE_HZ)
        rows.append([*(getattr(body, name) for name in BODY), *model.weights(body, power, scales)])
    table = np.column_stack([np.arange(len(rows)) / RATE_HZ, power_w, np.cumsum(power_w) / RATE_HZ, rows])
    save_picture(_plotted(dict(zip(COLUMNS, table.T, strict=True))), plot)
    with replacing(out) as file:
        csv.writer(file, lineterminator="\n").writerows([COLUMNS, *table.round(4).tolist()])
    note(_("Wrote {path} and {plot}. The pulse and the expressions are those of a model.").format(path=out, plot=plot))


def train_model(paths: Sequence[Path], out: Path) -> None:
    keep_inputs(out, *paths)
    model, errors = train([read_capture(path) for path in paths]) if paths else train(generated_captures(), PUBLISHED)
    write_whole(out, model.encoded())
    print_table(("", _("Cross-validated error")), zip(WEIGHTS, errors.round(3).tolist(), strict=True))
    note(_("Written to {path}").format(path=out))


def _parse_expressiveness(text: str) -> list[float]:
    try:
        scales = [float(each) for each in text.split(",")]
    except ValueError:
        scales = []
    if len(scales) != len(WEIGHTS) or not all(0 <= each <= 5 for each in scales):
        raise InputError(
            _("--expressiveness is four numbers from 0 to 5, such as 1,1,0.5,1; got “{text}”.").format(text=text)
        )
    return scales


def _plotted(columns: dict[str, Array]) -> Array:
    """Drawn twice as large, and shrunk to smooth its lines."""
    picture = Image.new("RGB", (2200, 460 * len(PANELS) + 40), "white")
    draw, font = ImageDraw.Draw(picture), ImageFont.truetype(third_party("fonts/SourceSansPro-Regular.ttf"), 32)
    times_s = columns["time_s"]
    x = np.interp(times_s, (0, times_s[-1]), (150, 2130))
    for index, (title, names) in enumerate(PANELS):
        top, values = 460 * index + 100, np.array([columns[name] for name in names])
        ticks = round_ticks(float(values.min()), float(values.max()))
        span = ticks[0], ticks[-1]
        draw.text((150, top - 70), _(title), _ink(palette.INK), font)
        for tick, y in zip(ticks, np.interp(ticks, span, (top + 300, top)), strict=True):
            draw.line([(150, y), (2130, y)], _ink(palette.SAND), 2)
            draw.text((135, y), number(tick), _ink(palette.SLATE), font, "rm")
        for tick in (each for each in round_ticks(0, times_s[-1]) if each <= times_s[-1]):
            draw.text((np.interp(tick, times_s, x), top + 312), f"{number(tick)} s", _ink(palette.SLATE), font, "ma")
        for place, (name, line, colour) in enumerate(zip(names, values, LINE_COLOURS, strict=False)):
            draw.line(np.column_stack([x, np.interp(line, span, (top + 300, top))]).ravel().tolist(), _ink(colour), 4)
            draw.line([(760 + 345 * place, top - 48), (800 + 345 * place, top - 48)], _ink(colour), 8)
            draw.text((812 + 345 * place, top - 70), name, _ink(palette.INK), font)
    return np.asarray(picture.reduce(2))


def _ink(colour: Colour) -> tuple[int, ...]:
    return tuple(round(255 * part) for part in colour)
