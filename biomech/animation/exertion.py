"""Predict the face of physical effort, with one support-vector regressor for each of four expression weights.

The inputs are work, power, heart rate and excess post-exercise oxygen consumption (EPOC). "The paper" is that of
Boukhalfi, Desrosiers and Paquette.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Self

import numpy as np

from assets import FOLDER
from assets.text import _
from biomech.animation.mechanical_work import Character
from biomech.animation.metabolism import PUBLISHED, RECENT_S, Body, fit_heart_tree, heart_range_bpm
from biomech.arrays import Array, smoothstep
from biomech.errors import InputError
from biomech.formats.number_tables import at_line, read_table
from biomech.formats.versioned_npz import packed, unpacked
from biomech.formats.whole_files import read_bytes

FORMAT_VERSION = 1
SHIPPED = FOLDER / "fitted" / "exertion.npz"
WEIGHTS = ("mouth_stretch", "mouth_open", "eye_squint", "brow")  # from 0 to 1; the brow from -1, down, to 1
LEAST = np.array([0.0, 0.0, 0.0, -1.0])
HARD_W = 1000.0
EXHAUSTED_ML_KG = 30.0
MOST_SAMPLES = 900
MOST_BYTES = 20e6
TRIED = {"C": (1.0, 10.0, 100.0), "gamma": (0.3, 1.0, 3.0)}
COLUMNS = ("time_s", "power_w", "heart_rate_bpm", "age", "training_level", *WEIGHTS)


@dataclass(frozen=True)
class Capture:
    """`Capture` holds one person's power, normalised heart rate and expression weights over time."""

    character: Character
    times_s: Array
    power_w: Array
    nhr: Array
    weights: Array  # (t, 4)


@dataclass(frozen=True, eq=False)
class ExertionModel:
    """`ExertionModel` holds the heart model, and the four regressors that predict the expression weights."""

    heart: Array  # see `Body`
    supports: Array  # (s, 4), of all four regressors
    coefficients: Array  # (s, 4), 0 where a support is another regressor's
    gammas: Array  # (4,)
    intercepts: Array  # (4,)

    def weights(self, body: Body, power_w: float, expressiveness: Sequence[float] = (1, 1, 1, 1)) -> Array:
        """Predict the four WEIGHTS for a body that works at this power, each scaled by its `expressiveness`."""
        distances = np.sum((self.supports - _features(body, power_w)) ** 2, axis=1)
        predicted = np.sum(self.coefficients * np.exp(-np.outer(distances, self.gammas)), axis=0) + self.intercepts
        return np.asarray(np.clip(predicted.clip(LEAST, 1) * expressiveness, LEAST, 1))

    def encoded(self) -> bytes:
        """Return the contents of the file that `load` reads."""
        return packed(FORMAT_VERSION, **vars(self))

    @classmethod
    def load(cls, path: Path) -> Self:
        """Read a model from a file. Raises InputError if it is no exertion model."""
        damaged = _("{path} is no exertion model. Make one with `mimique exertion-train`.").format(path=path)
        with unpacked(read_bytes(path, MOST_BYTES), FORMAT_VERSION, path, damaged) as file:
            return cls(*(file[name] for name in cls.__dataclass_fields__))


@cache
def shipped_model() -> ExertionModel:
    return ExertionModel.load(SHIPPED)


def train(captures: Sequence[Capture], heart: Array | None = None) -> tuple[ExertionModel, Array]:
    """Fit a model to the captures. Return it, and each weight's cross-validated error (4,).

    Without `heart`, the heart model is fitted to the captures too.
    """
    from sklearn.model_selection import GridSearchCV, KFold  # slow to import
    from sklearn.svm import SVR

    heart = _heart_of(captures) if heart is None else heart
    x = np.array([row for capture in captures for row in _features_of(capture, heart)])
    # Each person's largest weights are their expressiveness, which is divided out.
    y = np.concatenate(
        [capture.weights / np.maximum(np.abs(capture.weights).max(axis=0), 1e-9) for capture in captures]
    )
    chosen = np.unique(np.linspace(0, len(x) - 1, MOST_SAMPLES).astype(int))
    x, y = x[chosen], y[chosen]
    # Unshuffled folds are whole stretches of time, and mostly whole people.
    searches = [
        GridSearchCV(SVR(epsilon=0.04), TRIED, cv=KFold(4), scoring="neg_root_mean_squared_error").fit(x, weight)
        for weight in y.T
    ]
    regressors = [search.best_estimator_ for search in searches]
    coefficients = np.zeros(y.shape)
    for column, regressor in zip(coefficients.T, regressors, strict=True):
        column[regressor.support_] = regressor.dual_coef_[0]
    used = coefficients.any(axis=1)
    gammas = np.array([regressor.gamma for regressor in regressors])
    intercepts = np.array([regressor.intercept_[0] for regressor in regressors])
    errors = -np.array([search.best_score_ for search in searches])
    return ExertionModel(heart, x[used], coefficients[used], gammas, intercepts), errors


def generated_captures(people: int = 17, minutes: float = 12.0) -> list[Capture]:
    """Simulate people whose faces follow the rules of the paper's section 4.1.1. No real capture is behind them."""
    random = np.random.default_rng(0)
    captures = []
    for _person in range(people):
        character = Character(random.uniform(20, 46), training_level=random.uniform(0, 7.5))
        times_s = np.arange(60 * minutes)
        bout_count = len(times_s) // 40 + 1
        bouts = random.uniform(0, 1.3 * HARD_W, bout_count) * (random.uniform(size=bout_count) < 0.6)
        power_w = bouts[(times_s // 40).astype(int)] * random.uniform(0.5, 1.3, len(times_s)) * (times_s > 20)
        body = Body(character, PUBLISHED)
        rows = []
        for power in power_w.tolist():
            body.step(power, 1.0)
            rows.append((min(power / HARD_W, 1), body.nhr, min(body.epoc_ml_kg / EXHAUSTED_ML_KG, 1)))
        effort, breath, fatigue = np.transpose(rows)
        spent = smoothstep(0.4, 0.9, fatigue)
        weights = np.column_stack(
            [
                0.7 * effort + 0.3 * fatigue,
                smoothstep(0.15, 1.0, 0.7 * breath + 0.4 * fatigue),
                (1 - spent) * effort + 0.35 * spent,
                0.7 * fatigue * (1 - effort) - effort * (1 - 0.5 * fatigue),
            ]
        )
        captures.append(Capture(character, times_s, power_w, breath, random.uniform(0.4, 1, 4) * weights))
    return captures


def read_capture(path: Path) -> Capture:
    """Read one person's capture from a CSV file with COLUMNS. Raises InputError if it is incomplete."""
    wanted = _("No header with these columns was found: {names}.").format(names=", ".join(COLUMNS))
    table = read_table(path, lambda cells: set(COLUMNS) <= {cell.lower() for cell in cells}, wanted)
    values = table.numbers([[cell.lower() for cell in table.header].index(name) for name in COLUMNS])
    lines = list(table.rows)
    for row in np.flatnonzero(np.isnan(values).any(axis=1)):
        raise at_line(path, lines[row], _("A value is missing."))
    for row in np.flatnonzero(np.diff(values[:, 0]) <= 0):
        raise at_line(path, lines[row + 1], _("The time does not go on."))
    if len(values) < 20 or not 20 <= np.ptp(values[:, 0]) <= 86400:
        raise at_line(path, lines[-1], _("A capture needs at least 20 rows, over 20 s to a day."))
    character = Character(values[0, 3], training_level=values[0, 4])
    rest, most = heart_range_bpm(character)
    nhr = ((values[:, 2] - rest) / (most - rest)).clip(0, 1)
    return Capture(character, values[:, 0], values[:, 1], nhr, values[:, 5:])


def _heart_of(captures: Sequence[Capture]) -> Array:
    """Fit the heart model (3, 2): a line in the training level through each coefficient of everyone's trees.

    If the training levels span less than 1, the published slopes are kept.
    """
    trees = np.array([fit_heart_tree(capture.times_s, capture.power_w, capture.nhr) for capture in captures])
    levels = np.array([capture.character.training_level for capture in captures])
    sound = np.isfinite(trees).all(axis=1)
    if not sound.any():
        raise InputError(_("The heart rate never both rises with work and falls at rest. Capture some of each."))
    if np.ptp(levels[sound]) < 1:
        return np.column_stack([(trees - np.outer(levels, PUBLISHED[:, 1]))[sound].mean(axis=0), PUBLISHED[:, 1]])
    return np.asarray(np.polyfit(levels[sound], trees[sound], 1)[::-1].T)


def _features_of(capture: Capture, heart: Array) -> Iterator[Array]:
    """Yield the regressors' inputs for each row of a capture, using its measured heart rate."""
    body = Body(capture.character, heart)
    steps_s = np.diff(capture.times_s, prepend=capture.times_s[0])
    for dt, power_w, nhr in zip(steps_s, capture.power_w, capture.nhr, strict=True):
        body.step(power_w, dt)
        body.nhr = nhr
        yield _features(body, power_w)


def _features(body: Body, power_w: float) -> Array:
    """Return the regressors' four inputs. They are capped, since a radial kernel fails far from its training data."""
    return np.minimum(
        [body.recent_work_j / RECENT_S / HARD_W, power_w / HARD_W, body.nhr, body.epoc_ml_kg / EXHAUSTED_ML_KG], 1.3
    )
