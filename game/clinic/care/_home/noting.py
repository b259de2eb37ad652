"""Store that a therapist has read what came from a patient's home."""

from collections.abc import Sequence

from game.clinic.calendar import now, stored_time
from game.clinic.care._home.news import Delivery, Message
from game.clinic.storage import schema
from game.clinic.storage.audit import Action, Subject
from game.clinic.storage.records import Records


def awaits_noting(arrival: Message | Delivery) -> bool:
    """Say whether this is a message, or a file with a warning about its clock, that nobody has noted yet."""
    return not arrival.noted and (isinstance(arrival, Message) or bool(arrival.clock_error_s))


def note_as_read(records: Records, patient_id: str, arrivals: Sequence[Message | Delivery]) -> None:
    """Note exactly these messages and clock warnings. Any that have arrived since they were read stay unread."""
    noted_at = stored_time(now())
    with records.transaction(patient_id) as database:
        for kind, table in ((Message, schema.home_messages), (Delivery, schema.home_deliveries)):
            ids = [arrival.id for arrival in arrivals if isinstance(arrival, kind)]
            unread = table.update().filter_by(patient_id=patient_id, noted_at=None).where(table.c.id.in_(ids))
            database.execute(unread.values(noted_at=noted_at))
        records.note(database, Action.CHANGED, Subject.HOME_RESULTS, patient_id)
