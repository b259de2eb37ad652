"""What desktops do differently, as far as any system can stand in for another."""

import plistlib
import sys
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pytest

from assets import text
from engine import _display
from engine.host import Host
from engine.quality import Quality
from game.cli.output import replacing
from game.levels import LEVELS
from game.play.rehearsal import model_player
from tests.game.driver import running
from tests.waiting import eventually


@pytest.mark.parametrize(
    ("variables", "preferred", "language"),
    [
        ({}, ["fr-CA", "en"], "fr"),
        ({}, ["de-CH", "fr-CH"], "fr"),
        ({}, ["en-FR", "fr-FR"], "en"),
        ({"LANG": "C.UTF-8"}, ["fr"], "fr"),
        ({"LANGUAGE": "en"}, ["fr"], "en"),
        ({}, None, "en"),
    ],
)
def test_a_mac_starts_in_its_own_language_unless_a_variable_names_one(
    tmp_path, monkeypatch, variables, preferred, language
):
    (folder := tmp_path / "Library" / "Preferences").mkdir(parents=True)
    content = plistlib.dumps({"AppleLanguages": preferred}, fmt=plistlib.FMT_BINARY) if preferred else b"damaged"
    (folder / ".GlobalPreferences.plist").write_bytes(content)
    with monkeypatch.context() as patch:
        patch.setattr("os.environ", variables)
        patch.setattr(Path, "home", lambda: tmp_path)
        patch.setattr(sys, "platform", "darwin")
        found = text.system_language()
    assert found == language


@pytest.mark.parametrize(
    ("screen_px", "zoom", "window_px"),
    [
        ((3840, 2160), 2.0, (2560, 1440)),
        ((1920, 1080), 1.5, (1632, 918)),
        ((1920, 1080), 1.0, (1280, 720)),
        ((1366, 768), 1.25, (1280, 720)),
        ((1024, 600), 1.0, (1024, 600)),
    ],
)
def test_the_window_is_magnified_like_the_desktop_and_stays_on_the_screen(screen_px, zoom, window_px):
    pipe = SimpleNamespace(
        get_display_width=lambda: screen_px[0], get_display_height=lambda: screen_px[1], get_display_zoom=lambda: zoom
    )
    assert _display.fitted_size(pipe, (1280, 720)) == window_px


def test_where_there_is_no_software_renderer_as_on_macos_low_quality_draws_with_opengl(monkeypatch):
    open_with = Host._open
    with closing(Host(offscreen=True)) as host:
        if host.quality is Quality.LOW:
            pytest.skip("needs OpenGL")
    monkeypatch.setattr(Host, "_open", lambda host, name, size: name != "p3tinydisplay" and open_with(host, name, size))
    with closing(Host(offscreen=True, quality=Quality.LOW)) as host:
        assert (host.quality, host.screenshot().shape) == (Quality.MEDIUM, (720, 1280, 3))


def test_the_screen_stays_on_while_a_face_plays_and_may_sleep_in_a_menu_or_once_the_face_has_gone(records, monkeypatch):
    held = []

    @contextmanager
    def presenting(on_fail):
        held.append(on_fail)
        yield
        held.pop()

    monkeypatch.setattr("wakepy.keep.presenting", presenting)
    monkeypatch.setattr("game.app._ABSENT_S", 2.0)
    with running(records) as game:
        game.host.offscreen, game.app.visit.player = False, model_player()
        game.route.begin(LEVELS[0], LEVELS[0].configure())
        game.wait(3)
        eventually(lambda: held)
        with monkeypatch.context() as patch:
            source = game.app.visit.player.source
            patch.setattr(source, "read", lambda wait, read=source.read: replace(read(wait), landmarks=None))
            game.wait(3)
            eventually(lambda: not held)
        game.wait(0.2)
        eventually(lambda: held)
        game.route.browse()
        game.settle()
        eventually(lambda: not held)
        game.host.hold_screen(True)
        game.settle()
        eventually(lambda: held)
    eventually(lambda: not held)


def test_a_file_is_drafted_in_its_own_folder_so_that_it_gets_that_folders_rights(tmp_path):
    (path := tmp_path / "track.csv").write_text("old")
    with replacing(path) as file:
        file.write("new")
        assert (Path(file.name).parent, path.read_text()) == (tmp_path, "old")
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "new")
