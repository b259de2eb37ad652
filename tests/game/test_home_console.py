"""The therapist issues a home programme in the console, and receives what comes back."""

from dataclasses import replace
from datetime import timedelta
from types import SimpleNamespace

import psutil
import pytest

from biomech.errors import InputError
from game.clinic.calendar import day_of, now
from game.clinic.care._concerns import Concern, ConcernKind
from game.clinic.care._home.news import HomeNews, Message, home_news
from game.clinic.care._home.noting import note_as_read
from game.clinic.care.dossier import Dossier
from game.clinic.exchange._home import receiving
from game.clinic.exchange._home.issuing import revoke
from game.clinic.exchange._home.opening import open_programme
from game.clinic.patients import Patient, Phase
from game.clinic.people.staff import Staff
from game.clinic.reports._home_sheet import writing
from game.clinic.reports._home_sheet.keeping import sheet_path, sheets_folder
from game.clinic.storage import audit
from game.clinic.storage.failures import StorageError
from game.clinic.storage.heads_and_recordings import Faces
from game.levels.rules.repertoire import BUILT_IN
from game.screens.console._exchange import desktop
from game.screens.console._home.arrivals import line_starts, pages_of
from game.screens.console._home.doubts import doubt_about
from game.screens.console._home.standing import standing_of
from game.screens.navigation.console import Desk
from tests.game.clinic import PIN, item, pdf_text, prescribe, result
from tests.game.driver import opened
from tests.game.home import Loop, clock_ahead
from tests.game.test_avatars import own
from tests.game.test_screens import check_layout

PATIENT = Patient("P1", "Zoé Martin")


@pytest.fixture
def loop(records, tmp_path):
    records.add_patient(PATIENT)
    prescribe(records, "P1", item())
    return Loop(records, tmp_path)


@pytest.fixture
def console(loop):
    Staff(loop.clinic).add("Anne", PIN)
    with opened(Desk, loop.clinic) as console:
        console.enter_digits(PIN)
        yield console


def shown(console):
    return " ".join(console.texts)


def drop(console, *paths):
    console.app.screen._take_dropped(paths)
    console.settle()


def write_to(console, folder):
    console.fill("path", str(folder))
    console.press("write")


def sheets(console):
    console.app.visit.flush().result()
    return list(sheets_folder(console.app.visit.records).glob("*"))


def test_the_standing_follows_a_programme_from_its_issue_to_its_end(loop):
    def standing():
        told = standing_of(Dossier.of(loop.clinic, PATIENT))
        return " ".join((told.headline, *told.sentences))

    assert "No programme has been issued" in standing()
    last_day = loop.take_home(days=7).home.terms.last_day
    assert f"Valid until {last_day}" in standing()
    assert "No file has shown yet" in standing()
    loop.bring_back()
    assert "The home has this programme" in standing()
    assert "has changed" not in standing()
    prescribe(loop.clinic, "P1", item("kiss-bubbles"))
    assert "The prescription has changed" in standing()
    loop.issue(days=7)
    with clock_ahead(timedelta(days=7)):
        loop.bring_back()
        assert "still had an earlier programme" in standing()
    with clock_ahead(timedelta(days=9)):
        assert standing().startswith("Lapsed")
    revoke(loop.clinic, PATIENT)
    assert standing().startswith("Revoked")


def test_a_programme_that_is_empty_or_cannot_be_done_is_doubted(loop):
    dossier = Dossier.of(loop.clinic, PATIENT)
    assert doubt_about(dossier, BUILT_IN) == ""
    assert "Nothing is prescribed" in doubt_about(replace(dossier, prescriptions=()), BUILT_IN)
    assert "flaccid" in doubt_about(replace(dossier, patient=replace(PATIENT, phase=Phase.FLACCID)), BUILT_IN)
    prescribe(
        loop.clinic, "P1", *(item(level, target_score=30, time_s=20) for level in ("kiss-bubbles", "smile-bubbles"))
    )
    doubt = doubt_about(Dossier.of(loop.clinic, PATIENT), BUILT_IN)
    assert doubt.startswith("Kiss bubbles: This cannot be done")
    assert doubt.endswith("1 more obstacle.")


def test_only_what_was_shown_is_noted_as_read(any_records, tmp_path):
    any_records.add_patient(PATIENT)
    loop = Loop(any_records, tmp_path)
    loop.take_home()
    loop.bring_back("First")
    seen = home_news(any_records, PATIENT.id)
    loop.bring_back("Second")
    note_as_read(any_records.acting_as("Anne"), PATIENT.id, [*seen.messages, *seen.deliveries])
    news = home_news(any_records, PATIENT.id)
    assert {message.text: message.noted for message in news.messages} == {"First": True, "Second": False}
    assert [delivery.noted for delivery in news.deliveries] == [True, False]
    with any_records.transaction() as database:
        (entry,) = audit.read(database, most=1)
    assert (entry.actor, entry.action, entry.subject, entry.patient) == ("Anne", "changed", "results from home", "P1")


def test_a_message_that_is_taller_than_a_page_runs_on_and_loses_nothing():
    text = "W" * 250 + " " + "word " * 49
    news = HomeNews(messages=[Message("1", now(), text)])
    pages = pages_of(news, line_starts(news.messages), 120)
    rows = [row for page in pages for row in page]
    assert "".join(row.text for row in rows) == text
    assert [row.last for row in rows] == [False] * (len(pages) - 1) + [True]
    assert max(row.height for row in rows) <= 120 < sum(row.height for row in rows)


def test_the_passcode_on_the_screen_opens_the_file_and_its_sheet_is_never_left_lying(console, loop, tmp_path):
    (stick := tmp_path / "stick").mkdir()
    console.press("patient P1", "home", "issue", "weeks+1")
    assert not console.app.controls.named("head")
    write_to(console, stick)
    (file,) = stick.iterdir()
    passcode = "".join(text for text in console.texts if len(text) == 4 and text.isupper())
    terms = open_programme(loop.home, file, passcode).home.terms
    assert terms.last_day == day_of(terms.issued_at) + timedelta(weeks=8)
    assert not any(words in file.name for words in ("P1", "Zo", "Martin"))
    assert "must not travel with the file" in shown(console)
    (sheet,) = sheets(console)
    assert passcode in "".join(pdf_text(sheet)[0].split())
    console.route.lock()
    assert sheets(console) == []
    console.enter_digits(PIN)
    assert sheets(console) == [sheet]
    console.press("done")
    assert "has not been printed" in shown(console)
    console.press("yes")
    assert (console.screen, sheets(console)) == ("HomePage", [])


@pytest.mark.long
def test_a_sheet_that_a_crash_has_left_goes_when_the_console_next_opens(loop):
    writing.write_home_sheet(loop.clinic, loop.issue(), sheet_path(loop.clinic, PATIENT))
    with opened(Desk, loop.clinic) as console:
        assert sheets(console) == []


@pytest.mark.long
def test_a_sheet_that_fails_leaves_the_passcode_and_can_be_written_and_printed(console, tmp_path, monkeypatch):
    def fill_the_disk(*_arguments, **_options):
        raise InputError("The disk is full.")

    printed = []
    monkeypatch.setattr(desktop, "print_file", printed.append)
    console.press("patient P1", "home", "issue")
    with monkeypatch.context() as patch:
        patch.setattr(writing, "write_whole", fill_the_disk)
        write_to(console, tmp_path)
    assert {"The disk is full.", *console.app.screen.issued.passcode.split("-")} <= set(console.texts)
    console.press("again", "print")
    console.wait_for_workers(lambda: printed)
    assert printed == sheets(console)
    console.press("done")
    assert console.screen == "HomePage"


@pytest.mark.long
def test_nothing_is_issued_to_a_stick_that_is_gone_or_beside_the_sheet(console, loop, tmp_path):
    console.press("patient P1", "home", "issue")
    for folder, cause in ((tmp_path / "gone", "No folder can be opened"), (loop.clinic.folder, "own data folder")):
        write_to(console, folder)
        assert cause in shown(console)
    assert home_news(loop.clinic, PATIENT.id).link is None


@pytest.mark.long
def test_a_stick_that_is_plugged_in_late_is_offered_for_writing_and_for_receiving(console, loop, tmp_path, monkeypatch):
    (stick := tmp_path / "KINGSTON").mkdir()
    console.press("patient P1", "home", "issue")
    drive = SimpleNamespace(mountpoint=str(stick), opts="rw,removable")
    monkeypatch.setattr(psutil, "disk_partitions", lambda: [drive])
    console.press("stick 1")
    check_layout(console)
    console.press("write")
    open_programme(loop.home, *stick.iterdir(), console.app.screen.issued.passcode)
    loop.send("Hello").rename(stick / "back.mimique-results")
    console.press("done", "yes", "receive", "stick 1", "file back.mimique-results", "done")
    assert "Hello" in console.texts


@pytest.mark.long
def test_a_head_goes_home_only_if_it_is_chosen_and_the_choice_is_kept(console, loop, tmp_path):
    Faces(loop.clinic).save_head("P1", own().head)
    console.press("patient P1", "home")
    heads = []
    for presses in ((), ("head",), ()):
        console.press("issue", *presses)
        write_to(console, tmp_path)
        heads.append(console.app.screen.issued.with_head)
        later = "needs no new sheet" in shown(console)
        console.press("done", *(() if later else ("yes",)))
    assert (heads, later) == ([False, True, True], True)


@pytest.mark.long
def test_issuing_an_empty_programme_and_revoking_each_ask_first(console, loop):
    loop.issue()
    prescribe(loop.clinic, "P1")
    console.press("patient P1", "home", "issue")
    assert "nothing to do at home" in shown(console)
    console.press("no", "revoke", "no")
    assert not home_news(loop.clinic, PATIENT.id).link.revoked
    console.press("revoke", "yes")
    assert home_news(loop.clinic, PATIENT.id).link.revoked
    assert ("Revoked" in console.texts, console.app.controls.named("revoke")) == (True, None)


@pytest.mark.long
def test_pain_from_home_is_shown_first_and_a_refused_file_holds_up_no_other(console, loop):
    loop.take_home()
    loop.home.save(result(item(), patient="P1"))
    loop.home.deliver(Concern(ConcernKind.PAIN).rows(PATIENT.id))
    loop.home.deliver(Concern(ConcernKind.TIREDNESS).rows(PATIENT.id))
    sent = loop.send()
    sent.with_stem("0").write_bytes(sent.read_bytes()[:-9])
    console.press("receive")
    console.fill("path", str(sent.parent))
    console.press("all")
    text = shown(console)
    assert text.index("Pain, ") < text.index("0.mimique-results is cut short") < text.index("1 game, 2 comfort answers")
    assert "Tiredness" not in text
    console.press("pain P1")
    assert console.screen == "OverviewPage"
    console.press("patients")
    assert "1 patient needs attention" in console.texts
    assert any(text.startswith("Pain") for text in console.texts)


@pytest.mark.long
def test_dropped_files_are_received_unless_the_console_is_locked_or_something_is_being_typed(console, loop):
    loop.take_home()
    first, second = loop.send("First"), loop.send("Second")
    console.press("lock")
    drop(console, first)
    console.enter_digits(PIN)
    console.press("add")
    drop(console, first)
    assert (console.screen, "Finish here first" in shown(console)) == ("DetailsPage", True)
    assert not home_news(loop.clinic, PATIENT.id).deliveries
    console.press("cancel")
    console.app.screen._take_dropped([first])
    drop(console, second)
    assert "2 files received" in console.texts
    drop(console, first)
    assert "It held nothing new." in console.texts
    console.press("received 0")
    assert {"First", "Second"} <= set(console.texts)


@pytest.mark.long
def test_a_list_of_patients_that_is_dropped_on_the_import_page_is_previewed(console, tmp_path):
    (tmp_path / "list.csv").write_text("code\nA")
    console.press("import")
    drop(console, tmp_path / "list.csv")
    assert console.screen == "PreviewPage"


@pytest.mark.long
def test_what_arrived_before_the_records_failed_is_still_shown(console, loop, monkeypatch):
    def receive_only_the_first(records, path, receive=receiving.receive):
        if path != first:
            raise StorageError("The server is away.")
        return receive(records, path)

    loop.take_home()
    loop.home.deliver(Concern(ConcernKind.SORE_EYE).rows(PATIENT.id))
    first = loop.send()
    monkeypatch.setattr(receiving, "receive", receive_only_the_first)
    drop(console, first, loop.send())
    assert [words for words in ("Sore eye", "1 file received", "server is away") if words not in shown(console)] == []


@pytest.mark.long
def test_messages_in_any_script_are_shown_whole_and_noted_a_page_at_a_time(console, loop):
    messages = ["ça va mieux " * 41 + "merci", "W" * 500, "谢谢" * 250, "شكرا جزيلا " * 45 + "لكم", "{0} <b>%s"]
    loop.take_home()
    for message in messages:
        loop.bring_back(message)
    console.press("patient P1", "home")
    read = []
    for _page in range(2 * len(messages)):
        labels = [label for label in console.app.canvas.labels if any(label.text in text for text in messages)]
        assert not any("…" in label._type.get_wtext() if label._plain else not label.fits for label in labels)
        read += [label.text for label in labels]
        console.press("note" if console.app.controls.named("note") else "page+1")
        noted = [message.text for message in home_news(loop.clinic, PATIENT.id).messages if message.noted]
        assert all(text in "".join(read) for text in noted)
    assert sorted(noted) == sorted(messages)


@pytest.mark.long
def test_a_double_click_does_not_note_the_next_page_unseen(console, loop):
    loop.take_home()
    for word in ("one ", "two ", "six "):
        loop.bring_back(word * 125)
    console.press("patient P1", "home")
    controls = console.app.controls
    button = controls.named("note").box
    unread = []
    for _click in range(2):
        controls.press((button.x, button.y))
        if control := controls.release((button.x, button.y)):
            control.action()
        console.settle()
        unread.append(sum(not message.noted for message in home_news(loop.clinic, PATIENT.id).messages))
    assert 0 < unread[0] == unread[1] < 3
