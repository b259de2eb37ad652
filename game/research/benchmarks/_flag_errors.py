"""Measure both errors of the caseload's flags on simulated patients: false alarms, and true changes that are missed."""

import random
from collections.abc import Callable
from dataclasses import replace

from game.clinic.care._caseload.flags import Flag
from game.clinic.care.advice import advice_for
from game.clinic.patients import Patient
from game.research.benchmarks._simulated_records import WEEKDAYS, Story, simulated_dossier

PATIENTS = 400  # for each figure
SEED = 2
CHANGED_DAYS_AGO = 14


def _step(before: float, after: float) -> Callable[[int], float]:
    return lambda days_ago: after if days_ago <= CHANGED_DAYS_AGO else before


def _relapse(days_ago: int) -> float:
    """Return the share of a side that recovers from 0.4 to 0.8, and then falls back to 0.5."""
    return 0.5 if days_ago <= CHANGED_DAYS_AGO else min(0.4 + 0.4 * (84 - days_ago) / 42, 0.8)


_LOW_AT_HOME = Story(home_days=56, home_camera=0.8)
_HIGH_AT_HOME = Story(home_days=56, home_camera=1.2)
_DECLINE_AT_HOME = replace(_LOW_AT_HOME, share=_step(0.6, 0.3), unseen_days=CHANGED_DAYS_AGO)
WELL = {
    "steady": Story(),
    "steady_noisier": Story(noise=1.5),
    "steady_never_absent": Story(kept=1.0),
    "steady_home_low": _LOW_AT_HOME,
    "steady_home_high": _HIGH_AT_HOME,
    "steady_newly_home_low": Story(home_days=CHANGED_DAYS_AGO, home_camera=0.8),
    "steady_newly_home_high": Story(home_days=CHANGED_DAYS_AGO, home_camera=1.2),
}
# A share of 0.1 is 1 mm of the full smile.
UNWELL = {
    "decline_2_mm": (Flag.DECLINE, Story(share=_step(0.6, 0.4))),
    "decline_3_mm": (Flag.DECLINE, Story(share=_step(0.6, 0.3))),
    "decline_3_mm_noisier": (Flag.DECLINE, Story(share=_step(0.6, 0.3), noise=1.5)),
    "slow_decline_3_mm": (Flag.DECLINE, Story(share=lambda days_ago: 0.3 + 0.3 * min(days_ago / 56, 1))),
    "relapse_3_mm": (Flag.DECLINE, Story(share=_relapse)),
    "synkinesis_1_mm": (Flag.SYNKINESIS, Story(synkinesis_mm=_step(1.0, 2.0))),
    "synkinesis_2_mm": (Flag.SYNKINESIS, Story(synkinesis_mm=_step(1.0, 3.0))),
    "synkinesis_2_mm_noisier": (Flag.SYNKINESIS, Story(synkinesis_mm=_step(1.0, 3.0), noise=1.5)),
    "lapse_of_a_week": (Flag.MISSED_PRACTICE, Story(stopped_days_ago=7)),
    "a_third_of_the_days": (Flag.MISSED_PRACTICE, Story(kept=1 / 3)),
    "decline_3_mm_home_low": (Flag.DECLINE, _DECLINE_AT_HOME),
    "decline_3_mm_home_high": (Flag.DECLINE, replace(_DECLINE_AT_HOME, home_camera=1.2)),
}


def flag_figures(patients: int = PATIENTS, seed: int = SEED) -> dict[str, float]:
    """Return the percentages of well patients who are flagged on one morning, and of true changes that are not."""
    figures = {}
    for name, story in WELL.items():
        flags = flags_of(story, patients, seed)
        figures[f"{name}_flagged_percent"] = 100 * sum(map(bool, flags)) / patients
        for flag in (Flag.DECLINE, Flag.SYNKINESIS, Flag.MISSED_PRACTICE):
            figures[f"{name}_{flag}_percent"] = 100 * sum(flag in raised for raised in flags) / patients
    for name, (flag, story) in UNWELL.items():
        missed = sum(flag not in raised for raised in flags_of(story, patients, seed))
        figures[f"{name}_missed_percent"] = 100 * missed / patients
    return figures


def flags_of(story: Story, patients: int, seed: int) -> list[set[Flag]]:
    """Return the flags of patients who live one story, each with their own dose and days of assessment."""
    chance = random.Random(seed)
    doses = list(WEEKDAYS)
    flags = []
    for _patient in range(patients):
        own = replace(story, days_per_week=chance.choice(doses), assessed_days_ago=chance.randint(1, 28), repetitions=3)
        advice = advice_for(simulated_dossier(Patient("P1"), own, chance))
        flags.append({warning.flag for warning in advice if warning.flag})
    return flags
