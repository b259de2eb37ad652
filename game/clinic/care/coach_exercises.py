"""Store and read the coach exercises that the clinic's therapists have recorded or designed."""

import re
from functools import cache, partial
from itertools import count

from assets.text import _
from biomech.animation.routines import Routine
from biomech.errors import InputError
from game.clinic.patients import folded, normal_code
from game.clinic.storage import schema
from game.clinic.storage.records import Records
from game.clinic.storage.row_batches import RowBatch
from game.levels.rules.repertoire import Entry, Routines

LONGEST_TITLE = 30


def stored_routines(records: Records) -> dict[str, Entry]:
    """Return the clinic's exercises by name, in order of title. Each is decoded only when it is first used."""
    with records.transaction() as database:
        rows = database.execute(schema.routines.select().order_by("title"))
        return {
            row.name: Entry(row.title, cache(partial(Routine.decoded, row.content)), withdrawn=row.withdrawn)
            for row in rows
        }


def new_entry(title: str, routine: Routine, known: Routines) -> tuple[str, Entry]:
    """Return an unused name and an entry for a new exercise. Raises InputError if the title is empty or in use.

    No exercise is ever replaced, since attempts refer to it.
    """
    if not (title := normal_code(title)):
        raise InputError(_("Give the exercise a name first."))
    if any(entry.shown_title == title and not entry.withdrawn for entry in known.values()):
        raise InputError(_("There is already an exercise “{name}”.").format(name=title))
    slug = re.sub(r"\W+", "-", folded(title)).strip("-") or "own"
    stem = f"{routine.exercise}/{slug}"
    names = (f"{stem}-{number}" if number > 1 else stem for number in count(1))
    unused_name = next(name for name in names if name not in known)
    return unused_name, Entry(title, lambda: routine)


def routine_rows(name: str, entry: Entry) -> RowBatch:
    """Return the row batch that stores an exercise under its name."""
    row = {"name": name, "title": entry.title, "withdrawn": entry.withdrawn, "content": entry.routine().encoded()}
    return RowBatch(None, {"routines": [row]})
