"""Issue and check the cards that patients sign in with.

A card says nothing of its owner, and only its hashes are stored.
"""

import hashlib
import platform
import secrets
from dataclasses import dataclass, field
from datetime import datetime

import sqlalchemy as sa

from assets.text import N_, _
from biomech.errors import InputError
from game.clinic.calendar import now, read_time, stored_time
from game.clinic.patients import Patient
from game.clinic.people.staff import random_digits
from game.clinic.people.throttle import Throttle
from game.clinic.storage import schema
from game.clinic.storage.audit import Action, Subject
from game.clinic.storage.records import Records, patient_id, patient_of

PREFIX = "MIMIQUE1:"  # 1 is the format's version; capitals and digits make the coarsest QR code
NUMBER_DIGITS = 9
# A right number does not reset the count of wrong ones, or anyone with a card could go on guessing.
# A token is too long to guess, so tokens are not throttled.
KEYPAD = Throttle(f"keypad/{platform.node()}", longest_s=60.0, forgotten_after_s=600.0)


@dataclass(frozen=True)
class Card:
    """Holds a card's two secrets: the token in its QR code, and the number that can be typed instead."""

    token: str = field(default_factory=lambda: PREFIX + secrets.token_hex(14).upper())
    number: str = field(default_factory=lambda: random_digits(NUMBER_DIGITS))


class Cards:
    """Issues and revokes cards, and finds the patient who owns one."""

    _refused_card = N_("This card no longer works. Please ask your therapist for a new one.")
    _refused_number = N_("That number is not known. Please check it against your card.")

    def __init__(self, records: Records) -> None:
        self._records = records

    def unused(self) -> Card:
        """Make a card whose number nobody has. It signs nobody in until it is issued."""
        with self._records.transaction() as database:
            while True:
                card = Card()
                if not database.execute(schema.cards.select().filter_by(number_hash=_hash(card.number))).first():
                    return card

    def issue(self, code: str, card: Card) -> None:
        """Give a card to a patient. Their earlier card stops working."""
        row = {"issued_at": stored_time(now()), "token_hash": _hash(card.token), "number_hash": _hash(card.number)}
        with self._records.transaction() as database:
            owner = patient_id(database, code)
            database.execute(schema.cards.delete().filter_by(patient_id=owner))
            database.execute(schema.cards.insert().values(patient_id=owner, **row))
            self._records.note(database, Action.ADDED, Subject.CARD, owner)

    def revoke(self, code: str) -> None:
        with self._records.transaction() as database:
            owner = patient_id(database, code)
            database.execute(schema.cards.delete().filter_by(patient_id=owner))
            self._records.note(database, Action.ERASED, Subject.CARD, owner)

    def issued_at(self, code: str) -> datetime | None:
        """Return when the patient's card was issued, or None if they have none."""
        with self._records.transaction() as database:
            at = database.scalar(sa.select(schema.cards.c.issued_at).filter_by(patient_id=patient_id(database, code)))
        return None if at is None else read_time(at)

    def by_token(self, token: str) -> Patient:
        """Return the patient whose card has this token. Raises InputError if it signs nobody in."""
        with self._records.transaction() as database:
            patient = self._owner(database, schema.cards.c.token_hash, token)
        if patient is None:
            raise InputError(_(self._refused_card))
        return patient

    def by_number(self, number: str) -> Patient:
        """Return the patient whose card has this number.

        Raises InputError if it signs nobody in, or while the wait after too many wrong numbers lasts.
        """
        with self._records.transaction() as database:
            KEYPAD.check(database)
            if (patient := self._owner(database, schema.cards.c.number_hash, number)) is None:
                KEYPAD.fail(database)
        if patient is None:
            raise InputError(_(self._refused_number))
        return patient

    def _owner(self, database: sa.Connection, column: sa.Column[str], secret: str) -> Patient | None:
        """Find the card's owner, unless they are archived, and note the try in the audit trail."""
        query = schema.patients.select().join(schema.cards).where(column == _hash(secret), ~schema.patients.c.archived)
        row = database.execute(query).mappings().first()
        patient = patient_of(row) if row else None
        action = Action.OPENED if patient else Action.FAILED
        self._records.note(database, action, Subject.KIOSK, patient.id if patient else None)
        return patient


def _hash(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()
