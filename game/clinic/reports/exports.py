"""Export the records as CSV or JSON, and choose where the console puts its files."""

import csv
import io
import json
import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import platformdirs

from biomech.formats.whole_files import write_whole
from biomech.sides import Side
from game.clinic._preferences import Preferences
from game.clinic.calendar import now
from game.clinic.care.dossier import Dossier
from game.clinic.exchange.copies import note_copy
from game.clinic.patients import Patient
from game.clinic.results import Result
from game.clinic.storage.audit import Subject
from game.clinic.storage.records import Records

FORMAT_VERSION = 1
SIDED = ("score_{}", "mean_{}_mm", "peak_{}_mm", "range_{}_mm", "noise_{}_mm")
COLUMNS = (
    *("id", "code", "name", "started_at", "level", "source", "simulated", "status", "won", "score", "misses"),
    *("played_s", "tracked_fraction", *(name.format(side) for name in SIDED for side in Side), "parameters", "changes"),
    *("measure_version", "pupil_distance_mm"),
)


def export(records: Records, path: Path, patient: Patient | None = None) -> int:
    """Write the records to `path`, and return how many attempts were written.

    The file is JSON if its name ends in .json, and otherwise CSV. With no patient, it holds everyone, and guests too.
    """
    patients = [patient] if patient else records.patients()
    guests = [] if patient else records.results(None)
    if path.suffix.lower() == ".json":
        dossiers = [_as_json(Dossier.of(records, exported)) for exported in patients]
        guest_attempts = [result.as_json() for result in guests]
        whole = {"version": FORMAT_VERSION, "patients": dossiers, "guest_attempts": guest_attempts}
        content = json.dumps(whole, indent=2, ensure_ascii=False).encode()
        count = sum(len(dossier["attempts"]) for dossier in dossiers)
    else:
        rows = [_row(exported, result) for exported in patients for result in records.results(exported.code)]
        content = _csv(rows + [_row(None, result) for result in guests])
        count = len(rows)
    write_whole(path, content)
    note_copy(records, path, Subject.ATTEMPTS, [exported.id for exported in patients])
    return count + len(guests)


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


def _as_json(dossier: Dossier) -> dict[str, Any]:
    return {
        **dossier.patient.as_json(),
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
    }


def _row(patient: Patient | None, result: Result) -> list[object]:
    """Return an attempt's cells, in the order of `COLUMNS`."""
    values = result.as_json() | {"code": patient and patient.code, "name": patient and patient.name}
    for side in Side:
        mean_mm = result.typical_mm(side)
        values[f"mean_{side}_mm"] = mean_mm and round(mean_mm, 2)
    values |= {name: json.dumps(values[name]) for name in ("parameters", "changes")}
    return [values.get(name) for name in COLUMNS]


def _csv(rows: Sequence[Sequence[object]]) -> bytes:
    """Encode the rows, under their header, as CSV that a spreadsheet opens safely.

    A text that starts like a formula gets an apostrophe, or the spreadsheet would run it. The byte order mark makes
    the spreadsheet show accents properly.
    """
    text = io.StringIO()
    guarded = (
        [re.sub(r"^(?=[=+\-@\t\r])", "'", cell) if isinstance(cell, str) else cell for cell in row] for row in rows
    )
    csv.writer(text).writerows([COLUMNS, *guarded])
    return text.getvalue().encode("utf-8-sig")
