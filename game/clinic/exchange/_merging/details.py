"""Merge the patients' details and settings. What is missing here is filled in, and what is here stays."""

from functools import partial
from typing import Any

import sqlalchemy as sa

from assets.text import N_, _
from game.clinic.care._journey import Journey
from game.clinic.exchange._merging.reading import Row, rows_of
from game.clinic.exchange._merging.transfer import Transfer, masked
from game.clinic.patients import LONGEST_NOTES, PHASE_NAMES, SIDE_NAMES, folded
from game.clinic.people._list_preview import FIELD_NAMES
from game.clinic.storage import schema

_DETAILS = {
    **{name: FIELD_NAMES[name] for name in ("code", "name", "birth_date", "affected_side", "onset", "phase")},
    "language": FIELD_NAMES["language"],
    "pupil_distance_mm": N_("Pupil distance (mm)"),
    "therapist_id": N_("Therapist"),
    "review_on": N_("Next review"),
    "archived": N_("Archived"),
}
_WORDS: dict[str, dict[Any, str]] = {"affected_side": SIDE_NAMES, "phase": PHASE_NAMES}


def match_therapists(transfer: Transfer) -> None:
    """Find the backup's therapists here, by id or by name. No other is added, so no PIN of theirs opens the console."""
    staff = _staff(transfer)
    by_name = {folded(name): therapist_id for therapist_id, name in staff.items()}
    for row in transfer.backup.rows(sa.select(*schema.therapists.c["id", "name"]).order_by("name")):
        if own_id := row["id"] if row["id"] in staff else by_name.get(folded(row["name"])):
            transfer.therapist_ids[row["id"]] = own_id
        else:
            words = _(
                "The therapist {name} is not added, and their PIN does not work here. "
                "To give them their patients, add them in the console and merge again."
            )
            transfer.remark(None, words.format(name=masked(row["name"])))


def merge_patients(transfer: Transfer) -> None:
    settle = partial(_settled_patient, transfer, _staff(transfer))
    for page in transfer.backup.pages(schema.patients):
        rows = [
            row | {"id": own_id, "therapist_id": transfer.therapist_ids.get(row["therapist_id"])}
            for row in page
            if (own_id := transfer.people.id_here(row["id"]))
        ]
        transfer.store(schema.patients, rows, settle)


def keep_joins(transfer: Transfer) -> None:
    """Store which ids are one person's. Every other setting of the clinic stays as this computer has it."""
    transfer.people.joins.store(transfer.here)


def merge_patient_settings(transfer: Transfer) -> None:
    """Add the settings that were never chosen here. The garden goes on from both places."""

    def settled(ours: Row, theirs: Row) -> Row:
        if ours["name"] != "journey":
            what = _("The setting “{name}”").format(name=ours["name"])
            transfer.disagreement(ours["patient_id"], what, _shown(ours["value"]), _shown(theirs["value"]))
            return {}
        here, there = (Journey.stored_in({"journey": row["value"]}) for row in (ours, theirs))
        both = here.continued(Journey(), there.continued(Journey(), here))
        return {} if both == here else {"value": both.model_dump(mode="json")}

    transfer.copy(schema.patient_settings, settled)


def _staff(transfer: Transfer) -> dict[str, str]:
    return {row["id"]: row["name"] for row in rows_of(transfer.here, schema.therapists.select())}


def _settled_patient(transfer: Transfer, staff: dict[str, str], ours: Row, theirs: Row) -> Row:
    """Return a patient's details with the gaps filled, and remark on each that the two computers give differently."""
    values = {name: theirs[name] for name in (*_DETAILS, "first_pupil_distance_mm") if ours[name] is None}
    for name, label in _DETAILS.items():
        if None not in (ours[name], theirs[name]):
            words = {value: _(title) for value, title in _WORDS.get(name, {}).items()}
            shown = staff if name == "therapist_id" else words
            here, there = (shown.get(row[name], _shown(row[name])) for row in (ours, theirs))
            transfer.disagreement(ours["id"], _(label), here, there)
    if "phase" in values:  # leave to exercise a flaccid face is given with the phase, and never without it
        values["exercises_while_flaccid"] = theirs["exercises_while_flaccid"]
    elif ours["phase"] == theirs["phase"]:
        here, there = (_shown(row["exercises_while_flaccid"]) for row in (ours, theirs))
        transfer.disagreement(ours["id"], _("Exercise anyway"), here, there)
    values["neutral_avatar"] = ours["neutral_avatar"] or theirs["neutral_avatar"]  # one's own face may distress
    values["notes"] = _both_notes(ours["notes"] or "", theirs["notes"] or "") or ours["notes"]
    if values["notes"] != ours["notes"] and ours["notes"]:
        transfer.remark(ours["id"], _("The notes differ, and those of both computers are kept."))
        if len(values["notes"]) > LONGEST_NOTES:
            too_long = _("Together they are over {most} characters. Shorten them when you next edit the details.")
            transfer.remark(ours["id"], too_long.format(most=LONGEST_NOTES))
    return values


def _both_notes(ours: str, theirs: str) -> str:
    """Return the notes here, followed by each line of the backup's that they lack."""
    if theirs.startswith(ours):
        return theirs
    if ours.startswith(theirs):
        return ours
    lines = ours.splitlines()
    return "\n".join([ours, *(line for line in theirs.splitlines() if line.strip() and line not in lines)])


def _shown(value: object) -> str:
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
    return str(value)
