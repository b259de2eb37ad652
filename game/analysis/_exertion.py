"""Follow a character's effort through a clip: its work, its pulse and breath, and the expression that they give."""

from collections.abc import Sequence

import numpy as np

from assets.text import _
from biomech.animation.exertion import SHIPPED, WEIGHTS, ExertionModel
from biomech.animation.mechanical_work import LIMITS, RATE_HZ, Character, mechanical_power
from biomech.animation.metabolism import Body
from biomech.arrays import Array
from biomech.errors import InputError
from biomech.formats.bvh import read_bvh
from game.analysis._arguments import as_array, as_number, as_path, is_path

BODY = ("nhr", "heart_rate_bpm", "oxygen_ml_kg_min", "breaths_per_min", "epoc_ml_kg")
COLUMNS = ("time_s", "power_w", "work_j", *BODY, *WEIGHTS)
LONGEST_S = 4 * 3600
MOST_POWER_W = 100_000  # far beyond any body, and any clip with a glitch in it
MOST_EXPRESSIVE = 5


def as_character(**facts: object) -> Character:
    """Make a character from facts such as its age and weight, each checked against its limits."""
    return Character(**{name: as_number(name, value, *LIMITS[name]) for name, value in facts.items()})


def as_model(path: object) -> ExertionModel:
    """Load the exertion model at `path`, or the shipped one if that is None."""
    return ExertionModel.load(SHIPPED if path is None else as_path("model", path))


def as_power_w(clip: object, character: Character, repeat: int) -> Array:
    """Return the power in watts at 30 Hz, repeated `repeat` times. `clip` is a BVH file, or an array of that power."""
    if is_path(clip):
        motion = read_bvh(as_path("clip", clip))
        _check_length(repeat * len(motion.places) * motion.frame_s)
        return np.tile(mechanical_power(motion, character), repeat)
    power_w = as_array("clip", clip, None)
    for extreme_w in (power_w.min(), power_w.max()):
        as_number("clip", float(extreme_w), 0, MOST_POWER_W)
    _check_length(repeat * len(power_w) / RATE_HZ)
    return np.tile(power_w, repeat)


def as_expressiveness(value: object) -> list[float]:
    """Read one scale for each expression weight, from 0 to MOST_EXPRESSIVE."""
    scales = as_array("expressiveness", value, len(WEIGHTS)).tolist()
    return [as_number("expressiveness", scale, 0, MOST_EXPRESSIVE) for scale in scales]


def exertion_columns(
    power_w: Array, rest_s: float, character: Character, model: ExertionModel, expressiveness: Sequence[float]
) -> dict[str, Array]:
    """Step the body through the power and the rest that follows it. Returns COLUMNS, at 30 Hz."""
    power_w = np.concatenate([power_w, np.zeros(round(rest_s * RATE_HZ))])
    body = Body(character, model.heart)
    rows = []
    for power in power_w.tolist():
        body.step(power, 1 / RATE_HZ)
        rows.append([*(getattr(body, name) for name in BODY), *model.weights(body, power, expressiveness)])
    times_s = np.arange(len(rows)) / RATE_HZ
    work_j = np.cumsum(power_w) / RATE_HZ
    return dict(zip(COLUMNS, [times_s, power_w, work_j, *np.transpose(rows)], strict=True))


def _check_length(length_s: float) -> None:
    """Raise InputError if a clip, with its repeats, lasts longer than LONGEST_S."""
    if length_s > LONGEST_S:
        message = _("That is more than {hours} hours. Use a shorter clip, or fewer repeats.")
        raise InputError(message.format(hours=LONGEST_S // 3600))
