"""Read what the clinic knows of a patient's practice at home: the programme that went out, and what has come back."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime

from game.clinic.calendar import read_time
from game.clinic.storage import schema
from game.clinic.storage.records import Records


@dataclass(frozen=True)
class Counts:
    """Counts the results of each kind that travel from a home."""

    attempts: int = 0
    assessments: int = 0
    steps: int = 0
    concerns: int = 0
    messages: int = 0

    def __bool__(self) -> bool:
        return any(vars(self).values())


@dataclass(frozen=True)
class Link:
    """Describes the latest programme that was issued to a patient's home."""

    since: datetime  # when the first programme of this link was issued
    serial: int
    issued_at: datetime
    last_day: date
    prescription_version: int
    with_head: bool
    revoked: bool


@dataclass(frozen=True)
class Delivery:
    """Describes one file of results that has been received."""

    id: str
    serial: int  # of the programme that the home had
    sent_at: datetime  # by the clinic's clock, as nearly as can be told
    received_at: datetime
    added: Counts
    clock_error_s: float | None = None  # about how far the home's clock was ahead, or if negative behind
    noted: bool = False


@dataclass(frozen=True)
class Message:
    """Holds a patient's message to their therapist."""

    id: str
    written_at: datetime
    text: str
    noted: bool = False


@dataclass(frozen=True)
class HomeNews:
    """Holds one patient's link, deliveries and messages, oldest first. One who was never sent home has none."""

    link: Link | None = None
    deliveries: Sequence[Delivery] = ()
    messages: Sequence[Message] = ()


def home_news(records: Records, patient_id: str) -> HomeNews:
    with records.transaction() as database:
        links = database.execute(schema.home_links.select().filter_by(patient_id=patient_id).order_by("serial")).all()
        query = schema.home_deliveries.select().filter_by(patient_id=patient_id).order_by("received_at", "number")
        deliveries = [
            Delivery(
                row.id,
                row.serial,
                read_time(row.sent_at),
                read_time(row.received_at),
                Counts(**row.added),
                row.clock_error_s,
                row.noted_at is not None,
            )
            for row in database.execute(query)
        ]
        query = schema.home_messages.select().filter_by(patient_id=patient_id).order_by("written_at")
        messages = [
            Message(row.id, read_time(row.written_at), row.text, row.noted_at is not None)
            for row in database.execute(query)
        ]
    if not links:
        return HomeNews(None, deliveries, messages)
    latest = links[-1]
    link = Link(
        read_time(latest.created_at),
        latest.serial,
        read_time(latest.issued_at),
        latest.last_day,
        latest.prescription_version,
        latest.with_head,
        revoked=latest.key is None,
    )
    return HomeNews(link, deliveries, messages)
