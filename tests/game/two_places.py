"""A patient who is measured both in the clinic and at home, where the camera reads a fifth less."""

import uuid
from dataclasses import replace
from datetime import timedelta

from game.clinic.calendar import now, stored_time, today
from game.clinic.care._concerns import Concern, ConcernKind
from game.clinic.care._guided_steps import Outcome, StepKind, StepResult
from game.clinic.care.prescriptions import Prescriptions
from game.clinic.storage import schema
from tests.game.caseload import SMILE, play
from tests.game.clinic import assessment, prescribe


def self_assessment(share, days_ago, **measures):
    return replace(assessment("P1", share, days_ago, **measures), at_home=True)


def _insert(records, table, code, **row):
    owner = records.patient(code).id
    with records.transaction() as database:
        database.execute(table.insert().values(id=uuid.uuid4().hex, patient_id=owner, **row))


def _ago(days):
    return stored_time(now() - timedelta(days))


def link(records, days_ago, days=42, code="P1"):
    """The present prescription went home so many days ago."""
    times = {
        "created_at": _ago(days_ago),
        "issued_at": _ago(days_ago),
        "last_day": today() + timedelta(days - days_ago),
    }
    version = Prescriptions(records).current(code).version
    patient = records.patient(code)
    terms = {"with_head": False, "may_exercise": patient.may_exercise, "affected_side": patient.affected_side}
    _insert(records, schema.home_links, code, key=b"k", serial=1, prescription_version=version, **terms, **times)


def news(records, days_ago, message="", clock_error_s=None, code="P1"):
    """A file that was sent so many days ago has been received."""
    times = {"sent_at": _ago(days_ago), "received_at": _ago(0), "clock_error_s": clock_error_s}
    _insert(records, schema.home_deliveries, code, serial=1, number=1, added={}, **times)
    if message:
        _insert(records, schema.home_messages, code, written_at=_ago(days_ago), text=message)


def practised_in_both(records, message="My cheek feels tight in the evening. Should I go on with the smile?"):
    """A month in the clinic, and then five weeks at home, in which the smile declines. The last news is 3 days old."""
    patient = records.patient("P1")
    prescribe(records, "P1", SMILE, days_ago=66)
    link(records, 37)
    for days_ago in range(65, 3, -2):
        at_home = days_ago < 37
        right_mm = (7.0 if days_ago > 12 else 3.5) * (0.8 if at_home else 1) + 0.15 * (days_ago % 3)
        play(records, [days_ago], right_mm=right_mm, at_home=at_home)
    for days_ago, share in ((66, 0.3), (52, 0.45), (38, 0.6)):
        records.save_assessment(assessment("P1", share, days_ago))
    for days_ago, share in ((30, 0.48), (18, 0.5), (5, 0.4)):
        records.save_assessment(self_assessment(share, days_ago))
    at = now() - timedelta(4)
    records.deliver(Concern(ConcernKind.PAIN, SMILE.level, at, at_home=True).rows(patient.id))
    records.deliver(StepResult(StepKind.MASSAGE, Outcome.DONE, 180.0, at, at_home=True).rows(patient.id))
    news(records, 3, message, clock_error_s=-3 * 86_400.0)
    return patient
