"""The face of effort: four support-vector regressors from work, power, heart rate and EPOC to expression weights."""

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
HARD_W, EXHAUSTED_ML_KG = 1000.0, 30.0
MOST_SAMPLES, MOST_BYTES = 900, 20e6
TRIED = {"C": (1.0, 10.0, 100.0), "gamma": (0.3, 1.0, 3.0)}
COLUMNS = ("time_s", "power_w", "heart_rate_bpm", "age", "training_level", *WEIGHTS)


@dataclass(frozen=True)
class Capture:
    """Of one person."""

    character: Character
    times_s: Array
    power_w: Array
    nhr: Array
    weights: Array  # (t, 4)


@dataclass(frozen=True, eq=False)
class ExertionModel:
    heart: Array  # see `Body`
    supports: Array  # (s, 4), of all four regressors
    coefficients: Array  # (s, 4), 0 where a support is another regressor's
    gammas: Array  # (4,)
    intercepts: Array  # (4,)

    def weights(self, body: Body, power_w: float, expressiveness: Sequence[float] = (1, 1, 1, 1)) -> Array:
        """(4,)"""
        distances = np.sum((self.supports - _features(body, power_w)) ** 2, axis=1)
        predicted = np.sum(self.coefficients * np.exp(-np.outer(distances, self.gammas)), axis=0) + self.intercepts
        return np.asarray(np.clip(predicted.clip(LEAST, 1) * expressiveness, LEAST, 1))

    def encoded(self) -> bytes:
        return packed(FORMAT_VERSION, **vars(self))

    @classmethod
    def load(cls, path: Path) -> Self:
        damaged = _("{path} is no exertion model. Make one with `mimique exertion-train`.").format(path=path)
        with unpacked(read_bytes(path, MOST_BYTES), FORMAT_VERSION, path, damaged) as file:
            return cls(*(file[name] for name in cls.__dataclass_fields__))


@cache
def shipped_model() -> ExertionModel:
    return ExertionModel.load(SHIPPED)


def train(captures: Sequence[Capture], heart: Array | None = None) -> tuple[ExertionModel, Array]:
    """And each weight's cross-validated error (4,). Without `heart`, it is fitted to the captures too."""
    from sklearn.model_selection import GridSearchCV, KFold  # slow to import
    from sklearn.svm import SVR

    heart = _heart_of(captures) if heart is None else heart
    x = np.array([row for capture in captures for row in _features_of(capture, heart)])
    # Each person's own most is their expressiveness, which is taken out.
    y = np.concatenate([each.weights / np.maximum(np.abs(each.weights).max(axis=0), 1e-9) for each in captures])
    chosen = np.unique(np.linspace(0, len(x) - 1, MOST_SAMPLES).astype(int))
    x, y = x[chosen], y[chosen]
    # Unshuffled folds are whole stretches of time, and mostly whole people.
    searches = [
        GridSearchCV(SVR(epsilon=0.04), TRIED, cv=KFold(4), scoring="neg_root_mean_squared_error").fit(x, each)
        for each in y.T
    ]
    fitted, coefficients = [each.best_estimator_ for each in searches], np.zeros(y.shape)
    for column, each in zip(coefficients.T, fitted, strict=True):
        column[each.support_] = each.dual_coef_[0]
    used = coefficients.any(axis=1)
    gammas, intercepts = np.array([each.gamma for each in fitted]), np.array([each.intercept_[0] for each in fitted])
    return ExertionModel(heart, x[used], coefficients[used], gammas, intercepts), -np.array(
        [each.best_score_ for each in searches]
    )


def generated_captures(people: int = 17, minutes: float = 12.0) -> list[Capture]:
    """Simulated people, whose faces follow the rules of the paper's section 4.1.1. No real capture is behind them."""
    random, captures = np.random.default_rng(0), []
    for _person in range(people):
        character = Character(random.uniform(20, 46), training_level=random.uniform(0, 7.5))
        times_s = np.arange(60 * minutes)
        bouts = random.uniform(0, 1.3 * HARD_W, len(times_s) // 40 + 1) * (
            random.uniform(size=len(times_s) // 40 + 1) < 0.6
        )
        power_w = bouts[(times_s // 40).astype(int)] * random.uniform(0.5, 1.3, len(times_s)) * (times_s > 20)
        body, rows = Body(character, PUBLISHED), []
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
    """One person's, from a CSV file with COLUMNS. Raises InputError."""
    wanted = _("No header with these columns was found: {names}.").format(names=", ".join(COLUMNS))
    table = read_table(path, lambda cells: set(COLUMNS) <= {cell.lower() for cell in cells}, wanted)
    values, lines = (
        table.numbers([[cell.lower() for cell in table.header].index(name) for name in COLUMNS]),
        list(table.rows),
    )
    for row in np.flatnonzero(np.isnan(values).any(axis=1)):
        raise at_line(path, lines[row], _("A value is missing."))
    for row in np.flatnonzero(np.diff(values[:, 0]) <= 0):
        raise at_line(path, lines[row + 1], _("The time does not go on."))
    if len(values) < 20 or not 20 <= np.ptp(values[:, 0]) <= 86400:
        raise at_line(path, lines[-1], _("A capture needs at least 20 rows, over 20 s to a day."))
    character = Character(values[0, 3], training_level=values[0, 4])
    rest, most = heart_range_bpm(character)
    return Capture(
        character, values[:, 0], values[:, 1], ((values[:, 2] - rest) / (most - rest)).clip(0, 1), values[:, 5:]
    )


def _heart_of(captures: Sequence[Capture]) -> Array:
    """A line in the training level through everyone's trees. With one level only, the published slopes stand."""
    trees = np.array([fit_heart_tree(each.times_s, each.power_w, each.nhr) for each in captures])
    levels, sound = np.array([each.character.training_level for each in captures]), np.isfinite(trees).all(axis=1)
    if not sound.any():
        raise InputError(_("The heart rate never both rises with work and falls at rest. Capture some of each."))
    if np.ptp(levels[sound]) < 1:
        return np.column_stack([(trees - np.outer(levels, PUBLISHED[:, 1]))[sound].mean(axis=0), PUBLISHED[:, 1]])
    return np.asarray(np.polyfit(levels[sound], trees[sound], 1)[::-1].T)


def _features_of(capture: Capture, heart: Array) -> Iterator[Array]:
    body = Body(capture.character, heart)
    for dt, power_w, nhr in zip(
        np.diff(capture.times_s, prepend=capture.times_s[0]), capture.power_w, capture.nhr, strict=True
    ):
        body.step(power_w, dt)
        body.nhr = nhr
        yield _features(body, power_w)


def _features(body: Body, power_w: float) -> Array:
    """Bounded, since a radial kernel knows nothing far from what it was shown."""
    return np.minimum(
        [body.recent_work_j / RECENT_S / HARD_W, power_w / HARD_W, body.nhr, body.epoc_ml_kg / EXHAUSTED_ML_KG], 1.3
    )
