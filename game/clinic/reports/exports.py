"""Export the records as CSV or JSON, and choose where the console puts its files."""

import csv
import io
import json
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import platformdirs

from assets.text import _
from biomech.errors import InputError
from biomech.formats.whole_files import write_whole
from game.clinic._photos.consent import consent_of
from game.clinic._preferences import Preferences
from game.clinic.calendar import now
from game.clinic.care.dossier import Dossier
from game.clinic.exchange.copies import note_copy
from game.clinic.patients import Patient
from game.clinic.people.staff import Staff
from game.clinic.reports._tables.assessments import ASSESSMENT_COLUMNS, assessment_cells
from game.clinic.reports._tables.attempts import ATTEMPT_COLUMNS, attempt_cells
from game.clinic.reports._tables.columns import header_of
from game.clinic.storage.audit import Subject
from game.clinic.storage.records import Records

FORMAT_VERSION = 1
SIDED = ("score_{}", "mean_{}_mm", "peak_{}_mm", "range_{}_mm", "noise_{}_mm")
COLUMNS = header_of(ATTEMPT_COLUMNS)


def export(records: Records, path: Path, patient: Patient | None = None) -> int:
    """Write the records to `path`, and return how many attempts were written.

    The file is JSON if its name ends in .json, and otherwise CSV. With no patient, it holds everyone, and guests too.
    """
    patients = [patient] if patient else records.patients()
    guests = [] if patient else records.results(None)
    if path.suffix.lower() == ".json":
        therapists = {therapist.id: therapist.name for therapist in Staff(records).everyone()}
        dossiers = [_as_json(records, exported, therapists) for exported in patients]
        guest_attempts = [result.as_json() for result in guests]
        whole = {"version": FORMAT_VERSION, "patients": dossiers, "guest_attempts": guest_attempts}
        content = json.dumps(whole, indent=2, ensure_ascii=False).encode()
        count = sum(len(dossier["attempts"]) for dossier in dossiers)
    else:
        rows = [attempt_cells(exported, result) for exported in patients for result in records.results(exported.code)]
        content = _csv(COLUMNS, rows + [attempt_cells(None, result) for result in guests])
        count = len(rows)
    write_whole(path, content)
    note_copy(records, path, Subject.ATTEMPTS, [exported.id for exported in patients])
    return count + len(guests)


def _export_assessments(records: Records, path: Path, patient: Patient | None = None) -> int:
    """Write one row of CSV for each assessment, and return how many. With no patient, it holds everyone, and guests."""
    if path.suffix.lower() == ".json":
        raise InputError(_("The table of assessments is CSV. Name a .csv file, or drop --assessments to get JSON."))
    patients = [patient] if patient else records.patients()
    owners = [patient] if patient else [*patients, None]
    rows = [
        assessment_cells(owner, assessment)
        for owner in owners
        for assessment in records.assessments(owner.code if owner else None)
    ]
    write_whole(path, _csv(header_of(ASSESSMENT_COLUMNS), rows))
    note_copy(records, path, Subject.ASSESSMENT, [exported.id for exported in patients])
    return len(rows)


def exports_folder() -> Path:
    """Return the folder named in MIMIQUE_EXPORTS, or else the folder Mimique in the user's documents."""
    named = os.environ.get("MIMIQUE_EXPORTS")
    return Path(named).expanduser() if named else platformdirs.user_documents_path() / "Mimique"


def export_path(kind: str, suffix: str, patient: Patient | None = None) -> Path:
    """Return an unused, dated path in the exports folder.

    The name says nothing about the patient but the letters and digits of their code.
    """
    code = re.sub(r"[\W_]+", "-", patient.code).strip("-") if patient else ""
    stem = "_".join(filter(None, (kind, code, f"{now().astimezone():%Y-%m-%d}")))
    names = (f"{stem}_{number}" if number > 1 else stem for number in range(1, 10**6))
    paths = (exports_folder() / f"{name}{suffix}" for name in names)
    return next(path for path in paths if not path.exists())


def _as_json(records: Records, patient: Patient, therapists: Mapping[str, str]) -> dict[str, Any]:
    """Return a patient's whole record, but for pictures. `therapists` gives each therapist's name by their id."""
    dossier = Dossier.of(records, patient)
    consent = consent_of(records, patient.id)
    return {
        **dossier.patient.as_json(),
        "therapist": therapists.get(dossier.patient.therapist_id or ""),
        "photo_consent": consent and {**vars(consent), "given_at": consent.given_at.isoformat(timespec="seconds")},
        "prescriptions": [
            {"written_at": at.isoformat(timespec="seconds"), **prescription.model_dump(mode="json")}
            for at, prescription in dossier.prescriptions
        ],
        "assessments": [assessment.as_json() for assessment in dossier.assessments],
        "questionnaires": [{**vars(answer), "day": answer.day.isoformat()} for answer in dossier.answers],
        "attempts": [result.as_json() for result in dossier.results],
        "guided_steps": [step.as_json() for step in dossier.steps],
        "concerns": [concern.as_json() for concern in dossier.concerns],
        "settings": {**Preferences().model_dump(), **dossier.settings},
        **dossier.home.as_json(),
    }


def _csv(header: Sequence[str], rows: Iterable[Mapping[str, object]]) -> bytes:
    """Encode the rows, under their header, as CSV that a spreadsheet opens safely.

    A text that starts like a formula gets an apostrophe, or the spreadsheet would run it. The byte order mark makes
    the spreadsheet show accents properly.
    """
    text = io.StringIO()
    guarded = (
        [re.sub(r"^(?=[=+\-@\t\r])", "'", cell) if isinstance(cell, str) else cell for cell in map(row.get, header)]
        for row in rows
    )
    csv.writer(text).writerows([header, *guarded])
    return text.getvalue().encode("utf-8-sig")
