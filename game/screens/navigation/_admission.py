"""Prepare a kiosk's visits: from the server, or from what the kiosk remembers while the server is away."""

from collections.abc import Callable
from contextlib import suppress

from game.clinic._offline.remembered_cards import RememberedCards
from game.clinic._offline.stand_in import stand_in
from game.clinic.patients import Patient
from game.clinic.people.cards import Cards
from game.clinic.storage.audit import Subject
from game.clinic.storage.failures import ServerError, StorageError
from game.clinic.storage.records import Records
from game.play.visit import Visit


def first_visit(records: Records, patient: str | None, cutoff_hz: float) -> Visit:
    """Return the visit that a window opens with. The one that belongs to nobody needs no server.

    Raises ServerError if the server is away and no patient is remembered, since a kiosk would then be of no use.
    """
    try:
        return Visit(records, patient, cutoff_hz)
    except ServerError:
        if patient or not records._memory.excerpts():
            raise
    with stand_in(records) as local:
        return Visit(records, None, cutoff_hz, read_from=local)


def admitted(present: Visit, records: Records, identify: Callable[[Cards], Patient]) -> tuple[Visit, Visit, bool]:
    """Return the visit of a card's owner, nobody's visit to follow it, and whether the server has vouched for them.

    Call it on the background writer's thread. Raises InputError if the card signs nobody in.
    """
    as_kiosk = records.acting_as(f"@{Subject.KIOSK}")
    with suppress(ServerError):
        if records.database.shared:
            with suppress(StorageError):  # the writer reports it
                records.deliver_waiting()  # or a server that has just come back would know too little for the limits
        patient = identify(Cards(as_kiosk))
        return present.successor(patient.code, as_kiosk), present.successor(None, records), True
    try:
        with stand_in(as_kiosk) as local:
            cards = RememberedCards(local)
            own = present.successor(identify(cards).code, as_kiosk, local)
            own._recalled = cards.excerpt
            return own, present.successor(None, records, local), False
    finally:
        present.flush()  # the try waits in the outbox, and the writer is to go on offering it
