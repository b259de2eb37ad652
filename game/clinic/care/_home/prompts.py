"""Decide what a patient at home is told or asked besides their programme, since nobody is there to do it."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from assets.text import _, ngettext
from game.clinic.assessments import GradedAssessment
from game.clinic.calendar import day_of
from game.clinic.care._concerns import Concern, ConcernKind, resting_after_pain
from game.clinic.care._home.terms import CLOCK_TOLERANCE, Home
from game.clinic.patients import Patient
from game.clinic.people.typed_dates import _in_words

WEEK = timedelta(days=7)  # between two files for the therapist, and between two self-assessments
WARNED_DAYS = 7  # the end of a programme is announced this long before, so that the next can come in time


def prompts(home: Home, concerns: Sequence[Concern], latest_entry: datetime | None, moment: datetime) -> list[str]:
    """List what the patient should hear now, the most pressing first. `latest_entry` is that of the audit trail."""
    unsent = {concern.kind for concern in concerns if home.sent_at is None or concern.at > home.sent_at}
    discomfort = _about_discomfort() if unsent - {ConcernKind.TIREDNESS} else ""
    sending = "" if discomfort else _about_sending(home, moment)
    said = (discomfort, _about_clock(home, latest_entry, moment), _about_the_end(home, moment), sending)
    return [prompt for prompt in said if prompt]


def self_assessment_due(
    patient: Patient, assessments: Sequence[GradedAssessment], concerns: Sequence[Concern], moment: datetime
) -> bool:
    """Say whether a week has passed since the last self-assessment, and the face is fit for one.

    Its movements are exercise, so a face that is left to rest makes none, nor one that has been in discomfort today.
    """
    day = day_of(moment)
    reported = any(day_of(concern.at) == day and concern.kind is not ConcernKind.OPEN_EYE for concern in concerns)
    if reported or resting_after_pain(concerns, moment) or not patient.may_exercise:
        return False
    return all(abs(day - day_of(assessment.taken_at)) >= WEEK for assessment in assessments)


def _about_discomfort() -> str:
    return _("Please send your therapist a file, so that they know how you have been. If you are worried, call them.")


def _about_clock(home: Home, latest_entry: datetime | None, moment: datetime) -> str:
    set_back = latest_entry is not None and latest_entry - moment > CLOCK_TOLERANCE
    if not (set_back or home.clock_is_behind(moment)):
        return ""
    words = _("This computer says that today is {date}. If its date or time is wrong, please correct it.")
    return words.format(date=_in_words(day_of(moment)))


def _about_the_end(home: Home, moment: datetime) -> str:
    days = home.days_left(moment)
    if days < 0:  # a clock that is ahead looks just the same
        words = _("Thank you for your practice. If today is not {date}, correct this computer's date.")
        return words.format(date=_in_words(day_of(moment)))
    if days == 0:
        return _("Today is the last day of your programme. Send your therapist a file, and ask for the next.")
    words = ngettext(
        "Your programme ends in {count} day. Send your therapist a file, and ask for the next.",
        "Your programme ends in {count} days. Send your therapist a file, and ask for the next.",
        days,
    )
    return words.format(count=days) if days <= WARNED_DAYS else ""


def _about_sending(home: Home, moment: datetime) -> str:
    due = day_of(moment) - day_of(home.sent_at or home.opened_at) >= WEEK
    return _("It has been a week or more. When you have a moment, send your therapist a file.") if due else ""
