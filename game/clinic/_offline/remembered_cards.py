"""Check a card against what the kiosk remembers, while its server is away."""

import sqlalchemy as sa

from assets.text import N_
from game.clinic._offline.stand_in import recall
from game.clinic.calendar import read_time, stored_time
from game.clinic.patients import Patient
from game.clinic.people.cards import KEYPAD, Cards, _hash
from game.clinic.storage import row_batches, schema
from game.clinic.storage._remembered.formats import Excerpt, Guesses
from game.clinic.storage.audit import Action, Subject


class RememberedCards(Cards):
    """Finds a card's owner among the remembered patients. It is given a stand-in, and puts the owner into it."""

    _refused_card = N_(
        "The clinic's system is not answering, so your card cannot be checked. Please tell your therapist."
    )
    _refused_number = N_(
        "The clinic's system is not answering, so this number cannot be checked. Try again, or tell your therapist."
    )

    excerpt: Excerpt | None = None  # of the owner, once one has been found

    def by_number(self, number: str) -> Patient:
        """Find the number's owner. The count of wrong numbers is kept on the disk, since the stand-in does not last."""
        memory = self._records._memory
        with self._records.transaction() as database:
            if guesses := memory.guesses():
                row = {"name": KEYPAD.name, "failures": guesses.failures, "failed_at": stored_time(guesses.failed_at)}
                database.execute(schema.throttles.insert(), row)
            try:
                return super().by_number(number)
            finally:
                if counted := database.execute(schema.throttles.select()).first():
                    memory.keep_guesses(Guesses(failures=counted.failures, failed_at=read_time(counted.failed_at)))

    def _owner(self, database: sa.Connection, column: sa.Column[str], secret: str) -> Patient | None:
        """Find the card's owner, and put the try in the outbox, for the audit trail."""
        records = self._records
        records._memory.note_time_away()
        held = (excerpt for excerpt in records._memory.excerpts() if excerpt.card[column.name] == _hash(secret))
        self.excerpt = next((recall(records, excerpt.patient_id) for excerpt in held), None)
        owner = self.excerpt.patient_id if self.excerpt else None
        action = Action.OPENED if owner else Action.FAILED
        records.outbox.put(row_batches._of_audit_entry(records.actor, action, Subject.KIOSK_OFFLINE, owner))
        return records.patient_with_id(owner) if owner else None
