"""A kiosk whose server is away signs in the patients whom it has seen, for a bounded time."""

import gzip
import os
from contextlib import contextmanager
from dataclasses import replace
from datetime import date, timedelta

import psycopg
import pytest
import sqlalchemy as sa

from biomech.errors import InputError
from biomech.measures.filtering import DEFAULT_CUTOFF_HZ
from biomech.sides import Sides
from game.app import App
from game.cli.administration import doctor
from game.cli.playing import first_screen
from game.clinic._offline import refreshing
from game.clinic._offline.refreshing import refresh
from game.clinic.calendar import now, start_of_today
from game.clinic.care._concerns import Concern, ConcernKind, acknowledge, concerns_of
from game.clinic.care._guided_steps import GuidedStep, Outcome, StepKind, StepResult
from game.clinic.care.coach_exercises import routine_rows
from game.clinic.care.prescriptions import Prescriptions
from game.clinic.care.programme import adapted
from game.clinic.patients import Patient, Phase
from game.clinic.people import _scale
from game.clinic.people._settings import change_settings
from game.clinic.people.cards import Cards
from game.clinic.people.erasure import erase
from game.clinic.people.register import edit_patient
from game.clinic.people.staff import Staff
from game.clinic.storage import audit, background_writer, database, row_batches
from game.clinic.storage._remembered.memory import EXCERPT, FOLDER, STANDING
from game.clinic.storage.computer_settings import Machine
from game.clinic.storage.failures import ServerError
from game.clinic.storage.records import Records
from game.levels.rules.repertoire import BUILT_IN
from game.screens.navigation._admission import admitted, first_visit
from game.screens.navigation.kiosk import Kiosk
from tests.game.clinic import PIN, StandIn, assessment, item, prescribe, result
from tests.game.driver import Driver, opened
from tests.game.home import clock_ahead
from tests.game.server import Cable, new_database
from tests.game.test_kiosk import QUICK, play_one_point, sign_in
from tests.game.test_records import play_once
from tests.game.test_screens import check_layout
from tests.game.test_server_faults import set_version

UNCHECKED = "cannot be checked"


def switched_on():
    return first_visit(Records(server_may_be_away=True), None, DEFAULT_CUTOFF_HZ)


class Clinic:
    """A desk that always reaches the server, and a kiosk with no window at the far end of a cable."""

    def __init__(self, desk, cable):
        self.desk = desk
        self.cable = cable
        self.cards = {}
        self.nobodys = switched_on()
        self.memory = self.kiosk.folder / FOLDER

    @property
    def kiosk(self):
        return self.nobodys.records

    def add(self, code, *items, **details):
        self.desk.add_patient(patient := Patient(code, **details))
        prescribe(self.desk, code, *(items or [item(**QUICK)]))
        self.cards[code] = Cards(self.desk).unused()
        Cards(self.desk).issue(code, self.cards[code])
        return patient

    def seen(self, code, *items, **details):
        patient = self.add(code, *items, **details)
        refresh(self.kiosk, patient.id)
        return patient

    def show(self, code):
        return self._admit(lambda cards: cards.by_token(self.cards[code].token))

    def type(self, number):
        return self._admit(lambda cards: cards.by_number(number))

    def refusal(self, code):
        with pytest.raises(InputError) as refused:
            self.show(code)
        return str(refused.value)

    def restart(self):
        self.nobodys.close()
        self.nobodys = switched_on()

    def pull(self):
        self.nobodys.flush().result()
        self.cable.pulled = True

    def mend(self):
        self.nobodys.flush().result()
        self.cable.pulled = False

    def _admit(self, identify):
        try:
            return self.nobodys.writer.ask(lambda: admitted(self.nobodys, self.kiosk, identify)).result()[0]
        finally:
            self.nobodys.flush().result()


@pytest.fixture
def clinic(data_folder, tmp_path, monkeypatch):
    monkeypatch.setattr(database, "AWAY_S", 0)
    to_noon = start_of_today() + timedelta(hours=12) - now()  # so that no test runs over midnight
    with new_database() as url, Cable(url) as cable, clock_ahead(to_noon):
        Machine(url).save(tmp_path / "desk")
        Machine(cable.url).save(data_folder)
        clinic = Clinic(Records(tmp_path / "desk"), cable)
        yield clinic
        clinic.nobodys.close()


def offline_tries(records):
    with records.transaction() as connection:
        trail = reversed(audit.read(connection))
    return [(entry.actor, entry.action, entry.patient) for entry in trail if entry.subject == "kiosk, offline"]


def test_a_patient_who_was_seen_signs_in_after_a_restart_and_all_arrives_once(clinic):
    patient = clinic.seen("P1")
    clinic.add("P2")
    clinic.pull()
    clinic.restart()
    assert UNCHECKED in clinic.refusal("P2")
    played = play_once(visit := clinic.show("P1"), StandIn())
    visit.choose_neutral_avatar(True)
    visit.set_lab(opacity=0.5)
    visit.flush().result()
    assert (visit.storage_error, visit.writer._waiting_in_memory) == (None, False)
    clinic.restart()
    again = clinic.type(clinic.cards["P1"].number)
    assert (again.history, again._neutral, again._pupil_distance_mm) == ([played], True, visit._pupil_distance_mm)
    waiting = {path: path.read_bytes() for path in clinic.kiosk.outbox.paths()}
    clinic.mend()
    clinic.kiosk.deliver_waiting()
    for path, content in waiting.items():  # as if the server's answers had been lost
        path.write_bytes(content)
    clinic.restart()
    assert (clinic.desk.results("P1"), clinic.desk.neutral_avatar("P1")) == ([played], True)
    assert _scale.pupil_distance_mm(clinic.desk, patient.id) == visit._pupil_distance_mm > 0
    assert offline_tries(clinic.desk) == [("@kiosk", "failed to open", None), *[("@kiosk", "opened", "P1")] * 2]


@pytest.mark.long
def test_a_visit_without_the_server_is_the_one_that_the_server_would_give(clinic):
    name, routine = next(iter(BUILT_IN.items()))
    clinic.desk.deliver(routine_rows(f"{name}-own", routine))
    game = item().model_copy(update={"bounds": (0.3, 0.7)})
    game = game.model_copy(update={"tuned_at": game.tuned_at - timedelta(30)})
    patient = clinic.add("P1", game, item("follow-coach", routine=f"{name}-own"), name="Zoé", language="fr")
    for days_ago in range(2, 12):
        clinic.desk.save(result(game, days_ago, patient="P1", misses=days_ago - 2))
    clinic.desk.deliver(StepResult(StepKind.MASSAGE, Outcome.DONE, 60.0).rows(patient.id))
    clinic.desk.save(result(game, 1.9, patient="P1", misses=9, at_home=True))  # the clinic's difficulty ignores it
    clinic.desk.save_ranges("P1", {"smile": Sides(9.0, 4.0)})
    clinic.desk.save_assessment(assessment("P1", 0.3, lid_gap_mm=9.0))
    change_settings(clinic.desk, patient.id, {"large_text": True})
    refresh(clinic.kiosk, patient.id)

    def facts(visit):
        visit.use(StandIn())
        plan = visit.next_turn(), visit.prescription, adapted(game, visit.history), sorted(visit.routines)
        own = visit.owner, visit.preferences, visit.player.ranges_mm, visit.steps
        return plan, own, visit.practice_days(), visit.eye_advice_due()

    expected = facts(clinic.show("P1"))
    clinic.pull()
    assert facts(visit := clinic.show("P1")) == expected
    assert (len(expected[2]), expected[3], len(visit.history)) == (11, True, 3)
    assert adapted(game, visit.history) != game.parameters


@pytest.mark.long
def test_breaks_and_limits_count_what_waits_in_the_outbox_also_once_the_server_is_back(clinic):
    patient = clinic.seen("P1", game := item(**QUICK))
    clinic.pull()
    clinic.kiosk.outbox.put(row_batches.of_result(result(game), patient.id))
    assert "again in 60 min" in clinic.show("P1").next_turn().refusal
    clinic.kiosk.outbox.put(row_batches.of_result(result(game, played_s=1.0), patient.id))
    assert "all of today's practice" in clinic.show("P1").next_turn().refusal
    with clock_ahead(timedelta(2)):
        assert clinic.show("P1").next_turn().item == game
    clinic.mend()
    assert "all of today's practice" in clinic.show("P1").next_turn().refusal


@pytest.mark.long
def test_a_round_that_began_before_midnight_goes_on_without_the_server(clinic):
    patient = clinic.add("P1", game := item())
    store = Prescriptions(clinic.desk)
    store.save("P1", store.current("P1").model_copy(update={"steps": (GuidedStep(kind=StepKind.MASSAGE),)}))
    midnight = start_of_today() + timedelta(1)
    massage = StepResult(StepKind.MASSAGE, Outcome.DONE, 60.0, midnight - timedelta(minutes=2))
    clinic.desk.deliver(massage.rows(patient.id))
    with clock_ahead(midnight + timedelta(minutes=2) - now()):
        refresh(clinic.kiosk, patient.id)
        clinic.pull()
        assert clinic.show("P1").next_turn().item == game


def test_pain_that_reached_the_server_just_before_it_went_still_means_rest(clinic):
    patient = clinic.seen("P1")
    clinic.nobodys.writer.post(Concern(ConcernKind.PAIN).rows(patient.id))
    clinic.pull()
    assert (clinic.kiosk.outbox.paths(), "After pain" in clinic.show("P1").refusal()) == ([], True)
    clinic.mend()
    refresh(clinic.kiosk)
    clinic.pull()
    assert "After pain" in clinic.show("P1").refusal()
    clinic.mend()
    acknowledge(clinic.desk, patient.id, concerns_of(clinic.desk, patient.id))
    refresh(clinic.kiosk)
    clinic.pull()
    assert clinic.show("P1").refusal() == ""


@pytest.mark.long
def test_what_the_desk_changes_takes_hold_with_no_further_visit(clinic):
    desk = clinic.desk
    codes = ("revoked", "replaced", "archived", "erased", "flaccid", "changed")
    patients = {code: clinic.seen(code) for code in codes}
    Cards(desk).revoke("revoked")
    Cards(desk).issue("replaced", new_card := Cards(desk).unused())
    edit_patient(desk, patients["archived"], replace(patients["archived"], archived=True))
    erase(desk, patients["erased"])
    edit_patient(desk, patients["flaccid"], replace(patients["flaccid"], phase=Phase.FLACCID))
    prescribe(desk, "changed", kiss := item("kiss-bubbles"))
    refresh(clinic.kiosk)
    kept = {path.name for path in clinic.memory.iterdir() if path.is_dir()}
    assert kept == {patients[code].id for code in ("replaced", "flaccid", "changed")}
    clinic.pull()
    assert all(UNCHECKED in clinic.refusal(code) for code in codes[:4])
    assert clinic.type(new_card.number).owner.code == "replaced"
    assert "rest is best for your face" in clinic.show("flaccid").refusal()
    assert clinic.show("changed").next_turn().item == kiss


@pytest.mark.long
@pytest.mark.parametrize("days", [(6.9, 7.1), (6, 0.5), (-8,)], ids=["run on", "set back", "far back"])
def test_a_week_without_the_server_ends_it_whatever_the_clock_is_set_to(clinic, days):
    clinic.seen("P1")
    clinic.pull()
    for day in days[:-1]:
        with clock_ahead(timedelta(day)):
            assert clinic.show("P1").owner.code == "P1"
            clinic.restart()
    with clock_ahead(timedelta(days[-1])):
        assert (UNCHECKED in clinic.refusal("P1"), clinic.memory.exists()) == (True, False)
    assert UNCHECKED in clinic.refusal("P1")
    with pytest.raises(ServerError):
        switched_on()


@pytest.mark.long
def test_the_week_starts_anew_at_each_answer_but_a_patient_who_stays_away_is_forgotten(clinic):
    absent = clinic.seen("P1")
    regular = clinic.seen("P2")
    for day in range(6, 37, 6):
        with clock_ahead(timedelta(day - 1)):
            refresh(clinic.kiosk, regular.id if day == 12 else None)
            assert (clinic.memory / absent.id).exists() == (day <= 30)
    clinic.pull()
    with clock_ahead(timedelta(36)):
        assert clinic.show("P2").owner.code == "P2"


@pytest.mark.long
def test_guesses_are_slowed_across_a_restart_and_cards_keep_working(clinic):
    clinic.seen("P1")
    clinic.pull()
    for _guess in range(3):
        with clock_ahead(timedelta(seconds=-300)), pytest.raises(InputError, match=UNCHECKED):
            clinic.type("1")
    clinic.restart()
    guesses = clinic.kiosk._memory.guesses()
    with pytest.MonkeyPatch.context() as stopped:
        stopped.setattr("game.clinic.people.throttle.now", lambda: guesses.failed_at)
        with pytest.raises(InputError, match="wait 5 s"):
            clinic.type(clinic.cards["P1"].number)
        assert clinic.show("P1").owner.code == "P1"
    assert clinic.type(clinic.cards["P1"].number).owner.code == "P1"


@pytest.mark.long
def test_only_what_play_needs_is_kept_in_private_files_and_erasure_takes_it_at_once(clinic):
    Staff(clinic.desk).add("Therapist", PIN)
    clinic.add("P2", name="Never here")
    patient = clinic.seen("P1", name="Zoe", birth_date=date(1951, 2, 3), onset=date(2020, 4, 5), notes="A secret")
    paths = [clinic.memory, *clinic.memory.rglob("*")]
    text = b"".join(gzip.decompress(path.read_bytes()) for path in paths if path.is_file()).decode()
    unwanted = (
        "1951-02",
        "2020-04",
        "A secret",
        "scrypt",
        "Therapist",
        "Never here",
        *vars(clinic.cards["P1"]).values(),
    )
    assert ("Zoe" in text, [word for word in unwanted if word in text]) == (True, [])
    assert os.name != "posix" or not any(path.stat().st_mode & 0o077 for path in paths)
    erase(Records(), patient)
    assert [path.name for path in clinic.memory.iterdir()] == [STANDING]


@pytest.mark.long
def test_a_damaged_or_newer_file_is_passed_over(clinic):
    def newer(content):
        return gzip.compress(gzip.decompress(content).replace(b'"version":1', b'"version":2', 1))

    def flipped(content):
        return content[:40] + bytes([content[40] ^ 1]) + content[41:]

    spoilers = {"newer": newer, "flipped": flipped, "cut": lambda content: content[:-9], "empty": lambda _content: b""}
    patients = {code: clinic.seen(code) for code in [*spoilers, "whole"]}
    clinic.pull()
    for code, spoil in spoilers.items():
        path = clinic.memory / patients[code].id / EXCERPT
        path.write_bytes(spoil(path.read_bytes()))
        assert (UNCHECKED in clinic.refusal(code), path.exists()) == (True, False)
    (clinic.memory / patients["whole"].id / "0.json").write_text(f'{{"patient_id": "{patients["whole"].id}')
    assert clinic.show("whole").owner.code == "whole"
    (clinic.memory / STANDING).write_bytes(b"\0" * 50)
    assert UNCHECKED in clinic.refusal("whole")


@pytest.mark.long
def test_everybody_is_forgotten_with_the_server_or_the_setting(clinic, mimique, data_folder):
    patient = clinic.add("P1")
    settings = Machine.of(data_folder)
    with new_database() as other:
        for changed in (Machine(), Machine(other), replace(settings, offline_days=0)):
            refresh(clinic.kiosk, patient.id)
            assert (clinic.memory / patient.id).exists()
            changed.save(data_folder)
            Records()
            assert not clinic.memory.exists()
        settings.save(data_folder)
        refresh(clinic.kiosk, patient.id)
        assert (mimique("server", "join", other).code, clinic.memory.exists()) == (0, False)
    refresh(clinic.kiosk, patient.id)
    set_version(clinic.desk, database.SCHEMA_VERSION + 1)
    refresh(clinic.kiosk)
    assert not clinic.memory.exists()


@pytest.mark.long
def test_a_kiosk_that_started_without_its_server_checks_its_version_when_it_is_back(clinic):
    clinic.seen("P1")
    clinic.pull()
    assert doctor._database()[0] is doctor.Verdict.FAULT
    assert "the 1 patient whom it remembers" in doctor._database()[1]
    clinic.restart()
    set_version(clinic.desk, database.SCHEMA_VERSION + 1)
    clinic.mend()
    assert "Update Mimique" in clinic.refusal("P1")


@pytest.mark.long
def test_a_silent_server_is_waited_for_once(clinic, data_folder, monkeypatch):
    tries = []

    def time_out(*_arguments, **_options):
        tries.append(1)
        raise psycopg.errors.ConnectionTimeout("connection timeout expired")

    clinic.seen("P1")
    clinic.pull()
    Machine(clinic.cable.url.replace("@", "%40@")).save(data_folder)  # a password that can be read in two ways
    clinic.restart()
    clinic.show("P1")
    monkeypatch.setattr(psycopg, "connect", time_out)
    monkeypatch.setattr(database, "AWAY_S", 1e9)
    clinic.kiosk.database._away = float("-inf"), ""
    assert (clinic.show("P1").owner.code, tries) == ("P1", [1])


def test_a_backlog_takes_one_connection_and_each_attempt_at_its_furthest(records):
    records.add_patient(patient := Patient("P1"))
    attempts = [result(item(), days_ago, patient="P1") for days_ago in (2, 1)]
    for whole in attempts:
        for score in (1, 6, 2):  # the clock was set back before the last
            part = replace(whole, played_s=whole.played_s * score / 6, repetitions=whole.repetitions[:score])
            records.outbox.put(row_batches.of_result(part, patient.id))
    events = []
    for name in ("connect", "begin"):
        sa.event.listen(records.database._engine, name, lambda *_details, name=name: events.append(name))
    records.deliver_waiting()
    assert events == ["connect", "begin", "begin"]
    assert (records.results("P1"), records.outbox.paths()) == (attempts, [])


@pytest.mark.parametrize(("written", "days"), [("3", 3), ('"0"', 0), ("31", None), ("-1", None), ("true", None)])
def test_the_days_are_set_in_the_settings_which_otherwise_stay_as_they_were(tmp_path, written, days):
    Machine().save(tmp_path)
    path = tmp_path / "settings.toml"
    assert ("offline" in path.read_text(), Machine.of(tmp_path).offline_days) == (False, 7)
    path.write_text(f"offline_days = {written}")
    if days is None:
        with pytest.raises(InputError, match="from 0 to 30"):
            Machine.of(tmp_path)
    else:
        Machine.of(tmp_path).save(tmp_path)
        assert Machine.of(tmp_path).offline_days == days


@contextmanager
def settled(kiosk):
    """The camera is found first, and no refresh outlives the window."""
    kiosk.wait_for_workers(lambda: kiosk.app.visit.player.source.kind == "camera")
    yield kiosk
    kiosk.route._refresher._worker.shutdown()


@pytest.mark.long
def test_a_running_kiosk_remembers_who_signs_in_and_hears_of_a_revoked_card(clinic, monkeypatch):
    Staff(clinic.desk).add("T", PIN)
    patient = clinic.add("P1")
    with opened(Kiosk, Records()) as window, settled(window) as kiosk:
        sign_in(kiosk, clinic.cards["P1"])
        kiosk.route._refresher.latest.result()
        kiosk.press("leave")
        assert (clinic.memory / patient.id / EXCERPT).exists()
        Cards(clinic.desk).revoke("P1")
        monkeypatch.setattr(refreshing, "EVERY_S", 0.5)
        kiosk.wait_for(lambda: not (clinic.memory / patient.id).exists())


@pytest.mark.long
def test_a_kiosk_that_starts_without_its_server_leads_a_whole_visit(clinic, host, monkeypatch):
    def attend(app):
        with settled(Driver(app.screen._kiosk)) as kiosk:
            kiosk.press("staff")
            kiosk.enter_digits(PIN)
            assert "a PIN cannot be checked" in " ".join(kiosk.texts)
            check_layout(kiosk)
            kiosk.press("back")
            play_one_point(kiosk, clinic.cards["P1"])
            kiosk.wait_for(lambda: kiosk.screen == "SummaryScreen")
            kiosk.wait_for_workers(lambda: "Your practice has been saved." in kiosk.texts)
            assert "will be sent later" in app.alerts.text
            kiosk.press("leave")
            sign_in(kiosk, clinic.cards["P2"])
            assert UNCHECKED in " ".join(kiosk.texts)
            check_layout(kiosk)
            clinic.mend()
            kiosk.wait_for_workers(lambda: not app.alerts.text)
        app.screen.exit()

    Staff(clinic.desk).add("T", PIN)
    clinic.seen("P1")
    clinic.add("P2")
    clinic.pull()
    monkeypatch.setattr(background_writer, "RETRY_S", 0)
    monkeypatch.setattr(first_screen, "open_source", lambda *_arguments: StandIn())
    monkeypatch.setattr(App, "run", attend)
    first_screen.run_clinic(host, "camera", False, DEFAULT_CUTOFF_HZ, as_kiosk=True)
    assert [(attempt.status, attempt.score) for attempt in clinic.desk.results("P1")] == [("won", 2)]
