"""Judge what the mere passing of days brings about: missed practice, and a review that falls due."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import groupby
from typing import Self

from assets.text import _
from game.clinic.calendar import day_of
from game.clinic.care._caseload.course import last_noted
from game.clinic.care._caseload.flags import Alert, Flag
from game.clinic.care.dossier import Dossier
from game.clinic.care.prescriptions import Prescription
from game.clinic.care.progress import _days_of_practice
from game.clinic.patients import Patient

STALE_DAYS = 42  # an older assessment is due to be repeated
_GOES_STALE = timedelta(STALE_DAYS + 1)
ENOUGH = 2 / 3  # of the prescribed days
WEEK = 7
FORTNIGHT = 2 * WEEK


@dataclass(frozen=True)
class Attendance:
    """Holds the few dates of a record from which these rules can judge any later day.

    Practice in both places counts, but only the clinic's assessments do. A method's `known_until` is the day of the
    last news from the patient's home, if more is awaited.
    """

    practised: tuple[date, ...]  # the latest days of practice, oldest first
    doses: tuple[tuple[date, int], ...]  # from each day on, the days a week that were asked; 0 if there was no task
    assessed_on: date | None
    assessment_id: str | None
    lapse_noted_on: date | None
    reviews_noted: frozenset[str]  # the keys of their warnings
    last_at_home: bool = False  # the last day was practised only at home

    @classmethod
    def of(cls, dossier: Dossier) -> Self:
        def asked(prescription: Prescription) -> int:
            has_task = prescription.steps or (prescription.items and dossier.patient.may_exercise)
            return prescription.dose.days_per_week if has_task else 0

        doses = {day_of(at): asked(prescription) for at, prescription in dossier.prescriptions}
        in_clinic = dossier._in_place(at_home=False)
        latest = in_clinic.assessments[-1] if in_clinic.assessments else None
        clinic_days = _days_of_practice(in_clinic.results, (step for step in dossier.steps if not step.at_home))
        home_days = _days_of_practice(
            dossier._in_place(at_home=True).results, (step for step in dossier.steps if step.at_home)
        )
        days = sorted({*clinic_days, *home_days})
        return cls(
            tuple(days[-FORTNIGHT - WEEK :]),
            tuple(next(alike) for _days, alike in groupby(doses.items(), lambda dose: dose[1])),
            day_of(latest.taken_at) if latest else None,
            latest.id if latest else None,
            last_noted(dossier, "missed"),
            frozenset(key for key in dossier.decisions if key.startswith(("review/", "assess/"))),
            days[-1:] != clinic_days[-1:],
        )

    @property
    def last_practice(self) -> date | None:
        return self.practised[-1] if self.practised else None

    def judged_day(self, today: date, known_until: date | None = None) -> date | None:
        """Return the last day of the week whose practice is judged, or None if no recent week is known.

        Days that a home has not reported are unknown, not missed. They matter only if the known ones are too few.
        """
        if not known_until or known_until >= today or self._done(today, WEEK) >= self._asked_now:
            return today
        since = len(self.practised) - bisect_right(self.practised, known_until)
        begun = self._least_asked(known_until) or self._done(known_until, WEEK)
        return known_until if begun and since <= WEEK else None  # with more, `practised` has lost that fortnight

    def adherence(self, today: date, known_until: date | None = None) -> tuple[int, int] | None:
        """Return the days practised in the judged week and the days asked, or None if nothing is asked or known."""
        if not (day := self.judged_day(today, known_until)):
            return None
        asked = self._asked_now if day == today else self._asked_on(day)
        return (self._done(day, WEEK), asked) if asked else None

    def next_review(self, patient: Patient) -> date | None:
        """Return the day that the therapist has set, or else the day on which the last assessment goes stale.

        A review that has been noted is done with.
        """
        if self._planned(patient):
            return patient.review_on
        if not self.assessed_on or self._stale_key in self.reviews_noted:
            return None
        return max(self.assessed_on, patient.review_on or date.min) + _GOES_STALE

    def flags(self, patient: Patient, today: date, known_until: date | None = None) -> list[Flag]:
        """List the flags that nobody has noted, the gravest first. An archived patient has none."""
        if patient.archived:
            return []
        day = self.judged_day(today, known_until)
        flags = [Flag.MISSED_PRACTICE] if day and self._lapsed(day) else []
        if (self.next_review(patient) or date.max) <= today:
            flags.append(Flag.REVIEW_DUE)
        return flags

    def alerts(self, patient: Patient, today: date, known_until: date | None = None) -> Iterator[Alert]:
        """Word the warning of each flag."""
        for flag in self.flags(patient, today, known_until):
            if flag is Flag.MISSED_PRACTICE:
                day = known_until or today
                reason = (
                    _("Days of practice in the last week: {done}, of {asked} prescribed.")
                    if day == today
                    else _("Days of practice in the week to {date}: {done}, of {asked}. Later days are not known.")
                )
                reason = reason.format(date=day, done=self._done(day, WEEK), asked=self._least_asked(day))
                yield Alert(flag, f"missed/{day}", flag.label, reason)
            elif self._planned(patient) or not self.assessed_on:
                reason = _("A review was planned for {date}.").format(date=patient.review_on)
                yield Alert(flag, f"review/{patient.review_on}", flag.label, reason)
            else:
                reason = _("The last assessment was {days} days ago.").format(days=(today - self.assessed_on).days)
                yield Alert(flag, self._stale_key, _("Assess again"), reason)

    @property
    def _asked_now(self) -> int:
        return self.doses[-1][1] if self.doses else 0

    @property
    def _stale_key(self) -> str:
        return f"assess/{self.assessment_id}"

    def _planned(self, patient: Patient) -> bool:
        """Say whether the therapist has set a day of review that has not been noted yet."""
        return bool(patient.review_on) and f"review/{patient.review_on}" not in self.reviews_noted

    def _lapsed(self, today: date) -> bool:
        """Say whether the last week has too little practice, and that is more than a passing slip."""
        done, asked = self.adherence(today) or (0, 0)
        if done >= ENOUGH * asked or (self.lapse_noted_on and (today - self.lapse_noted_on).days < WEEK):
            return False
        asked = self._least_asked(today)
        return done < ENOUGH * asked and (self._stopped(today, asked) or self._behind(today))

    def _stopped(self, today: date, asked: int) -> bool:
        """Say whether a week has gone by without practice. One who is asked for a day or two has until tonight."""
        return not self._done(today, WEEK + 1 if asked <= 2 else WEEK)

    def _behind(self, today: date) -> bool:
        """Say whether the last fortnight has too little practice. Today is part of it only once it is practised."""
        last = today if today in self.practised else today - timedelta(1)
        asked = sum(self._asked_on(last - timedelta(days_ago)) for days_ago in range(FORTNIGHT)) / WEEK
        return self._done(last, FORTNIGHT) < ENOUGH * asked

    def _done(self, last: date, days: int) -> int:
        """Count the days of practice among the `days` that end with `last`."""
        return bisect_right(self.practised, last) - bisect_right(self.practised, last - timedelta(days))

    def _asked_on(self, day: date) -> int:
        return next((asked for since, asked in reversed(self.doses) if since <= day), 0)

    def _least_asked(self, today: date) -> int:
        """Return the least dose that was in force in the last week, so that a new one is not applied to the past."""
        start = today - timedelta(WEEK)
        return min([self._asked_on(start), *(asked for since, asked in self.doses if since > start)])
