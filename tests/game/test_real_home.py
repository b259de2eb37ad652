"""The loop from the console to a home and back, in real windows, each in a process and a data folder of its own."""

import re
from pathlib import Path

import pytest

from game.cli.playing import first_screen
from game.clinic.patients import AffectedSide, Patient
from game.clinic.people.staff import Staff
from game.clinic.reports.exports import exports_folder
from game.clinic.storage.records import Records
from tests.game.clinic import PIN, StandIn, item, prescribe
from tests.game.user import play, printed_by, virtual_screen


@pytest.mark.long
def test_a_programme_goes_home_is_played_there_and_shows_in_the_caseload(records, tmp_path, monkeypatch):
    Staff(records).add("T", PIN)
    records.add_patient(Patient("P1", affected_side=AffectedSide.RIGHT))
    prescribe(records, "P1", item(target_score=2))
    (stick := tmp_path / "Clé USB").mkdir()
    with virtual_screen() as display:
        *_screens, passcode = printed_by(issue_at_the_console, display, str(stick))
        (programme,) = stick.iterdir()
        with monkeypatch.context() as at_home:
            at_home.setenv("MIMIQUE_DATA", str(tmp_path / "home"))
            at_home.setenv("MIMIQUE_EXPORTS", str(tmp_path / "documents at home"))
            printed_by(practise_at_home, display, str(programme), passcode)
            (results,) = exports_folder().iterdir()
        assert records.results("P1") == []
        printed_by(receive_at_the_console, display, str(results))
    (played,) = Records(tmp_path / "home").results("P1")
    assert (played.status, played.score) == ("won", 2)
    assert [result.as_json() for result in records.results("P1")] == [played.as_json() | {"at_home": True}]


def texts(user):
    return [label.text for label in user.app.canvas.labels]


def sign_in(user):
    first_screen._start_console(user.app, "camera", False, user.host.stop)
    user.enter_pin()


def issue_at_the_console(user, stick):
    sign_in(user)
    user.click("patient P1", "home", "issue", "path")
    user.app.screen._path.set(stick)  # the virtual keyboard has no “é”
    user.click("write")
    user.until(lambda: user.app.controls.named("open"), dt=0)  # the sheet is ready
    print("".join(text for text in texts(user) if re.fullmatch("[A-Z]{4}", text)))


def practise_at_home(user, programme, passcode):
    app = user.app
    first_screen.camera_opener = lambda _source, _mirrored: StandIn
    first_screen._start_game(app, "camera", False, None)
    user.drop(Path(programme))
    user.click("passcode")
    user.type(passcode.lower())
    user.click("open", "start")
    user.until(lambda: type(app.screen).__name__ == "CheckInScreen", dt=0)  # the camera opens on a worker
    user.click("continue", "back")  # all is well, and no self-assessment today
    user.until(lambda: type(app.screen).__name__ == "HomeSummaryScreen")
    user.click("send", "message")
    user.type("ok")
    user.until(lambda: app.controls.named("write"), dt=0)
    user.click("write", "done", "leave")
    assert not user.host.running


def receive_at_the_console(user, results):
    sign_in(user)
    user.until(lambda: user.app.controls.named("patient P1"), dt=0)
    lately = {"Today", "Yesterday"}  # midnight may pass
    assert lately.isdisjoint(texts(user))
    user.drop(Path(results))
    user.click("done")
    user.until(lambda: lately.intersection(texts(user)) and "Unread message" in texts(user), dt=0.01)


if __name__ == "__main__":
    play(globals())
