"""Set the week's goal, in days of practice. A week runs from Monday to Sunday."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Self

from assets.text import _, ngettext

DAYS = 7


@dataclass(frozen=True)
class Week:
    """Holds the present week's goal, and how far the patient has come. Nothing of it carries over to the next."""

    monday: date
    goal: int
    done: int
    open_days: int  # the days that can still become days of practice

    @classmethod
    def of(cls, practised: Collection[date], days_per_week: int, today: date) -> Self:
        """Work out the week that holds `today`. The week of the first practice asks only for its share of the days."""
        monday = today - timedelta(today.weekday())
        start = max(monday, min([*practised, today]))
        goal = max(math.floor(days_per_week * (DAYS - start.weekday()) / DAYS), 1)
        done = sum(monday <= day <= today for day in practised)
        return cls(monday, goal, done, DAYS - today.weekday() - (today in practised))

    @property
    def met(self) -> bool:
        return self.done >= self.goal

    @property
    def within_reach(self) -> bool:
        return self.done + self.open_days >= self.goal

    @property
    def sentence(self) -> str:
        """Say how the week stands. A goal that is out of reach goes unmentioned."""
        if self.met:
            return _("You have reached this week's goal.")
        if not self.within_reach:
            return _("Every day counts. A new week begins on Monday.")
        to_go = self.goal - self.done
        if self.done:
            words = ngettext("{count} more day to this week's goal.", "{count} more days to this week's goal.", to_go)
        else:
            words = ngettext("This week's goal is {count} day.", "This week's goal is {count} days.", to_go)
        return words.format(count=to_go)
