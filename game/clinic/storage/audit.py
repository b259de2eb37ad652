"""Who viewed, changed, exported or erased what. A patient stands in it only by their random id."""

import getpass
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

import sqlalchemy as sa

from assets.text import N_, _
from game.clinic.calendar import now, read_time, stored_time
from game.clinic.storage import schema


class Action(StrEnum):
    """The values are stored, and translated when they are shown."""

    ADDED = N_("added")
    VIEWED = N_("viewed")
    CHANGED = N_("changed")
    EXPORTED = N_("exported")
    ERASED = N_("erased")
    RESTORED = N_("restored")
    OPENED = N_("opened")
    FAILED = N_("failed to open")


class Subject(StrEnum):
    RECORD = N_("record")
    LIST = N_("patient list")
    PRESCRIPTION = N_("prescription")
    ATTEMPTS = N_("attempts")
    ASSESSMENT = N_("assessment")
    QUESTIONNAIRE = N_("questionnaire")
    ADVICE = N_("suggestion")
    HEAD = N_("head")
    RECORDINGS = N_("recordings")
    REPORT = N_("report")
    CARD = N_("card")
    BACKUP = N_("backup")
    CONSOLE = N_("console")
    KIOSK = N_("kiosk")
    STAFF = N_("staff")


@dataclass(frozen=True)
class Entry:
    at: datetime
    actor: str
    action: str
    subject: str
    patient: str | None  # the code, or the start of the id of one who was erased

    @property
    def what(self) -> str:
        return _("{subject}: {action}").format(subject=_(self.subject), action=_(self.action))


def account() -> str:
    """The actor where no PIN was asked for."""
    try:
        return f"@{getpass.getuser()}"
    except (OSError, KeyError, ImportError):  # an account with no name
        return "@"


def write(database: sa.Connection, actor: str, action: Action, subject: Subject, patient_id: str | None) -> None:
    row = {"at": stored_time(now()), "actor": actor, "action": action, "subject": subject, "patient_id": patient_id}
    database.execute(schema.audit.insert(), row)


def read(database: sa.Connection, patient_id: str | None = None, most: int | None = None) -> list[Entry]:
    """Newest first."""
    trail, patients = schema.audit, schema.patients
    query = sa.select(trail, patients.c.code).outerjoin(patients, patients.c.id == trail.c.patient_id)
    if patient_id:
        query = query.where(trail.c.patient_id == patient_id)
    return [
        Entry(
            read_time(row.at),
            row.actor,
            row.action,
            row.subject,
            row.code or (row.patient_id and _("erased, {id}").format(id=row.patient_id[:6])),
        )
        for row in database.execute(query.order_by(trail.c.id.desc()).limit(most))
    ]
