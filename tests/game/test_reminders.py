"""The calendar file of a patient at home."""

import re
from datetime import datetime, time, timedelta

import pytest

from game.clinic.calendar import today
from game.clinic.care._home.reminders import write_reminders
from game.clinic.patients import Patient
from game.clinic.storage.records import Records
from tests.game.clinic import item, prescribe
from tests.game.home import Loop, clock_ahead


@pytest.fixture
def loop(tmp_path, monkeypatch):
    clinic = Records(tmp_path / "clinic")
    clinic.add_patient(Patient("P1", "Simulated patient", language="fr"))
    prescribe(clinic, "P1", item(), days_per_week=3)
    loop = Loop(clinic, tmp_path)
    monkeypatch.setenv("MIMIQUE_DATA", str(loop.home.folder))
    return loop


def events_in(path):
    unfolded = path.read_bytes().decode().replace("\r\n ", "")
    events = re.findall(r"BEGIN:VEVENT\r\n(.*?)BEGIN:VALARM\r\n.*?END:VEVENT", unfolded, re.DOTALL)
    return [dict(line.split(":", 1) for line in event.splitlines()) for event in events]


def test_the_reminders_keep_to_the_prescribed_days_until_the_programme_ends(loop, mimique, tmp_path):
    last_day = loop.take_home().home.terms.last_day
    first_day = today()
    path = tmp_path / "a.ics"
    assert mimique("home", "calendar", "--out", path, "--at", "18:30").code == 0
    practice, sending = events_in(path)
    rule, until = practice["RRULE"].split(";UNTIL=")
    start, end = map(datetime.fromisoformat, (practice["DTSTART"], until))
    assert (rule, start.time(), start.tzinfo, end.tzinfo) == ("FREQ=WEEKLY;BYDAY=MO,WE,FR", time(18, 30), None, None)
    assert (start.weekday() in (0, 2, 4), start.date() >= first_day) == (True, True)
    assert 0 <= (last_day - end.date()).days < 3
    assert ("BYDAY=FR;" in sending["RRULE"], "fichier de la semaine\\, et" in sending["DESCRIPTION"]) == (True, True)
    *lines, rest = path.read_bytes().split(b"\r\n")
    assert (rest, [line for line in lines if len(line) > 75 or b"\n" in line]) == (b"", [])
    assert not re.search("P1|Simulated|visage|paralysie|thérapeute", path.read_bytes().decode())


def test_later_reminders_replace_the_earlier_ones(loop, tmp_path):
    loop.take_home()
    write_reminders(loop.home, tmp_path / "a.ics", time(9))
    with clock_ahead(timedelta(10)):
        loop.take_home(days=1)
        write_reminders(loop.home, tmp_path / "b.ics", time(23, 55))
    before, after = events_in(tmp_path / "a.ics"), events_in(tmp_path / "b.ics")
    assert len({event["UID"] for event in before}) == 2
    for earlier, later in zip(before, after, strict=True):
        assert (later["UID"], int(later["SEQUENCE"]) > int(earlier["SEQUENCE"])) == (earlier["UID"], True)


def test_no_reminders_are_written_for_a_bad_time_or_without_a_running_programme(loop, mimique, tmp_path):
    command = ("home", "calendar", "--out", tmp_path / "a.ics")
    refusals = [mimique(*command)]
    loop.take_home(days=1)
    refusals.append(mimique(*command, "--at", "24:00"))
    with clock_ahead(timedelta(3)):
        refusals.append(mimique(*command))
    for refusal, reason in zip(refusals, ("No home programme", "HH:MM", "has ended"), strict=True):
        assert (refusal.code, reason in refusal.err) == (2, True)
    assert not (tmp_path / "a.ics").exists()
