"""The records as CSV and JSON, and where the console puts its files."""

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
    """JSON if the name says so, and otherwise CSV. With no patient: everyone, and guests. Returns the attempts."""
    patients = [patient] if patient else records.patients()
    guests = [] if patient else records.results(None)
    if path.suffix.lower() == ".json":
        dossiers = [_as_json(Dossier.of(records, each)) for each in patients]
        whole = {"version": FORMAT_VERSION, "patients": dossiers, "guest_attempts": [each.as_json() for each in guests]}
        content, count = (
            json.dumps(whole, indent=2, ensure_ascii=False).encode(),
            sum(len(each["attempts"]) for each in dossiers),
        )
    else:
        rows = [_row(each, result) for each in patients for result in records.results(each.code)]
        content, count = _csv(rows + [_row(None, result) for result in guests]), len(rows)
    write_whole(path, content)
    note_copy(records, path, Subject.ATTEMPTS, [each.id for each in patients])
    return count + len(guests)


def exports_folder() -> Path:
    named = os.environ.get("MIMIQUE_EXPORTS")
    return Path(named).expanduser() if named else platformdirs.user_documents_path() / "Mimique"


def export_path(kind: str, suffix: str, patient: Patient | None = None) -> Path:
    """A new file in the exports folder. Of the patient it bears only the letters and digits of the code."""
    code = re.sub(r"[\W_]+", "-", patient.code).strip("-") if patient else ""
    stem = "_".join(filter(None, (kind, code, f"{now().astimezone():%Y-%m-%d}")))
    paths = (exports_folder() / f"{stem}{f'_{number}' * (number > 1)}{suffix}" for number in range(1, 10**6))
    return next(path for path in paths if not path.exists())


def _as_json(dossier: Dossier) -> dict[str, Any]:
    return {
        **dossier.patient.as_json(),
        "prescriptions": [
            {"written_at": at.isoformat(timespec="seconds"), **each.model_dump(mode="json")}
            for at, each in dossier.prescriptions
        ],
        "assessments": [each.as_json() for each in dossier.assessments],
        "questionnaires": [{**vars(each), "day": each.day.isoformat()} for each in dossier.answers],
        "attempts": [each.as_json() for each in dossier.results],
    }


def _row(patient: Patient | None, result: Result) -> list[object]:
    values = result.as_json() | {"code": patient and patient.code, "name": patient and patient.name}
    values |= {f"mean_{side}_mm": (mm := result.typical_mm(side)) and round(mm, 2) for side in Side}
    values |= {name: json.dumps(values[name]) for name in ("parameters", "changes")}
    return [values.get(name) for name in COLUMNS]


def _csv(rows: Sequence[Sequence[object]]) -> bytes:
    """A spreadsheet would run a cell that starts like a formula, and needs the mark to show accents."""
    text = io.StringIO()
    guarded = (
        [re.sub(r"^(?=[=+\-@\t\r])", "'", cell) if isinstance(cell, str) else cell for cell in row] for row in rows
    )
    csv.writer(text).writerows([COLUMNS, *guarded])
    return text.getvalue().encode("utf-8-sig")
