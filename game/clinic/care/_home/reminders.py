"""Write a calendar file (RFC 5545) that reminds a patient to practise, and to send their results.

Calendars are shared and shown on lock screens, so it holds no name and nothing about the face.
"""

import re
import uuid
from collections.abc import Iterator, Sequence
from datetime import UTC, date, datetime, time, timedelta
from pathlib import Path

from assets.text import _, _in_language, language
from biomech.errors import InputError
from biomech.formats.whole_files import write_whole
from game.clinic.calendar import day_of, now
from game.clinic.care._home.terms import Home, required_home
from game.clinic.care.prescriptions import Prescriptions
from game.clinic.storage.records import Records

SUFFIX = ".ics"
USUAL_TIME = time(10)
# By the number of days a week, the weekdays that leave the most even rests. Monday is 0.
WEEKDAYS = {
    1: (2,),
    2: (0, 3),
    3: (0, 2, 4),
    4: (0, 2, 4, 5),
    5: (0, 1, 2, 3, 4),
    6: (0, 1, 2, 3, 4, 5),
    7: (0, 1, 2, 3, 4, 5, 6),
}
_DAY_CODES = ("MO", "TU", "WE", "TH", "FR", "SA", "SU")
_LASTS_MIN = 15
_LINE_OCTETS = 75
_FLOATING = "%Y%m%dT%H%M%S"  # with no zone, a reminder keeps its hour in summer and abroad


def parse_time(text: str) -> time:
    """Read a time of day such as 9:30 or 18h30. Raises InputError."""
    if not (match := re.fullmatch(r"([01]?[0-9]|2[0-3])[:h.]([0-5][0-9])", text.strip())):
        raise InputError(_("A time of day is HH:MM, such as 18:30; got “{text}”.").format(text=text))
    return time(int(match[1]), int(match[2]))


def write_reminders(records: Records, path: Path, at: time) -> None:
    """Write the reminders from today to the programme's last day, in the patient's language. Raises InputError."""
    home = required_home(records)
    if refusal := home.refusal(now()):
        raise InputError(refusal)
    patient = records.patient_with_id(home.patient_id)
    weekdays = WEEKDAYS[Prescriptions(records).current(patient.code).dose.days_per_week]
    with _in_language(patient.language or language()):
        lines = list(_calendar(home, weekdays, at))
    write_whole(path, "".join(map(_folded, lines)).encode())


def _calendar(home: Home, weekdays: Sequence[int], at: time) -> Iterator[str]:
    """Yield the file's lines. The reminder to send follows the week's last practice."""
    practice = [datetime.combine(day, at) for day in _days(home, weekdays)]
    sending = [datetime.combine(day, at) + timedelta(minutes=_LASTS_MIN) for day in _days(home, weekdays[-1:])]
    yield from ("BEGIN:VCALENDAR", "VERSION:2.0", "PRODID:-//Mimique//Reminders//EN")
    yield from _event(home, "practise", practice, _("Time to practise"), _("Start Mimique on your computer."))
    how = _("Start Mimique on your computer, write this week's file, and send it by e-mail.")
    yield from _event(home, "send", sending, _("Send this week's file"), how)
    yield "END:VCALENDAR"


def _days(home: Home, weekdays: Sequence[int]) -> list[date]:
    """List the programme's remaining days that fall on these weekdays, or else its last day alone."""
    first = day_of(max(now(), home.terms.issued_at))  # the calendar's clock may be right where this one is behind
    last = home.terms.last_day
    remaining = (first + timedelta(offset) for offset in range((last - first).days + 1))
    return [day for day in remaining if day.weekday() in weekdays] or [last]


def _event(home: Home, name: str, starts: Sequence[datetime], title: str, description: str) -> Iterator[str]:
    """Yield a weekly event with an alarm. Its id stays and its sequence rises, so a later file replaces it."""
    written_at = max(now(), home.terms.issued_at)
    codes = ",".join(_DAY_CODES[weekday] for weekday in sorted({start.weekday() for start in starts}))
    yield "BEGIN:VEVENT"
    yield f"UID:{uuid.uuid5(uuid.UUID(home.terms.patient_mark), name)}"
    yield f"DTSTAMP:{written_at.astimezone(UTC):{_FLOATING}}Z"
    yield f"SEQUENCE:{round((written_at - home.terms.first_issued_at).total_seconds())}"
    yield f"DTSTART:{starts[0]:{_FLOATING}}"
    yield f"DURATION:PT{_LASTS_MIN}M"
    yield f"RRULE:FREQ=WEEKLY;BYDAY={codes};UNTIL={starts[-1]:{_FLOATING}}"
    yield f"SUMMARY:{_escaped(title)}"
    yield f"DESCRIPTION:{_escaped(description)}"
    yield from ("CLASS:PRIVATE", "TRANSP:TRANSPARENT")
    yield from ("BEGIN:VALARM", "ACTION:DISPLAY", "TRIGGER:PT0S", f"DESCRIPTION:{_escaped(title)}", "END:VALARM")
    yield "END:VEVENT"


def _escaped(text: str) -> str:
    return re.sub(r"[\\;,]", r"\\\g<0>", text)


def _folded(line: str) -> str:
    """End a line, after breaking it between whole characters wherever it is too long."""
    parts = [""]
    for character in line:
        if len((parts[-1] + character).encode()) > _LINE_OCTETS:
            parts.append(" ")
        parts[-1] += character
    return "\r\n".join([*parts, ""])
