"""Merge the audit trail and the list of copies, which together account for where each record has been."""

import heapq
from collections import defaultdict
from itertools import chain, islice
from operator import itemgetter
from pathlib import Path

import sqlalchemy as sa

from game.clinic._photos.withdrawal import photo_mark
from game.clinic.exchange._merging.reading import PAGE_ROWS, Row, pages_of
from game.clinic.exchange._merging.transfer import Transfer, masked
from game.clinic.storage import schema


def merge_audit(transfer: Transfer) -> None:
    """Add the entries that are not here, each in its place in time, since the trail is shown in its stored order."""
    table = schema.audit
    scratch = transfer.backup.database
    with scratch.begin_nested() as striking:
        _strike_known_entries(transfer)
        first_at, count = scratch.execute(sa.select(sa.func.min(table.c.at), sa.func.count())).one()
        if count:
            # Entries here from the first that is later are written again after the last, among the new ones.
            last_id = transfer.here.scalar(sa.select(sa.func.max(table.c.id))) or 0
            first_id = transfer.here.scalar(sa.select(sa.func.min(table.c.id)).where(table.c.at > first_at))
            moved = table.c.id.between(last_id + 1 if first_id is None else first_id, last_id)
            ours = chain.from_iterable(pages_of(transfer.here, table.select().where(moved), table.c.id))
            theirs = (_as_here(transfer, entry) for page in transfer.backup.pages(table) for entry in page)
            both = heapq.merge(ours, theirs, key=itemgetter("at"))
            while page := list(islice(both, PAGE_ROWS)):
                unnumbered = [{name: value for name, value in entry.items() if name != "id"} for entry in page]
                transfer.here.execute(table.insert(), unnumbered)
            transfer.here.execute(table.delete().where(moved))
            transfer.outcome.added[table.name] += count
        striking.rollback()  # the copy serves the preview first, and then the merge


def merge_copies(transfer: Transfer) -> None:
    """List the files that the other computer wrote, so that an erasure here names them too.

    A path inside this data folder is left out, since an erasure would delete or rewrite whatever file is there.
    """

    def settled(ours: Row, theirs: Row) -> Row:
        return {"patient_ids": list(dict.fromkeys([*ours["patient_ids"], *theirs["patient_ids"]]))}

    marks_here: dict[str, str] = {}
    for row in transfer.backup.rows(sa.select(schema.patients.c.id)):
        if own_id := transfer.people.id_here(row["id"]):
            marks_here |= {row["id"]: own_id, photo_mark(row["id"]): photo_mark(own_id)}
    folder = transfer.folder.resolve()
    merged = transfer.backup.path.resolve()  # it is listed afresh when the merge is done
    for page in transfer.backup.pages(schema.copies):
        rows = [
            row | {"patient_ids": held}
            for row in page
            if (held := [marks_here[mark] for mark in row["patient_ids"] if mark in marks_here])
            and not Path(row["path"]).is_relative_to(folder)
            and Path(row["path"]) != merged
        ]
        transfer.store(schema.copies, rows, settled)


def _strike_known_entries(transfer: Transfer) -> None:
    """Delete from the backup's scratch copy one entry for each that is here, so that only the new ones are left."""
    table = schema.audit
    scratch = transfer.backup.database
    scratch.exec_driver_sql("CREATE INDEX merging_audit_at ON audit (at)")

    def identity(entry: Row) -> tuple[object, ...]:
        """Leave out the actor, who may have been renamed."""
        person = entry["patient_id"] and transfer.people.joins.person(entry["patient_id"])
        return entry["at"], entry["action"], masked(entry["subject"]), person

    for page in pages_of(transfer.here, table.select(), table.c.id):
        theirs = defaultdict(list)
        for entry in transfer.backup.rows(table.select().where(table.c.at.in_({entry["at"] for entry in page}))):
            theirs[identity(entry)].append(entry["id"])
        known = [ids.pop() for entry in page if (ids := theirs[identity(entry)])]
        scratch.execute(table.delete().where(table.c.id.in_(known)))


def _as_here(transfer: Transfer, entry: Row) -> Row:
    patient_id = entry["patient_id"] and transfer.people.id_in_trail(entry["patient_id"])
    return entry | {"patient_id": patient_id, "actor": masked(entry["actor"]), "subject": masked(entry["subject"])}
