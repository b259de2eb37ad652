"""Keep one scale for a patient at every visit: their measured pupil distance, or else the camera's first estimate."""

import sqlalchemy as sa

from game.clinic.storage import schema
from game.clinic.storage.records import Records


def pupil_distance_mm(records: Records, patient_id: str) -> float | None:
    """Return the patient's pupil distance, or None until a person or the camera has measured it."""
    columns = schema.patients.c
    with records.transaction() as database:
        query = sa.select(sa.func.coalesce(columns.pupil_distance_mm, columns.first_pupil_distance_mm))
        distance_mm: float | None = database.scalar(query.where(columns.id == patient_id))
    return distance_mm


def keep_first_estimate(records: Records, patient_id: str, distance_mm: float) -> None:
    """Store the camera's estimate, unless there is one already."""
    with records.transaction() as database:
        first_time = schema.patients.update().filter_by(id=patient_id, first_pupil_distance_mm=None)
        database.execute(first_time.values(first_pupil_distance_mm=distance_mm))
