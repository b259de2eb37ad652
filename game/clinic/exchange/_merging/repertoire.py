"""Merge the clinic's coach exercises and templates. Two that share a name and differ are both kept."""

import hashlib
import json
import re
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from itertools import count
from typing import Any

import sqlalchemy as sa

from assets.text import _
from biomech.animation.routines import Routine
from biomech.errors import InputError
from game.clinic.care._prescribing.template_store import LONGEST_NAME
from game.clinic.care.coach_exercises import LONGEST_TITLE
from game.clinic.exchange._merging.reading import Row, rows_of
from game.clinic.exchange._merging.transfer import Transfer
from game.clinic.patients import folded
from game.clinic.storage import schema
from game.levels.rules.repertoire import BUILT_IN

_EXERCISE = "routine"  # the name of the parameter that refers to an exercise


def merge_exercises(transfer: Transfer) -> None:
    """Add the exercises that are not here, and note the name here of each of the backup's."""
    table = schema.routines
    listing = sa.select(*table.c["name", "title", "withdrawn"]).order_by("name")
    ours = rows_of(transfer.here, listing)
    theirs = transfer.backup.rows(listing)
    kinds = {row["name"]: _kind(rows_of(transfer.here, _named(row))[0]) for row in ours}
    titles = {row["title"] for row in ours if not row["withdrawn"]}
    taken = {*kinds, *BUILT_IN, *(row["name"] for row in theirs)}
    for listed in theirs:
        (row,) = transfer.backup.rows(_named(listed))
        name = row["name"]
        kind = _kind(row)
        twins = [own for own, own_kind in kinds.items() if own_kind == kind]
        if twins:
            transfer.exercise_names[name] = name if name in twins else twins[0]
            continue
        if name in kinds:
            row["name"] = next(other for number in count(2) if (other := f"{name}-{number}") not in taken)
            taken.add(row["name"])
        if not row["withdrawn"]:
            row["title"] = _unused(listed["title"], titles, LONGEST_TITLE, str)
            titles.add(row["title"])
        if row["title"] != listed["title"]:
            words = _("Another exercise here is called “{name}”, so the backup's is kept as “{new}”.")
            transfer.remark(None, words.format(name=listed["title"], new=row["title"]))
        transfer.exercise_names[name] = row["name"]
        transfer.add(table, [row])


def merge_templates(transfer: Transfer) -> None:
    """Add the templates that are not here. One that has been renamed is known by the time of its writing."""
    table = schema.templates
    # As text, so that content which is not even JSON spoils only its own template.
    query = sa.select(table.c.name, table.c.written_at, sa.cast(table.c.content, sa.Text).label("content"))
    ours = [_decoded(row) for row in rows_of(transfer.here, query)]
    theirs = [_decoded(row) for row in transfer.backup.rows(query.order_by("name"))]
    names = {row["name"] for row in ours}
    for row in theirs:
        content = with_our_exercises(row["content"], transfer.exercise_names)
        alike = [own for own in ours if own["content"] == content]
        if any(folded(own["name"]) == folded(row["name"]) or own["written_at"] == row["written_at"] for own in alike):
            continue
        name = _unused(row["name"], names, LONGEST_NAME, folded)
        names.add(name)
        if name != row["name"]:
            words = _("Another template here is called “{name}”, so the backup's is kept as “{new}”.")
            transfer.remark(None, words.format(name=row["name"], new=name))
        transfer.add(table, [row | {"name": name, "content": content}])


def with_our_exercises(value: Any, names: Mapping[str, str]) -> Any:
    """Return a prescription, a template, or an attempt's parameters or changes, with each exercise's name here."""
    if isinstance(value, list):
        return [with_our_exercises(part, names) for part in value]
    if not isinstance(value, dict):
        return value
    references = ("before", "after") if value.get("name") == _EXERCISE else (_EXERCISE,)
    return {
        key: names.get(part, part) if key in references and isinstance(part, str) else with_our_exercises(part, names)
        for key, part in value.items()
    }


def _named(row: Row) -> sa.Select[Any]:
    return schema.routines.select().filter_by(name=row["name"])


def _kind(row: Row) -> tuple[str, bytes]:
    """Return what two copies of an exercise share: its name without the numbers that part namesakes, and its moves.

    The stored bytes would not do, since two systems pack the same moves differently.
    """
    moves = row["content"]
    with suppress(InputError):
        moves = Routine.decoded(moves).moves_mm.tobytes()
    return re.sub(r"(-\d+)+$", "", row["name"]), hashlib.sha256(moves).digest()


def _decoded(template: Row) -> Row:
    with suppress(ValueError):
        return template | {"content": json.loads(template["content"])}
    return template


def _unused(title: str, taken: Collection[str], longest: int, spelling: Callable[[str], str]) -> str:
    """Return a title as it is if it is free, and otherwise with the first number that makes it so."""
    spellings = set(map(spelling, taken))
    endings = (f" ({number})" if number > 1 else "" for number in count(1))
    titles = (title[: longest - len(ending)] + ending if ending else title for ending in endings)
    return next(candidate for candidate in titles if spelling(candidate) not in spellings)
