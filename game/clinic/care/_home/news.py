"""Read what the clinic knows of a patient's practice at home: the programme that went out, and what has come back."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import Any

import sqlalchemy as sa

from game.clinic.calendar import day_of, read_time
from game.clinic.storage import schema
from game.clinic.storage.records import Records

_JUDGED_SPAN = timedelta(days=14)  # the rules of attendance look no further back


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
    may_exercise: bool  # this and the side are as the record had them at the issue
    affected_side: str | None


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
class Contact:
    """Holds what the list of patients needs of a home's news."""

    link: Link | None = None
    heard_at: datetime | None = None  # when the latest of the files that have been received was sent
    unread: bool = False  # a message waits to be noted
    wrong_clock: bool = False  # so does the warning of a wrong clock

    @property
    def unknown_days(self) -> tuple[date, date] | None:
        """Return the first and the last day of the programme whose practice is not known, or None if there is none.

        The first is that of the last news, since the patient may have practised after sending it.
        """
        if not self.link or self.link.revoked:
            return None
        heard_on = day_of(max(self.link.since, self.heard_at or self.link.since))
        return (heard_on, self.link.last_day) if heard_on <= self.link.last_day else None

    def known_until(self, today: date) -> date:
        """Return the last day up to which practice can be judged. It is today, unless news from home is awaited."""
        unknown = self.unknown_days
        return min(unknown[0], today) if unknown and today - unknown[1] <= _JUDGED_SPAN else today


@dataclass(frozen=True)
class HomeNews:
    """Holds one patient's link, deliveries and messages, oldest first. One who was never sent home has none."""

    link: Link | None = None
    deliveries: Sequence[Delivery] = ()
    messages: Sequence[Message] = ()

    @property
    def unread(self) -> list[Message]:
        return [message for message in self.messages if not message.noted]

    @property
    def clock_errors_s(self) -> list[float]:
        """List the error of each wrong clock that nobody has noted."""
        return [file.clock_error_s for file in self.deliveries if file.clock_error_s is not None and not file.noted]

    @property
    def contact(self) -> Contact:
        heard_at = max((delivery.sent_at for delivery in self.deliveries), default=None)
        return Contact(self.link, heard_at, bool(self.unread), bool(self.clock_errors_s))

    def as_json(self) -> dict[str, Any]:
        """Return the news as a whole record's export holds it. A link's key is never read into the news."""
        link = self.link
        return {
            "home_programme": link and _fields(link, "since", "issued_at", "last_day", "with_head", "revoked"),
            "home_files": [
                {**_fields(file, "sent_at", "received_at", "clock_error_s"), "added": vars(file.added)}
                for file in self.deliveries
            ],
            "home_messages": [_fields(message, "id", "written_at", "text", "noted") for message in self.messages],
        }


def home_news(records: Records, patient_id: str) -> HomeNews:
    with records.transaction() as database:
        link = _latest_links(database, schema.home_links.c.patient_id == patient_id).get(patient_id)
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
    return HomeNews(link, deliveries, messages)


def contacts(records: Records) -> dict[str, Contact]:
    """Return, by the patient's id, the contact of everybody who has ever had a home programme."""
    files = schema.home_deliveries.c
    messages = schema.home_messages.c
    wrong_clocks = sa.func.count(sa.case((files.noted_at.is_(None), files.clock_error_s)))
    news = sa.select(files.patient_id, sa.func.max(files.sent_at), wrong_clocks).group_by(files.patient_id)
    with records.transaction() as database:
        links = _latest_links(database)
        heard = database.execute(news).all()
        unread = set(database.scalars(sa.select(messages.patient_id).where(messages.noted_at.is_(None))))
    heard_at = {owner: read_time(sent_at) for owner, sent_at, _count in heard}
    wrong = {owner for owner, _sent_at, count in heard if count}
    return {
        owner: Contact(links.get(owner), heard_at.get(owner), owner in unread, owner in wrong)
        for owner in {*links, *heard_at, *unread}
    }


def _fields(source: object, *names: str) -> dict[str, Any]:
    """Return the named fields, with their days and times as text."""

    def plain(value: object) -> object:
        if isinstance(value, datetime):
            return value.isoformat(timespec="seconds")
        return value.isoformat() if isinstance(value, date) else value

    return {name: plain(getattr(source, name)) for name in names}


def _latest_links(database: sa.Connection, *conditions: sa.ColumnElement[bool]) -> dict[str, Link]:
    """Return, by the patient's id, the link that has their latest programme."""
    links = schema.home_links.c
    query = sa.select(
        *links["patient_id", "created_at", "issued_at", "serial", "last_day", "prescription_version", "with_head"],
        links.key.is_(None),
        *links["may_exercise", "affected_side"],
    )
    query = query.where(*conditions).order_by(links.serial)
    return {
        owner: Link(read_time(since), serial, read_time(issued_at), *others)
        for owner, since, issued_at, serial, *others in database.execute(query)
    }
