"""Joining another computer's records to these."""

import json
import sqlite3
import subprocess
import sys
import tracemalloc
from contextlib import closing
from dataclasses import replace
from datetime import date, timedelta

import pytest
import sqlalchemy as sa

from biomech.errors import InputError
from biomech.measures.movement import Exercise
from biomech.sides import Sides
from game.cli.administration._backups import merge as merge_command
from game.clinic._photos.album import sittings_of
from game.clinic._photos.consent import record_consent
from game.clinic.calendar import now, stored_time
from game.clinic.care._concerns import Concern, ConcernKind
from game.clinic.care._guided_steps import Outcome, StepKind, StepResult
from game.clinic.care._home.news import home_news
from game.clinic.care._journey import Journey
from game.clinic.care._prescribing.template_store import TemplateStore
from game.clinic.care._prescribing.templates import Template
from game.clinic.care.coach_exercises import routine_rows, stored_routines
from game.clinic.care.dossier import Dossier, decide
from game.clinic.care.prescriptions import Prescription, Prescriptions
from game.clinic.care.questionnaires import Answer, Questionnaires
from game.clinic.exchange._home.issuing import revoke
from game.clinic.exchange._home.receiving import receive
from game.clinic.exchange._merging.merge import merging
from game.clinic.exchange._merging.rules import LEFT_BEHIND, RULES
from game.clinic.exchange.backups import back_up, restore
from game.clinic.patients import AffectedSide, Patient, Phase
from game.clinic.people._settings import change_settings, settings_of
from game.clinic.people.cards import Cards
from game.clinic.people.erasure import _withdraw_consent, erase
from game.clinic.people.register import edit_patient
from game.clinic.people.staff import Staff
from game.clinic.results import Change, Status
from game.clinic.storage import backup_format, schema
from game.clinic.storage.database import SCHEMA_VERSION
from game.clinic.storage.records import Records
from game.levels.rules.repertoire import BUILT_IN, Entry
from tests.faces import CHECKOUT
from tests.game.clinic import PIN, assessment, item, result
from tests.game.home import Loop, clock_ahead
from tests.game.photographs import files_holding, photographed
from tests.game.test_safekeeping import old_database

BORN = date(1960, 4, 3)


@pytest.fixture
def other(tmp_path):
    return Records(tmp_path / "other")


def anne(**details):
    return Patient(**{"code": "P1", "name": "Anne Roy", "birth_date": BORN} | details)


def backup_of(records):
    back_up(records, path := records.folder.with_suffix(".zip"))
    return path


def merged(into, source, same=()):
    with merging(into, backup_of(source), same=same) as merge:
        return merge.carry_out()


def contents(records):
    with records.transaction() as database:
        return {
            name: sorted(map(repr, database.execute(table.select()))) for name, table in schema.metadata.tables.items()
        }


def sizes(records, *but):
    return {name: len(rows) for name, rows in contents(records).items() if name not in but}


def remarks(outcome):
    return "\n".join(remark.text for remark in outcome.remarks)


def edit(records, **details):
    edit_patient(records, patient := records.patient("P1"), replace(patient, **details))


def prescribe(records, *items):
    store = Prescriptions(records)
    return store.save("P1", Prescription(items=items, version=store.current("P1").version))


def new_card(records):
    Cards(records).issue("P1", card := Cards(records).unused())
    return card


def coach(records, moves):
    """An exercise called "Mine", which is prescribed, played and made into a template."""
    records.deliver(routine_rows("smile/mine", Entry("Mine", BUILT_IN[moves].routine)))
    prescription = prescribe(records, game := item("follow-coach", routine="smile/mine"))
    records.save(result(game, patient="P1", changes=(Change(1.0, "routine", "smile/slow", "smile/mine"),)))
    TemplateStore(records).add("Usual", Template.of(prescription, AffectedSide.RIGHT))


def filled(records, tmp_path, moves):
    """A clinic with a row in every table that a merge takes."""
    patient, _albums = photographed(records, days_ago=(1,), poses=("rest",))
    edit(records, name="Anne Roy", birth_date=BORN, notes=moves)
    Staff(records).add("Claire", PIN)
    coach(records, moves)
    new_card(records)
    records.save(result(item()))
    records.save_ranges("P1", {Exercise.SMILE: Sides(9.0, 3.0)})
    records.deliver(Concern(ConcernKind.PAIN).rows(patient.id))
    records.deliver(StepResult(StepKind.MASSAGE, Outcome.DONE, 30.0).rows(patient.id))
    Questionnaires(records).enter("P1", Answer("face", date(2024, 1, len(moves)), 50))
    decide(records, patient, moves, True)
    change_settings(records, patient.id, {moves: True})
    loop = Loop(records, tmp_path / moves)
    loop.take_home()
    loop.bring_back("Hello")
    with records.transaction() as database:
        stored = {"patient_id": patient.id, "content": moves.encode()}
        database.execute(schema.heads.insert().values(built_at=stored_time(now()), **stored))
        take = {"id": patient.id, "taken_at": stored_time(now()), "frames": 1, "duration_s": 0, "simulated": False}
        database.execute(schema.recordings.insert().values(**take, **stored))


def test_every_table_has_one_rule():
    ruled = [name for names in RULES for name in names]
    assert sorted([*ruled, *LEFT_BEHIND]) == sorted(schema.metadata.tables)
    assert set(ruled) - set(merge_command.TITLES) == {"therapists", "settings", "repetitions"}


def test_a_merge_is_previewed_backed_up_and_not_repeated(mimique, records, other):
    records.add_patient(anne())
    other.add_patient(anne(name="ROY, Anne", notes="Tapes the eye."))
    other.add_patient(Patient("P2"))
    for code in ("P1", "P2"):
        other.save(result(item(), patient=code))
    path = backup_of(other)
    file, before = path.read_bytes(), contents(records)
    preview = mimique("merge", path, "--dry-run", "--json").json
    assert (preview["merged"], preview["patients"]["new"], preview["patients"]["joined"]) == (False, ["P2"], ["P1"])
    assert (preview["added"]["attempts"], contents(records)) == (2, before)
    done = mimique("merge", path)
    (earlier,) = (records.folder / "backups").iterdir()
    assert (done.code, "New patients (1): P2" in done.out, str(earlier) in done.err) == (0, True, True)
    assert records.patient("P1") == anne(notes="Tapes the eye.")
    assert [records.results(code) for code in ("P1", "P2")] == [other.results(code) for code in ("P1", "P2")]
    after = contents(records)
    assert "nothing to add" in mimique("merge", path).err
    assert (contents(records), path.read_bytes()) == (after, file)


def test_two_people_with_one_code_stop_a_merge_and_are_named(mimique, records, other):
    ours = anne(), anne(code="P2", affected_side=AffectedSide.LEFT), anne(code="P3")
    theirs = anne(name="Bob Lee"), anne(code="P2", affected_side=AffectedSide.RIGHT), Patient("P3"), Patient("P4")
    for patient in ours:
        records.add_patient(patient)
    for patient in theirs:
        other.add_patient(patient)
    before = contents(records)
    refused = mimique("merge", backup_of(other), "--same", "P1", "--same", "P2")
    first, second, third, _last = refused.err.splitlines()
    assert all(words in first for words in ("P1 is the code of two different", "Anne Roy", "Bob Lee", "--new-code"))
    assert ("P2 is the code of two different" in second, "--same P3" in third) == (True, True)
    assert (refused.code, contents(records), (records.folder / "backups").exists()) == (2, before, False)


@pytest.mark.long
def test_a_join_outlasts_a_new_code_and_an_erasure_and_is_known_to_the_other_computer(records, other):
    for computer in (records, other):
        computer.add_patient(Patient("P1"))
        computer.save(result(item(), patient="P1"))
    with pytest.raises(InputError, match="has no patient P9"):
        merged(records, other, ["P9"])
    assert merged(records, other, ["P1"]).joined == ["P1"]
    edit(records, code="Q1")
    back = merged(other, records)
    assert (back.known, len(other.results("P1")), "P1 here and Q1 in the backup" in remarks(back)) == (["P1"], 2, True)
    assert other.folder.with_suffix(".zip") in erase(records, records.patient("Q1")).backups
    assert (merged(records, other).erased_here, records.patients()) == (["P1"], [])
    assert (merged(other, records).erased_there, len(other.results("P1"))) == (["P1"], 2)


@pytest.mark.long
def test_an_erasure_reaches_a_joined_patient_in_the_other_computers_backup_in_the_data_folder(records, other):
    records.add_patient(patient := Patient("P1"))
    _theirs, albums = photographed(other)
    back_up(other, path := records.folder / "backups" / "join.zip")
    with merging(records, path, same=["P1"]) as merge:
        merge.carry_out()
    assert (_withdraw_consent(records, patient).backups, files_holding(records.folder, albums)) == ([], set())
    assert erase(records, patient).backups == []
    with backup_format.unpacked(path) as scratch:
        assert backup_format.patient_ids(scratch) == []


@pytest.mark.long
def test_a_restore_of_the_merged_records_on_the_other_computer_undoes_nothing_that_it_took_back(records, other):
    records.add_patient(patient := Patient("P1"))
    theirs, _albums = photographed(other)
    card = new_card(other)
    merged(records, other, ["P1"])
    _withdraw_consent(other, theirs)
    Cards(other).revoke("P1")
    assert restore(other.folder, backup_of(records)).photos_withheld == 1
    with pytest.raises(InputError, match="no longer works"):
        Cards(other).by_token(card.token)
    with other.transaction() as database:
        cards = database.execute(schema.audit.select().filter_by(subject="card").order_by("id")).all()
    assert [(entry.action, entry.patient_id) for entry in cards] == [("added", patient.id), ("erased", patient.id)]
    assert other.folder.with_suffix(".zip") in erase(other, patient).backups


@pytest.mark.long
def test_a_code_that_has_passed_to_somebody_else_stops_a_merge(records, other):
    records.add_patient(patient := anne())
    other.add_patient(replace(patient, code="Q1"))
    other.add_patient(anne())
    with pytest.raises(InputError, match="two different people"):
        merged(records, other)


@pytest.mark.long
def test_everything_comes_once_whichever_way_and_however_often(any_records, other, tmp_path):
    filled(any_records, tmp_path, "smile/slow")
    filled(other, tmp_path, "smile/steps")
    any_records.save_setting("language", "fr")
    other.save_setting("language", "en")
    single = sizes(any_records, "therapists", "settings", "audit", "copies", *LEFT_BEHIND)
    assert 0 not in single.values()
    first = merged(any_records, other)
    one_each = ("patients", "cards", "heads", "photo_consents")
    both = {name: count if name in one_each else 2 * count for name, count in single.items()}
    assert (first.joined, both.items() <= sizes(any_records).items()) == (["P1"], True)
    merged(other, any_records)
    assert both.items() <= sizes(other).items()
    for again in (merged(any_records, other), merged(other, any_records)):
        assert (set(again.added) <= {"audit", "copies"}, again.updated) == (True, {})
    with other.transaction() as database:
        trail = database.execute(sa.select(*schema.audit.c["at", "action", "subject"]).order_by("id")).all()
    assert [entry.at for entry in trail] == sorted(entry.at for entry in trail)
    assert [entry[1:] for entry in trail].count(("added", "record")) == 2
    assert (any_records.setting("language"), any_records.patient("P1").notes) == ("fr", "smile/slow\nsmile/steps")
    any_records.save_ranges("P1", {Exercise.SMILE: Sides(9.0, 5.0)})
    assert any_records.ranges("P1") == {Exercise.SMILE: Sides(9.0, 5.0)}


@pytest.mark.long
def test_namesakes_are_both_kept_and_what_refers_to_them_follows(records, other):
    for computer, moves in ((records, "smile/slow"), (other, "smile/steps")):
        computer.add_patient(anne())
        coach(computer, moves)
    assert "kept as “Mine (2)”" in remarks(merged(records, other))
    exercises = stored_routines(records)
    assert {name: entry.title for name, entry in exercises.items()} == {
        "smile/mine": "Mine",
        "smile/mine-2": "Mine (2)",
    }
    assert len(exercises["smile/mine-2"].routine().moves_mm) == len(BUILT_IN["smile/steps"].routine().moves_mm)
    templates = {name: template.games[0].values["routine"] for name, template in TemplateStore(records).all().items()}
    assert templates == {"Usual": "smile/mine", "Usual (2)": "smile/mine-2"}
    played = [(attempt.parameters["routine"], attempt.changes[0].after) for attempt in records.results("P1")]
    assert played == [("smile/mine",) * 2, ("smile/mine-2",) * 2]
    assert Prescriptions(records).current("P1").items[0].values["routine"] == "smile/mine-2"


@pytest.mark.long
def test_the_latest_range_and_prescription_count_wherever_they_were_made(records, other, tmp_path):
    games = [item(target_score=score) for score in (5, 6, 7)]
    for computer in (records, other):
        computer.add_patient(anne())
    for hours, computer, game, exercises in (
        (-3, other, games[0], (Exercise.SMILE, Exercise.PUCKER)),
        (-2, records, games[1], (Exercise.SMILE, Exercise.PUCKER)),
        (-1, other, games[2], (Exercise.PUCKER,)),
    ):
        with clock_ahead(timedelta(hours=hours)):
            prescribe(computer, game)
            computer.save_ranges("P1", dict.fromkeys(exercises, Sides(9.0, 6.0 + hours)))
    Loop(records, tmp_path).issue()
    assert "becomes current" in remarks(merged(records, other))
    assert records.ranges("P1") == {Exercise.SMILE: Sides(9.0, 4.0), Exercise.PUCKER: Sides(9.0, 5.0)}
    assert [written.items[0] for _at, written in Prescriptions(records).history("P1")] == games
    assert home_news(records, records.patient("P1").id).link.prescription_version == 2
    assert prescribe(records, games[0]).version == 4


@pytest.mark.long
def test_what_was_added_to_a_shared_record_on_either_side_is_kept(any_records, other):
    patient = anne(phase=Phase.RECOVERING, notes="Shared.")
    saved = result(item(), score=2, status=Status.SAVED, played_s=10.0, patient="P1")
    won = result(item(), patient="P1")
    graded = assessment("P1", 0.5)
    pain = Concern(ConcernKind.PAIN)
    finished = replace(saved, status=Status.WON, played_s=30.0, repetitions=won.repetitions)
    behind = replace(won, status=Status.PLAYING, played_s=5.0, repetitions=saved.repetitions)
    for computer, attempts, grades, gift in (
        (any_records, (saved, won), {"voluntary_smile": 2}, "first"),
        (other, (finished, behind), {"voluntary_smile": 3, "house_brackmann": 4}, "tree"),
    ):
        computer.add_patient(patient)
        for attempt in attempts:
            computer.save(attempt)
        computer.save_assessment(replace(graded, confirmed=grades))
        computer.deliver(pain.rows(patient.id))
        change_settings(computer, patient.id, {"journey": Journey(chosen={gift: "x"}).model_dump(mode="json")})
    with other.transaction() as database:
        database.execute(schema.concerns.update().values(noted_at=stored_time(now()), noted_by="Claire"))
    edit(any_records, notes="Shared.\nHere.")
    edit(other, notes="Shared.\nThere.", phase=Phase.FLACCID, onset=date(2020, 1, 1))
    said = remarks(merged(any_records, other))
    dossier = Dossier.of(any_records, patient)
    assert dossier.patient == replace(patient, notes="Shared.\nHere.\nThere.", onset=date(2020, 1, 1))
    assert {attempt.id: attempt for attempt in dossier.results} == {saved.id: finished, won.id: won}
    assert dossier.assessments[0].confirmed == {"voluntary_smile": 2, "house_brackmann": 4}
    assert dossier.concerns[0].noted_by == "Claire"
    assert set(Journey.stored_in(settings_of(any_records, patient.id)).chosen) == {"first", "tree"}
    assert ("Phase is Recovering here and Flaccid" in said, "is 2 here and 3" in said) == (True, True)


@pytest.mark.long
def test_photos_cards_and_homes_that_were_taken_back_stay_so(records, other, tmp_path):
    patient, _albums = photographed(other)
    card = new_card(other)
    loop = Loop(other, tmp_path)
    loop.take_home()
    merged(records, other)
    assert (len(sittings_of(records, patient.id)), Cards(records).by_token(card.token)) == (2, patient)
    assert receive(records, loop.send("Hello")).added.messages == 1
    _withdraw_consent(records, patient)
    record_consent(records, patient)
    Cards(records).revoke("P1")
    revoke(records, patient)
    merged(records, other)
    assert sittings_of(records, patient.id) == []
    assert "Withdraw it here too" in remarks(merged(other, records))
    for computer in (records, other):
        with pytest.raises(InputError, match="no longer works"):
            Cards(computer).by_token(card.token)
        with pytest.raises(InputError, match="revoked"):
            receive(computer, loop.send())


@pytest.mark.long
def test_a_home_link_keeps_the_terms_of_the_programme_that_was_issued_last(records, other, tmp_path):
    other.add_patient(patient := anne(affected_side=AffectedSide.LEFT))
    loop = Loop(other, tmp_path)
    loop.issue()
    merged(records, other)
    edit(other, affected_side=AffectedSide.RIGHT, phase=Phase.FLACCID)
    loop.issue()
    merged(records, other)
    link = home_news(records, patient.id).link
    assert (link.affected_side, link.may_exercise) == (AffectedSide.RIGHT, False)


@pytest.mark.long
def test_no_pin_comes_with_a_backup_and_patients_find_their_therapist_by_name(records, other):
    claire, _recovery = Staff(other).add("Claire", PIN)
    other.acting_as(f"Bob{PIN}").add_patient(anne(therapist_id=claire.id))
    assert "Claire is not added" in remarks(merged(records, other))
    assert (Staff(records).everyone(), records.patient("P1").therapist_id) == ([], None)
    assert not any(f"Bob{PIN}" in entry for entry in contents(records)["audit"])
    here, _recovery = Staff(records).add("Claire", "905172")
    merged(records, other)
    assert records.patient("P1").therapist_id == here.id
    with pytest.raises(InputError, match="not the PIN"):
        Staff(records).sign_in(here, PIN)


@pytest.mark.long
def test_nothing_is_merged_from_a_home_or_into_one(records, tmp_path):
    records.add_patient(anne())
    loop = Loop(records, tmp_path)
    loop.take_home()
    with pytest.raises(InputError, match="never merged"):
        merged(records, loop.home)
    with pytest.raises(InputError, match="Do this at the clinic"):
        merged(loop.home, records)


@pytest.mark.long
@pytest.mark.parametrize("version", [1, 4, SCHEMA_VERSION - 1])
def test_an_older_backup_is_merged(mimique, records, tmp_path, monkeypatch, version):
    old_database(
        tmp_path / "old",
        monkeypatch,
        version,
        "INSERT INTO patients (id, code, name) VALUES ('1', 'P1', 'Zoé')",
        "INSERT INTO ranges VALUES (1, '1', '2026-01-02 03:04:05', 'smile', 9, 3)",
    )
    backup_format.pack(tmp_path / "old", tmp_path / "old.zip")
    assert mimique("merge", tmp_path / "old.zip", "--json").json["merged"]
    assert (records.patients(), records.ranges("P1")) == ([Patient("P1", "Zoé")], {Exercise.SMILE: Sides(9, 3)})


@pytest.mark.long
@pytest.mark.parametrize(
    "damage", ["DROP TABLE cards", "UPDATE attempts SET started_at = 'soon'", "DELETE FROM patients"]
)
def test_a_backup_whose_tables_are_damaged_changes_nothing(mimique, records, other, tmp_path, damage):
    other.add_patient(anne())
    other.save(result(item(), patient="P1"))
    with closing(sqlite3.connect(other.folder / backup_format.DATABASE)) as database, database:
        database.execute(damage)
    backup_format.pack(other.folder, tmp_path / "bad.zip")
    refused = mimique("merge", tmp_path / "bad.zip")
    assert (refused.code, "bad.zip is not a whole backup" in refused.err, records.patients()) == (2, True, [])


@pytest.mark.long
def test_a_person_at_a_terminal_is_asked_first(mimique, records, other, monkeypatch):
    other.add_patient(anne())
    path = backup_of(other)
    monkeypatch.setattr(merge_command, "at_terminal", lambda: True)
    monkeypatch.setattr("typer.confirm", lambda *_question, **_options: False)
    declined = mimique("merge", path, "--json")
    assert (declined.code, declined.out, "New patients" in declined.err, records.patients()) == (1, "", True, [])
    assert json.loads(mimique("merge", path, "--json", "--yes").out)["merged"]


@pytest.mark.long
def test_a_merge_that_is_killed_at_its_last_step_leaves_the_records_as_they_were(any_records, other, tmp_path):
    any_records.add_patient(anne())
    filled(other, tmp_path, "smile/slow")
    before = contents(any_records)
    program = (
        "import os, sys, tempfile, pathlib\n"
        "from game.clinic.exchange._merging import merge\n"
        "tempfile.tempdir = sys.argv[2]\n"
        "merge.note_copy = lambda *_arguments: os._exit(9)\n"
        "with merge.merging(merge.Records(), pathlib.Path(sys.argv[1])) as merging: merging.carry_out()"
    )
    killed = subprocess.run([sys.executable, "-c", program, backup_of(other), tmp_path], cwd=CHECKOUT, check=False)
    assert (killed.returncode, contents(any_records)) == (9, before)


@pytest.mark.long
def test_a_large_backup_is_never_all_in_memory(records, other):
    take = {"taken_at": stored_time(now()), "frames": 1, "duration_s": 0, "simulated": False, "content": bytes(10**6)}
    entry = {"at": stored_time(now()), "actor": "@", "action": "viewed", "subject": "record"}
    with other.transaction() as database:
        database.execute(schema.recordings.insert(), [{"id": str(number), **take} for number in range(60)])
        database.execute(schema.audit.insert(), [entry] * 450)
    with merging(records, backup_of(other)) as merge:
        tracemalloc.start()
        try:
            added = merge.carry_out().added
            _now, peak_bytes = tracemalloc.get_traced_memory()
        finally:
            tracemalloc.stop()
        assert (added, peak_bytes < 25e6, merge.preview().changes) == ({"recordings": 60, "audit": 450}, True, False)
