import csv
import json
import re
from dataclasses import replace
from datetime import date, timedelta

import pytest

from biomech.measures.movement import Exercise
from biomech.sides import Side, Sides
from game.clinic._photos.consent import record_consent
from game.clinic.assessments import GradedAssessment
from game.clinic.calendar import day_of
from game.clinic.patients import Patient
from game.clinic.people.erasure import erase
from game.clinic.people.staff import Staff
from game.clinic.reports._tables.assessments import ASSESSMENT_COLUMNS
from game.clinic.reports._tables.attempts import ATTEMPT_COLUMNS
from game.clinic.results import Repetition
from tests.faces import CHECKOUT
from tests.game.clinic import PIN, assessment, item, pdf_text, prescribe, result

FIRST_RELEASED = (
    "id code name started_at level source simulated status won score misses played_s tracked_fraction score_left "
    "score_right mean_left_mm mean_right_mm peak_left_mm peak_right_mm range_left_mm range_right_mm noise_left_mm "
    "noise_right_mm parameters changes measure_version pupil_distance_mm"
)


@pytest.fixture
def exported(mimique, tmp_path):
    def run(*options):
        assert mimique("export", "--out", tmp_path / "out.csv", *options).code == 0
        with (tmp_path / "out.csv").open(encoding="utf-8-sig", newline="") as file:
            reader = csv.DictReader(file)
            return reader.fieldnames, list(reader)

    return run


def section(title):
    page = (CHECKOUT / "docs" / "exports.md").read_text(encoding="utf-8")
    return page.split(f"\n## {title}\n")[1].split("\n## ")[0]


def test_a_whole_assessment_fills_every_column_and_its_parts_add_up(records, exported):
    taken = assessment("P1", 0.5, synkinesis_mm=2.6)
    findings = {name: replace(found, smoothness=Sides(-1.5, -2.0)) for name, found in taken.measured.findings.items()}
    taken = replace(taken, measured=replace(taken.measured, findings=findings))
    records.add_patient(Patient("P1", "=Zoé 王", onset=day_of(taken.taken_at) - timedelta(40)))
    records.save_assessment(taken.confirm({**taken.suggested, "rest_cheek": 2, "voluntary_smile": 1}))
    header, (row,) = exported("--assessments")
    assert (len(set(header)), [name for name in header if not row[name]]) == (len(header), [])
    wanted = {
        "name": "'=Zoé 王",
        "days_since_onset": "40",
        "smile_ratio": "0.5",
        "smile_synkinesis_right_mm": "2.6",
        "smile_smoothness_left": "-1.5",
        "suggested_voluntary_smile": "3",
        "grade_voluntary_smile": "1",
        "sunnybrook_rest": "10",
        "sunnybrook_voluntary": "52",
        "sunnybrook_synkinesis": "10",
        "sunnybrook": "32",
        "sunnybrook_confirmed": "True",
        "house_brackmann_confirmed": "False",
    }
    assert {name: row[name] for name in wanted} == wanted


def test_every_measure_that_an_assessment_lists_has_a_column(exported):
    listed = assessment(None, 0.5).as_json()
    names = {f"rest_{name}" for name in listed["rest"]} | {f"eye_{name}" for name in listed["movements"]["eye"]}
    assert names - set(exported("--assessments")[0]) == {"rest_pupil_distance_mm"}


def test_what_was_skipped_covered_untimed_or_ungraded_is_empty(records, exported):
    whole = assessment(None, 0.0)
    smile = whole.measured.findings[Exercise.SMILE]
    smile = replace(smile, synkinesis_mm=Sides(0.4, None), peak_speed_mm_s=Sides(0.0, 0.0))
    measured = replace(whole.measured, findings={Exercise.SMILE: smile})
    for days_ago, side in ((1, whole.affected_side), (0, None)):
        graded = GradedAssessment.of(measured, side, "camera")
        records.save_assessment(replace(graded, taken_at=graded.taken_at - timedelta(days_ago)))
    _header, (partial, ungraded) = exported("--assessments")
    unknown = "code brow_left_mm lagophthalmos_left_mm smile_synkinesis_right_mm smile_peak_speed_left_mm_s sunnybrook"
    assert {partial[name] for name in [*unknown.split(), "sunnybrook_voluntary", "grade_voluntary_brow"]} == {""}
    assert (partial["smile_right_mm"], partial["sunnybrook_rest"]) == ("0.0", "0")
    assert {cell for name, cell in ungraded.items() if re.match("sunny|house|grade|suggested", name)} == {""}


def test_one_patients_table_holds_nobody_else_and_an_erasure_names_it(records, exported, tmp_path):
    for code in ("P1", "P2"):
        records.add_patient(Patient(code))
        records.save_assessment(assessment(code, 0.5))
    assert [row["code"] for row in exported("--assessments", "--patient", "P2")[1]] == ["P2"]
    copies = [[str(path) for path in erase(records, patient).exports] for patient in records.patients()]
    assert copies == [[], [str((tmp_path / "out.csv").resolve())]]


def test_synkinesis_follows_the_released_columns_and_counts_only_what_was_seen(records, exported):
    moved = Sides(5.0, 3.0)
    repetitions = (
        Repetition(Side.RIGHT, 1.0, moved, Sides(9.0, 1.0)),
        Repetition(Side.RIGHT, 2.0, moved, Sides(9.0, 2.0)),
        Repetition(None, 3.0, moved, None),
    )
    records.save(replace(result(item()), repetitions=repetitions))
    header, (row,) = exported()
    released = FIRST_RELEASED.split()
    assert header[: len(released)] == released
    assert {name: row[name] for name in header[len(released) :]} == {
        "synkinesis_left_mm": "",
        "synkinesis_right_mm": "1.5",
        "peak_synkinesis_left_mm": "",
        "peak_synkinesis_right_mm": "2.0",
        "at_home": "False",
    }


def test_the_json_names_the_therapist_the_review_and_the_consent_as_the_manual_says(records, mimique, tmp_path):
    anne, _recovery = Staff(records).add("Anne", PIN)
    records.add_patient(patient := Patient("P1", therapist_id=anne.id, review_on=date(2030, 1, 2)))
    records.add_patient(Patient("P2"))
    record_consent(records.acting_as("Bob"), patient)
    mimique("export", "--out", tmp_path / "all.json")
    whole = json.loads((tmp_path / "all.json").read_bytes())
    first, second = whole["patients"]
    found = whole["version"], first["therapist"], first["review_on"], first["photo_consent"]["recorded_by"]
    assert found == (1, "Anne", "2030-01-02", "Bob")
    assert (second["therapist"], second["photo_consent"]) == (None, None)
    first_cells = " ".join(re.findall(r"^\|(.*?)\|", section("JSON"), re.MULTILINE))
    assert set(re.findall(r"`(\w+)`", first_cells)) == {*whole, *first}


@pytest.mark.parametrize(
    ("title", "table", "options"),
    [("Attempts", ATTEMPT_COLUMNS, ()), ("Assessments", ASSESSMENT_COLUMNS, ("--assessments",))],
    ids=["attempts", "assessments"],
)
def test_the_manual_and_the_command_explain_just_the_columns_of_the_file(mimique, exported, title, table, options):
    rows = [line for line in section(title).splitlines() if line.startswith("| `")]
    assert re.findall(r"`(\w+)`", "".join(rows)) == exported(*options)[0]
    assert rows == [f"| `{'`, `'.join(columns.names)}` | {columns.explanation} |" for columns in table]
    printed = " ".join(mimique("export", "--columns", *options).out.split())
    assert [columns for columns in table if f"{columns.patterns} {columns.explanation}" not in printed] == []


@pytest.mark.parametrize("options", [(), ("--assessments", "--out", "all.json")])
def test_an_export_that_cannot_be_made_is_refused(mimique, tmp_path, monkeypatch, options):
    monkeypatch.chdir(tmp_path)
    assert (mimique("export", *options).code, list(tmp_path.glob("*.json"))) == (2, [])


@pytest.mark.long
def test_the_command_writes_an_exercise_sheet_once_something_is_prescribed(mimique, records, tmp_path):
    records.add_patient(Patient("P1"))
    path = tmp_path / "sheet.pdf"
    assert (mimique("sheet", "P1", "--out", path).code, path.exists()) == (2, False)
    prescribe(records, "P1", item())
    assert mimique("sheet", "P1", "--out", path).code == 0
    assert "P1" in pdf_text(path)[0]
