"""Read from the server the least of a patient's record that their next visits need."""

import hashlib
from collections.abc import Collection, Iterator, Sequence
from datetime import datetime, timedelta

import sqlalchemy as sa

from game.clinic.calendar import now, start_of_today
from game.clinic.care import _eye_closure
from game.clinic.care._concerns import concerns_of, resting_after_pain
from game.clinic.care._guided_steps import step_results
from game.clinic.care.prescriptions import Prescription, Prescriptions
from game.clinic.care.progress import _days_of_practice
from game.clinic.people._settings import setting_rows, settings_of
from game.clinic.results import Result, Status
from game.clinic.storage import outbox, row_batches, schema
from game.clinic.storage._remembered.formats import Excerpt
from game.clinic.storage.records import Records
from game.clinic.storage.row_batches import RowBatch

DETAILS = (
    *("code", "name", "affected_side", "phase", "exercises_while_flaccid", "language", "neutral_avatar"),
    *("pupil_distance_mm", "first_pupil_distance_mm"),
)
HASHES = ("token_hash", "number_hash")
WINS = 3  # of each level. With these, a briefing knows that the game needs no long explanation.

_CARD_HOLDERS = (
    sa.select(*schema.patients.c[("id", "revision", *DETAILS)], *schema.cards.c[HASHES])
    .select_from(schema.patients.join(schema.cards))
    .where(~schema.patients.c.archived)
)


def fingerprints(database: sa.Connection, patient_ids: Collection[str]) -> dict[str, str]:
    """Return by id a text that changes with a patient's excerpt. Whoever can no longer sign in is left out.

    It takes four queries however many patients there are. The revision stands for the results and the programme.
    """
    holders = database.execute(_CARD_HOLDERS.where(schema.patients.c.id.in_(patient_ids)))
    facts = {row.id: [row] for row in holders}
    concerns = schema.concerns.c
    ranges = schema.ranges.c
    for query in (
        sa.select(concerns.patient_id, sa.func.count(), sa.func.count(concerns.noted_at)).group_by("patient_id"),
        sa.select(ranges.patient_id, sa.func.max(ranges.id)).group_by("patient_id"),
        schema.patient_settings.select().order_by("name"),
    ):
        for row in database.execute(query.where(query.selected_columns.patient_id.in_(facts))):
            facts[row.patient_id].append(row)
    return {
        owner: hashlib.sha256(repr([tuple(row) for row in rows]).encode()).hexdigest() for owner, rows in facts.items()
    }


def excerpt_of(records: Records, patient_id: str, seen_at: datetime) -> Excerpt | None:
    """Read a patient's excerpt, or return None if they can no longer sign in."""
    with records._as_one(patient_id) as joined, joined.transaction() as database:
        # It is taken first, so that a write during the reading makes the excerpt stale, and never the other way round.
        fingerprint = fingerprints(database, [patient_id]).get(patient_id)
        holder = database.execute(_CARD_HOLDERS.where(schema.patients.c.id == patient_id)).mappings().first()
        if not (fingerprint and holder):
            return None
        code = holder["code"]
        moment = now()
        since = start_of_today() - timedelta(1)  # a round that began before midnight goes on after it
        prescription = Prescriptions(joined).current(code)
        results = joined.results(code)
        steps = step_results(joined, patient_id)
        concerns = [
            concern
            for concern in concerns_of(joined, patient_id)
            if resting_after_pain([concern], moment) or _eye_closure.told_lately([concern], moment)
        ]
        batches = [
            *_programme_rows(database, patient_id, prescription),
            row_batches.of_ranges(joined.ranges(code), patient_id),
            setting_rows(settings_of(joined, patient_id), patient_id),
            *(row_batches.of_result(result, patient_id) for result in _still_counting(results, prescription, since)),
            *(step.rows(patient_id) for step in steps if step.ended_at >= since),
            *(concern.rows(patient_id) for concern in concerns),
        ]
        return Excerpt(
            patient_id=patient_id,
            seen_at=seen_at,
            fingerprint=fingerprint,
            card={name: holder[name] for name in HASHES},
            details={name: holder[name] for name in DETAILS},
            batches=tuple(map(outbox._encoded, batches)),
            practice_days=tuple(_days_of_practice(results, steps)),
            eye_stays_open=_eye_closure.open_in_assessment(joined.assessments(code), moment),
        )


def _programme_rows(database: sa.Connection, patient_id: str, prescription: Prescription) -> Iterator[RowBatch]:
    """Yield the stored programme, and those of the clinic's own exercises that it asks the coach to show."""
    shown = [item.values["routine"] for item in prescription.items if "routine" in item.values]
    queries = {
        "prescriptions": schema.prescriptions.select().filter_by(patient_id=patient_id, version=prescription.version),
        "routines": schema.routines.select().where(schema.routines.c.name.in_(shown)),
    }
    for table, query in queries.items():
        yield RowBatch(patient_id, {table: [dict(row) for row in database.execute(query).mappings()]})


def _still_counting(results: Sequence[Result], prescription: Prescription, since: datetime) -> list[Result]:
    """Choose the attempts `since`, the one from which each game's difficulty adapts, and each game's last few wins."""
    chosen = [result for result in results if result.last_played_at >= since]
    for item in prescription.items:
        played_here = [result for result in results if result.item == item.id and not result.at_home]
        chosen += [result for result in played_here if result.success is not None][-1:]
        chosen += [result for result in results if (result.level, result.status) == (item.level, Status.WON)][-WINS:]
    return list({result.id: result for result in chosen}.values())
