"""Name each result by a receipt. A programme's file lists those that the clinic has, and the home sends all others."""

import hashlib

import sqlalchemy as sa

from game.clinic.results import Status
from game.clinic.storage import schema


def receipt(result_id: str, status: Status | str = "", played_s: float = 0.0) -> str:
    """Return a result's receipt. An attempt that is played on gets another, so that it is sent again."""
    return hashlib.sha256(f"{result_id} {status} {played_s:.3f}".encode()).hexdigest()[:16]


def receipts_held(database: sa.Connection, patient_id: str) -> frozenset[str]:
    """Return the receipts of everything that the clinic has from this patient's home."""
    attempts = sa.select(*schema.attempts.c["id", "status", "played_s"]).filter_by(at_home=True)
    others = [
        sa.select(table.c.id).filter_by(at_home=True)
        for table in (schema.assessments, schema.guided_steps, schema.concerns)
    ]
    queries = (attempts, *others, sa.select(schema.home_messages.c.id))
    return frozenset(
        receipt(*row) for query in queries for row in database.execute(query.filter_by(patient_id=patient_id))
    )
