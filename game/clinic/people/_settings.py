"""Store a player's own settings by name: their preferences, and what they have chosen for their garden."""

from collections.abc import Mapping
from typing import Any

import sqlalchemy as sa

from game.clinic.storage import schema
from game.clinic.storage.audit import Subject
from game.clinic.storage.records import Records
from game.clinic.storage.row_batches import RowBatch

GUEST = "guest/"  # a guest's settings are among the clinic's, with this before their names


def settings_of(records: Records, patient_id: str | None) -> dict[str, Any]:
    """Return every stored setting of a patient, or with no id those of the guests."""
    with records.transaction() as database:
        if patient_id:
            rows = database.execute(schema.patient_settings.select().filter_by(patient_id=patient_id))
        else:
            rows = database.execute(sa.select(schema.settings).where(schema.settings.c.name.startswith(GUEST)))
        return {row.name.removeprefix(GUEST): row.value for row in rows}


def setting_rows(settings: Mapping[str, object], patient_id: str | None) -> RowBatch:
    """Return the row batch that stores these settings of a patient, or with no id of the guests."""
    if patient_id is None:
        return RowBatch(None, {"settings": [{"name": GUEST + name, "value": settings[name]} for name in settings]})
    rows = [{"patient_id": patient_id, "name": name, "value": value} for name, value in settings.items()]
    return RowBatch(patient_id, {"patient_settings": rows})


def change_settings(records: Records, patient_id: str, settings: Mapping[str, object]) -> None:
    """Store settings that a therapist has chosen for a patient, with an entry in the audit trail."""
    records.deliver(setting_rows(settings, patient_id).noted(records.actor, Subject.PREFERENCES))
