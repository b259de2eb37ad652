"""Keep the audit trail of who viewed, changed, exported or erased what.

A patient appears in it only by their random id.
"""

import getpass
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

import sqlalchemy as sa

from assets.text import N_, _
from game.clinic.calendar import now, read_time, stored_time
from game.clinic.storage import schema


class Action(StrEnum):
    """Names what was done. The values are stored, and translated when they are shown."""

    ADDED = N_("added")
    VIEWED = N_("viewed")
    CHANGED = N_("changed")
    EXPORTED = N_("exported")
    ERASED = N_("erased")
    RESTORED = N_("restored")
    OPENED = N_("opened")
    FAILED = N_("failed to open")


class Subject(StrEnum):
    """Names what an action was done to. The values are stored, and translated when they are shown."""

    RECORD = N_("record")
    LIST = N_("patient list")
    PRESCRIPTION = N_("prescription")
    ATTEMPTS = N_("attempts")
    ASSESSMENT = N_("assessment")
    QUESTIONNAIRE = N_("questionnaire")
    ADVICE = N_("suggestion")
    CONCERN = N_("concern")
    PREFERENCES = N_("preferences")
    CONSENT = N_("consent to photos")
    PHOTOS = N_("photos")
    TEMPLATE = N_("template")
    SHEET = N_("exercise sheet")
    HEAD = N_("head")
    RECORDINGS = N_("recordings")
    REPORT = N_("report")
    CARD = N_("card")
    BACKUP = N_("backup")
    HOME = N_("home programme")
    HOME_RESULTS = N_("results from home")
    CONSOLE = N_("console")
    KIOSK = N_("kiosk")
    KIOSK_OFFLINE = N_("kiosk, offline")
    STAFF = N_("staff")


@dataclass(frozen=True)
class Entry:
    """Holds one line of the audit trail."""

    at: datetime
    actor: str
    action: str
    subject: str
    patient: str | None  # the code, or the start of the id of one who was erased

    @property
    def what(self) -> str:
        """Describe the subject and the action in the user's language."""
        return _("{subject}: {action}").format(subject=_(self.subject), action=_(self.action))


def account() -> str:
    """Return “@” and the name of the computer's account, which is the actor where no PIN was asked for."""
    try:
        return f"@{getpass.getuser()}"
    except (OSError, KeyError, ImportError):  # an account with no name
        return "@"


def write(database: sa.Connection, actor: str, action: Action, subject: Subject, patient_id: str | None) -> None:
    row = {"at": stored_time(now()), "actor": actor, "action": action, "subject": subject, "patient_id": patient_id}
    database.execute(schema.audit.insert(), row)


def read(database: sa.Connection, patient_id: str | None = None, most: int | None = None) -> list[Entry]:
    """List the entries, newest first. They may be limited to one patient's, and to the latest `most`."""
    trail = schema.audit
    patients = schema.patients
    query = sa.select(trail, patients.c.code).outerjoin(patients, patients.c.id == trail.c.patient_id)
    if patient_id:
        query = query.where(trail.c.patient_id == patient_id)
    entries = []
    for row in database.execute(query.order_by(trail.c.id.desc()).limit(most)):
        patient = row.code or (row.patient_id and _("erased, {id}").format(id=row.patient_id[:6]))
        entries.append(Entry(read_time(row.at), row.actor, row.action, row.subject, patient))
    return entries
