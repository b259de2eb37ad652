"""Merge the ranges and the prescriptions. In both, a patient's last row counts, so all are put in the order of time."""

import heapq
from collections.abc import Iterator
from operator import itemgetter

import sqlalchemy as sa

from assets.text import _
from game.clinic.calendar import read_time, written
from game.clinic.exchange._merging.reading import Row, rows_of
from game.clinic.exchange._merging.repertoire import with_our_exercises
from game.clinic.exchange._merging.transfer import Transfer
from game.clinic.storage import schema

_RANGE = itemgetter("calibrated_at", "exercise")
_PRESCRIPTION = itemgetter("written_at", "content")


def merge_ranges(transfer: Transfer) -> None:
    table = schema.ranges
    for owner, ours, theirs in _histories(transfer, table, "id"):
        known = set(map(_RANGE, ours))
        if new := [row for row in theirs if _RANGE(row) not in known]:
            both = heapq.merge(ours, new, key=itemgetter("calibrated_at"))
            rows = [{name: value for name, value in row.items() if name != "id"} for row in both]
            _rewrite(transfer, table, owner, rows, len(new))


def merge_prescriptions(transfer: Transfer) -> None:
    """Keep both histories, numbered afresh. The home links follow the new numbers."""
    table = schema.prescriptions
    for owner, ours, stored in _histories(transfer, table, "version"):
        theirs = [row | {"content": with_our_exercises(row["content"], transfer.exercise_names)} for row in stored]
        known = list(map(_PRESCRIPTION, ours))
        new = [row for row in theirs if _PRESCRIPTION(row) not in known]
        both = list(heapq.merge(ours, new, key=itemgetter("written_at")))
        if new:
            both = [row | {"version": version} for version, row in enumerate(both, 1)]
            _rewrite(transfer, table, owner, both, len(new))
            _renumber_links(transfer, owner, _versions(ours, both))
        if new and ours:
            _say_which_is_current(transfer, owner, ours[-1], both[-1])
        transfer.versions[owner] = _versions(theirs, both)


def _histories(transfer: Transfer, table: sa.Table, order: str) -> Iterator[tuple[str, list[Row], list[Row]]]:
    """Yield each patient who has rows in the backup: their id here, their rows here, and the backup's under that id."""
    for listed in transfer.backup.rows(sa.select(table.c.patient_id).distinct()):
        if owner := transfer.people.id_here(listed["patient_id"]):
            ours = rows_of(transfer.here, table.select().filter_by(patient_id=owner).order_by(order))
            theirs = transfer.backup.rows(table.select().filter_by(**listed).order_by(order))
            yield owner, ours, [row | {"patient_id": owner} for row in theirs]


def _rewrite(transfer: Transfer, table: sa.Table, owner: str, rows: list[Row], added: int) -> None:
    transfer.here.execute(table.delete().filter_by(patient_id=owner))
    transfer.here.execute(table.insert(), rows)
    transfer.outcome.added[table.name] += added


def _versions(history: list[Row], both: list[Row]) -> dict[int, int]:
    """Return the number that each version of one history has in the merged one."""
    contents = list(map(_PRESCRIPTION, both))
    return {row["version"]: both[contents.index(_PRESCRIPTION(row))]["version"] for row in history}


def _renumber_links(transfer: Transfer, owner: str, versions: dict[int, int]) -> None:
    links = schema.home_links
    for link in rows_of(transfer.here, links.select().filter_by(patient_id=owner)):
        version = versions.get(link["prescription_version"], 0)
        transfer.here.execute(links.update().filter_by(id=link["id"]).values(prescription_version=version))


def _say_which_is_current(transfer: Transfer, owner: str, before: Row, after: Row) -> None:
    if _PRESCRIPTION(before) == _PRESCRIPTION(after):
        words = _("The programme here, written on {date}, is the latest and stays current. Both histories are kept.")
    else:
        words = _("The backup's programme, written on {date}, is later and becomes current. Both histories are kept.")
    transfer.remark(owner, words.format(date=written(read_time(after["written_at"]))))
