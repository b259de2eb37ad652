"""Visits are compared at one scale and by one version of the measure, and an eye that does not close is never lost."""

import json
import shutil
from dataclasses import replace

import pytest

from assets.text import use_language
from biomech.measures.movement import Covered, Exercise
from biomech.sides import Side, Sides
from engine.sources.recording import Recorder, Recording
from game.clinic.assessments import GradedAssessment
from game.clinic.care.advice import advice_for
from game.clinic.care.dossier import Dossier
from game.clinic.care.progress import Measure, chart_of
from game.clinic.patients import AffectedSide, Patient
from game.clinic.people.register import edit_patient
from game.clinic.reports.exports import exports_folder
from game.clinic.reports.report import write_report
from game.clinic.reports.wording import comparison
from game.clinic.storage import row_batches
from game.levels import level_named
from game.play import headless
from game.play.visit import Visit
from game.screens.navigation.console import Desk
from game.screens.staff.review import ReviewScreen
from tests.faces import reference
from tests.game.clinic import PIN, StandIn, assessment, item, pdf_text, prescribe, result
from tests.game.driver import opened, running

SMILE = item()


@pytest.fixture
def patient(records):
    records.add_patient(patient := Patient("P1", affected_side=AffectedSide.RIGHT))
    return patient


class Misjudged(StandIn):
    """A face whose irises the camera takes for another size, and which may wear a patch."""

    size, covered = 1.0, Covered()

    def read(self, wait):
        frame = super().read(wait)
        return replace(frame, iris_mm=self.size * frame.iris_mm, covered=self.covered)


def calibrated(records, exercises=(Exercise.SMILE,), **looks):
    visit, source = Visit(records, "P1"), Misjudged()
    vars(source).update(looks)
    visit.use(source)
    headless.calibrate(visit.player, exercises)
    visit.keep_ranges(visit.player.ranges_mm)
    visit.flush().result()
    return visit


def smile_mm(records, size):
    (visit := calibrated(records, size=size)).close()
    return visit.player.ranges_mm[Exercise.SMILE].left, visit.player.rest.pupil_distance_mm


def test_a_patient_keeps_the_first_scale_until_a_pupil_distance_is_measured(records, patient):
    first_mm, distance_mm = smile_mm(records, 1.0)
    assert smile_mm(records, 1.1) == pytest.approx((first_mm, distance_mm), rel=0.01)
    edit_patient(records, patient, replace(patient, pupil_distance_mm=70))
    assert smile_mm(records, 0.9) == pytest.approx((first_mm * 70 / distance_mm, 70), rel=0.01)


@pytest.mark.parametrize(
    ("typed", "stored"), [("62,5 mm", 62.5), (" 58 ", 58), ("", None), ("6.3", 60), ("nan", 60), ("wide", 60)]
)
def test_a_pupil_distance_is_taken_as_typed_or_refused(mimique, records, typed, stored):
    assert mimique("patients", "add", "P1", "--pupil-distance-mm", 60).code == 0
    outcome = mimique("patients", "edit", "P1", "--pupil-distance-mm", typed)
    assert (records.patient("P1").pupil_distance_mm, "from 35 to 85 mm" in outcome.err) == (stored, stored == 60)


def right_side(records, patient, measure=Measure.PLAYED):
    return chart_of(Dossier.of(records, patient), measure, Exercise.SMILE).lines[1]


def test_entering_a_pupil_distance_makes_no_step_in_a_chart(records, patient):
    records.save(result(SMILE, 2, 3.0, patient="P1", pupil_distance_mm=60))
    edit_patient(records, patient, replace(patient, pupil_distance_mm=66))
    records.save(result(SMILE, 1, 3.3, patient="P1", pupil_distance_mm=66))
    assert [point.value for point in right_side(records, patient).points] == pytest.approx([3.3, 3.3])


def test_a_change_of_the_measure_is_shown_as_no_change_of_the_patient(records, patient, tmp_path):
    for days_ago in range(8):
        old = days_ago >= 4
        records.save(result(SMILE, days_ago, 6.0 if old else 2.0, patient="P1", measure_version=1 if old else 2))
    earlier, later = replace(assessment("P1", 0.3, 6), measure_version=1), assessment("P1", 0.8)
    records.save_assessment(earlier)
    records.save_assessment(later)
    assert [[point.value for point in stretch] for stretch in right_side(records, patient).stretches] == [
        [6] * 4,
        [2] * 4,
    ]
    assert not [advice for advice in advice_for(Dossier.of(records, patient)) if advice.title.startswith("Decline")]
    assert {row[3] for row in comparison(*records.assessments("P1"))} == {"Measure changed", ""}
    write_report(records, patient, tmp_path / "report.pdf")
    assert all("Measure changed" in page for page in pdf_text(tmp_path / "report.pdf"))


def test_what_an_earlier_release_left_in_the_outbox_is_of_the_first_measure_and_stays_so(any_records):
    any_records.add_patient(patient := Patient("P1"))
    any_records.outbox.put(row_batches.of_result(result(SMILE), patient.id))
    any_records.outbox.put(row_batches.of_assessment(stored := assessment("P1", 0.5), patient.id, "someone"))
    for path in any_records.outbox.paths():
        content = json.loads(path.read_text())
        row = next(iter(content["tables"].values()))[0]
        del row["measure_version"]
        row.pop("pupil_distance_mm", None)
        path.write_text(json.dumps(content))
    any_records.deliver_waiting()
    any_records.save_assessment(any_records.assessments("P1")[0].confirm({"rest_eye": 1}))
    (attempt,), (assessed,) = any_records.results("P1"), any_records.assessments("P1")
    assert (attempt.measure_version, assessed.measure_version, assessed.suggested) == (1, 1, stored.suggested)


def test_an_eye_that_stays_open_is_in_the_json_the_flags_and_the_report(records, patient, tmp_path):
    records.save_assessment(assessed := assessment("P1", 2 / 3, lid_gap_mm=9.0))
    remark = "The right eye stays 3.0 mm open on gentle closure. Check that it is protected."
    assert [assessed.as_json()[name] for name in ("lagophthalmos_right_mm", "remarks")] == [pytest.approx(3), [remark]]
    assert advice_for(Dossier.of(records, patient))[0].reason == remark
    write_report(records, patient, tmp_path / "report.pdf")
    assert pdf_text(tmp_path / "report.pdf")[0].count(remark) == 1


@pytest.mark.parametrize("language", ["en", "fr"])
@pytest.mark.parametrize("left_closure_mm", [None, 5.0])
def test_the_review_has_room_for_the_eyes_remarks_and_a_faint_smiles(records, language, left_closure_mm):
    measured = assessment("P1", 0.5, lid_gap_mm=9.0).measured
    moves_mm = {Exercise.SMILE: Sides(6.0, 3.0), Exercise.EYE: Sides(left_closure_mm, 5.0)}
    findings = {exercise: replace(measured.findings[exercise], excursion_mm=mm) for exercise, mm in moves_mm.items()}
    graded = GradedAssessment.of(replace(measured, findings=findings), AffectedSide.RIGHT, "camera")
    with running(records) as game:
        use_language(language)
        game.app.show(ReviewScreen(game.route, graded))
        (shown,) = (label for label in game.app.canvas.labels if graded.remarks[0] in label.text)
        assert (len(graded.remarks), graded.remarks[1] in shown.text, shown.fits) == (3, True, True)


def test_with_a_patch_the_programme_passes_over_the_eye_game_and_keeps_its_range(records, patient):
    records.save_ranges("P1", {Exercise.EYE: Sides(9.0, 6.0)})
    prescribe(records, "P1", item("eye-bubbles"), SMILE)
    visit = calibrated(records, (Exercise.EYE, Exercise.SMILE), covered=Covered((Side.RIGHT,)))
    assert (visit.next_turn().item.level, records.ranges("P1")[Exercise.EYE]) == ("smile-bubbles", Sides(9, 6))
    attempt = visit.begin(kind := level_named("smile-bubbles"), kind.configure(changes={"target_score": 1}))
    headless.play(visit.player, attempt)
    visit.close()
    (repetition,) = records.results("P1")[0].repetitions
    assert (repetition.synkinesis_mm, "orbicularis_oculi" in repetition.strains) == (None, False)
    assert repetition.strains["zygomaticus_major"].left < 0


def test_with_a_patch_a_calibration_of_the_eyes_goes_on_and_their_game_says_why_it_waits(records):
    with running(records) as game:
        game.app.visit.use(source := Misjudged())
        source.covered = Covered((Side.LEFT,))
        game.route.when_calibrated([Exercise.EYE], game.route.browse, game.route.welcome)
        game.press("continue", "eye-bubbles", "start")
        assert "An eye is covered, so this movement will wait for another day." in game.texts


def test_a_recording_remembers_a_covered_eye(records, patient):
    visit = calibrated(records, (), covered=(covered := Covered((Side.LEFT,), (Side.LEFT,))))
    recorder = Recorder(visit.player.rest, False)
    recorder.add(visit.player.frame, None)
    visit.close()
    replayed = Recording.decoded(recorder.finish().encoded(), "take")
    assert (replayed.rest.covered, replayed.frame(0).covered) == (covered, covered)


def test_the_console_assesses_from_a_folder_of_photos(records, patient):
    exports_folder().mkdir()
    for name in ("rest", "smile", "eyes"):
        shutil.copy(reference(f"awkward/photo_{name}.jpg"), exports_folder())
    with opened(Desk, records) as game:
        game.fill("name", "Therapist")
        game.enter_digits(PIN)
        game.enter_digits(PIN)
        game.press("noted", "patient P1", "assessments", "photos")
        game.app.screen._path.set(str(exports_folder()))
        game.press("measure")
        assert ("photo_smile.jpg shows: smile" in game.texts, records.assessments("P1")) == (True, [])
        game.press("keep", "confirm", "done")
        assert "Gap on eye closure" in game.texts
    (stored,) = records.assessments("P1")
    assert (stored.source, stored.confirmed["voluntary_smile"], stored.confirmed["voluntary_eye"]) == ("photos", 5, 5)
