"""Merge what the patients have done, and what the therapists have made of it."""

from assets.text import _
from game.clinic.calendar import day_of, read_time
from game.clinic.care.programme import UNFINISHED
from game.clinic.care.questionnaires import SCALES
from game.clinic.exchange._merging.reading import Row
from game.clinic.exchange._merging.repertoire import with_our_exercises
from game.clinic.exchange._merging.transfer import Transfer, masked
from game.clinic.results import Status
from game.clinic.storage import schema


def merge_attempts(transfer: Transfer) -> None:
    """Add the attempts with their repetitions. Of two copies of one attempt, that which is further on is kept."""
    repetitions = schema.repetitions
    for page in transfer.pages(schema.attempts):
        for row in page:
            for column in ("parameters", "changes"):
                row[column] = with_our_exercises(row[column], transfer.exercise_names)
        if taken := transfer.store(schema.attempts, page, _further_attempt):
            theirs = repetitions.c.attempt_id.in_([row["id"] for row in taken])
            transfer.here.execute(repetitions.delete().where(theirs))
            if rows := transfer.backup.rows(repetitions.select().where(theirs)):
                transfer.here.execute(repetitions.insert(), rows)


def merge_assessments(transfer: Transfer) -> None:
    """Add the assessments, and the grades that were confirmed only in the backup."""

    def settled(ours: Row, theirs: Row) -> Row:
        day = day_of(read_time(ours["taken_at"]))
        for item, grade in theirs["confirmed"].items():
            what = _("The grade {item} of {date}").format(item=item, date=day)
            transfer.disagreement(ours["patient_id"], what, ours["confirmed"].get(item, grade), grade)
        return {"confirmed": theirs["confirmed"] | ours["confirmed"]}

    transfer.copy(schema.assessments, settled)


def merge_questionnaires(transfer: Transfer) -> None:
    def settled(ours: Row, theirs: Row) -> Row:
        title = _(SCALES[ours["name"]].title) if ours["name"] in SCALES else ours["name"]
        what = _("The score of {title} on {date}").format(title=title, date=ours["day"])
        transfer.disagreement(ours["patient_id"], what, f"{ours['score']:g}", f"{theirs['score']:g}")
        return {}

    transfer.copy(schema.questionnaires, settled)


def merge_decisions(transfer: Transfer) -> None:
    def settled(ours: Row, theirs: Row) -> Row:
        here, there = (_("accepted") if row["accepted"] else _("dismissed") for row in (ours, theirs))
        transfer.disagreement(ours["patient_id"], _("The answer to a suggestion"), here, there)
        return {}

    transfer.copy(schema.decisions, settled)


def merge_guided_steps(transfer: Transfer) -> None:
    transfer.copy(schema.guided_steps)


def merge_recordings(transfer: Transfer) -> None:
    transfer.copy(schema.recordings)


def merge_heads(transfer: Transfer) -> None:
    """Keep the later of a patient's two heads, as making a new one does."""

    def settled(ours: Row, theirs: Row) -> Row:
        if theirs["built_at"] <= ours["built_at"]:
            return {}
        transfer.remark(ours["patient_id"], _("The backup's head is later, and replaces the one here."))
        return theirs

    transfer.copy(schema.heads, settled)


def merge_concerns(transfer: Transfer) -> None:
    for page in transfer.pages(schema.concerns):
        rows = [row | {"noted_by": row["noted_by"] and masked(row["noted_by"])} for row in page]
        transfer.store(schema.concerns, rows, _noted)


def merge_home_deliveries(transfer: Transfer) -> None:
    transfer.copy(schema.home_deliveries, _noted)


def merge_home_messages(transfer: Transfer) -> None:
    transfer.copy(schema.home_messages, _noted)


def _further_attempt(ours: Row, theirs: Row) -> Row:
    here, there = (
        (row["played_s"], row["status"] not in UNFINISHED, row["status"] != Status.PLAYING, row["score"])
        for row in (ours, theirs)
    )
    return theirs if there > here else {}


def _noted(ours: Row, theirs: Row) -> Row:
    """Count a concern, a delivery or a message as noted if it has been on either computer."""
    return {} if ours["noted_at"] else {name: theirs[name] for name in ("noted_at", "noted_by") if name in theirs}
