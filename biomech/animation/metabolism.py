"""Model heart rate from mechanical work, and from that oxygen use, breathing and the oxygen debt.

The debt is the excess post-exercise oxygen consumption (EPOC). The heart follows the two-leaf model of Boukhalfi,
Desrosiers and Paquette. Their paper gives no units. Its thresholds and rates make sense with work in joules for each
thirtieth of a second and the heart rate stepped once a second, so that is how they are read here.
"""

import math
from dataclasses import dataclass

import numpy as np

from biomech.animation.mechanical_work import Character
from biomech.arrays import Array

WORK_S = 1 / 30
PUBLISHED = np.array([(7.13, 0.42), (0.0056, -0.00043), (0.0009, 0.00025)])
# For oxygen, breathing and EPOC the paper only cites other work, so these are round figures.
RESTING_OXYGEN = 3.5  # ml/kg/min
BREATHS = (12.0, 45.0)  # a minute, at rest and at the most
EPOC_SHARE = 0.6
RECENT_S = 10.0


@dataclass
class Body:
    """`Body` follows one character's heart rate, oxygen debt and recent work over time."""

    character: Character
    heart: Array  # (3, 2): the threshold, the rise and the fall, each as a line in the training level
    nhr: float = 0.0  # the normalised heart rate: 0 at rest, and 1 at the most
    epoc_ml_kg: float = 0.0
    recent_work_j: float = 0.0  # of about the last RECENT_S

    def step(self, power_w: float, dt: float) -> None:
        """Advance the body by `dt` seconds of work at this power.

        Each equation is solved exactly over the step, so its length changes nothing and no value leaves its range.
        """
        threshold, rise, fall = np.maximum(self.heart @ (1, self.character.training_level), 1e-5).tolist()
        excess = power_w * WORK_S - threshold
        if excess > 0:
            self.nhr = 1 - (1 - self.nhr) / (1 + rise * excess * dt * (1 - self.nhr))
        else:
            self.nhr /= 1 - fall * excess * dt * self.nhr
        recovery_s = 240 / (1 + self.character.training_level / 5)
        debt = EPOC_SHARE * self.nhr**2 * (self.oxygen_ml_kg_min - RESTING_OXYGEN) * recovery_s / 60
        self.epoc_ml_kg = debt + (self.epoc_ml_kg - debt) * math.exp(-dt / recovery_s)
        self.recent_work_j += (power_w * RECENT_S - self.recent_work_j) * (1 - math.exp(-dt / RECENT_S))

    @property
    def heart_rate_bpm(self) -> float:
        rest, most = heart_range_bpm(self.character)
        return rest + self.nhr * (most - rest)

    @property
    def oxygen_ml_kg_min(self) -> float:
        """Return the oxygen use, which rises from rest to its most in the same proportion as the heart rate."""
        most = max(44 + 2 * self.character.training_level - 0.35 * (self.character.age - 20), 15)
        return RESTING_OXYGEN + self.nhr * (most - RESTING_OXYGEN)

    @property
    def breaths_per_min(self) -> float:
        return BREATHS[0] + self.nhr * (BREATHS[1] - BREATHS[0])


def heart_range_bpm(character: Character) -> tuple[float, float]:
    """Return the character's resting and highest heart rate."""
    return 78 - 2.8 * character.training_level, 220 - character.age


def fit_heart_tree(times_s: Array, power_w: Array, nhr: Array) -> Array:
    """Fit one person's regression tree (3,): the work at which its root splits, and the coefficient of each leaf.

    All three are NaN if no split gives two positive coefficients.
    """
    seconds = np.arange(times_s[0], times_s[-1], 1.0)
    done = np.interp(seconds, times_s, np.concatenate([[0], np.cumsum(power_w[1:] * np.diff(times_s))]))
    work = np.diff(done) * WORK_S
    nhr = np.interp(seconds, times_s, nhr)
    change = np.diff(nhr)
    nhr = (nhr[1:] + nhr[:-1]) / 2
    best = (math.inf, np.full(3, np.nan))
    for threshold in np.linspace(work.min(), work.max(), 200)[1:-1]:
        leaves = np.column_stack(
            [np.maximum(work - threshold, 0) * (1 - nhr) ** 2, np.minimum(work - threshold, 0) * nhr**2]
        )
        coefficients = np.linalg.lstsq(leaves, change)[0]
        if (coefficients > 0).all() and (error := np.sum((leaves @ coefficients - change) ** 2)) < best[0]:
            best = error, np.array([threshold, *coefficients])
    return best[1]
